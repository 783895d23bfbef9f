// The small form for a slot's type and range.

import { button, field, fill, form, h, select } from "./dom.js";
import { t } from "./language.js";

/** How the ends of a range are written, for the types whose ends are not plain numbers. */
const RANGES = { date: ["2026", "2030-12-31"], time: ["8:00", "18:00"] };
const USUAL = ["min", "max", "decimals", "length", "pattern", "currency", "example"];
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
  name: t("It is spliced from single syllables. Those that you don't record are made for you."),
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
  round: t("Round what is too exact"),
  minus: t("Below zero"),
  ranks: t("The ends are ranks"),
  one: t("The digit 1"),
  pace: t("Pace"),
  group: t("Characters in a slow group"),
  region: t("Region"),
  style: t("Style"),
  day: t("The word for the day"),
  weekday: t("With the weekday"),
  order: t("Order of a value such as 03/04/2026"),
  seconds: t("With seconds"),
  unit: t("A bare number counts"),
  "at-least": t("Never below the slot"),
  "differs-from": t("Never the same as the slot"),
});

/** The choices of each attribute that has only a few, besides its default, which comes first. */
function choicesOf(kind) {
  const flag = { "": t("No"), yes: t("Yes") };
  const styles = {
    date: { "": "年月日", ym: "年月", md: "月日" },
    time: { "": "下午两点三十分", "24h": "十四点三十分", colloquial: "下午两点半" },
  };
  return {
    round: flag,
    ranks: flag,
    weekday: flag,
    seconds: flag,
    minus: { "": "负", lingxia: "零下" },
    one: kind === "phone" ? { "": "幺", yi: "一" } : { "": "一", yao: "幺" },
    pace: { "": t("Normal"), slow: t("Slow") },
    region: { "": t("Any"), mainland: t("Mainland"), hk: t("Hong Kong"), macau: t("Macau") },
    style: styles[kind],
    day: { "": "日", hao: "号" },
    order: { "": "–", dmy: "日/月/年", mdy: "月/日/年", ymd: "年/月/日" },
    unit: { "": t("Seconds"), minutes: t("Minutes") },
  };
}

/** Make the form. `forms` has the attributes of each type, and `save` sends the changes. */
export function slotEditor(slot, forms, save, close) {
  const kinds = Object.keys(forms).map((kind) => [kind, typeNames()[kind]]);
  const kind = select(kinds, { value: slot.kind, onchange: draw });
  const kindField = field(t("Type"), kind);
  const lines = slot.items.map(([value, words]) =>
    value === words ? words : `${value} = ${words}`,
  );
  const items = h("textarea", { rows: 5, value: lines.join("\n") });
  const name = h("input", { value: slot.name, required: true });
  const [fields, more, rare] = [h("div.fields", null, kindField), h("div"), h("div.fields")];
  let inputs = {};

  function draw() {
    // A range carries over only between numbers. A date's would not fit any other type.
    const isAlike = forms[kind.value].includes("decimals") && forms[slot.kind].includes("decimals");
    const input = (name) => {
      const isKept = kind.value === slot.kind || (isAlike && name !== "example");
      const range = RANGES[kind.value]?.[["min", "max"].indexOf(name)];
      const value = (isKept && slot.attributes[name]) || "";
      const choices = choicesOf(kind.value)[name];
      // A default that the grammar names is the same as none.
      if (choices) return select(Object.entries(choices), { value: value in choices ? value : "" });
      return h("input", { value, placeholder: range ?? EXAMPLES[name] ?? "" });
    };
    inputs = Object.fromEntries(forms[kind.value].map((name) => [name, input(name)]));
    while (kindField.nextSibling) kindField.nextSibling.remove();
    const fieldOf = (attribute) => field(attributeNames()[attribute], inputs[attribute]);
    const isUsual = (attribute) => USUAL.includes(attribute) || slot.attributes[attribute];
    fields.append(...forms[kind.value].filter(isUsual).map(fieldOf));
    const others = forms[kind.value].filter((attribute) => !isUsual(attribute));
    fill(rare, field(t("The slot's name"), name), others.map(fieldOf));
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
    await save({ slot: slot.name, name: name.value, kind: kind.value, ...changes });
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
  const details = h("details", null, h("summary", null, t("Its name, and more settings")), rare);
  return form(submit, fields, more, h("div.tools", null, tools), shared, details);
}

/** Read `value = words`, or words that are their own value. */
function itemOf(line) {
  const [value, ...words] = line.split(/[=＝\t]/).map((part) => part.trim());
  return [value, words.join(" ") || value];
}
