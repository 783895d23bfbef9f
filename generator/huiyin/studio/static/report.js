// The results of a listening test.

import { ask, path } from "./api.js";
import { fill, h, table } from "./dom.js";
import { t } from "./language.js";
import { findings } from "./widgets.js";

export const questionNames = () => ({
  naturalness: t("Naturalness"),
  intelligibility: t("Intelligibility"),
});

export async function showReport(root, name) {
  const { kind, analyses, trials, unfinished, conclusions } = await ask(
    "GET",
    path`tests/${name}/report`,
  );
  const csv = h(
    "a",
    { href: path`api/tests/${name}/answers.csv`, download: "" },
    t("Download the answers (CSV)"),
  );
  const title = h(
    "div.tools",
    null,
    h("h1", null, name),
    h("span.gap"),
    analyses.length + Object.keys(unfinished).length > 0 && csv,
  );
  const cards = analyses.map((analysis) => card(kind, analysis));
  const leftOut = Object.entries(unfinished).map(([listener, done]) => [
    "warning",
    t("{listener} has answered {done} of {trials}, and is left out.", { listener, done, trials }),
  ]);
  const conclusion = conclusions.length > 0 && [
    h("h2", null, t("Conclusion")),
    conclusions.map((sentence) => h("p", null, sentence)),
  ];
  fill(
    root,
    h(
      "section",
      null,
      title,
      cards.length ? cards : h("p.card.empty", null, t("No one has finished it yet.")),
      findings(...leftOut),
      conclusion && h("div.card", null, conclusion),
    ),
  );
}

function card(kind, { question, listeners, means, pairs, agreement }) {
  const interval = t("95% interval");
  const meanRows = Object.entries(means).map(([name, mean]) => [name, ...meanCells(mean)]);
  const voted = pairs.filter(({ votes }) => votes);
  const scored = pairs.filter(({ difference }) => difference);
  const names = ({ first, second }) => `${first} : ${second}`;
  const voteRows = voted.map((pair) => [names(pair), ...voteCells(pair.votes)]);
  if (agreement) voteRows.push([t("All pairs, against 70% agreement"), ...voteCells(agreement)]);
  const scoreRows = scored.map((pair) => {
    const { t: statistic, p } = pair.difference;
    return [names(pair), ...meanCells(pair.difference), fixed(statistic), chance(p)];
  });
  const voteHeads = [t("First / second / same"), t("For the first"), interval, "z", "p", "χ²", "p"];
  const meanHead = { mos: t("Mean score"), ab: t("Mean"), rank: t("Mean rank") }[kind];
  const tables = [
    [[t("Conditions"), meanHead, interval, "n"], meanRows],
    [[t("First : second"), t("Difference"), interval, "n", "t", "p"], scoreRows],
    [[t("First : second"), ...voteHeads], voteRows],
  ];
  return h(
    "div.card",
    null,
    h("h2", null, questionNames()[question]),
    h(
      "p.hint",
      null,
      listeners > 1
        ? t("{listeners} listeners. In a mean, each listener counts as one value.", { listeners })
        : t("One listener. Each sentence counts as one value."),
    ),
    tables.map(([heads, rows]) => rows.length > 0 && table(heads, rows)),
  );
}

function meanCells({ mean, interval, n }) {
  return [fixed(mean), interval?.map(fixed).join(" … ") ?? "–", n];
}

function voteCells({ better, worse, same, preference }) {
  const counts = `${better} / ${worse} / ${same}`;
  if (!preference) return [counts, ...Array(6).fill("–")];
  const { share, interval, z, p, chi_square, chi_square_p } = preference;
  const percent = (value) => `${(100 * value).toFixed(0)}%`;
  const shares = [percent(share), interval.map(percent).join(" … ")];
  return [counts, ...shares, fixed(z), chance(p), fixed(chi_square), chance(chi_square_p)];
}

function fixed(value) {
  return value?.toFixed(2) ?? "–";
}

function chance(p) {
  return p === null ? "–" : p < 0.001 ? "< 0.001" : p.toFixed(3);
}
