// What is wrong with a take.

import { h } from "./dom.js";
import { t } from "./language.js";

export function markOf(faults) {
  if (!faults) return "todo";
  if (faults.some(({ flags }) => flags)) return "bad";
  return faults.length ? "warning" : "good";
}

export function faultList(faults) {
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
  const sound = h("li.good", null, h("strong", null, t("No fault found")));
  return h("ul.faults", null, faults.length ? faults.map(item) : sound);
}
