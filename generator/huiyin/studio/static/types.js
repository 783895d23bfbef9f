// The small form for a slot's type and range.

import { button, field, fill, form, h, select } from "./dom.js";
import { t } from "./language.js";

/** How the ends of a range are written, for the types whose ends are not plain numbers. */
const RANGES = { date: ["2026", "2030-12-31"], time: ["8:00", "18:00"] };
const EXAMPLES = { length: "4-8", pattern: "[A-C][0-9]{3}", currency: "CNY" };

export const typeNames = () => ({
  number: t("Number"),
  count: t("Count"),
  label: t("Label"),
  ordinal: t("Ordinal"),
  percent: t("Percentage"),
  price: t("Money"),
  range: t("Range"),
  digits: t("Digits"),
  code: t("Code"),
  phone: t("Telephone number"),
  plate: t("Number plate"),
  date: t("Date"),
  time: t("Time"),
  duration: t("Duration"),
  name: t("Person's name"),
  option: t("List of choices"),
  text: t("Free text"),
  if: t("Condition"),
  variants: t("Wording"),
  repeat: t("Several items"),
  tmpt: t("Group of slots"),
});
const typeHints = () => ({
  number: t("12.5 is 十二点五. A narrow range is quicker to record."),
  count: t("It comes before a measure word, so 2 is 两. A narrow range is quicker to record."),
  label: t(
    "It is the number of a window or a platform, so 2 is 二. A narrow range is quicker to record.",
  ),
  ordinal: t("2 is 第二."),
  percent: t("2.5 is 百分之二点五."),
  price: t("3.05 is 三元零五分. A narrow range is quicker to record."),
  range: t("18~25 is 十八到二十五."),
  digits: t("Each digit is said by itself: 0462 is 零四六二."),
  code: t(
    "Letters and digits are said one by one. A pattern with few letters is quicker to record.",
  ),
  phone: t("It is said in its groups of digits."),
  plate: t("It may be of the mainland, Hong Kong or Macau."),
  date: t("2026-06-12 is 二零二六年六月十二日."),
  time: t("14:30 is 下午两点三十分."),
  duration: t("It is given in seconds: 5100 is 一小时二十五分钟."),
  name: t("It is spliced from single syllables, so it takes long to record for every name."),
  text: t(
    "It is spliced from single syllables. If there are only some values, a list of choices sounds better.",
  ),
});
const attributeNames = () => ({
  min: t("Lowest"),
  max: t("Highest"),
  decimals: t("Decimal places"),
  length: t("Length"),
  pattern: t("Pattern, in place of a length"),
  currency: t("Currency"),
  example: t("Example"),
});

/** Make the form. `forms` has the attributes of each type, and `save` sends the changes. */
export function slotEditor(slot, forms, save, close) {
  const kinds = Object.keys(forms).map((kind) => [kind, typeNames()[kind]]);
  const kind = select(kinds, { value: slot.kind, onchange: draw });
  const kindField = field(t("Type"), kind);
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
    fields.append(
      ...Object.entries(inputs).map(([name, each]) => field(attributeNames()[name], each)),
    );
    const isElsewhere = slot.kind === "option" && !slot.items.length;
    const list = isElsewhere
      ? h("p.hint", null, t("This list is in another file. Change its items there."))
      : field(
          t("The choices, one on each line. For a program's own value, write: value = words"),
          items,
        );
    fill(more, kind.value === "option" ? list : h("p.hint", null, typeHints()[kind.value]));
  }

  async function submit() {
    const values = Object.entries(inputs).map(([name, input]) => [name, input.value.trim()]);
    const listed = kind.value === "option" ? items.value.split("\n").filter((l) => l.trim()) : [];
    const changes = { attributes: Object.fromEntries(values), items: listed.map(itemOf) };
    await save({ slot: slot.name, kind: kind.value, ...changes });
    close();
  }

  draw();
  const shared =
    slot.rules > 1 &&
    h(
      "p.hint",
      null,
      t("{count} replies share this slot, and all of them will change.", { count: slot.rules }),
    );
  const tools = [h("button.main", null, t("Save")), button(t("Cancel"), close)];
  return form(submit, fields, more, shared, h("div.tools", null, tools));
}

/** Read `value = words`, or words that are their own value. */
function itemOf(line) {
  const [value, ...words] = line.split(/[=＝\t]/).map((part) => part.trim());
  return [value, words.join(" ") || value];
}
