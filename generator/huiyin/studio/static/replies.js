// The Replies page: add replies, see and hear how each is said, and set its slots' types.

import { ask, path } from "./api.js";
import { button, field, fill, form, guardUnsaved, h, oneAtATime, ruby, select } from "./dom.js";
import { t } from "./language.js";
import { load, play } from "./player.js";
import { clickable, readingEditor } from "./readings.js";
import { slotEditor, typeNames } from "./types.js";
import { filePicker, findings } from "./widgets.js";
import { wordingEditor } from "./wording.js";

const PREVIEW_MILLISECONDS = 350;
const MOST_PREVIEWED_LINES = 200;
const PAGE_OF_RULES = 50;
const READINGS = "readings";
const CHANGED_ON_DISK = 409;
const EXAMPLES = {
  "zh-CN": "请{ticket}号到{window}号窗口。\nfee: 停车{hours}小时，请缴费{fee}元。",
  "zh-HK": "請{ticket}號去{window}號窗口。\nfee: 泊車{hours}個鐘，請俾{fee}蚊。",
};

/** What has been typed and not yet added. The tab keeps it over a reload. */
let typed = sessionStorage.getItem("typed") ?? "";
addEventListener("pagehide", () => sessionStorage.setItem("typed", typed));
addEventListener("beforeunload", (event) => typed.trim() && event.preventDefault());

export async function show(root, { setup, signal }) {
  const page = new RepliesPage(setup.locale, signal);
  page.show(await ask("GET", "replies"));
  fill(root, page.element);
  guardUnsaved(() => page.isEdited, signal);
  addEventListener("grammar", ({ detail }) => page.reloadUnless(detail.version), { signal });
  page.schedulePreview();
  return () => !page.isEdited || confirm(t("A change is not saved. Leave anyway?"));
}

class RepliesPage {
  #grammar;
  #timer;
  #previewing;
  #changing = Promise.resolve();
  #most = PAGE_OF_RULES;
  /** The forms that are open, by rule and slot. They keep what is typed while the list is redrawn. */
  #forms = new Map();
  /** A card in the place of each removed reply, so that a second click lands on nothing. */
  #removed = new Map();
  #cards = [];
  #readings = h("div");
  #adder;
  #preview = h("div.preview");
  #outcome = h("div", { "aria-live": "polite" });
  #problems = h("div");
  #rules = h("section");

  constructor(locale, signal) {
    this.locale = locale;
    const oninput = () => ((typed = this.text.value), this.schedulePreview());
    const placeholder = EXAMPLES[locale];
    this.text = h("textarea", { rows: 4, lang: locale, placeholder, value: typed, oninput });
    const kinds = [
      ["", t("Guess what they are")],
      ["templates", t("They are templates")],
      ["log", t("They are a log: find the slots")],
    ];
    this.kind = select(kinds, { onchange: oninput, "aria-label": t("What the lines are") });
    const tools = h("div.tools", null, h("button.main", null, t("Add the replies")), this.kind);
    const picker = filePicker(
      t("Templates, a log, a workbook, a Rasa domain or an app's translations"),
      (files) => this.#addFiles(files),
      signal,
    );
    const typing = form(
      oneAtATime(() => this.#addTyped()),
      field(
        t("Type or paste replies, one on each line. Put braces round what changes."),
        this.text,
      ),
      tools,
    );
    const columns = h("div.columns", null, typing, picker);
    this.#adder = h("div.card", null, columns, this.#preview, this.#outcome);
    this.element = h("section", null, this.#adder, this.#problems, this.#rules, this.#readings);
  }

  get isEdited() {
    return [...this.#forms.values()].some((each) => each.dataset.isEdited);
  }

  /** Draw a grammar. `key` names the control to focus, if the one with the focus goes away. */
  show(grammar, key = document.activeElement.dataset.key) {
    this.#grammar = grammar;
    const { rules, errors, warnings, doubts, editable, canUndo, file } = grammar;
    const focused = document.activeElement;
    this.#adder.hidden = !editable;
    const problems = findings(
      !editable && [
        "warning",
        t("{file} is outside this folder, so it can't be changed here.", { file }),
      ],
      ...errors.map((error) => ["bad", error]),
      ...warnings.map((warning) => ["warning", warning]),
      ...doubts.map((doubt) => ["warning", this.#doubt(doubt)]),
    );
    fill(this.#problems, problems && h("div.card", null, problems));
    const undo = button(
      t("Undo"),
      oneAtATime(() => (this.#removed.clear(), this.#change("POST", "replies/undo?"))),
    );
    const cards = rules.slice(0, this.#most).map((rule) => this.#card(rule));
    for (const [at, card] of [...this.#removed].sort(([a], [b]) => a - b))
      cards.splice(at, 0, card);
    this.#cards = cards;
    // A form whose reply was renamed or removed on disk stays, since it may hold typed words.
    const isShown = (form) => cards.some((card) => card.contains(form));
    this.#showReadings();
    const orphans = [...this.#forms.values()].filter(
      (each) => each.dataset.isEdited && !isShown(each) && !this.#readings.contains(each),
    );
    const title = h("h2", null, t("Your replies: {count}", { count: rules.length }));
    const more = () => ((this.#most += PAGE_OF_RULES), this.show(grammar));
    fill(
      this.#rules,
      (rules.length > 0 || canUndo) && h("div.tools", null, title, h("span.gap"), canUndo && undo),
      orphans.map((each) => h("article.card.rule", null, each)),
      cards,
      rules.length > this.#most && button(t("Show more"), more),
      rules.length > 0 &&
        h(
          "p.hint",
          null,
          t("These are saved in {file}, which you can also edit by hand.", { file }),
        ),
    );
    // Give the focus back to the control that had it, or to the one that has replaced it.
    const twin = (each) => each.dataset.key === key;
    (focused.isConnected && focused !== document.body
      ? focused
      : [...this.element.querySelectorAll("[data-key]")].find(twin)
    )?.focus();
  }

  async reloadUnless(version) {
    await this.#changing;
    if (version !== this.#grammar.version)
      ask("GET", "replies").then(
        (now) => this.show(now),
        () => {},
      );
  }

  schedulePreview() {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#showPreview(), PREVIEW_MILLISECONDS);
  }

  async #showPreview() {
    const previewing = (this.#previewing = Symbol());
    if (!typed.trim()) return fill(this.#preview);
    if (typed.split("\n").length > MOST_PREVIEWED_LINES) {
      return fill(
        this.#preview,
        h(
          "p.hint",
          null,
          t("That is too many lines to preview. Add them to see the result, which you can undo."),
        ),
      );
    }
    const content = await ask("POST", "replies/preview", this.#typedReplies()).then(
      (found) => [
        found.rules.map((rule) => this.#reply(rule, found.survey)),
        this.#findings(found, found.errors),
      ],
      (error) => findings(["bad", error.message]),
    );
    if (previewing === this.#previewing) fill(this.#preview, content);
  }

  #typedReplies() {
    return { text: typed, kind: this.kind.value || null };
  }

  async #addTyped() {
    if (!typed.trim()) throw new Error(t("Type a reply first."));
    const sent = typed;
    const found = await this.#add("replies?", this.#typedReplies());
    if (typed !== sent || !found.added.length) return;
    // The lines that were left out stay in the box, to be corrected.
    const lines = sent.split("\n");
    const isWhole = found.leftOut.length === found.leftOutCount;
    const left = found.leftOut.map(({ line, text }) =>
      lines[line - 1]?.includes(text) ? lines[line - 1] : text,
    );
    this.text.value = typed = isWhole ? left.join("\n") : sent;
    this.#previewing = null;
    clearTimeout(this.#timer);
    fill(this.#preview);
  }

  async #addFiles(files) {
    const kind = this.kind.value && `kind=${this.kind.value}&`;
    const outcomes = [];
    for (const file of files) {
      await this.#add(path`replies/file?name=${file.name}&` + kind, file);
      outcomes.push(h("p.hint", null, file.name), ...this.#outcome.children);
      fill(this.#outcome, outcomes);
    }
  }

  async #add(address, body) {
    fill(this.#outcome, h("label.job", null, t("Working"), h("progress")));
    try {
      const found = await this.#change("POST", address, body);
      const added = t("Replies added: {count}", { count: found.added.length });
      const summary = findings([found.added.length ? "good" : "warning", h("strong", null, added)]);
      fill(this.#outcome, summary, this.#findings(found));
      return found;
    } catch (error) {
      fill(this.#outcome);
      throw error;
    }
  }

  #findings({ guesses, leftOut, leftOutCount }, errors = []) {
    const more = leftOutCount - leftOut.length;
    return findings(
      ...errors.map((error) => ["bad", error]),
      ...guesses.map((guess) => ["plain", guess]),
      ...leftOut.map(({ line, text, reason }) => [
        "warning",
        h("strong", null, t("Line {line} is left out", { line })),
        h("span", { lang: this.locale }, text),
        h("span", null, reason),
      ]),
      more > 0 && ["warning", t("More lines that are left out: {more}", { more })],
    );
  }

  /**
   * Send a change, after any that is under way. `address` ends where its query can go on.
   *
   * A form gives the `version` of the rule that it was opened on.
   */
  #change(method, address, body, version) {
    const send = async () => {
      try {
        const grammar = await ask(
          method,
          `${address}version=${version ?? this.#grammar.version}`,
          body,
        );
        this.show(grammar);
        return grammar;
      } catch (error) {
        if (error.status === CHANGED_ON_DISK) this.show(await ask("GET", "replies"));
        throw error;
      }
    };
    const sent = this.#changing.then(send);
    this.#changing = sent.catch(() => {});
    return sent;
  }

  #doubt({ word, say, readings }) {
    const choice = ([spelled, reading]) =>
      button(
        spelled === say ? t("{reading}, as now", { reading }) : reading,
        () => this.#change("PUT", "replies/word?", { word, say: spelled }),
        { disabled: !this.#grammar.editable },
      );
    const question = h("strong", null, t("How is {word} read?", { word }));
    return [question, h("span.tools", null, Object.entries(readings).map(choice))];
  }

  /** Show a reply. With `choose`, its words can be clicked. */
  #reply({ name, words }, survey, choose) {
    const hear = async () => play(await load(path`replies/sound?survey=${survey}&rule=${name}`));
    const properties = {
      "aria-label": `${t("Hear it in the synthetic voice")}: ${name}`,
      title: t("Hear it in the synthetic voice"),
    };
    return h("div.reply", null, button("▶", hear, properties), this.#sentence(words, choose));
  }

  #sentence(words, choose) {
    const content = choose ? clickable(words, choose) : words.map(([pieces]) => ruby(pieces));
    return h("p.sentence", { lang: this.locale }, content);
  }

  /** Open a form under a key, in place of any other there. `make` gets the function that closes it. */
  #open(key, make) {
    const element = make(() => (this.#forms.delete(key), this.show(this.#grammar, key)));
    element.addEventListener("input", () => (element.dataset.isEdited = "yes"));
    this.#forms.set(key, element);
    this.show(this.#grammar);
    element.querySelector("input, select")?.focus();
  }

  #mayDrop(key) {
    return (
      !this.#forms.get(key)?.dataset.isEdited || confirm(t("A change is not saved. Leave anyway?"))
    );
  }

  #chooser(key) {
    const save = oneAtATime((entry) => this.#change("PUT", "replies/word?", entry));
    const choose = (entry) =>
      this.#mayDrop(key) &&
      this.#open(key, (close) => readingEditor(entry, this.locale, save, close));
    return this.#grammar.editable && choose;
  }

  #showReadings() {
    const entries = Object.entries(this.#grammar.readings);
    const choose = this.#chooser(READINGS);
    const item = ([word, say]) => {
      const forget = () => this.#change("PUT", "replies/word?", { word, say: null });
      const label = [h("span", { lang: this.locale }, word), " ", h("code", null, say)];
      const properties = {
        "aria-label": `${t("Remove")}: ${word}`,
        kind: "chip",
        disabled: !choose,
      };
      const change = button(label, () => choose({ word, say }), {
        kind: "chip",
        disabled: !choose,
      });
      return h("span.entry", null, change, button("×", forget, properties));
    };
    const parts = [
      h("h2", null, t("Readings that you have settled")),
      h("div.tools", null, entries.map(item)),
    ];
    fill(
      this.#readings,
      entries.length > 0 && h("div.card.readings", null, parts, this.#forms.get(READINGS)),
    );
  }

  /**
   * Return a function that saves a form of a rule.
   *
   * If the rule has changed since the form was opened, that is refused once. The user then sees
   * the rule as it now is, and may save again.
   */
  #saver({ name, version }, what) {
    return oneAtATime(async (changes) => {
      try {
        await this.#change("PUT", `replies/${what}?`, { rule: name, ...changes }, version);
      } catch (error) {
        const now = this.#grammar.rules.find((rule) => rule.name === name);
        // A form refers to parts by their places, so it can't be applied to other parts.
        if (error.status === CHANGED_ON_DISK && !changes.parts?.length)
          version = now?.version ?? version;
        throw error;
      }
    });
  }

  #card(rule) {
    const { name, template, slots, version } = rule;
    const { editable, survey, forms } = this.#grammar;
    const keyOf = (part) => JSON.stringify([name, part]);
    const opened = [keyOf(["word"])];
    const toggle = (label, part, make, properties) => {
      const key = keyOf(part);
      const isOpen = this.#forms.has(key);
      const close = () =>
        this.#mayDrop(key) && (this.#forms.delete(key), this.show(this.#grammar, key));
      opened.push(key);
      const state = { "aria-expanded": isOpen, "data-key": key, ...properties };
      return button(label, isOpen ? close : () => this.#open(key, make), state);
    };
    const chips = slots.map((slot) => {
      const label = [h("code", null, slot.name), " ", summaryOf(slot)];
      const properties = { kind: "chip", disabled: !editable || !slot.attributes };
      const make = (close) => slotEditor(slot, forms, this.#saver(rule, "slot"), close);
      return toggle(label, slot.name, make, properties);
    });
    const choose = this.#chooser(keyOf(["word"]));
    const allWords = () => {
      const list = h("div.phrases");
      ask("GET", path`replies/phrases?survey=${survey}&rule=${name}`).then(
        (phrases) =>
          fill(
            list,
            phrases.map((words) => this.#sentence(words, choose)),
          ),
        ({ message }) => fill(list, message),
      );
      return list;
    };
    const remove = oneAtATime(async () => {
      const gone = h(
        "article.card.empty",
        null,
        t("{name} is removed. Undo brings it back.", { name }),
      );
      Object.assign(gone.style, { height: `${card.offsetHeight}px`, padding: "1rem" });
      const at = this.#cards.indexOf(card);
      this.#removed.set(at, gone);
      await this.#change("DELETE", path`replies/rule?rule=${name}&`, undefined, version).catch(
        (error) => {
          this.#removed.delete(at);
          this.show(this.#grammar);
          throw error;
        },
      );
    });
    const edit = (close) => wordingEditor(rule, this.locale, this.#saver(rule, "rule"), close);
    const tools = [
      toggle(t("All words"), ["phrases"], allWords),
      editable && toggle(t("Edit"), null, edit),
      editable && button(t("Remove"), remove, { "aria-label": `${t("Remove")}: ${name}` }),
    ];
    const written = [template, ...textsIn(rule.parts)].filter(Boolean).join(" · ");
    const head = [h("strong", null, name), h("span.template", { lang: this.locale }, written)];
    const card = h(
      "article.card.rule",
      null,
      h("div.tools", null, head, h("span.gap"), tools),
      this.#reply(rule, survey, choose),
      h("div.tools", null, chips),
      opened.map((key) => this.#forms.get(key)),
    );
    return card;
  }
}

function textsIn(parts) {
  return parts.flatMap(({ tag, text, parts: inner }) => [tag && text, ...textsIn(inner)]);
}

function summaryOf({ kind, attributes: { min, max, length, pattern } = {}, items }) {
  const range = (min || max) && `${min ?? ""}…${max ?? ""}`;
  const count = items?.length && t("{count} items", { count: items.length });
  return [typeNames()[kind], range || pattern || length || count].filter(Boolean).join(" · ");
}
