// The Import page: upload recordings that were made elsewhere, see what was found, and correct it.

import { ask, bytesOf, path } from "./api.js";
import {
  attempt,
  button,
  field,
  fill,
  form,
  guardUnsaved,
  h,
  oneAtATime,
  onKeys,
  select,
} from "./dom.js";
import { Editor } from "./editor.js";
import { faultList } from "./faults.js";
import { runJob, watchJob } from "./job.js";
import { t } from "./language.js";
import { PromptList } from "./list.js";
import { decode, follow, play, stop } from "./player.js";
import { filePicker, findings } from "./widgets.js";

const GUESSED_SECONDS = 4;

export async function show(root, { path: [id], setup, signal, stay }) {
  const page = new ImportPage(setup.locale, signal, stay);
  page.show(await ask("GET", "import"), id);
  fill(root, page.element, page.list.element);
  onKeys(page.list.keys, signal);
  guardUnsaved(() => page.isBusy, signal);
  addEventListener("folder", () => page.refresh().catch(() => {}), { signal });
  attempt(() => page.followSearch());
  return () => page.mayLeave();
}

class ImportPage {
  #found;
  #prompt;
  #job = h("div");
  #summary = h("div", { "aria-live": "polite" });
  #cut = h("div.card");
  #verdict = h("div");
  #editor;
  #shown;
  #isUploading = false;
  /** The files that could not be uploaded, each with the reason. */
  #refused = [];

  constructor(locale, signal, stay) {
    Object.assign(this, { locale, stay });
    const choose = (prompt) => this.mayLeave() && this.#choose(prompt);
    this.list = new PromptList({ locale, choose });
    const picker = filePicker(
      t(
        "One long recording of the script, a file for each prompt, or a ZIP. Each may be up to 2,000 MB.",
      ),
      (files) => this.#upload(files),
      signal,
    );
    const top = h("div.card", null, picker, this.#job, this.#summary);
    this.element = h("section", null, top, this.#cut);
  }

  get isBusy() {
    return this.#isUploading || this.#editor?.isEdited;
  }

  mayLeave() {
    return !this.#editor?.isEdited || confirm(t("This cut is not saved. Leave anyway?"));
  }

  /** Go on showing a search that began before the page was opened. */
  async followSearch() {
    const { running, name } = await ask("GET", "job");
    if (!running || name !== "import") return;
    const { error } = await watchJob(this.#job);
    await this.refresh();
    if (error) throw new Error(error);
  }

  async refresh() {
    this.show(await ask("GET", "import"));
  }

  show(found, id = this.#prompt?.id) {
    const { prompts, progress, sources, skipped, notes } = (this.#found = found);
    const missing = progress.left;
    const counts = { found: prompts.filter(({ done, cut }) => done && cut).length, missing };
    const again = button(
      t("Search these again"),
      oneAtATime(() => this.#search(sources)),
    );
    const source = (name) => {
      const remove = async () => this.show(await ask("DELETE", path`sources?name=${name}`));
      const label = `${t("Remove")}: ${name}`;
      return h("span.tag", null, name, button("×", remove, { "aria-label": label, title: label }));
    };
    fill(
      this.#summary,
      findings(
        !prompts.length && [
          "plain",
          t(
            "With no script, each file is taken for a clip whose name is its words. For a recording of sentences, first make the script:",
          ),
          h("a", { href: "#script" }, t("Script")),
        ],
        sources.length > 0 && [
          missing ? "warning" : "good",
          h("strong", null, t("Prompts found: {found}. Still missing: {missing}.", counts)),
          h("a", { href: "#review" }, t("Review")),
        ],
        ...[...this.#refused, ...Object.entries(skipped)].map(([name, why]) => [
          "warning",
          h("strong", null, name),
          why,
        ]),
        ...notes.map((note) => ["warning", note]),
      ),
      sources.length > 0 && h("div.tools", null, sources.map(source), again),
    );
    this.list.items = prompts;
    this.list.element.hidden = !prompts.length;
    this.#cut.hidden = !prompts.length || !sources.length;
    const first = prompts.find(({ mark }) => mark === "todo") ?? prompts[0];
    const chosen = prompts.find((each) => each.id === id) ?? first;
    // A cut that is being changed stays as it is.
    const shown = JSON.stringify([chosen?.id, chosen?.cut, sources]);
    if (chosen && this.#editor && (shown === this.#shown || this.#editor.isEdited)) {
      this.#showVerdict(chosen);
    } else if (chosen) this.#choose(chosen);
  }

  /** Upload the files, and search them. One that is refused stops no other. */
  async #upload(files) {
    const names = [];
    [this.#refused, this.#isUploading] = [[], true];
    for (const [value, file] of files.entries()) {
      const bar = h("progress", files.length > 1 ? { max: files.length, value } : null);
      fill(this.#job, h("label.job", null, t("Uploading {name}", { name: file.name }), bar));
      await ask("PUT", path`sources?name=${file.name}`, file).then(
        ({ name }) => names.push(name),
        ({ message }) => this.#refused.push([file.name, message]),
      );
    }
    this.#isUploading = false;
    fill(this.#job);
    if (!names.length) throw new Error(this.#refused[0][1]);
    await this.#search(names);
  }

  async #search(names) {
    try {
      await runJob("import", { names }, this.#job);
    } finally {
      if (!this.#editor?.isEdited) this.#prompt = null;
      await this.refresh();
    }
  }

  #showVerdict(prompt) {
    this.#prompt = prompt;
    this.list.reveal(prompt);
    fill(this.#verdict, prompt.mark !== "todo" && faultList(prompt));
  }

  #choose(prompt) {
    stop();
    this.stay(prompt.id);
    this.#showVerdict(prompt);
    const { prompts, sources } = this.#found;
    this.#shown = JSON.stringify([prompt.id, prompt.cut, sources]);
    const cuts = prompts.map(({ cut }) => cut).filter(Boolean);
    const sounds = sources.filter((name) => !/\.(zip|[ct]sv|txt|xlsx)$/.test(name));
    const names = [...new Set([...sounds, ...cuts.map(({ source }) => source)])];
    // A prompt that was not found is likely to be just after the one before it.
    const before = prompts.slice(0, prompts.indexOf(prompt)).findLast(({ cut }) => cut)?.cut;
    const start = before?.stop ?? 0;
    const guess = { source: before?.source ?? names[0], start, stop: start + GUESSED_SECONDS };
    const save = oneAtATime(async (cut) => {
      const found = await ask("PUT", path`cuts/${prompt.id}`, cut);
      this.#editor = null;
      this.show(found);
    });
    const state = prompt.cut?.why
      ? [
          "warning",
          h("strong", null, t("This may be its reading, but it was not used.")),
          prompt.cut.why,
        ]
      : !prompt.cut && [
          "plain",
          prompt.done
            ? t("This prompt has a take already. To replace it, give the times of another.")
            : t("This prompt was not found. If it was read, give its times and press Play."),
        ];
    const editor = names.length > 0 && new CutEditor(prompt.cut ?? guess, names, save);
    this.#editor = editor;
    const text = h("p.sentence", { lang: this.locale }, prompt.text);
    fill(
      this.#cut,
      h("code", null, prompt.id),
      text,
      this.#verdict,
      findings(state),
      editor?.element,
    );
    // Debounce: a held key passes many prompts, and only the last is worth drawing.
    if (editor && prompt.cut) setTimeout(() => editor.element.isConnected && editor.draw(), 120);
  }
}

/** A part of a recording, whose ends can be dragged or typed. */
class CutEditor {
  #picture = h("div");
  #saved;
  #view;
  #sound;
  #editor;
  #drawing = Promise.resolve();

  constructor(cut, sources, save) {
    const onchange = () => this.draw();
    const seconds = (value) =>
      h("input", {
        type: "number",
        min: 0,
        step: "any",
        required: true,
        value: value.toFixed(2),
        onchange,
      });
    this.source = select(
      sources.map((name) => [name, name]),
      { value: cut.source, onchange },
    );
    [this.start, this.stop] = [seconds(cut.start), seconds(cut.stop)];
    const fields = [
      field(t("Recording"), this.source),
      field(t("Start, in seconds"), this.start),
      field(t("End, in seconds"), this.stop),
    ];
    const tools = [
      button(t("Play"), () => this.#play()),
      h("button.main", null, t("Use this cut")),
    ];
    const parts = [h("div.fields", null, fields), this.#picture, h("div.tools", null, tools)];
    this.element = form(() => save(this.#cut), parts);
    this.#saved = JSON.stringify(this.#cut);
  }

  get isEdited() {
    return JSON.stringify(this.#cut) !== this.#saved;
  }

  get #cut() {
    const [start, stop] = [this.start.valueAsNumber, this.stop.valueAsNumber];
    return { source: this.source.value, start, stop };
  }

  /** Draw the cut as it is now typed. Wrong times are reported on Play or Save, not while typing. */
  draw() {
    const next = () => this.#load();
    (this.#drawing = this.#drawing.then(next, next)).catch(() => fill(this.#picture));
    return this.#drawing;
  }

  async #load() {
    const { source, start, stop } = this.#cut;
    const view = await ask("GET", path`cuts?source=${source}&start=${start}&stop=${stop}`);
    const label = {
      start: start - view.offset,
      stop: Math.min(stop - view.offset, view.seconds),
      text: "",
    };
    [this.#view, this.#sound] = [view, await decode(bytesOf(view.wav).buffer)];
    const onchange = () => {
      for (const end of ["start", "stop"]) {
        this[end].value = (view.offset + this.#editor.label[end]).toFixed(2);
      }
    };
    const onplay = () => attempt(() => this.#play());
    this.#editor = new Editor({ ...view, labels: [label] }, { onchange, onplay });
    fill(this.#picture, this.#editor.element);
    this.#editor.zoom(1 / 8);
  }

  async #play() {
    await (this.#view ? this.#drawing : this.draw());
    play(this.#sound, this.#editor.label.start, this.#editor.label.stop);
    follow(this.#sound, (seconds) => this.#editor.showPlayhead(seconds));
  }
}
