"""Measure the time from a `report` frame to its sound, against other ways to get that sound.

eSpeak NG is given the reply's text, and the draft voice its syllables. A plain copy of the
samples is the lower bound. Every reply has a new frame.
"""

import argparse
import io
import os
from collections import defaultdict
from collections.abc import Callable
from functools import partial
from pathlib import Path
from random import Random
from statistics import median
from time import perf_counter
from typing import Any

import numpy as np
import soundfile

import huiyin
from benchmarks.espeak import Espeak
from huiyin.draft.accents import accent_of
from huiyin.draft.phrasing import breaths_of
from huiyin.draft.speaker import Speaker
from huiyin.language import dialect_named
from huiyin.script.prompts import prompt_for
from testbed.frames import random_frame

ROUNDS, REPLIES_PER_ROUND, SLOW_ROUNDS, DRAFT_ROUNDS = 40, 50, 10, 2
LIBSNDFILE = {
    "mp3": {"format": "MP3", "bitrate_mode": "CONSTANT", "compression_level": 0.6},
    "opus": {"format": "OGG", "subtype": "OPUS", "compression_level": 0.8},
}
"""The settings with which libsndfile encodes at the same bit rates as we do."""


def timed(times: list[float], work: Callable[..., Any], *arguments: object) -> Any:
    """Call `work`, append the seconds that it took to `times`, and return its result."""
    start = perf_counter()
    result = work(*arguments)
    times.append(perf_counter() - start)
    return result


def draft_seconds(speech: huiyin.Speech, lang: str, voices: Path | None) -> float:
    """Time the draft voice on a reply. The speaker is new, since a speaker caches its phrases."""
    dialect, times = dialect_named(lang), []
    phrases = breaths_of(prompt_for("", speech.utterance), dialect)
    timed(times, Speaker(dialect, accent_of(dialect).speaker, voices).read, phrases)
    return times[0]


def ways_to_speak(lang: str) -> dict[str, Callable[[dict[str, str]], object]]:
    """Return each quick way from a frame to its sound. Each has a new voice of its own."""

    def say(**how: Any) -> Callable[..., huiyin.Speech]:
        return partial(huiyin.load_voice("forex", lang=lang, **how).say, "report")

    telephone, wideband = say(rate=8000), say(rate=16_000)
    return {
        "samples": say(),
        "8 kHz μ-law": lambda frame: telephone(frame).encode("ulaw"),
        "16 kHz PCM": lambda frame: wideband(frame).encode("pcm"),
        "viterbi": say(select="viterbi"),
        "speed=1.1": partial(say(), speed=1.1),
    }


def measure(
    lang: str, espeak: Espeak, voices: Path | None, *, drafts: bool
) -> dict[str, list[float]]:
    """Return each system's times, in seconds. They take turns, so all run under the same load."""
    times: dict[str, list[float]] = defaultdict(list)
    ways, rng = ways_to_speak(lang), Random(2026)
    say = ways["samples"]

    def by_libsndfile(frame: dict[str, str], format: str) -> None:
        speech = say(frame)
        soundfile.write(io.BytesIO(), speech.samples, speech.rate, **LIBSNDFILE[format])

    espeak.use(lang)
    for number in range(ROUNDS):
        for name, way in ways.items():
            for _ in range(REPLIES_PER_ROUND):
                timed(times[name], way, random_frame(rng))
        for _ in range(5):
            speech = say(random_frame(rng))
            timed(times["a plain copy"], np.concatenate, np.array_split(speech.samples, 40))
            timed(times["eSpeak NG"], espeak.say, speech.text)
        for format in LIBSNDFILE if number >= ROUNDS - SLOW_ROUNDS else ():
            timed(times[format], lambda *how: say(how[0]).encode(how[1]), random_frame(rng), format)
            timed(times[f"{format} by libsndfile"], by_libsndfile, random_frame(rng), format)
        if drafts and number >= ROUNDS - DRAFT_ROUNDS:
            times["the draft voice"].append(draft_seconds(speech, lang, voices))
    return times


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--voices", type=Path, default=os.environ.get("HUIYIN_VOICES"))
    parser.add_argument("--no-draft", action="store_true", help="leave out the slow draft voice")
    options, espeak = parser.parse_args(), Espeak()
    for lang in ("cmn", "yue"):
        times = measure(lang, espeak, options.voices, drafts=not options.no_draft)
        medians = {name: median(each) for name, each in times.items()}
        print(f"{lang}: the median and the first in ms, and eSpeak NG's median as a multiple")
        for name, seconds in medians.items():
            ratio = medians["eSpeak NG"] / seconds
            print(f"  {name:20}{seconds * 1e3:10.2f}{times[name][0] * 1e3:8.0f}{ratio:10.3g}")
        for slow, quick in [
            ("speed=1.1", "samples"),
            *((f"{format} by libsndfile", format) for format in LIBSNDFILE),
        ]:
            print(f"  {slow} takes {medians[slow] / medians[quick]:.1f} times as long as {quick}")


if __name__ == "__main__":
    main()
