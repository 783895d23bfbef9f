// Lossless capture: the samples as the device gives them, with all voice processing off.

import { t } from "./language.js";

// The sound kept before the first key press and after the second, since a speaker often presses
// the key while speaking.
const BEFORE_SECONDS = 0.2;
const AFTER_SECONDS = 0.5;

export class Microphone {
  #blocks = [];
  #isKeeping = false;
  #peak = 0;

  static async open(deviceId) {
    const raw = { echoCancellation: false, noiseSuppression: false, autoGainControl: false };
    const audio = { ...raw, voiceIsolation: false, deviceId: deviceId || undefined };
    const stream = await navigator.mediaDevices.getUserMedia({ audio }).catch((error) => {
      throw new Error(
        error.name === "NotAllowedError"
          ? t("The browser may not use the microphone. Allow it in the address bar.")
          : t(
              "The microphone gives no sound. Check that it is plugged in, and that no other program holds it.",
            ),
      );
    });
    // Use the device's own sample rate, or the browser would resample.
    const context = new AudioContext({
      sampleRate: stream.getTracks()[0].getSettings().sampleRate,
    });
    await context.audioWorklet.addModule("static/tap.js");
    return new Microphone(stream, context);
  }

  static async devices() {
    const devices = await navigator.mediaDevices.enumerateDevices();
    return devices.filter(({ kind }) => kind === "audioinput");
  }

  constructor(stream, context) {
    [this.track] = stream.getTracks();
    this.context = context;
    this.source = context.createMediaStreamSource(stream);
    const tap = new AudioWorkletNode(context, "tap", { numberOfOutputs: 0 });
    tap.port.onmessage = ({ data }) => this.#add(data);
    this.source.connect(tap);
  }

  get isLive() {
    return this.track.readyState === "live";
  }

  /** Return the peak amplitude since the last call. */
  takePeak() {
    const peak = this.#peak;
    this.#peak = 0;
    return peak;
  }

  start() {
    this.context.resume();
    this.#isKeeping = true;
  }

  cancel() {
    this.#isKeeping = false;
    this.#blocks = [];
  }

  async finish() {
    await new Promise((resolve) => setTimeout(resolve, 1000 * AFTER_SECONDS));
    const blocks = this.#blocks;
    this.cancel();
    if (!blocks.length)
      throw new Error(
        t(
          "The microphone gives no sound. Check that it is plugged in, and that no other program holds it.",
        ),
      );
    return wavOf(blocks, this.context.sampleRate);
  }

  close() {
    this.track.stop();
    this.context.close();
  }

  #add(channels) {
    this.#blocks.push(channels);
    for (const samples of channels) this.#peak = Math.max(this.#peak, ...samples.map(Math.abs));
    const before = (BEFORE_SECONDS * this.context.sampleRate) / channels[0].length;
    if (!this.#isKeeping && this.#blocks.length > before) this.#blocks.shift();
  }
}

/** Return a WAV file of 32-bit floats. Each block holds an array of samples for each channel. */
function wavOf(blocks, rate) {
  const count = blocks.at(-1).length;
  const body = blocks.map((channels) =>
    Float32Array.from(
      { length: count * channels[0].length },
      (_, at) => (channels[at % count] ?? channels[0])[Math.floor(at / count)],
    ),
  );
  const bytes = body.reduce((sum, block) => sum + block.byteLength, 0);
  const [u16, u32] = [Uint16Array, Uint32Array].map((type) => type.of.bind(type));
  const format = [u32(16), u16(3, count), u32(rate, 4 * count * rate), u16(4 * count, 32)];
  return new Blob(["RIFF", u32(36 + bytes), "WAVEfmt ", ...format, "data", u32(bytes), ...body]);
}
