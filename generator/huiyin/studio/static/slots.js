// A form for a rule's slots. Each control is an element, and a function that reads its value.

import { button, field, fill, h, select } from "./dom.js";
import { t } from "./language.js";

/** An example of each kind of value whose range is no guide to how it is written. */
const EXAMPLES = {
  date: "2026-12-31",
  time: "08:30",
  duration: "1:25:00",
  range: "18~25",
  phone: "021-5555 0123",
  plate: "粤B·23456",
  name: "李小明",
};

/** Make the form. `lists` holds the words of each option list, and `values` the initial values. */
export function slotsForm(slots, lists, values = {}) {
  const controls = slots.map((slot) => [slot.name, control(slot, lists, values[slot.name])]);
  const read = () => {
    const entries = controls.map(([name, { read }]) => [name, read()]);
    const given = entries.filter(([, value]) => value !== "" && value !== undefined);
    return given.length ? Object.fromEntries(given) : undefined;
  };
  return {
    element: h(
      "div.fields",
      null,
      controls.map(([, { element }]) => element),
    ),
    read,
  };
}

function control(slot, lists, value) {
  const name = slot.required ? slot.name : t("{name} (optional)", { name: slot.name });
  if (slot.kind === "repeat") return repeated(slot, name, lists, value);
  if (slot.kind === "tmpt") {
    const { element, read } = slotsForm(slot.slots, lists, value);
    return { element: h("fieldset", null, h("legend", null, name), element), read };
  }
  const input = inputFor(slot, lists);
  input.value = value ?? "";
  return { element: field(name, input), read: () => input.value.trim() };
}

/** Make a slot's input. Dates and numbers are plain text, to accept every form that a frame may. */
function inputFor({ kind, list, values, required, min, max, above, below }, lists) {
  if (kind === "option") {
    const choices = Object.entries(lists[list]).map(([key, words]) => [key, `${key} ${words}`]);
    return select(required ? choices : [["", ""], ...choices]);
  }
  if (kind === "variants" || (kind === "if" && !above && !below)) {
    return select(["", ...(values.length ? values : ["true"])].map((each) => [each, each]));
  }
  const range = max && `${min ?? ""}…${max}`;
  return h("input", { placeholder: EXAMPLES[kind] ?? range ?? "" });
}

function repeated({ slots, min, max }, name, lists, values = []) {
  const items = values.map((each) => slotsForm(slots, lists, each));
  const element = h("fieldset");

  function change(edit) {
    edit();
    draw();
    [...element.querySelectorAll("button:enabled")].at(-1)?.focus();
  }

  function draw() {
    const row = (item, at) => {
      const remove = () => change(() => items.splice(at, 1));
      const disabled = items.length <= min;
      return h("div.item", null, item.element, button(t("Remove"), remove, { disabled }));
    };
    const add = () => change(() => items.push(slotsForm(slots, lists)));
    const more = button(t("Add"), add, { disabled: items.length >= max });
    fill(element, h("legend", null, name), items.map(row), more);
  }

  draw();
  return {
    element,
    read: () => (items.length ? items.map(({ read }) => read() ?? {}) : undefined),
  };
}
