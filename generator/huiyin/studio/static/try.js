// The Try page: fill in a rule, listen, and see where each unit came from.

import { ask, bytesOf, path } from "./api.js";
import { build } from "./builder.js";
import { attempt, button, field, fill, form, h, select, table } from "./dom.js";
import { t } from "./language.js";
import { decode, follow, play } from "./player.js";
import { slotsForm } from "./slots.js";
import { copyable } from "./widgets.js";

const FREE_TEXT = "";
const TEXT_SLOTS = [{ name: "text", kind: "text", required: true }];
const LOCALES = { yue: "zh-HK", cmn: "zh-CN" };

/** The last request spoken, which is restored when the user returns from looking at a take. */
let last = {};

export async function show(root, { setup, signal }) {
  const { voices, default: usual } = await ask("GET", "try");
  const page = new TryPage(voices, setup, signal);
  if (setup.isServer) page.element.prepend(introduction());
  fill(root, page.element);
  // After a first build, the new voice speaks, and not the synthetic one that was tried before.
  if (last.usual !== usual) last = { ...last, voice: usual, usual };
  await page.chooseVoice(last.voice, last.rule, last.slots);
}

const voiceLabels = ({ name }) => ({
  standIn: t("The synthetic voice"),
  own: t("Your voice"),
  ownSynthetic: t("Your voice, from synthetic takes"),
  synthetic: t("{name} (synthetic)", { name }),
  recorded: name,
});
const speakerNotes = () => ({
  standIn: t("This is Huiyin's synthetic voice, and not yours."),
  own: t("This is your voice, as it was last built."),
  ownSynthetic: t("This is your voice as it was last built, from synthetic takes."),
  synthetic: t("This voice is synthetic."),
  recorded: t("This voice is built from recordings."),
});
const backOffNames = () => ({
  spliced: t("spliced"),
  "stand-in": t("another syllable"),
  made: t("made from other takes"),
  fallback: t("fallback bank"),
  retuned: t("retuned"),
  codes: t("neighbouring sound"),
  "left-tone": t("tone before"),
  "right-tone": t("tone after"),
});

function introduction() {
  const link = (href, words) => h("a", { href }, words);
  const links = [
    link("docs", t("The API's reference")),
    link(`v1/voices${location.search}`, t("The voices and their rules, as JSON")),
  ];
  const words = [
    h("h1", null, t("This is a Huiyin speech server")),
    h(
      "p",
      null,
      t(
        "It speaks the replies of a phone line or a voice bot, in Mandarin or Cantonese. Choose a reply and its values to hear it, and to get the request that a program would send.",
      ),
    ),
  ];
  return h("div.card.introduction", null, words, h("div.tools", null, links));
}

class TryPage {
  #voice;
  #form;
  #filling;
  #speaking;
  #choices = h("div.fields");
  #slots = h("div");
  #job = h("div");
  #reply = h("div");
  #speaker = h("p.hint.speaker");

  constructor(voices, setup, signal) {
    Object.assign(this, { voices, setup, signal });
    const speak = h("button.main", null, t("Speak"));
    const shuffle = button(t("Random values"), async () => {
      await this.#fillIn({ isRandom: true });
      await this.#speak();
    });
    const tools = h("div.tools", null, speak, shuffle, this.#speaker);
    const frame = form(() => this.#speak(), this.#choices, this.#slots, tools, this.#job);
    this.element = h("section", null, h("div.card", null, frame), this.#reply);
    // The reply on the page, and its URL, are only ever those of the values in the form.
    this.#slots.addEventListener("input", () => {
      this.#speaking = null;
      fill(this.#reply);
    });
  }

  async chooseVoice(name, rule, slots) {
    this.#voice = this.voices.find((voice) => voice.name === name) ?? this.voices[0];
    const rules = Object.keys(this.#voice.rules).map((name) => [name, name]);
    const onchange = () => attempt(() => this.#fillIn());
    this.rule = select([...rules, [FREE_TEXT, t("Free text")]], { onchange });
    if (rule === FREE_TEXT || rule in this.#voice.rules) this.rule.value = rule;
    const label = (voice) => voiceLabels(voice)[this.#kindOf(voice)];
    fill(this.#speaker, speakerNotes()[this.#kindOf(this.#voice)]);
    const voices = select(
      this.voices.map((voice) => [voice.name, label(voice)]),
      {
        value: this.#voice.name,
        onchange: () =>
          attempt(() => this.chooseVoice(voices.value, this.rule.value, this.#form?.read())),
      },
    );
    const hadFocus = this.#choices.contains(document.activeElement);
    fill(this.#choices, field(t("Voice"), voices), field(t("Rule"), this.rule));
    if (hadFocus) voices.focus();
    await this.#fillIn({ slots: this.rule.value === rule ? slots : undefined });
  }

  #kindOf({ name, synthetic }) {
    if (this.setup.isServer) return synthetic ? "synthetic" : "recorded";
    if (name.startsWith("synthetic-")) return "standIn";
    return synthetic ? "ownSynthetic" : "own";
  }

  /** Show the rule's form, with given, typical or random values. Only the latest call counts. */
  async #fillIn({ slots, isRandom = false } = {}) {
    const [voice, rule] = [this.#voice, this.rule.value];
    // Whatever was typed into the old form now would be lost when the new one replaces it.
    for (const control of this.#slots.querySelectorAll("input, select, textarea, button")) {
      control.disabled = true;
    }
    const address = path`try/${voice.name}?typical=${!isRandom}&rule=${rule}`;
    const given = slots ?? (rule ? ask("GET", address) : {});
    this.#speaking = null;
    fill(this.#reply);
    const filling = (this.#filling = Promise.resolve(given));
    const values = await filling;
    if (filling !== this.#filling) return;
    this.#form = slotsForm(rule ? voice.rules[rule] : TEXT_SLOTS, voice.lists, values);
    fill(this.#slots, this.#form.element);
    if (this.setup.isServer && rule && !isRandom) await this.#speak({ isSilent: true });
  }

  async #speak({ isSilent = false } = {}) {
    await this.#filling;
    const speaking = (this.#speaking = Symbol());
    const [voice, rule, slots] = [this.#voice.name, this.rule.value, this.#form.read() ?? {}];
    const frame = rule ? { ...slots, grammar: rule } : { text: slots.text ?? " " };
    const answer = await ask("POST", path`try/${voice}`, frame);
    const { text, warnings, rate, takes, wav } = answer;
    const sound = await decode(bytesOf(wav).buffer);
    if (speaking !== this.#speaking) return;
    last = { ...last, voice, rule, slots };
    const lang = LOCALES[this.#voice.lang];
    const hear = (start, stop) => {
      play(sound, start, stop);
      follow(sound, (seconds) => {
        const isAt = ({ start, stop }) =>
          seconds && start <= seconds * rate && seconds * rate < stop;
        units.forEach((unit, at) => unit.classList.toggle("playing", Boolean(isAt(takes[at]))));
      });
    };
    const hearUnit = ({ start, stop }) => hear(start / rate, stop / rate);
    const units = takes.map((take) =>
      button(take.text, () => hearUnit(take), { kind: `unit.${gradeOf(take)}`, lang }),
    );
    const rows = takes.map((take, at) => this.#row(take, units[at], rate));
    const heads = [t("Unit"), t("Wanted"), t("Recording"), t("Back-off")];
    const download = { href: `data:audio/wav;base64,${wav}`, download: "reply.wav" };
    const tools = [button(t("Play"), hear), h("a", download, t("Download WAV"))];
    const notes = warnings.map((warning) => h("p.hint", { role: "status" }, warning));
    const parts = [h("p.sentence", { lang }, text), ...notes, h("div.tools", null, tools)];
    const requests = this.setup.isServer && this.#requests(answer.path);
    fill(this.#reply, h("div.card", null, parts, requests, table([...heads, ""], rows)));
    if (!this.signal.aborted && !isSilent) hear();
  }

  #requests(replyPath) {
    const url = new URL(replyPath, location.origin + location.pathname).href;
    const key = this.setup.hasKey ? '-H "Authorization: Bearer $HUIYIN_API_KEY" ' : "";
    // cmd.exe knows only double quotes. Inside those, other shells still expand $ and !.
    const curl = `curl --fail -sS ${key}-o reply.wav "${url.replaceAll("$", "%24").replaceAll("!", "%21")}"`;
    const hint = this.setup.hasKey && t("Add your key to it, as ?token=KEY.");
    return [copyable(t("URL"), url, hint), copyable("curl", curl)];
  }

  #row(take, unit, rate) {
    const seconds = take.recording_start / rate;
    const place = `${take.recording} · ${seconds.toFixed(2)} s`;
    const isOwn = this.#kindOf(this.#voice).startsWith("own") && !take.fallback;
    const href = path`#review/${take.recording}/${seconds}`;
    const ways = take.backOffs.map((way) => h("span.tag", null, backOffNames()[way]));
    return [
      unit,
      h("code", null, take.wanted),
      isOwn ? h("a", { href }, place) : place,
      h(
        "span",
        { title: document.documentElement.lang === "en" ? take.why : undefined },
        ways.length ? ways : "–",
      ),
      isOwn && !take.made && button(t("Ban"), () => this.#ban(take, seconds, rate)),
    ];
  }

  /** Keep a take out of the voice, and hear the reply without it. The user may think again. */
  async #ban(take, start, rate) {
    const span = { start, stop: start + (take.stop - take.start) / rate };
    const address = path`takes/${take.recording}/bans`;
    await ask("POST", `${address}?in_bank=true`, span);
    if (await build(this.#job)) await this.#speak();
    else await ask("DELETE", `${address}?at=${(span.start + span.stop) / 2}`);
  }
}

function gradeOf({ backOffs }) {
  if (backOffs.some((way) => way === "stand-in" || way === "fallback")) return "bad";
  return backOffs.length ? "warning" : "good";
}
