// The text of the user interface, in the reader's language.

import { translator } from "./messages.js";

export const LANGUAGES = [
  ["en", "English"],
  ["zh-Hans", "简体中文"],
  ["zh-Hant", "繁體中文"],
];

let words = {};
let translate = null;

export function preferredLanguage() {
  const stored = localStorage.getItem("language");
  if (LANGUAGES.some(([code]) => code === stored)) return stored;
  if (/^(yue|zh-(Hant|HK|MO|TW))/i.test(navigator.language)) return "zh-Hant";
  return /^zh/i.test(navigator.language) ? "zh-Hans" : "en";
}

export async function useLanguage(code) {
  const load = async (name) => (await fetch(`static/${name}.${code}.json`)).json();
  words = await load("words");
  translate = code === "en" ? null : translator(await load("messages"));
  document.documentElement.lang = code;
}

/** Look up a phrase, and put each value in place of its `{name}`. */
export function t(key, values = {}) {
  return (words[key] ?? key).replace(/{(\w+)}/g, (_, name) => values[name].toLocaleString());
}

/** Return a message from the server, which writes English, in the reader's language. */
export function explain(message) {
  if (!translate) return message;
  return translate(message) ?? t("error.inEnglish", { message });
}
