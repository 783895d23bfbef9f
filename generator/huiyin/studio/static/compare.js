// The Compare page: the folder's listening tests, and a form for a new one.

import { ask, path } from "./api.js";
import { button, field, fill, form, h, select, table } from "./dom.js";
import { t } from "./language.js";
import { takeTest } from "./listen.js";
import { questionNames, showReport } from "./report.js";
import { copyable } from "./widgets.js";

const FEWEST_CONDITIONS = { mos: 1, ab: 2, rank: 3 };
const MOST_CONDITIONS = 8;
/** The settings of the first conditions, which must differ from each other. */
const USUAL_SETTINGS = ["", "select=psola", "select=viterbi"];

const kindNames = () => ({
  ab: t("A, B or the same"),
  mos: t("Score (MOS)"),
  rank: t("Rank against a reference"),
});
const settingNames = () => ({
  "select=viterbi": t("Selected by prosody"),
  "select=features": t("Selected by context"),
  "select=psola": t("One take a syllable, with PSOLA"),
  "splice=matched": t("Digits: matched tones"),
  "splice=wrong-left": t("Digits: wrong tone before"),
  "splice=wrong-right": t("Digits: wrong tone after"),
  "splice=backoff1": t("Digits: first back-off"),
  "splice=backoff2": t("Digits: second back-off"),
  "splice=backoff3": t("Digits: third back-off"),
});

export async function show(root, { path: [name, part], signal }) {
  if (part === "take") return takeTest(root, name, signal);
  if (part === "report") return showReport(root, name);
  const list = h("div");
  const showTests = ({ tests }) => fill(list, tests.length > 0 && testsCard(tests, showTests));
  const offer = await ask("GET", "tests");
  showTests(offer);
  fill(root, h("section", null, list, newTestCard(offer, showTests)));
}

function testsCard(tests, onchanged) {
  const row = ({ name, kind, of, links }) => {
    const toggle = async () =>
      onchanged(await ask(links.length ? "DELETE" : "POST", path`tests/${name}/link`));
    return [
      name,
      h("a", { href: path`#compare/${name}/take` }, t("Take it")),
      h("a", { href: path`#compare/${name}/report` }, t("Results")),
      button(links.length ? t("Close the link") : t("Open it to phones"), toggle),
      kindNames()[kind],
      of.map((condition) => h("span.tag", null, condition)),
    ];
  };
  const hint = t(
    "Anyone on this network who has the link can take the test, and sees nothing else.",
  );
  const links = tests.map(({ name, links }) => links.map((link) => copyable(name, link, hint)));
  const heads = [t("Name"), "", "", "", t("Kind"), t("Conditions")];
  const title = h("h2", null, t("Listening tests"));
  return h("div.card", null, title, table(heads, tests.map(row)), links);
}

function newTestCard({ voices, settings }, onmade) {
  const name = h("input", { required: true });
  const kind = select(Object.entries(kindNames()), { onchange: draw });
  const sentences = h("input", { type: "number", min: 1, max: 200, value: 10, required: true });
  const questions = select(Object.entries({ ...questionNames(), both: t("Both") }));
  const scale = select([5, 6].map((top) => [top, `1–${top}`]));
  const [conditions, place] = [[], h("fieldset")];
  const make = h("button.main", null, t("Make the test"));

  function addCondition() {
    const names = voices.map((each) => [each, each === "voice" ? t("This folder's voice") : each]);
    const choices = settings.map((setting) => [setting, settingNames()[setting]]);
    const taken = conditions.map(([, { value }]) => value);
    const value = USUAL_SETTINGS.find((setting) => !taken.includes(setting)) ?? "";
    conditions.push([select(names), select([["", t("Default")], ...choices], { value })]);
  }

  function draw() {
    const fewest = FEWEST_CONDITIONS[kind.value];
    while (conditions.length < fewest) addCondition();
    const row = ([voice, setting], at) => {
      const title = kind.value === "rank" && !at ? t("Reference") : t("Voice");
      const fields = h("div.fields", null, field(title, voice), field(t("Setting"), setting));
      const remove = () => (conditions.splice(at, 1), draw());
      const disabled = conditions.length <= fewest;
      return h("div.item", null, fields, button(t("Remove"), remove, { disabled }));
    };
    const disabled = conditions.length >= MOST_CONDITIONS;
    const add = button(t("Add"), () => (addCondition(), draw()), { disabled });
    const hint =
      kind.value === "rank" &&
      h(
        "p.hint",
        null,
        t("After the reference, list the others from the best that you expect to the worst."),
      );
    fill(place, h("legend", null, t("Conditions")), hint, conditions.map(row), add);
    scale.parentElement.hidden = kind.value !== "mos";
  }

  async function submit() {
    const wish = {
      name: name.value.trim(),
      kind: kind.value,
      conditions: conditions.map((pair) =>
        pair
          .map(({ value }) => value)
          .filter(Boolean)
          .join(),
      ),
      sentences: sentences.valueAsNumber,
      questions:
        questions.value === "both" ? ["naturalness", "intelligibility"] : [questions.value],
      scale: Number(scale.value),
    };
    make.disabled = true;
    onmade(await ask("POST", "tests", wish).finally(() => (make.disabled = false)));
    name.value = "";
  }

  const fields = h(
    "div.fields",
    null,
    field(t("Name"), name),
    field(t("Kind"), kind),
    field(t("Sentences"), sentences),
    field(t("Question"), questions),
    field(t("Scale"), scale),
  );
  draw();
  return h("div.card", null, h("h2", null, t("New test")), form(submit, fields, place, make));
}
