// @ts-check
// The form for a reply's name and words, with its other wordings and its conditions.

import { button, field, fill, form, h, select } from "./dom.js";
import { t } from "./language.js";

/**
 * An element inside a rule, as `authoring/rule_parts.py` has it.
 *
 * @typedef {object} Part
 * @property {string} tag
 * @property {number | null} at
 * @property {string} text
 * @property {Record<string, string>} settings
 * @property {Part[]} parts
 * @property {boolean} [is_removed]
 * @typedef {{ name: string, template: string | null, parts: Part[] }} Wording
 */

/** The index of a rule's own template. */
const OWN_TEXT = 0;

/** @type {(tag: string, parts?: Part[]) => Part} */
const newPart = (tag, parts = []) => ({ tag, at: null, text: "", settings: {}, parts });

/**
 * @param {Wording} rule
 * @param {string} locale
 * @param {(changes: Wording) => Promise<unknown>} save
 * @param {() => void} close
 */
export function wordingEditor({ name, template, parts: saved }, locale, save, close) {
  const own = { ...newPart("say"), at: OWN_TEXT, text: template ?? "" };
  const parts = [...(template === null ? [] : [own]), ...structuredClone(saved)];
  const newName = h("input", { value: name, required: true });
  const body = h("div.parts");

  /** @type {(label: string, change: () => unknown) => HTMLElement} */
  const changing = (label, change) =>
    button(label, () => {
      change();
      draw();
      body.dispatchEvent(new Event("input", { bubbles: true }));
      [...body.querySelectorAll("input:required")].find(({ value }) => !value)?.focus();
    });

  /** @type {(label: string, values: any, key: string, more?: object) => HTMLElement} */
  const input = (label, values, key, more) => {
    const oninput = () => (values[key] = control.value);
    const control = h("input", { value: values[key] ?? "", oninput, ...more });
    return field(label, control);
  };

  /**
   * Make the button that takes a part out. One that was saved is only marked, since the server
   * must keep any words that it has in the other dialect.
   *
   * @type {(part: Part, siblings: Part[]) => HTMLElement}
   */
  const remover = (part, siblings) =>
    changing(t("Take out"), () => {
      if (part.at !== null) return (part.is_removed = true);
      const wrapped = part.parts.filter(({ at }) => at !== null);
      return siblings.splice(siblings.indexOf(part), 1, ...wrapped);
    });

  /** @type {(siblings: Part[], holder?: Part) => HTMLElement[]} */
  function list(siblings, holder) {
    const shown = siblings.filter((part) => !part.is_removed);
    /** @type {(part: Part) => unknown} */
    const add = (part) => {
      const otherwise = siblings.findIndex(({ tag }) => tag === "else");
      return siblings.splice(otherwise < 0 ? siblings.length : otherwise, 0, part);
    };
    const isWordings = holder?.tag === "variants";
    const mayHaveElse = holder?.tag === "if" && !shown.some(({ tag }) => tag === "else");
    const tools = [
      changing(isWordings ? t("Add a wording") : t("Add words"), () => add(newPart("say"))),
      !isWordings && changing(t("Add a condition"), () => add(newPart("if", [newPart("say")]))),
      mayHaveElse &&
        changing(t("Add words for otherwise"), () =>
          siblings.push(newPart("else", [newPart("say")])),
        ),
    ];
    return [...shown.map((part) => row(part, siblings, isWordings)), h("div.tools", null, tools)];
  }

  /** @type {(part: Part, siblings: Part[], isWording: boolean) => HTMLElement} */
  function row(part, siblings, isWording) {
    const takeOut = part === own && siblings === parts ? null : remover(part, siblings);
    if (!part.tag) return h("div.item", null, h("code.xml", null, part.text), takeOut);
    if (part.tag === "say" || part.tag === "fix") {
      const vary = () =>
        siblings.splice(siblings.indexOf(part), 1, newPart("variants", [part, newPart("say")]));
      const words = input(t("Template"), part, "text", { required: true, lang: locale });
      const mayVary = part.tag === "say" && !isWording;
      const tools = [mayVary && changing(t("Add a wording"), vary), takeOut];
      return h("div.item", null, words, part !== own && language(part.settings), tools);
    }
    const condition = part.tag === "if" && [
      input(t("Slot"), part.settings, "slot", { required: true }),
      input(t("Is one of (a|b)"), part.settings, "is"),
      input(t("Is above"), part.settings, "above"),
      input(t("Is below"), part.settings, "below"),
    ];
    const head = h("div.item", null, h("div.fields", null, condition), takeOut);
    const legend = h("legend", null, holderNames()[part.tag]);
    return h("fieldset", null, legend, head, list(part.parts, part));
  }

  function draw() {
    fill(body, list(parts));
  }

  async function submit() {
    const rest = parts.filter((part) => part !== own);
    await save({ name: newName.value, template: parts[0] === own ? own.text : null, parts: rest });
    close();
  }

  draw();
  return form(
    submit,
    field(t("Its name, by which a program asks for it"), newName),
    body,
    h("div.tools", null, h("button.main", null, t("Save")), button(t("Cancel"), close)),
  );
}

/** @param {Record<string, string>} settings */
function language(settings) {
  const choices = [
    ["", t("The voice's own")],
    ["cmn", t("Mandarin")],
    ["yue", t("Cantonese")],
    ["en", t("English")],
  ];
  const onchange = () => (settings.speak = control.value);
  const control = select(choices, { value: settings.speak ?? "", onchange });
  return field(t("Spoken in"), control);
}

/** @returns {Record<string, string>} */
const holderNames = () => ({
  variants: t("One of these wordings"),
  variant: t("Wording"),
  if: t("Only if a slot is given, and fits"),
  else: t("Otherwise"),
  repeat: t("For each item"),
});
