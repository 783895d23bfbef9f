// One take under review: hear it, correct its labels, and ban or confirm its syllables.

import { ask, path } from "./api.js";
import { attempt, button, fill, h } from "./dom.js";
import { Editor } from "./editor.js";
import { t } from "./language.js";
import { follow, load, play } from "./player.js";

export class TakePanel {
  #tools = h("div.tools");

  static async open(id, events) {
    const [view, sound] = await Promise.all([
      ask("GET", path`takes/${id}/view`),
      load(path`takes/${id}/sound`),
    ]);
    return new TakePanel(id, view, sound, events);
  }

  /** `onsaved` is called after any change on disk, and `onrealign` when the take needs aligning. */
  constructor(id, view, sound, { onsaved, onrealign }) {
    Object.assign(this, { id, view, sound, onsaved, onrealign });
    const onchange = () => this.#showTools();
    this.editor = new Editor(view, { onchange, onplay: () => this.#playLabel() });
    this.element = h("div", null, this.editor.element, this.#tools);
    this.#showTools();
    if (view.doubted.length) this.goTo(view.doubted[0].start);
  }

  get keys() {
    const { editor } = this;
    const nudge = (side, steps) => (event) => editor.nudge(side, steps, event.shiftKey);
    return {
      Space: () => this.#play(),
      KeyP: () => this.#playLabel(),
      ArrowLeft: () => editor.choose(editor.chosen - 1),
      ArrowRight: () => editor.choose(editor.chosen + 1),
      KeyH: nudge("start", -1),
      KeyJ: nudge("start", 1),
      KeyK: nudge("stop", -1),
      KeyL: nudge("stop", 1),
      KeyE: () => this.#tools.querySelector("input")?.select(),
      KeyB: () => this.#toggle("bans"),
      KeyC: () => this.#toggleConfirmed(),
      KeyU: () => editor.undo(),
      KeyS: () => this.save(),
      Equal: () => editor.zoom(2),
      Minus: () => editor.zoom(0.5),
    };
  }

  /** Choose the label that starts nearest to a time. */
  goTo(seconds) {
    const distances = this.editor.labels.map(({ start }) => Math.abs(start - seconds));
    this.editor.choose(distances.indexOf(Math.min(...distances)));
  }

  #showTools() {
    const { editor } = this;
    const { label } = editor;
    const [ban, confirmed] = [this.#covering("bans"), this.#covering("confirmed")];
    const confirming = confirmed
      ? t("Withdraw the confirmation")
      : t("I listened, and it is right");
    const onchange = ({ target }) => {
      // Defer the edit, since the tools can't be redrawn while one of them is losing the focus.
      setTimeout(() => attempt(() => editor.respell(label, target.value.trim())));
    };
    const onkeydown = ({ key, target }) => {
      if (key === "Escape") target.value = label.text;
      if (key === "Escape" || key === "Enter") target.blur();
    };
    const spelling = {
      onkeydown,
      value: label?.text,
      size: 6,
      onchange,
      "aria-label": t("Spelling"),
    };
    fill(
      this.#tools,
      button(t("Play"), () => this.#play(), { key: t("Space") }),
      label && [
        button(t("Play syllable"), () => this.#playLabel(), { key: "P" }),
        h("input", spelling),
        h("code", null, `${label.start.toFixed(3)}–${label.stop.toFixed(3)} s`),
        button(ban ? t("Lift the ban") : t("Ban"), () => this.#toggle("bans"), { key: "B" }),
        (confirmed || this.#covering("doubted")) &&
          button(confirming, () => this.#toggleConfirmed(), { key: "C" }),
      ],
      h("span.gap"),
      button("−", () => editor.zoom(0.5), { "aria-label": t("Zoom out") }),
      button("+", () => editor.zoom(2), { "aria-label": t("Zoom in") }),
      this.view.given && button(t("Align again"), () => this.#realign()),
      button(t("Undo"), () => editor.undo(), { key: "U", disabled: !editor.canUndo }),
      button(t("Save"), () => this.save(), { key: "S", disabled: !editor.isEdited }),
    );
  }

  #play(start, stop) {
    play(this.sound, start, stop);
    follow(this.sound, (seconds) => this.editor.showPlayhead(seconds));
  }

  #playLabel() {
    this.#play(this.editor.label?.start, this.editor.label?.stop);
  }

  /** Return the span of the view's `bans`, `confirmed` or `doubted` that has the chosen label. */
  #covering(kind) {
    if (!this.editor.label) return undefined;
    const { start, stop } = this.editor.label;
    const middle = (start + stop) / 2;
    return this.view[kind].find((span) => span.start <= middle && middle <= span.stop);
  }

  async #toggleConfirmed() {
    if (this.#covering("confirmed") || this.#covering("doubted")) await this.#toggle("confirmed");
  }

  async #toggle(kind) {
    if (!this.editor.label) return;
    const [mark, address] = [this.#covering(kind), path`takes/${this.id}/${kind}`];
    if (mark) await ask("DELETE", `${address}?at=${(mark.start + mark.stop) / 2}`);
    else await ask("POST", address, { ...this.editor.label, sound: this.view.sound });
    this.view[kind] = (await ask("GET", path`takes/${this.id}/view`))[kind];
    this.#saved();
  }

  async save() {
    if (!this.editor.isEdited) return;
    const labels = structuredClone(this.editor.labels);
    await ask("PUT", path`takes/${this.id}/labels`, { sound: this.view.sound, labels });
    Object.assign(this.view, { labels, given: true });
    this.#saved();
  }

  #saved() {
    this.editor.draw();
    this.#showTools();
    this.onsaved();
  }

  async #realign() {
    if (this.editor.isEdited && !confirm(t("These labels are not saved. Leave anyway?"))) return;
    await ask("DELETE", path`takes/${this.id}/labels`);
    this.view.labels = structuredClone(this.editor.labels);
    await this.onrealign();
  }
}
