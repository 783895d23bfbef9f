// The small form for a slot's type and range.

import { button, field, fill, form, h, select } from "./dom.js";
import { t } from "./words.js";

/** How the ends of a range are written, for the types whose ends are not plain numbers. */
const RANGES = { date: ["2026", "2030-12-31"], time: ["8:00", "18:00"] };
const EXAMPLES = { length: "4-8", pattern: "[A-C][0-9]{3}", currency: "CNY" };

/** Make the form. `forms` has the attributes of each type, and `save` sends the changes. */
export function slotEditor(slot, forms, save, close) {
  const kinds = Object.keys(forms).map((kind) => [kind, t(`types.${kind}`)]);
  const kind = select(kinds, { value: slot.kind, onchange: draw });
  const kindField = field(t("types.kind"), kind);
  const lines = slot.items.map(([value, words]) =>
    value === words ? words : `${value} = ${words}`,
  );
  const items = h("textarea", { rows: 5, value: lines.join("\n") });
  const [fields, more] = [h("div.fields", null, kindField), h("div")];
  let inputs = {};

  function draw() {
    // A range carries over only between numbers. A date's would not fit any other type.
    const isAlike = forms[kind.value].includes("decimals") && forms[slot.kind].includes("decimals");
    const input = (name) => {
      const isKept = kind.value === slot.kind || (isAlike && name !== "example");
      const range = RANGES[kind.value]?.[["min", "max"].indexOf(name)];
      const value = (isKept && slot.attributes[name]) || "";
      return h("input", { value, placeholder: range ?? EXAMPLES[name] ?? "" });
    };
    inputs = Object.fromEntries(forms[kind.value].map((name) => [name, input(name)]));
    while (kindField.nextSibling) kindField.nextSibling.remove();
    fields.append(...Object.entries(inputs).map(([name, each]) => field(t(`types.${name}`), each)));
    const isElsewhere = slot.kind === "option" && !slot.items.length;
    const list = isElsewhere
      ? h("p.hint", null, t("types.elsewhere"))
      : field(t("types.items"), items);
    fill(more, kind.value === "option" ? list : h("p.hint", null, t(`types.about.${kind.value}`)));
  }

  async function submit() {
    const values = Object.entries(inputs).map(([name, input]) => [name, input.value.trim()]);
    const listed = kind.value === "option" ? items.value.split("\n").filter((l) => l.trim()) : [];
    const changes = { attributes: Object.fromEntries(values), items: listed.map(itemOf) };
    await save({ slot: slot.name, kind: kind.value, ...changes });
    close();
  }

  draw();
  const shared = slot.rules > 1 && h("p.hint", null, t("types.shared", { count: slot.rules }));
  const tools = [h("button.main", null, t("review.save")), button(t("cancel"), close)];
  return form(submit, fields, more, shared, h("div.tools", null, tools));
}

/** Read `value = words`, or words that are their own value. */
function itemOf(line) {
  const [value, ...words] = line.split(/[=＝\t]/).map((part) => part.trim());
  return [value, words.join(" ") || value];
}
