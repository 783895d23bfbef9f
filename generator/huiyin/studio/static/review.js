// The Review page: takes worst first, and the build.

import { ask, path } from "./api.js";
import { builder } from "./builder.js";
import { attempt, button, fill, guardUnsaved, h, onKeys } from "./dom.js";
import { faultList } from "./faults.js";
import { runJob, watchJob } from "./job.js";
import { t } from "./language.js";
import { PromptList } from "./list.js";
import { stop } from "./player.js";
import { TakePanel } from "./take.js";
import { goFirstTo } from "./widgets.js";

export async function show(root, { path: [id, seconds], setup, signal, stay }) {
  const found = await ask("GET", "review");
  if (!found.takes.length) return fill(root, goFirstTo("record", t("Nothing is recorded yet.")));
  const page = new ReviewPage(setup.locale, signal, stay, found);
  fill(root, page.element, page.list.element);
  onKeys({ ...page.list.keys, KeyR: () => page.recordAgain() }, signal);
  guardUnsaved(() => page.isEdited, signal);
  addEventListener("folder", () => page.relist().catch(() => {}), { signal });
  attempt(async () => {
    await page.open(found, id);
    if (seconds) page.panel?.goTo(Number(seconds));
  });
  return () => page.mayLeave();
}

class ReviewPage {
  #take;
  #keys = new AbortController();
  #summary = h("span.summary");
  #saved = h("span.hint");
  #job = h("div");
  #notes = h("div");
  #heading = h("div");
  #panel = h("div");

  constructor(locale, signal, stay, { keepsFlagged }) {
    Object.assign(this, { locale, signal, stay });
    const choose = (take) => this.mayLeave() && this.#choose(take);
    this.list = new PromptList({ locale, choose });
    const check = button(t("Check again"), () => this.check());
    const { tools, outcome, showBuilt } = builder(this.#job, keepsFlagged, {
      onstart: () => this.panel?.save(),
      onbuilt: () => (fill(this.#saved), this.relist()),
    });
    this.showBuilt = showBuilt;
    const top = h("div.tools", null, this.#summary, this.#saved, h("span.gap"), check, tools);
    this.element = h(
      "section",
      null,
      h("div.card", null, top, this.#job, outcome, this.#notes),
      h("div.card", null, this.#heading, this.#panel),
      h(
        "p.hint",
        null,
        t(
          "↑ ↓ take · ← → syllable · H J move its start · K L move its end · with Shift, open a gap · E edit its spelling · + − zoom",
        ),
      ),
    );
    signal.addEventListener("abort", () => this.#keys.abort());
  }

  get isEdited() {
    return this.panel?.editor.isEdited;
  }

  mayLeave() {
    return !this.isEdited || confirm(t("These labels are not saved. Leave anyway?"));
  }

  recordAgain() {
    location.hash = path`record/${this.#take.id}`;
  }

  /** Show the takes, after any job that is running and any check that they need. */
  async open(found, id) {
    this.#list(found);
    const { running } = await ask("GET", "job");
    const { error } = running ? await watchJob(this.#job) : {};
    if (running) this.#list((found = await ask("GET", "review")));
    await (found.current ? this.#chooseById(id) : this.check(id));
    if (error) throw new Error(error);
  }

  /** Save any edit, and check the takes. Even if that fails, list them so that they can be played. */
  async check(id) {
    await this.panel?.save();
    try {
      await runJob("review", undefined, this.#job);
    } finally {
      await this.relist();
      await this.#chooseById(id);
    }
  }

  async relist() {
    this.#list(await ask("GET", "review"));
  }

  #list({ takes, progress: { done, flagged }, notes, built }) {
    fill(this.#summary, t("{takes} takes, {bad} to record again", { takes: done, bad: flagged }));
    fill(
      this.#notes,
      notes.map((note) => h("p.hint", null, note)),
    );
    this.showBuilt(built);
    this.list.items = takes;
    this.list.draw();
    this.#showHeading(takes.find(({ id }) => id === this.#take?.id));
  }

  async #chooseById(id) {
    const [takes, wanted] = [this.list.items, this.#take?.id ?? id];
    if (!this.isEdited) await this.#choose(takes.find((take) => take.id === wanted) ?? takes[0]);
  }

  #showHeading(take) {
    if (!take) return;
    this.#take = take;
    this.list.reveal(take);
    const again = button(t("Record again"), () => this.recordAgain(), { key: "R" });
    fill(
      this.#heading,
      h("div.tools", null, h("code", null, take.id), h("span.gap"), again),
      h("p.sentence", { lang: this.locale }, take.text),
      faultList(take),
    );
  }

  async #choose(take) {
    stop();
    this.#keys.abort();
    this.panel = null;
    fill(this.#panel, h("div.editor"));
    this.#showHeading(take);
    this.stay(take.id);
    const isChosen = () => take.id === this.#take.id && !this.panel && !this.signal.aborted;
    // Debounce: a held key passes many takes, and only the last is worth drawing.
    await new Promise((resolve) => setTimeout(resolve, 80));
    if (!isChosen()) return;
    const panel = await TakePanel.open(take.id, {
      onsaved: () => fill(this.#saved, t("Saved. Build the voice to hear the change.")),
      onrealign: () => this.check(),
    });
    if (!isChosen()) return;
    this.panel = panel;
    fill(this.#panel, panel.element);
    this.#keys = new AbortController();
    onKeys(panel.keys, this.#keys.signal);
  }
}
