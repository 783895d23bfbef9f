// The header, and the router that shows the page for an address such as #review/0012.

import { attempt, fill, h, select } from "./dom.js";
import { LANGUAGES, preferredLanguage, useLanguage } from "./language.js";
import { stop } from "./player.js";
import { refreshStatus, watchStatus } from "./status.js";
import { pageNames } from "./widgets.js";

const setup = await (await fetch("static/setup.json")).json();
let shown = { leaving: new AbortController() };

/**
 * Show the page that the address names.
 *
 * Each page is a module with `show(root, { path, setup, signal, stay })`. `signal` aborts when the
 * user leaves, and `stay` writes their position into the address. `show` may return a function
 * that says whether they may leave.
 */
async function route() {
  if (shown.mayLeave?.() === false) return history.replaceState(null, "", shown.hash());
  const [name, ...path] = location.hash.slice(1).split("/").map(decodeURIComponent);
  const page = setup.pages.includes(name) ? name : (setup.start ?? setup.pages[0]);
  const root = h(`div.${page}-page`);
  shown.leaving.abort();
  stop();
  const current = (shown = { leaving: new AbortController(), hash: () => root.dataset.hash });
  const { signal } = current.leaving;
  const stay = (...parts) => {
    root.dataset.hash = `#${[page, ...parts].map(encodeURIComponent).join("/")}`;
    if (!signal.aborted) history.replaceState(null, "", root.dataset.hash);
  };
  showHeader(page);
  document.title = `${pageNames()[page]} · Huiyin 回音`;
  fill(document.querySelector("main"), root);
  const { show } = await import(`./${page}.js`);
  current.mayLeave = await show(root, { path, setup, signal, stay });
}

function showHeader(current) {
  const link = (page) => {
    const onclick = (event) => event.currentTarget.blur();
    const properties = { href: `#${page}`, onclick, "aria-current": page === current && "page" };
    return h("a", properties, pageNames()[page]);
  };
  const onchange = ({ target }) =>
    attempt(async () => {
      localStorage.setItem("language", target.value);
      await useLanguage(target.value);
      await route();
      await refreshStatus();
    });
  const value = document.documentElement.lang;
  fill(
    document.querySelector("header"),
    h("span.brand", null, h("img", { src: "static/icon.svg", alt: "" }), "Huiyin"),
    h("nav", null, setup.pages.length > 1 && setup.pages.map(link)),
    h("span.folder", null, setup.folder),
    select(LANGUAGES, { value, onchange, "aria-label": "Language 语言" }),
  );
}

await useLanguage(preferredLanguage());
addEventListener("hashchange", () => attempt(route));
if (setup.pages.includes("replies")) watchStatus();
await attempt(route);
