// Playback, of one sound at a time.

import { request } from "./api.js";

let context, playing;

function audio() {
  return (context ??= new AudioContext());
}

export function decode(bytes) {
  return audio().decodeAudioData(bytes);
}

export async function load(address) {
  return decode(await (await request("GET", address)).arrayBuffer());
}

/** Play from `start` to `end` seconds. The promise resolves to whether it played to the end. */
export function play(buffer, start = 0, end = buffer.duration) {
  stop();
  audio().resume();
  const source = new AudioBufferSourceNode(audio(), { buffer });
  const current = (playing = { source, buffer, origin: audio().currentTime - start });
  source.connect(audio().destination);
  source.start(0, start, Math.max(0, end - start));
  return new Promise((resolve) => {
    source.onended = () => {
      resolve(playing === current);
      if (playing === current) playing = null;
    };
  });
}

export function stop() {
  playing?.source.stop();
  playing = null;
}

/** Call `draw` on each animation frame with the seconds played of `buffer`, and last with null. */
export function follow(buffer, draw) {
  const isPlaying = playing?.buffer === buffer;
  draw(isPlaying ? audio().currentTime - playing.origin : null);
  if (isPlaying) requestAnimationFrame(() => follow(buffer, draw));
}
