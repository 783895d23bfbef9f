// The line under the header, which says what to do next and what the voice still lacks.

import { ask } from "./api.js";
import { fill, h } from "./dom.js";
import { explain, t } from "./words.js";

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
let shown, version;
let asking = Promise.resolve();

/** Keep the line up to date. The event `grammar` tells a page that the grammar's files changed. */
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
  version = status.version;
  // Redrawing the same words would take the focus from the link, and have them read out again.
  const state = JSON.stringify([status, document.documentElement.lang]);
  if (state === shown) return;
  shown = state;
  const page = PAGE_OF_STEP[status.step];
  const next = [
    h("strong", null, t(`status.${status.step}`, status)),
    h("a", { href: `#${page}` }, t(`page.${page}`)),
  ];
  const details = lacksOf(status).map((words) => h("span", null, words));
  const mood = MOOD_OF_STEP[status.step] ?? (status.words?.length ? "warning" : "plain");
  fill(document.getElementById("status"), h(`div.${mood}`, null, h("p", null, next), details));
}

function lacksOf({
  step,
  error,
  words = [],
  syllables = [],
  units,
  allUnits,
  flagged,
  hasFreeText,
}) {
  const listed = (items, between) =>
    items.slice(0, MOST_LISTED).join(between) + (items.length > MOST_LISTED ? "…" : "");
  const isBuilt = step === "usable" || step === "retake";
  return [
    error && explain(error),
    words.length > 0 &&
      t(isBuilt ? "status.voiceWords" : "status.scriptWords", { words: listed(words, "、") }),
    syllables.length > 0 && t("status.syllables", { syllables: listed(syllables, " ") }),
    flagged > 0 && t("status.flagged", { flagged }),
    isBuilt && units > 0 && t("status.units", { units, allUnits }),
    isBuilt && hasFreeText && t("status.freeText"),
  ].filter(Boolean);
}
