"""Draw the joins of a `quote` reply, and measure whether joins click.

A click is a burst of high frequencies. The same takes are also joined with no crossfade, to show
that the measure can detect a click.
"""

import argparse
from itertools import pairwise
from pathlib import Path
from random import Random

import matplotlib.pyplot as plt
import numpy as np
from numpy.typing import NDArray
from scipy.signal import butter, sosfiltfilt

import huiyin
from huiyin.audio.codecs import decode
from huiyin.audio.sound import Sound, from_pcm
from huiyin.evaluation.plot import draw_spectrogram
from huiyin.synthesis.speech import placements_of
from testbed.frames import random_frame

CLICK_DB = 6
FUNG = {"currency": "USD", "base": "HKD", "bid": "7.7743", "ask": "7.7744"}
"""The slots of the quote that is drawn."""


def bursts(samples: NDArray[np.float64], joins: list[int], rate: int) -> list[float]:
    """Return each join's peak above 4 kHz within 1 ms, in dB over the peak 1 to 15 ms away."""
    high = np.abs(sosfiltfilt(butter(4, 4000, "highpass", fs=rate, output="sos"), samples)) + 1e-4
    near, far = rate // 1000, rate * 15 // 1000
    return [
        20 * np.log10(high[j - near : j + near].max())
        - 20 * np.log10(max(high[j - far : j - near].max(), high[j + near : j + far].max()))
        for j in joins
    ]


def without_crossfades(speech: huiyin.Speech) -> NDArray[np.float64]:
    """Return a reply's takes placed end to end, with no crossfades."""
    samples = np.zeros(len(speech.samples))
    for placement in placements_of(speech):
        take, clip, start = placement.choice.take, placement.clip, placement.start
        piece = decode(clip.audio)[clip.cuts[take.start] : clip.cuts[take.stop]]
        samples[start : start + len(piece)] = piece
    return samples


def draw(speech: huiyin.Speech, axes: plt.Axes) -> None:
    draw_spectrogram(Sound(from_pcm(speech.samples), speech.rate), axes)
    for take in speech.explain():
        axes.axvline(take["start"] / speech.rate, ymin=0.85, color="tab:red", linewidth=1)
        label = take["chosen"].split("_")[1]
        axes.text(take["start"] / speech.rate + 0.01, 7.6, label, color="tab:blue", size=9)
    axes.set(xlabel="s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("-o", "--output", type=Path, default=Path("joins.png"))
    options = parser.parse_args()
    figure, rows = plt.subplots(2, figsize=(18, 8), layout="constrained")
    for lang, axes in zip(("cmn", "yue"), rows, strict=True):
        voice, random = huiyin.load_voice("forex", lang=lang), Random(2026)
        draw(voice.say("quote", FUNG), axes)
        faded, unfaded = [], []
        for _ in range(100):
            speech = voice.say("report", random_frame(random))
            joins = [b["start"] for a, b in pairwise(speech.explain()) if a["stop"] == b["start"]]
            faded += bursts(speech.samples / 32768, joins, speech.rate)
            unfaded += bursts(without_crossfades(speech), joins, speech.rate)
        print(
            f"{lang}: of {len(faded)} joins, {sum(db > CLICK_DB for db in faded)} have a burst of "
            f"over {CLICK_DB} dB; with no crossfade, {sum(db > CLICK_DB for db in unfaded)}"
        )
    figure.savefig(options.output)


if __name__ == "__main__":
    main()
