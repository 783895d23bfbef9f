"""Measure the time from a `report` frame to its samples, against other ways to get that sound.

eSpeak NG is given the reply's text, and the draft voice its syllables. A plain copy of the
samples is the lower bound.
"""

import argparse
import os
from collections.abc import Callable
from pathlib import Path
from random import Random
from statistics import median
from time import perf_counter
from typing import Any

import numpy as np

import huiyin
from benchmarks.espeak import Espeak
from benchmarks.frames import random_frame
from huiyin.draft.accents import accent_of
from huiyin.draft.speaker import Speaker
from huiyin.language import dialect_named
from huiyin.script.prompts import prompt_for

ROUNDS, REPLIES_PER_ROUND, DRAFT_ROUNDS = 40, 50, 2


def timed(times: list[float], work: Callable[..., Any], *arguments: object) -> Any:
    """Call `work`, append the seconds that it took to `times`, and return its result."""
    start = perf_counter()
    result = work(*arguments)
    times.append(perf_counter() - start)
    return result


def draft_seconds(speech: huiyin.Speech, lang: str, voices: Path | None) -> float:
    """Time the draft voice on a reply. The speaker is new, since a speaker caches its phrases."""
    dialect, times = dialect_named(lang), []
    phrases = [variant.unit.syllables for variant in prompt_for("", speech.utterance).variants()]
    timed(times, Speaker(dialect, accent_of(dialect).speaker, voices).read, phrases)
    return times[0]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--voices", type=Path, default=os.environ.get("HUIYIN_VOICES"))
    voices, espeak = parser.parse_args().voices, Espeak()
    for lang in ("cmn", "yue"):
        voice, rng = huiyin.load_voice("forex", lang=lang, select="features"), Random(2026)
        searching = huiyin.load_voice("forex", lang=lang, select="viterbi")
        espeak.use(lang)
        ours, searches, copies, peers, drafts = [], [], [], [], []
        # The systems take turns, so that all run under the same load on the machine.
        for number in range(ROUNDS):
            for _ in range(REPLIES_PER_ROUND):
                speech = timed(ours, voice.say, "report", random_frame(rng))
            for _ in range(REPLIES_PER_ROUND):
                timed(searches, searching.say, "report", random_frame(rng))
            for _ in range(5):
                timed(copies, np.concatenate, np.array_split(speech.samples, 40))
                timed(peers, espeak.say, speech.text)
            if number >= ROUNDS - DRAFT_ROUNDS:
                drafts.append(draft_seconds(speech, lang, voices))
        own = median(ours)
        print(
            f"{lang}: median {own * 1e3:.2f} ms, p99 {np.percentile(ours, 99) * 1e3:.1f}, "
            f"the first {ours[0] * 1e3:.0f}. eSpeak NG takes {median(peers) / own:.1f} times as "
            f"long, the draft voice {median(drafts) / own:,.0f}, a copy {median(copies) / own:.2f}"
        )
        print(
            f"{lang}, viterbi: median {median(searches) * 1e3:.2f} ms, the first "
            f"{searches[0] * 1e3:.0f}. eSpeak NG takes {median(peers) / median(searches):.1f} times"
        )


if __name__ == "__main__":
    main()
