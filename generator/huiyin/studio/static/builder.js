// The controls that build the voice, and the summary of a build with its verdict.

import { path } from "./api.js";
import { button, fill, h } from "./dom.js";
import { runJob } from "./job.js";
import { t } from "./language.js";

const MAX_LISTED = 8;

/**
 * Build the voice, by default with the options of its last build, and return the summary.
 *
 * If the voice would lose replies, ask first. Return null if the user then keeps the old one.
 */
export async function build(jobPlace, options = {}) {
  const summary = await runJob("build", options, jobPlace);
  if (!summary?.lost) return summary;
  const replies = summary.lost.slice(0, MAX_LISTED).map(({ text }) => text);
  if (
    !confirm(
      [
        t("The voice would lose replies that it can say now, such as these. Go on all the same?"),
        ...replies,
      ].join("\n"),
    )
  )
    return null;
  return runJob("build", { ...options, force: true }, jobPlace);
}

/**
 * Return the build controls, the element for their outcome, and a function that shows a summary.
 *
 * Progress shows in `jobPlace`. `onstart` is awaited before the build, and `onbuilt` after it.
 */
export function builder(jobPlace, keepsFlagged, { onstart, onbuilt }) {
  const keep = h("input", { type: "checkbox", checked: keepsFlagged });
  const [summary, refusal] = [h("div"), h("div")];
  const start = button(t("Build the voice"), run, { kind: "main" });
  let shown;

  function showBuilt(built) {
    if (start.disabled || shown === (shown = JSON.stringify(built))) return;
    fill(summary, built && h("ul.faults", null, described(built)));
  }

  async function run() {
    showBuilt(null);
    fill(refusal);
    start.disabled = true;
    try {
      await onstart();
      const isKept = (await build(jobPlace, { keep_flagged: keep.checked })) === null;
      const kept = item("warning", t("The old voice is kept as it was."));
      fill(refusal, isKept && h("ul.faults", null, kept));
    } finally {
      start.disabled = false;
    }
    await onbuilt();
  }

  const outcome = h("div", { "aria-live": "polite" }, refusal, summary);
  return {
    tools: [h("label.check", null, keep, t("Keep flagged takes")), start],
    outcome,
    showBuilt,
  };
}

function described({ takes, units, missing, flagged, dropped, bytes, verdict }) {
  const megabytes = (bytes / 1e6).toFixed(1);
  const gaps = verdict.rules.filter(({ speakable }) => !speakable);
  const standIns = new Set(verdict.rules.flatMap((rule) => rule.stand_ins.map((s) => s.syllable)));
  const signOff = h(
    "a",
    { href: `api/sign-off.html?language=${document.documentElement.lang}`, download: "" },
    t("Listen and sign it off"),
  );
  return [
    item(
      "good",
      h("strong", null, t("Built: {takes} takes of units, {megabytes} MB", { takes, megabytes })),
      h("a", { href: "#try" }, t("Try it")),
      h("a", { href: "#use" }, t("Use it")),
      h("a", { href: "api/bank", download: "" }, t("Download")),
    ),
    verdict.passed
      ? item("good", h("strong", null, t("Verified: it can say every reply.")), signOff)
      : item("bad", h("strong", null, t("Not fit for callers yet.")), signOff),
    gaps.slice(0, MAX_LISTED).map(gapItem),
    numeralsItem(t("Numerals that no other take confirms. Listen to each:"), verdict.unconfirmed),
    numeralsItem(t("Numerals in doubt, and left out:"), dropped),
    standIns.size > 0 &&
      item(
        "warning",
        t("Similar syllables stand in for: {syllables}", { syllables: listed(standIns) }),
      ),
    flagged > 0 &&
      item("warning", t("Flagged recordings left out, whole or in part: {flagged}", { flagged })),
    missing > 0 &&
      item(
        "warning",
        t("{missing} of {units} units have no take, and will be spliced from others.", {
          missing,
          units,
        }),
      ),
  ];
}

function gapItem({ name, unsaid, examples }) {
  const words = t("Some replies of {name} can't be said. No take: {syllables}", {
    name,
    syllables: listed(unsaid),
  });
  return item("bad", h("span", null, words), examples[0] && h("q", null, examples[0].text));
}

/** List takes of numerals, each as a link to its place in Review. */
function numeralsItem(heading, takes) {
  const link = ({ numeral, recording, seconds }) =>
    h("a", { href: path`#review/${recording}/${seconds}` }, numeral);
  return takes.length > 0 && item("warning", h("span", null, heading), takes.map(link));
}

function listed(items) {
  const all = [...items];
  return all.slice(0, MAX_LISTED).join(" ") + (all.length > MAX_LISTED ? "…" : "");
}

function item(kind, ...words) {
  return h(`li.${kind}`, null, words);
}
