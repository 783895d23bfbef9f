// Work that the server does in the background, with a bar for its progress.

import { ask } from "./api.js";
import { fill, h } from "./dom.js";
import { t } from "./language.js";

const POLL_MILLISECONDS = 250;

let queue = Promise.resolve();

/** Start a job once any other has ended, and return its result. */
export function runJob(name, body, place) {
  const next = () => run(name, body, place);
  return (queue = queue.then(next, next));
}

async function run(name, body, place) {
  await watchJob(place);
  const state = await watch(await ask("POST", name, body), place);
  dispatchEvent(new Event("changed"));
  if (state.name === name && state.error) throw new Error(state.error);
  return state.name === name ? state.result : undefined;
}

/** Show the progress of any job that is running, whoever started it, and return its outcome. */
export async function watchJob(place) {
  return watch(await ask("GET", "job"), place);
}

async function watch(state, place) {
  try {
    while (state.running) {
      const bar = h("progress", state.total ? { max: state.total, value: state.done } : null);
      fill(place, h("label.job", null, state.doing ?? t("Working"), bar));
      await new Promise((resolve) => setTimeout(resolve, POLL_MILLISECONDS));
      state = await ask("GET", "job");
    }
    return state;
  } finally {
    fill(place);
  }
}
