// The line under the header, which says what to do next and what the voice still lacks.

import { ask } from "./api.js";
import { fill, h, notify } from "./dom.js";
import { t } from "./language.js";
import { pageNames } from "./widgets.js";

const POLL_MILLISECONDS = 2000;
const MOST_LISTED = 8;
const PAGE_OF_STEP = {
  mend: "replies",
  replies: "replies",
  script: "script",
  extend: "script",
  record: "record",
  build: "review",
  retake: "review",
  usable: "use",
  done: "use",
};
const MOOD_OF_STEP = { mend: "bad", extend: "warning", retake: "warning", done: "good" };

let isWatching = false;
let shown, version, revision, checked, wasBusy;
let asking = Promise.resolve();

/**
 * Keep the line up to date, and have any new take checked.
 *
 * The event `grammar` tells a page that the grammar's files changed, and `folder` that any did.
 */
export async function watchStatus() {
  isWatching = true;
  addEventListener("changed", refreshStatus);
  for (;;) {
    if (!document.hidden) await refreshStatus();
    await new Promise((resolve) => setTimeout(resolve, POLL_MILLISECONDS));
  }
}

export function refreshStatus() {
  // If the studio has stopped, the user's next action says so.
  const next = () => isWatching && ask("GET", "status").then(show, () => {});
  return (asking = asking.then(next));
}

function show(status) {
  if (version !== status.version) dispatchEvent(new CustomEvent("grammar", { detail: status }));
  if (revision && revision !== status.revision) dispatchEvent(new Event("folder"));
  ({ version, revision } = status);
  keepChecked(status);
  // Redrawing the same words would take the focus from the link, and have them read out again.
  const state = JSON.stringify([{ ...status, revision: 0 }, document.documentElement.lang]);
  if (state === shown) return;
  shown = state;
  const page = PAGE_OF_STEP[status.step];
  const advice = {
    mend: t("Next, correct a mistake in a file."),
    replies: t("First, add the replies that the voice should say."),
    script: t("Next, choose how long to record."),
    extend: t("The replies need more than the script has. Add to it."),
    record: t("Prompts left to record or import: {left}.", status),
    build: t("Next, build the voice."),
    retake: t("The voice can't say every reply yet. Record the faulty takes again."),
    usable: t("The voice is ready to use, and more recording would improve it."),
    done: t("All done. The voice has everything that the replies need."),
  };
  const next = [
    h("strong", null, advice[status.step]),
    h("a", { href: `#${page}` }, pageNames()[page]),
  ];
  const details = lacksOf(status).map((words) => h("span", null, words));
  const mood = MOOD_OF_STEP[status.step] ?? (status.words?.length ? "warning" : "plain");
  fill(document.getElementById("status"), h(`div.${mood}`, null, h("p", null, next), details));
}

/** Start a check, but only once for each state of the folder, since it may fail. */
function keepChecked({ needsCheck, isBusy }) {
  const state = revision + document.documentElement.lang;
  if (needsCheck && !isBusy && checked !== state) ask("POST", "review").catch(() => {});
  else if (needsCheck && !isBusy && wasBusy)
    ask("GET", "job").then(
      ({ error }) => notify(error),
      () => {},
    );
  if (!isBusy) checked = state;
  wasBusy = isBusy;
}

function lacksOf({
  step,
  error,
  words = [],
  syllables = [],
  units,
  allUnits,
  flagged,
  unchecked,
  hasFreeText,
}) {
  const listed = (items, between) =>
    items.slice(0, MOST_LISTED).join(between) + (items.length > MOST_LISTED ? "…" : "");
  const isBuilt = step === "usable" || step === "retake";
  return [
    error,
    words.length > 0 &&
      (isBuilt
        ? t("The voice has no whole take of: {words}", { words: listed(words, "、") })
        : t("No prompt has these words: {words}", { words: listed(words, "、") })),
    syllables.length > 0 &&
      t("Missing syllables: {syllables}", { syllables: listed(syllables, " ") }),
    flagged > 0 && t("Takes to record again: {flagged}", { flagged }),
    unchecked > 0 && t("Takes that are still to be checked: {unchecked}", { unchecked }),
    isBuilt &&
      units > 0 &&
      t("{units} of {allUnits} units were not recorded beside the right sounds.", {
        units,
        allUnits,
      }),
    isBuilt &&
      hasFreeText &&
      t("A name or free text may have made syllables, which are less clear."),
  ].filter(Boolean);
}
