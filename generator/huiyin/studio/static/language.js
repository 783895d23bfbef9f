// The text of the user interface, in the reader's language.

export const LANGUAGES = [
  ["en", "English"],
  ["zh-Hans", "简体中文"],
  ["zh-Hant", "繁體中文"],
];

let catalogue = {};

export function preferredLanguage() {
  const stored = localStorage.getItem("language");
  if (LANGUAGES.some(([code]) => code === stored)) return stored;
  if (/^(yue|zh-(Hant|HK|MO|TW))/i.test(navigator.language)) return "zh-Hant";
  return /^zh/i.test(navigator.language) ? "zh-Hans" : "en";
}

/** Load a language's catalogue, which `make messages` compiles from the gettext file. */
export async function useLanguage(code) {
  catalogue = code === "en" ? {} : await (await fetch(`static/${code}.json`)).json();
  document.documentElement.lang = code;
}

/**
 * Translate a phrase, and put each value in place of its `{name}`.
 *
 * The phrase must be a literal, or `make messages` won't find it. A table of phrases is a function,
 * since the language can change while the page is open.
 */
export function t(english, values = {}) {
  const phrase = catalogue[english] ?? english;
  return phrase.replace(/{(\w+)}/g, (_, name) => values[name]?.toLocaleString());
}
