// @ts-check
// Words that can be clicked, and the form in which one is heard and given its reading.

import { ask, path } from "./api.js";
import { attempt, button, field, fill, form, h, ruby, select } from "./dom.js";
import { t } from "./language.js";
import { load, play } from "./player.js";

/**
 * A word's annotated pieces, and its syllables. A number has none, since no lexicon changes it.
 *
 * @typedef {[[string, string][], string]} Word
 * @typedef {{ word: string, say: string }} Entry
 */

/**
 * Make the elements of a sentence, whose words call `choose` with an entry for the lexicon.
 *
 * @param {Word[]} words
 * @param {(entry: Entry) => unknown} choose
 */
export function clickable(words, choose) {
  const textOf = (/** @type {Word} */ [pieces]) => pieces.map(([text]) => text).join("");
  return words.map((word, at) => {
    if (!word[1]) return ruby(word[0]);
    // An entry of one character would change every word that has it, so it takes a neighbour.
    const pairs = [words.slice(at, at + 2), words.slice(Math.max(at - 1, 0), at + 1)];
    const pair = pairs.find((each) => each.length === 2 && each.every(([, say]) => say));
    const all = ([...textOf(word)].length === 1 && pair) || [word];
    const entry = { word: all.map(textOf).join(""), say: all.map(([, say]) => say).join(" ") };
    return button(ruby(word[0]), () => choose(entry), { kind: "word", "aria-label": textOf(word) });
  });
}

/**
 * @param {Entry} entry
 * @param {string} locale
 * @param {(entry: Entry) => Promise<unknown>} save
 * @param {() => void} close
 */
export function readingEditor(entry, locale, save, close) {
  const onchange = () => attempt(() => offer(""));
  const word = h("input", { value: entry.word, required: true, lang: locale, onchange });
  const say = h("input", { value: entry.say, required: true });
  const characters = h("div.fields");

  async function hear() {
    play(await load(path`replies/word/sound?word=${word.value}&say=${say.value}`));
  }

  /** List each character's readings. With no syllables given, start from Huiyin's own. */
  async function offer(/** @type {string} */ given) {
    /** @type {{ say: string, choices: Record<string, string>[] }} */
    const found = await ask("GET", path`replies/word?word=${word.value}&say=${given}`);
    const syllables = found.say.split(" ");
    if (!given) say.value = found.say;
    const lists = found.choices.map((choices, at) => {
      const onchange = () => {
        say.value = lists.map(({ value }) => value).join(" ");
        attempt(hear);
      };
      const all = Object.entries({ [syllables[at]]: syllables[at], ...choices });
      return /** @type {HTMLSelectElement} */ (select(all, { onchange }));
    });
    fill(
      characters,
      lists.map((list, at) => field([...word.value][at], list)),
    );
  }

  async function submit() {
    await save({ word: word.value, say: say.value });
    close();
  }

  attempt(() => Promise.all([offer(entry.say), hear()]));
  const hint = t("The word is read so in every reply. Add to the script to record it again.");
  const tools = [
    h("button.main", null, t("Save")),
    button(t("Hear it in the synthetic voice"), hear),
    button(t("Cancel"), close),
  ];
  return form(
    submit,
    h("div.fields", null, field(t("Word"), word), field(t("Its syllables"), say)),
    characters,
    h("p.hint", null, hint),
    h("div.tools", null, tools),
  );
}
