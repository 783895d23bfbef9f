// Elements, keyboard shortcuts and notices. Strings enter the page only as text, never as markup.

/** Make an element: `h("button.main", { onclick }, "Save")`. Empty children are left out. */
export function h(selector, properties, ...children) {
  const [tag, ...classes] = selector.split(".");
  const element = document.createElement(tag);
  element.classList.add(...classes);
  fill(element, ...children);
  for (const [name, value] of Object.entries(properties ?? {})) {
    if (name.includes("-")) element.setAttribute(name, value);
    else if (value !== undefined) element[name] = value;
  }
  return element;
}

export function fill(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter((child) => child || child === 0));
}

export function button(label, action, { key, kind, ...properties } = {}) {
  const onclick = (event) => {
    // Drop the focus after a click, or Space and Enter would press this button again.
    if (event.detail) event.currentTarget.blur();
    attempt(action);
  };
  const selector = kind ? `button.${kind}` : "button";
  const hint = key && h("kbd", { "aria-hidden": true }, key);
  return h(selector, { type: "button", onclick, ...properties }, label, hint);
}

export function field(label, control) {
  return h("label.field", null, h("span", null, label), control);
}

/** Make a drop-down list. Each of `choices` is a value and its label. */
export function select(choices, properties) {
  return h(
    "select",
    properties,
    choices.map(([value, label]) => h("option", { value }, label)),
  );
}

/** Make the elements of a text with its Pinyin or Jyutping above. Each piece has both. */
export function ruby(pieces) {
  const annotated = ([text, above]) => (above ? h("ruby", null, text, h("rt", null, above)) : text);
  return pieces.map(annotated);
}

export function form(submit, ...children) {
  const onsubmit = (event) => {
    event.preventDefault();
    attempt(submit);
  };
  return h("form", { onsubmit }, children);
}

/** Make an action that ignores a second click while the first is still being answered. */
export function oneAtATime(action) {
  let pending;
  return (...values) => (pending ??= action(...values).finally(() => (pending = undefined)));
}

export function table(heads, rows) {
  const head = h(
    "tr",
    null,
    heads.map((text) => h("th", null, text)),
  );
  const body = rows.map((row) =>
    h(
      "tr",
      null,
      row.map((cell) => h("td", null, cell)),
    ),
  );
  return h("div.table", null, h("table", null, h("thead", null, head), h("tbody", null, body)));
}

/** Bind shortcuts by physical key, which a Chinese input method doesn't change. */
export function onKeys(actions, signal) {
  const listener = (event) => {
    const { target, code } = event;
    const isTyping = target.matches("input:not([type=radio], [type=checkbox]), textarea, select");
    const isPressing = target.matches("button, a, input, summary") && /Enter|Space/.test(code);
    const action = actions[code.replace("Numpad", /\d/.test(code) ? "Digit" : "")];
    if (!action || isTyping || isPressing || event.defaultPrevented) return;
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    if (!event.repeat || /Arrow|Page/.test(code)) attempt(() => action(event));
  };
  document.addEventListener("keydown", listener, { signal });
}

/** Ask for confirmation before the tab closes with unsaved work. */
export function guardUnsaved(isUnsaved, signal) {
  addEventListener("beforeunload", (event) => isUnsaved() && event.preventDefault(), { signal });
}

export function notify(message) {
  const notice = document.getElementById("notice");
  const close = button("×", () => notify(""), { "aria-label": "Close 关闭" });
  fill(notice, message && [h("span", null, message[0].toUpperCase() + message.slice(1)), close]);
}

/** Run a user's action, and show any error as a notice. */
export async function attempt(action) {
  notify("");
  try {
    await action();
  } catch (error) {
    notify(error.message);
  }
}
