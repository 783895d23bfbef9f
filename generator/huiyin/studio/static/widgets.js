// Parts that several pages share: a place to drop files, text to copy, and lists of findings.

import { attempt, button, h } from "./dom.js";
import { t } from "./language.js";

const COPIED_MILLISECONDS = 1500;

/** Make a control that chooses files. Until `signal`, they may also be dropped anywhere. */
export function filePicker(label, onfiles, signal) {
  const onchange = () => {
    const files = [...input.files];
    input.value = "";
    if (files.length) attempt(() => onfiles(files));
  };
  const input = h("input", { type: "file", multiple: true, onchange });
  const element = h(
    "label.drop",
    null,
    h("strong", null, t("Choose files, or drop them here")),
    h("span", null, label),
    input,
  );
  const listen = (type, action) => {
    const listener = (event) => {
      if (!event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      element.classList.toggle("over", type === "dragover");
      if (action) attempt(() => action(event.dataTransfer));
    };
    addEventListener(type, listener, { signal });
  };
  listen("dragover");
  listen("dragleave");
  listen("drop", ({ files, items }) => {
    const hasFolder = [...items].some((item) => item.webkitGetAsEntry()?.isDirectory);
    if (hasFolder)
      throw new Error(t("A folder can't be dropped. Drop the files in it, or a ZIP of it."));
    return onfiles([...files]);
  });
  return element;
}

export function copyable(title, text, hint) {
  const code = h("pre", { tabIndex: 0 }, text);
  const copy = button(t("Copy"), oncopy, { "aria-label": `${t("Copy")}: ${title}` });

  async function oncopy() {
    getSelection().selectAllChildren(code);
    // A server on plain HTTP is no secure context, and so has only the older way to copy.
    if (navigator.clipboard) await navigator.clipboard.writeText(text);
    else document.execCommand("copy");
    copy.textContent = t("Copied");
    setTimeout(() => (copy.textContent = t("Copy")), COPIED_MILLISECONDS);
  }

  const head = h("div.tools", null, h("strong", null, title), h("span.gap"), copy);
  return h("div.copyable", null, head, hint && h("p.hint", null, hint), code);
}

/** List findings, each of which is its mood (good, warning or bad) and then its content. */
export function findings(...items) {
  const rows = items.filter(Boolean).map(([mood, ...content]) => h(`li.${mood}`, null, content));
  return rows.length > 0 && h("ul.faults", null, rows);
}

export const pageNames = () => ({
  replies: t("Replies"),
  script: t("Script"),
  record: t("Record"),
  import: t("Import"),
  review: t("Review"),
  try: t("Try"),
  use: t("Use"),
  compare: t("Compare"),
  listen: t("Listening test"),
});

/** Say why a page is empty, with a link to the page that comes before it. */
export function goFirstTo(page, why) {
  return h("p.card.empty", null, why, h("a", { href: `#${page}` }, pageNames()[page]));
}
