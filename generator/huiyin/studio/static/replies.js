// The Replies page: add replies, see and hear how each is said, and set its slots' types.

import { ask, path } from "./api.js";
import { button, field, fill, form, guardUnsaved, h, ruby, select } from "./dom.js";
import { t } from "./language.js";
import { load, play } from "./player.js";
import { slotEditor, typeNames } from "./types.js";
import { filePicker, findings } from "./widgets.js";

const PREVIEW_MILLISECONDS = 350;
const MOST_PREVIEWED_LINES = 200;
const PAGE_OF_RULES = 50;
const CHANGED_ON_DISK = 409;
const EXAMPLES = {
  "zh-CN": "请{ticket}号到{window}号窗口。\nfee: 停车{hours}小时，请缴费{fee}元。",
  "zh-HK": "請{ticket}號去{window}號窗口。\nfee: 泊車{hours}個鐘，請俾{fee}蚊。",
};

/** What has been typed and not yet added. It is kept while the user visits another page. */
let typed = "";

export async function show(root, { setup, signal }) {
  const page = new RepliesPage(setup.locale, signal);
  page.show(await ask("GET", "replies"));
  fill(root, page.element);
  guardUnsaved(() => typed.trim(), signal);
  addEventListener("grammar", ({ detail }) => page.reloadUnless(detail.version), { signal });
  page.schedulePreview();
}

class RepliesPage {
  #grammar;
  #timer;
  #previewing;
  #changing = Promise.resolve();
  #most = PAGE_OF_RULES;
  /** The forms that are open, by rule and slot. They keep what is typed while the list is redrawn. */
  #forms = new Map();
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
      () => this.#addTyped(),
      field(
        t("Type or paste replies, one on each line. Put braces round what changes."),
        this.text,
      ),
      tools,
    );
    const columns = h("div.columns", null, typing, picker);
    this.#adder = h("div.card", null, columns, this.#preview, this.#outcome);
    this.element = h("section", null, this.#adder, this.#problems, this.#rules);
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
    const undo = button(t("Undo"), () => this.#change("POST", "replies/undo?"));
    const title = h("h2", null, t("Your replies: {count}", { count: rules.length }));
    const more = () => ((this.#most += PAGE_OF_RULES), this.show(grammar));
    fill(
      this.#rules,
      (rules.length > 0 || canUndo) && h("div.tools", null, title, h("span.gap"), canUndo && undo),
      rules.slice(0, this.#most).map((rule) => this.#card(rule)),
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

  /** Send a change, after any that is under way. `address` ends where its query can go on. */
  #change(method, address, body) {
    const send = async () => {
      try {
        const grammar = await ask(method, `${address}version=${this.#grammar.version}`, body);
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

  #reply({ name, ruby: pieces }, survey) {
    const hear = async () => play(await load(path`replies/sound?survey=${survey}&rule=${name}`));
    const properties = {
      "aria-label": `${t("Hear it in the synthetic voice")}: ${name}`,
      title: t("Hear it in the synthetic voice"),
    };
    const sentence = h("p.sentence", { lang: this.locale }, ruby(pieces));
    return h("div.reply", null, button("▶", hear, properties), sentence);
  }

  #card(rule) {
    const { name, template, slots } = rule;
    const { editable, survey, forms } = this.#grammar;
    const opened = [];
    const toggle = (label, part, make, properties) => {
      const key = JSON.stringify([name, part]);
      const close = () => (this.#forms.delete(key), this.show(this.#grammar, key));
      const open = () => {
        this.#forms.set(key, make(close));
        this.show(this.#grammar);
        this.#forms.get(key).querySelector("input, select").focus();
      };
      const isOpen = this.#forms.has(key);
      opened.push(this.#forms.get(key));
      const state = { "aria-expanded": isOpen, "data-key": key, ...properties };
      return button(label, isOpen ? close : open, state);
    };
    const chips = slots.map((slot) => {
      const save = (changes) => this.#change("PUT", "replies/slot?", { rule: name, ...changes });
      const label = [h("code", null, slot.name), " ", summaryOf(slot)];
      const properties = { kind: "chip", disabled: !editable || !slot.attributes };
      return toggle(label, slot.name, (close) => slotEditor(slot, forms, save, close), properties);
    });
    const remove = () => this.#change("DELETE", path`replies/rule?rule=${name}&`);
    const tools = editable && [
      toggle(t("Edit"), null, (close) => this.#wordingEditor(rule, close)),
      button(t("Remove"), remove, { "aria-label": `${t("Remove")}: ${name}` }),
    ];
    const written = h("span.template", { lang: this.locale }, template);
    return h(
      "article.card.rule",
      null,
      h("div.tools", null, h("strong", null, name), written, h("span.gap"), tools),
      this.#reply(rule, survey),
      h("div.tools", null, chips),
      opened,
    );
  }

  #wordingEditor({ name, template }, close) {
    const newName = h("input", { value: name, required: true });
    const words = template && h("input", { value: template, required: true, lang: this.locale });
    const save = async () => {
      const changes = { rule: name, name: newName.value, template: words ? words.value : null };
      await this.#change("PUT", "replies/rule?", changes);
      close();
    };
    return form(
      save,
      field(t("Its name, by which a program asks for it"), newName),
      words
        ? field(t("Template"), words)
        : h(
            "p.hint",
            null,
            t("This reply has conditions or other parts, so change its words in the XML."),
          ),
      h("div.tools", null, h("button.main", null, t("Save")), button(t("Cancel"), close)),
    );
  }
}

function summaryOf({ kind, attributes: { min, max, length, pattern } = {}, items }) {
  const range = (min || max) && `${min ?? ""}…${max ?? ""}`;
  const count = items?.length && t("{count} items", { count: items.length });
  return [typeNames()[kind], range || pattern || length || count].filter(Boolean).join(" · ");
}
