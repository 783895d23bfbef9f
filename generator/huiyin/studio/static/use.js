// The Use page: a request for each client, to copy.

import { ask, path } from "./api.js";
import { attempt, field, fill, h, select } from "./dom.js";
import { copyable, goFirstTo } from "./widgets.js";
import { t } from "./words.js";

const REQUESTS = ["url", "curl", "asterisk", "freeswitch", "openai", "rasa", "python"];
const SERVERS = ["serve", "mrcp", "wyoming"];

export async function show(root, { setup }) {
  const { voices } = await ask("GET", "try");
  if (voices.length < 2) return fill(root, goFirstTo("review", "use.empty"));
  const onchange = () => attempt(draw);
  const rules = Object.keys(voices[0].rules).map((name) => [name, name]);
  const rule = select(rules, { onchange });
  const server = h("input", { type: "url", value: location.origin, onchange });
  const [reply, requests, servers] = [h("p.sentence", { lang: setup.locale }), h("div"), h("div")];

  async function draw() {
    if (!server.value || !server.validity.valid) throw new Error(t("use.badServer"));
    const { text, clients } = await ask("GET", path`use?server=${server.value}&rule=${rule.value}`);
    const block = (name) => copyable(t(`use.${name}`), clients[name], t(`use.about.${name}`));
    fill(reply, text);
    fill(requests, REQUESTS.map(block));
    fill(servers, SERVERS.map(block));
  }

  const card = (name, ...content) =>
    h(
      "div.card",
      null,
      h("h2", null, t(`use.${name}`)),
      h("p", null, t(`use.${name}About`)),
      content,
    );
  const fields = [rules.length > 0 && field(t("try.rule"), rule), field(t("use.server"), server)];
  const download = h("a", { href: "api/bank", download: "" }, t("use.download"));
  const now = card("now", h("div.fields", null, fields), reply, requests);
  fill(root, h("section", null, now, card("later", download, servers)));
  await draw();
}
