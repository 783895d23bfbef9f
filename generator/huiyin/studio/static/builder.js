// The controls that build the voice, and the summary of a build.

import { button, fill, h } from "./dom.js";
import { runJob } from "./job.js";
import { t } from "./words.js";

let keepsFlagged = false;

export function build(jobPlace) {
  return runJob("build", { keep_flagged: keepsFlagged }, jobPlace);
}

/** Return the build controls, and the element for their outcome. Progress shows in `jobPlace`. */
export function builder(jobPlace, onbuilt) {
  const onchange = () => (keepsFlagged = keep.checked);
  const keep = h("input", { type: "checkbox", checked: keepsFlagged, onchange });
  const outcome = h("div", { "aria-live": "polite" });
  const start = button(t("build"), onstart, { kind: "main" });

  async function onstart() {
    fill(outcome);
    start.disabled = true;
    try {
      fill(outcome, described(await build(jobPlace)));
      await onbuilt();
    } finally {
      start.disabled = false;
    }
  }

  return { tools: [h("label.check", null, keep, t("build.keep")), start], outcome };
}

function described({ takes, units, missing, unsaid, flagged, bytes }) {
  const item = (kind, ...words) => h(`li.${kind}`, null, words);
  const megabytes = (bytes / 1e6).toFixed(1);
  return h(
    "ul.faults",
    null,
    item(
      "good",
      h("strong", null, t("build.done", { takes, megabytes })),
      h("a", { href: "#try" }, t("build.try")),
      h("a", { href: "#use" }, t("build.use")),
      h("a", { href: "api/bank", download: "" }, t("build.download")),
    ),
    flagged > 0 && item("warning", t("build.flagged", { flagged })),
    missing > 0 && item("warning", t("build.missing", { missing, units })),
    unsaid.length > 0 && item("bad", t("build.unsaid", { syllables: unsaid.join(" ") })),
  );
}
