"""The time from a `report` frame to its samples, against a plain copy of those samples."""

from random import Random
from statistics import median
from time import perf_counter

import numpy as np

import huiyin
from benchmarks.frames import random_frame

REPLIES = 2000


def main() -> None:
    for lang in ("cmn", "yue"):
        voice, chance = huiyin.load_voice("forex", lang=lang), Random(2026)
        speaking, copying = [], []
        for _ in range(REPLIES):
            frame = random_frame(chance)
            start = perf_counter()
            speech = voice.say("report", frame)
            speaking.append(perf_counter() - start)
            pieces = np.array_split(speech.samples, 40)
            start = perf_counter()
            np.concatenate(pieces)
            copying.append(perf_counter() - start)
        print(
            f"{lang}: median {median(speaking) * 1000:.2f} ms, "
            f"{median(speaking) / median(copying):.0f} times a plain copy; "
            f"the first reply, which decodes all its takes, {speaking[0] * 1000:.0f} ms"
        )


if __name__ == "__main__":
    main()
