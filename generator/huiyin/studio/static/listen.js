// The page for taking a listening test. The server orders the trials, and hides their conditions.

import { ask, path } from "./api.js";
import { attempt, button, field, fill, form, h, onKeys } from "./dom.js";
import { t } from "./language.js";
import { load, play, stop } from "./player.js";

const LETTERS = "ABCDEFGH";

export function show(root, { signal }) {
  takeTest(root, "test", signal);
}

export function takeTest(root, name, signal) {
  const listener = h("input", { required: true, maxLength: 60 });
  const remembered = `listener ${location.pathname} ${name}`;
  const someoneElse = () =>
    button(t("I am not {name}", { name: listener.value }), () => {
      localStorage.removeItem(remembered);
      keys.abort();
      takeTest(root, name, signal);
    });
  let keys = new AbortController();
  signal.addEventListener("abort", () => keys.abort());

  async function showTrial(trial) {
    stop();
    keys.abort();
    if (!trial.trial)
      return fill(
        root,
        h("p.card.empty", null, t("That is all. Thank you. Your answers are saved.")),
        someoneElse(),
      );
    const { players, actions, areHeard } = await playersOf(name, trial);
    const questions = trial.questions.map((question) => questionOf(trial, question));
    const comment = h("input", { maxLength: 2000 });
    const next = h("button.main", null, t("Next"));
    let following;
    const submit = async () => {
      if (!areHeard()) throw new Error(t("Play each sound to its end first."));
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
    const place = t("{number} of {of}", { number: trial.done + 1, of: trial.trials });
    const bar = h(
      "label.job",
      null,
      place,
      h("progress", { max: trial.trials, value: trial.done }),
    );
    const asked = questions.map(({ element }) => element);
    const sheet = form(submit, bar, players, asked, field(t("Comment (optional)"), comment), next);
    fill(root, h("div.card.sheet", null, sheet), someoneElse());
    players.querySelector("button").focus();
    keys = new AbortController();
    if (!signal.aborted) onKeys(actions, keys.signal);
  }

  async function begin() {
    const trial = await ask("GET", path`tests/${name}/trial?listener=${listener.value}`);
    localStorage.setItem(remembered, listener.value);
    await showTrial(trial);
  }

  const parts = [
    h("h1", null, t("Listening test")),
    h(
      "p",
      null,
      t(
        "Wear headphones in a quiet room. You may play each sound as often as you like. To go on later, give the same name.",
      ),
    ),
  ];
  const start = h("button.main", null, t("Start"));
  fill(
    root,
    h("div.card.sheet", null, form(begin, parts, field(t("Your name or number"), listener), start)),
  );
  listener.focus();
  listener.value = localStorage.getItem(remembered) ?? "";
  if (listener.value) attempt(begin);
}

async function playersOf(test, { sounds, reference }) {
  const named = sounds.map((file, at) => [
    LETTERS[at],
    sounds.length > 1 ? t("Play {letter}", { letter: LETTERS[at] }) : t("Play"),
    file,
  ]);
  if (reference) named.unshift(["R", t("Reference"), reference]);
  const actions = {};
  const player = async ([key, words, file]) => {
    const sound = await load(path`tests/${test}/sounds/${file}`);
    actions[`Key${key}`] = async () => (await play(sound)) && element.classList.add("heard");
    const element = button(words, actions[`Key${key}`], {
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
    mos: () => [choice(name, upTo(scale), "", [t("Worst"), t("Best")])],
    ab: () => [
      choice(name, [
        [[1, 2], "A"],
        [[1, 1], t("The same")],
        [[2, 1], "B"],
      ]),
    ],
    rank: () => sounds.map((_, at) => choice(name + at, upTo(sounds.length), LETTERS[at])),
  }[kind]();
  const wordings = {
    mos: { naturalness: t("How natural is it?"), intelligibility: t("How clear is it?") },
    ab: { naturalness: t("Which is more natural?"), intelligibility: t("Which is clearer?") },
    rank: {
      naturalness: t(
        "Rank them for naturalness, against the reference. 1 is the best, and ties are allowed.",
      ),
      intelligibility: t(
        "Rank them for clearness, against the reference. 1 is the best, and ties are allowed.",
      ),
    },
  };
  const legend = h("legend", null, wordings[kind][name]);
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
