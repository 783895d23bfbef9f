// The Record page: one prompt at a time, controlled by single key presses.

import { ask, path } from "./api.js";
import { attempt, button, field, fill, guardUnsaved, h, onKeys, ruby, select } from "./dom.js";
import { faultList } from "./faults.js";
import { t } from "./language.js";
import { PromptList } from "./list.js";
import { Microphone } from "./microphone.js";
import { load, play, stop } from "./player.js";
import { goFirstTo } from "./widgets.js";

const NO_USE = 422;
const METER_DECIBELS = 60;
const LONGEST_MILLISECONDS = 170_000;

export async function show(root, { path: [id], setup, signal, stay }) {
  const { prompts, progress } = await ask("GET", "script");
  if (!prompts.length)
    return fill(root, goFirstTo("script", t("There is no script yet. Make one on the page:")));
  const page = new RecordPage(prompts, setup.locale, signal, stay);
  fill(root, page.element, page.list.element);
  page.showProgress(progress);
  onKeys(page.keys, signal);
  guardUnsaved(() => page.isBusy, signal);
  const first = prompts.find((each) => (id ? each.id === id : each.mark === "todo")) ?? prompts[0];
  attempt(() => page.choose(first));
  addEventListener("folder", () => page.refresh().catch(() => {}), { signal });
  return () => !page.isBusy || confirm(t("This take is not saved. Leave anyway?"));
}

class RecordPage {
  /** The recorder's state: idle, opening, recording, saving or unsaved. */
  #state = "idle";
  #prompt;
  #unsaved;
  #microphone;
  #timer;
  #saving;
  #asked;
  #progress = h("div.progress");
  #place = h("div.place");
  #text = h("p.prompt");
  #meter = h("meter", { max: METER_DECIBELS, high: METER_DECIBELS - 3, optimum: 0 });
  #buttons = h("div.buttons");
  #take = h("div.take", { "aria-live": "polite" });
  #devices = h("div.devices");

  constructor(prompts, locale, signal, stay) {
    Object.assign(this, { prompts, signal, stay });
    this.list = new PromptList({
      locale,
      choose: (prompt) => this.choose(prompt),
    });
    this.list.items = prompts;
    this.#text.lang = locale;
    const level = h("label.level", null, t("Level"), this.#meter);
    this.stage = h("div.card.stage", null, this.#place, this.#text, level, this.#buttons);
    const more = h(
      "p.hint",
      null,
      t(
        "R starts again · U swaps with the last take · N finds the next to record · ↑ ↓ PgUp PgDn Home End move through the list",
      ),
    );
    this.element = h("section", null, this.#progress, this.stage, this.#take, this.#devices, more);
    signal.addEventListener("abort", () => {
      clearTimeout(this.#timer);
      this.#microphone?.close();
    });
  }

  get isBusy() {
    return this.#state !== "idle";
  }

  get keys() {
    return {
      ...this.list.keys,
      Space: () => this.#press(),
      KeyR: () => this.#record(),
      KeyP: () => this.#play(),
      Enter: () => this.#goOn(),
      Escape: () => this.#cancel(),
      ArrowLeft: () => this.#step(-1),
      ArrowRight: () => this.#step(1),
      KeyN: () => this.#find(({ mark }) => mark === "todo" || mark === "bad"),
      KeyU: () => this.#bringBack(this.#prompt.earlier?.at(-1)),
    };
  }

  showProgress({ done, prompts, covered, units }) {
    const bar = (words, value, max) => h("label", null, words, h("progress", { max, value }));
    fill(
      this.#progress,
      bar(t("{value} of {max} prompts done", { value: done, max: prompts }), done, prompts),
      units > 0 &&
        bar(t("{value} of {max} units covered", { value: covered, max: units }), covered, units),
    );
  }

  /** Take the folder's state again, unless a take has been saved since it was asked for. */
  async refresh() {
    const asked = (this.#asked = Symbol());
    const { prompts, progress } = await ask("GET", "script");
    if (asked !== this.#asked) return;
    const known = new Map(this.prompts.map((prompt) => [prompt.id, prompt]));
    const before = JSON.stringify(this.#prompt);
    this.list.items = this.prompts = prompts.map((now) =>
      Object.assign(known.get(now.id) ?? {}, now),
    );
    this.showProgress(progress);
    if (before === JSON.stringify(this.#prompt)) this.list.draw();
    else this.#enter(this.#state);
  }

  async choose(prompt) {
    if (this.isBusy || !prompt) return;
    stop();
    this.#prompt = prompt;
    this.stay(prompt.id);
    this.list.reveal(prompt);
    const place = { number: this.prompts.indexOf(prompt) + 1, of: this.prompts.length };
    fill(
      this.#place,
      h("span", null, t("Prompt {number} of {of}", place)),
      prompt.speak && h("strong", null, t("Read this one in {speak}", prompt)),
      h("code", null, prompt.id),
    );
    fill(this.#text, ruby(prompt.ruby));
    this.#enter("idle");
    // Debounce: a held key passes many prompts, and checking each one would keep the server busy.
    await new Promise((resolve) => setTimeout(resolve, 120));
    if (prompt !== this.#prompt || !prompt.done || prompt.earlier) return;
    const { earlier } = await ask("GET", path`takes/${prompt.id}`);
    prompt.earlier ??= earlier;
    this.#enter(this.#state);
  }

  #enter(state) {
    this.#state = this.stage.dataset.state = state;
    const { done, mark, earlier = [] } = this.#prompt;
    const disabled = this.isBusy;
    const main = {
      idle: done ? t("Record again") : t("Record"),
      opening: t("Wait…"),
      recording: t("Stop"),
      saving: t("Saving…"),
      unsaved: t("Not saved: retry"),
    }[state];
    fill(
      this.#buttons,
      button(t("Back"), () => this.#step(-1), { key: "←", disabled }),
      button(main, () => this.#press(), { key: t("Space"), kind: "main" }),
      state === "recording" || state === "unsaved"
        ? button(t("Discard"), () => this.#cancel(), { key: "Esc" })
        : button(t("Play"), () => this.#play(), { key: "P", disabled: disabled || !done }),
      button(t("Next"), () => this.#goOn(), { key: "Enter" }),
    );
    const hasNotes = mark !== "todo" && !disabled;
    fill(this.#take, hasNotes && [faultList(this.#prompt), this.#earlierTakes(earlier)]);
    this.list.draw();
  }

  #earlierTakes(earlier) {
    const row = (name, at) =>
      h(
        "li",
        null,
        h("span", null, t("Take {number}", { number: at + 1 })),
        button(t("Play"), () => this.#play(name)),
        button(t("Use this one"), () => this.#bringBack(name)),
      );
    const summary = h("summary", null, t("Earlier takes: {count}", { count: earlier.length }));
    return (
      earlier.length > 0 && h("details", null, summary, h("ul.earlier", null, earlier.map(row)))
    );
  }

  #press() {
    return this.#state === "idle" ? this.#record() : this.#save();
  }

  async #record() {
    if (this.#state === "recording") this.#cancel();
    if (this.isBusy) return;
    stop();
    if (!this.#microphone?.isLive) await this.#open(localStorage.getItem("microphone"));
    if (this.signal.aborted) return;
    this.#microphone.start();
    this.#timer = setTimeout(() => attempt(() => this.#save()), LONGEST_MILLISECONDS);
    this.#enter("recording");
  }

  async #open(deviceId) {
    this.#enter("opening");
    try {
      const microphone = await Microphone.open(deviceId);
      if (this.signal.aborted) return microphone.close();
      this.#microphone?.close();
      this.#showLevel((this.#microphone = microphone));
      await this.#showDevices();
    } finally {
      this.#enter("idle");
    }
  }

  async #showDevices() {
    const onchange = ({ target }) => {
      target.blur();
      localStorage.setItem("microphone", target.value);
      attempt(() => (this.isBusy ? this.#showDevices() : this.#open({ exact: target.value })));
    };
    const choices = (await Microphone.devices()).map(({ deviceId, label }) => [deviceId, label]);
    const value = this.#microphone.track.getSettings().deviceId;
    fill(this.#devices, field(t("Microphone"), select(choices, { value, onchange })));
  }

  #showLevel(microphone) {
    const level = METER_DECIBELS + 20 * Math.log10(microphone.takePeak());
    this.#meter.value = microphone.isLive ? Math.max(level, this.#meter.value - 0.7) : 0;
    if (microphone.isLive) requestAnimationFrame(() => this.#showLevel(microphone));
  }

  #save() {
    if (this.#state === "recording" || this.#state === "unsaved") this.#saving = this.#store();
    return this.#state === "saving" && this.#saving;
  }

  /** Upload the take. If the server can't store it, the page keeps it for another try. */
  async #store() {
    clearTimeout(this.#timer);
    this.#enter("saving");
    try {
      this.#unsaved ??= await this.#microphone.finish();
      this.#recorded(await ask("PUT", path`takes/${this.#prompt.id}`, this.#unsaved));
      this.#unsaved = null;
    } catch (error) {
      if (error.status === NO_USE) this.#unsaved = null;
      throw error;
    } finally {
      this.#enter(this.#unsaved ? "unsaved" : "idle");
    }
  }

  #recorded({ progress, ...take }) {
    this.#asked = null;
    Object.assign(this.#prompt, take);
    this.showProgress(progress);
  }

  #cancel() {
    stop();
    if (this.#state !== "recording" && this.#state !== "unsaved") return;
    clearTimeout(this.#timer);
    this.#microphone.cancel();
    this.#unsaved = null;
    this.#enter("idle");
  }

  async #play(earlier = "") {
    if (this.isBusy || !this.#prompt.done) return;
    const sound = await load(path`takes/${this.#prompt.id}/sound?earlier=${earlier}`);
    if (!this.isBusy && !this.signal.aborted) play(sound);
  }

  async #bringBack(name) {
    if (this.isBusy || !name) return;
    this.#enter("saving");
    try {
      this.#recorded(await ask("POST", path`takes/${this.#prompt.id}/earlier/${name}`));
    } finally {
      this.#enter("idle");
    }
  }

  /** Go to the next prompt. If a take is being recorded, save it, and stay if it is flagged. */
  async #goOn() {
    const wasBusy = this.isBusy;
    await this.#save();
    if (!wasBusy || this.#prompt.mark !== "bad") await this.#step(1);
  }

  #step(by) {
    return this.choose(this.prompts[this.prompts.indexOf(this.#prompt) + by]);
  }

  #find(isWanted) {
    const next = this.prompts.indexOf(this.#prompt) + 1;
    return this.choose(this.prompts.slice(next).find(isWanted) ?? this.prompts.find(isWanted));
  }
}
