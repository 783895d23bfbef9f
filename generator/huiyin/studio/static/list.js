// A list of prompts. Only the visible rows are in the DOM, so a long list is no slower.

import { attempt, fill, h } from "./dom.js";
import { t } from "./language.js";

const ROW_PIXELS = 40;

export class PromptList {
  items = [];
  #chosen;
  #rows = h("div.rows", { role: "listbox", "aria-label": t("Prompts") });
  #scroller = h("div.scroller", { onscroll: () => this.draw(), tabIndex: -1 }, this.#rows);
  #search = h("input", {
    type: "search",
    placeholder: t("Find a prompt (G)"),
    "aria-label": t("Find a prompt (G)"),
    oninput: () => this.draw(),
    onkeydown: (event) => this.#onSearchKey(event),
  });
  element = h("aside.card.list", null, this.#search, this.#scroller);

  /** Each item has a `mark`: todo, done (and unchecked), good, warning, bad or retired. */
  constructor({ locale, choose }) {
    Object.assign(this, { locale, choose });
    new ResizeObserver(() => this.draw()).observe(this.#scroller);
  }

  /** The keyboard shortcuts that move through the list. */
  get keys() {
    const by = (rows) => () => this.#move((at) => at + rows);
    return {
      ArrowUp: by(-1),
      ArrowDown: by(1),
      PageUp: by(-20),
      PageDown: by(20),
      Home: () => this.#move(() => 0),
      End: () => this.#move(() => Infinity),
      KeyG: () => this.#search.focus(),
    };
  }

  reveal(item) {
    this.#chosen = item;
    this.draw();
    const top = this.#matches().indexOf(item) * ROW_PIXELS;
    const { scrollTop, clientHeight } = this.#scroller;
    if (top < scrollTop || top + ROW_PIXELS > scrollTop + clientHeight) {
      this.#scroller.scrollTop = top - clientHeight / 2;
    }
  }

  draw() {
    const items = this.#matches();
    this.#rows.style.height = `${items.length * ROW_PIXELS}px`;
    const { scrollTop, clientHeight } = this.#scroller;
    const first = Math.floor(scrollTop / ROW_PIXELS);
    const inSight = items.slice(first, first + clientHeight / ROW_PIXELS + 2);
    this.#rows.style.paddingTop = `${first * ROW_PIXELS}px`;
    fill(
      this.#rows,
      inSight.map((item) => this.#row(item)),
    );
  }

  #row(item) {
    const { mark } = item;
    const onclick = () => attempt(() => this.choose(item));
    return h(
      "div.row",
      { role: "option", onclick, "aria-selected": item === this.#chosen },
      h(`span.mark.${mark}`, { role: "img", "aria-label": markNames()[mark] }),
      h("span.id", null, item.id),
      h("span.text", { lang: this.locale }, item.text),
    );
  }

  #matches() {
    const wanted = this.#search.value.normalize("NFKC").trim().toLowerCase();
    const isMatch = ({ id, text }) => `${id} ${text}`.toLowerCase().includes(wanted);
    return wanted ? this.items.filter(isMatch) : this.items;
  }

  #move(to) {
    const items = this.#matches();
    const item = items[Math.max(0, Math.min(to(items.indexOf(this.#chosen)), items.length - 1))];
    return item && item !== this.#chosen && this.choose(item);
  }

  #onSearchKey(event) {
    if (event.isComposing || !["Enter", "Escape"].includes(event.key)) return;
    const found = event.key === "Enter" && this.#matches()[0];
    this.#search.value = "";
    this.#search.blur();
    this.reveal(this.#chosen);
    if (found) attempt(() => this.choose(found));
  }
}

const markNames = () => ({
  todo: t("Not done"),
  done: t("Recorded"),
  good: t("Good"),
  warning: t("Doubtful"),
  bad: t("Record again"),
  retired: t("No longer needed"),
});
