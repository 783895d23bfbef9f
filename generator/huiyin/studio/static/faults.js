// What is wrong with a take.

import { h } from "./dom.js";
import { t } from "./language.js";

/** List a take's faults. It is called good only once it has been checked against its text. */
export function faultList({ faults, mark, checked }) {
  const names = {
    clipped: t("Too loud"),
    noisy: t("Noisy"),
    start: t("The start is cut off"),
    end: t("The end is cut off"),
    mismatch: t("Not what the prompt says"),
    duration: t("Odd length"),
    pitch: t("Odd pitch"),
    numeral: t("A numeral in doubt"),
    banned: t("Banned"),
    unusable: t("Can't be used"),
  };
  const item = ({ kind, why, flags }) =>
    h(flags ? "li.bad" : "li.warning", null, h("strong", null, names[kind]), h("span", null, why));
  const note = (kind, words) => h(`li.${kind}`, null, h("strong", null, words));
  const notes = {
    good: note("good", t("No fault found")),
    done: note(
      "plain",
      checked
        ? t("Words in another language can't be checked. Listen to this take.")
        : t("This take is still to be checked against its text."),
    ),
    retired: note("plain", t("No reply needs this prompt any more. Its take is kept.")),
  };
  return h("ul.faults", null, notes[mark], faults.map(item));
}
