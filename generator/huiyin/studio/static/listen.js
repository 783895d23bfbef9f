// The page for taking a listening test. The server orders the trials, and hides their conditions.

import { ask, path } from "./api.js";
import { button, field, fill, form, h, onKeys } from "./dom.js";
import { load, play, stop } from "./player.js";
import { t } from "./words.js";

const LETTERS = "ABCDEFGH";
const PREFERENCES = { first: [1, 2], same: [1, 1], second: [2, 1] };

export function show(root, { signal }) {
  takeTest(root, "test", signal);
}

export function takeTest(root, name, signal) {
  const listener = h("input", { required: true, maxLength: 60 });
  let keys = new AbortController();
  signal.addEventListener("abort", () => keys.abort());

  async function showTrial(trial) {
    stop();
    keys.abort();
    if (!trial.trial) return fill(root, h("p.card.empty", null, t("listen.thanks")));
    const { players, actions, areHeard } = await playersOf(name, trial);
    const questions = trial.questions.map((question) => questionOf(trial, question));
    const comment = h("input", { maxLength: 2000 });
    const next = h("button.main", null, t("record.next"));
    let following;
    const submit = async () => {
      if (!areHeard()) throw new Error(t("listen.hearAll"));
      const marks = Object.fromEntries(questions.map(({ name, read }) => [name, read()]));
      const answer = {
        listener: listener.value,
        trial: trial.trial,
        marks,
        comment: comment.value,
      };
      next.disabled = true;
      try {
        following ??= await ask("POST", path`tests/${name}/answers`, answer);
        await showTrial(following);
      } finally {
        next.disabled = false;
      }
    };
    const place = t("listen.place", { number: trial.done + 1, of: trial.trials });
    const bar = h(
      "label.job",
      null,
      place,
      h("progress", { max: trial.trials, value: trial.done }),
    );
    const asked = questions.map(({ element }) => element);
    const sheet = form(submit, bar, players, asked, field(t("listen.comment"), comment), next);
    fill(root, h("div.card.sheet", null, sheet));
    players.querySelector("button").focus();
    keys = new AbortController();
    if (!signal.aborted) onKeys(actions, keys.signal);
  }

  const begin = async () =>
    showTrial(await ask("GET", path`tests/${name}/trial?listener=${listener.value}`));
  const parts = [h("h1", null, t("page.listen")), h("p", null, t("listen.welcome"))];
  const start = h("button.main", null, t("listen.start"));
  fill(
    root,
    h("div.card.sheet", null, form(begin, parts, field(t("listen.name"), listener), start)),
  );
  listener.focus();
}

async function playersOf(test, { sounds, reference }) {
  const named = sounds.map((file, at) => [
    LETTERS[at],
    sounds.length > 1 ? "listen.sound" : "play",
    file,
  ]);
  if (reference) named.unshift(["R", "listen.reference", reference]);
  const actions = {};
  const player = async ([key, words, file]) => {
    const sound = await load(path`tests/${test}/sounds/${file}`);
    actions[`Key${key}`] = async () => (await play(sound)) && element.classList.add("heard");
    const element = button(t(words, { letter: key }), actions[`Key${key}`], {
      key,
      kind: "player",
    });
    return element;
  };
  const buttons = await Promise.all(named.map(player));
  const areHeard = () => buttons.every(({ classList }) => classList.contains("heard"));
  return { players: h("div.buttons", null, buttons), actions, areHeard };
}

/** Make one question's controls. Their `read` returns each sound's score or rank. */
function questionOf({ kind, scale, sounds }, name) {
  const upTo = (most) => Array.from({ length: most }, (_, at) => [at + 1, `${at + 1}`]);
  const rows = {
    mos: () => [choice(name, upTo(scale), "", [t("listen.worst"), t("listen.best")])],
    ab: () => [
      choice(
        name,
        Object.entries(PREFERENCES).map(([k, v]) => [v, t(`listen.${k}`)]),
      ),
    ],
    rank: () => sounds.map((_, at) => choice(name + at, upTo(sounds.length), LETTERS[at])),
  }[kind]();
  const legend = h("legend", null, t(`listen.${kind}.${name}`));
  const element = h(
    "fieldset",
    null,
    legend,
    rows.map((row) => row.element),
  );
  return { name, element, read: () => rows.flatMap((row) => row.read()) };
}

function choice(name, options, title, [before, after] = []) {
  const inputs = options.map(() => h("input", { type: "radio", name, required: true }));
  const labels = options.map(([, words], at) => h("label", null, inputs[at], words));
  const aside = (words) => words && h("span.hint", null, words);
  const parts = [title && h("strong", null, title), aside(before), labels, aside(after)];
  const read = () => options[inputs.findIndex(({ checked }) => checked)][0];
  return {
    element: h("div.choice", { role: "radiogroup", "aria-label": title ?? "" }, parts),
    read,
  };
}
