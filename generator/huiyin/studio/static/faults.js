// What is wrong with a take.

import { h } from "./dom.js";
import { explain, t } from "./words.js";

export function markOf(faults) {
  if (!faults) return "todo";
  if (faults.some(({ flags }) => flags)) return "bad";
  return faults.length ? "warning" : "good";
}

export function faultList(faults) {
  const item = ({ kind, why, flags }) =>
    h(
      flags ? "li.bad" : "li.warning",
      null,
      h("strong", null, t(`fault.${kind}`)),
      h("span", null, explain(why)),
    );
  const sound = h("li.good", null, h("strong", null, t("fault.none")));
  return h("ul.faults", null, faults.length ? faults.map(item) : sound);
}
