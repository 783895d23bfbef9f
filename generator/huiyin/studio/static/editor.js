// A take's waveform, spectrogram and pitch, with syllable edges that can be moved.

import { bytesOf } from "./api.js";
import { fill, h } from "./dom.js";
import { t } from "./language.js";

const SHORTEST_SECONDS = 0.011;
const STEP_SECONDS = 0.005;
const PIXELS_A_SECOND = 400;
const WAVE_PIXELS = 160;

export class Editor {
  /** The index of the chosen label. */
  chosen = 0;
  #history = [];
  #zoom = 1;
  #labels = h("div.labels");
  #edges = h("div.edges");
  #marks = h("div.marks");
  #playhead = h("div.playhead", { hidden: true });

  /** `onchange` is called after an edit or a new choice of label, and `onplay` to play a label. */
  constructor(view, { onchange, onplay }) {
    Object.assign(this, { view, onchange, onplay, labels: structuredClone(view.labels) });
    const pictures = [waveform(view), spectrogram(view), pitch(view)];
    const layers = [this.#labels, this.#marks, this.#edges, this.#playhead];
    this.strip = h("div.strip", null, pictures, layers);
    this.element = h("div.editor", { tabIndex: -1 }, this.strip);
    this.zoom(1);
    this.draw();
  }

  get label() {
    return this.labels[this.chosen];
  }

  get isEdited() {
    return JSON.stringify(this.labels) !== JSON.stringify(this.view.labels);
  }

  get canUndo() {
    return this.#history.length > 0;
  }

  zoom(factor) {
    this.#zoom = Math.max(1 / 8, Math.min(this.#zoom * factor, 8));
    this.strip.style.width = `${this.view.seconds * PIXELS_A_SECOND * this.#zoom}px`;
    this.reveal();
  }

  choose(number) {
    this.chosen = Math.max(0, Math.min(number, this.labels.length - 1));
    this.#changed();
    this.reveal();
  }

  reveal() {
    this.#labels.children[this.chosen]?.scrollIntoView({ block: "nearest", inline: "nearest" });
  }

  /** Move the chosen label's `start` or `stop` by a step. */
  nudge(side, steps, isAlone) {
    if (!this.label) return;
    this.#remember();
    this.#mover(this.chosen, side, isAlone)(this.label[side] + steps * STEP_SECONDS);
    this.#changed();
  }

  respell(label, text) {
    this.#remember();
    label.text = text;
    this.#changed();
  }

  undo() {
    this.labels = this.#history.pop() ?? this.labels;
    this.#changed();
  }

  showPlayhead(seconds) {
    this.#playhead.hidden = seconds === null;
    if (seconds === null) return;
    this.#placed(this.#playhead, seconds);
    const { scrollLeft, clientWidth } = this.element;
    const left = this.#playhead.offsetLeft;
    if (left < scrollLeft || left > scrollLeft + clientWidth) this.element.scrollLeft = left - 40;
  }

  draw() {
    const tag = ({ start, stop, text }, number) => {
      const onclick = () => (this.choose(number), this.onplay());
      const tag = h("div.label", { onclick, "aria-current": number === this.chosen }, text);
      return this.#placed(tag, start, stop);
    };
    const edgesOf = (label, number) => [
      label.start !== this.labels[number - 1]?.stop && this.#edge(number, "start"),
      this.#edge(number, "stop"),
    ];
    fill(this.#labels, this.labels.map(tag));
    fill(this.#edges, this.labels.map(edgesOf));
    const marksOf = (kind) =>
      this.view[kind]?.map(({ start, stop }) => this.#placed(h(`div.${kind}`), start, stop));
    fill(this.#marks, ["doubted", "confirmed", "bans"].map(marksOf));
  }

  #changed() {
    this.draw();
    this.onchange();
  }

  #remember() {
    this.#history.push(structuredClone(this.labels));
  }

  #placed(element, start, stop = start) {
    const share = (seconds) => `${(100 * seconds) / this.view.seconds}%`;
    Object.assign(element.style, { left: share(start), width: share(stop - start) });
    return element;
  }

  #edge(number, side) {
    const onpointerdown = (event) => this.#drag(event, number, side);
    const edge = h("div.edge", {
      onpointerdown,
      title: t("Drag to move. Hold Shift to open a gap."),
    });
    return this.#placed(edge, this.labels[number][side]);
  }

  /** Drag an edge. The strip captures the pointer, since each move replaces the edges' elements. */
  #drag(down, number, side) {
    down.preventDefault();
    const secondsAt = ({ clientX }) => {
      const { left, width } = this.strip.getBoundingClientRect();
      return ((clientX - left) / width) * this.view.seconds;
    };
    const grip = this.labels[number][side] - secondsAt(down);
    let move;
    this.strip.setPointerCapture(down.pointerId);
    this.strip.onpointermove = (event) => {
      if (!move) {
        // Shift-dragging a shared edge to the right moves only the start of the next label.
        const isNext = side === "stop" && down.shiftKey && event.clientX > down.clientX;
        const isShared = this.labels[number + 1]?.start === this.labels[number].stop;
        if (isNext && isShared) [number, side] = [number + 1, "start"];
        this.#remember();
        this.chosen = number;
        move = this.#mover(number, side, down.shiftKey);
      }
      move(secondsAt(event) + grip);
      this.#changed();
    };
    this.strip.onlostpointercapture = () => (this.strip.onpointermove = null);
  }

  /** Return a function that moves an edge. A touching neighbour follows, unless `isAlone`. */
  #mover(number, side, isAlone) {
    const [other, outward] = side === "start" ? ["stop", -1] : ["start", 1];
    const [label, neighbour] = [this.labels[number], this.labels[number + outward]];
    const isShared = !isAlone && neighbour?.[other] === label[side];
    const end = side === "start" ? 0 : this.view.seconds;
    const limits = [
      label[other] + outward * SHORTEST_SECONDS,
      isShared ? neighbour[side] - outward * SHORTEST_SECONDS : (neighbour?.[other] ?? end),
    ];
    return (seconds) => {
      label[side] = Math.max(Math.min(...limits), Math.min(seconds, Math.max(...limits)));
      if (isShared) neighbour[other] = label[side];
    };
  }
}

function canvas(kind, width, height) {
  const names = { waveform: t("Waveform"), spectrogram: t("Spectrogram"), pitch: t("Pitch") };
  const properties = { width, height, role: "img", "aria-label": names[kind] };
  const element = h(`canvas.${kind}`, properties);
  return [element, element.getContext("2d")];
}

function waveform({ peaks }) {
  const [element, pen] = canvas("waveform", peaks.length, WAVE_PIXELS);
  pen.fillStyle = "#0f766e";
  peaks.forEach(([low, high], x) => {
    pen.fillRect(x, ((1 - high) * WAVE_PIXELS) / 2, 1, ((high - low) * WAVE_PIXELS) / 2 + 1);
  });
  return element;
}

function spectrogram({ peaks, spectrogram }) {
  const darkness = bytesOf(spectrogram);
  const [element, pen] = canvas("spectrogram", peaks.length, darkness.length / peaks.length);
  const image = pen.createImageData(element.width, element.height);
  darkness.forEach((dark, at) => (image.data[4 * at + 3] = dark));
  pen.putImageData(image, 0, 0);
  return element;
}

/** Draw the pitch contour on a scale of semitones that spans the take's own range. */
function pitch({ peaks, pitch, pitchRate, seconds }) {
  const [element, pen] = canvas("pitch", peaks.length, WAVE_PIXELS / 2);
  const voiced = pitch.filter(Boolean);
  const [low, high] = [Math.min(...voiced), Math.max(...voiced)];
  Object.assign(pen, { strokeStyle: "#c2410c", lineWidth: 2.5, lineJoin: "round" });
  pitch.forEach((hertz, at) => {
    if (!hertz) return;
    const x = (at / pitchRate / seconds) * element.width;
    const y = (0.9 - (0.8 * Math.log(hertz / low)) / (Math.log(high / low) || 1)) * element.height;
    pen[pitch[at - 1] ? "lineTo" : "moveTo"](x, y);
  });
  pen.stroke();
  const range = t("Pitch, {low}–{high} Hz", { low: Math.round(low), high: Math.round(high) });
  return [voiced.length > 0 && h("div.range", null, h("span", null, range)), element];
}
