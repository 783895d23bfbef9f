"""How many rates Whisper-small hears exactly in random `quote` replies."""

import argparse
from decimal import Decimal
from random import Random

import huiyin
from benchmarks.frames import random_frame
from benchmarks.recogniser import Recogniser, numbers_in


def rates_heard(frame: dict[str, str], transcript: str) -> list[bool]:
    """The bid must be the first number heard and the ask the last, each to the last digit."""
    heard = numbers_in(transcript)
    return [heard[:1] == [Decimal(frame["bid"])], heard[-1:] == [Decimal(frame["ask"])]]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--voice", default="forex")
    parser.add_argument("--lang", nargs="+", default=["cmn", "yue"])
    parser.add_argument("--replies", type=int, default=20)
    parser.add_argument("--seed", type=int, default=2026)
    options = parser.parse_args()

    recogniser = Recogniser()
    for lang in options.lang:
        voice = huiyin.load_voice(options.voice, lang=lang)
        chance = Random(options.seed)
        frames = [random_frame(chance, decimals=range(4, 5)) for _ in range(options.replies)]
        transcripts = recogniser.transcribe([voice.say("quote", frame) for frame in frames])
        scores = list(map(rates_heard, frames, transcripts))
        for frame, transcript, score in zip(frames, transcripts, scores, strict=True):
            print("ok  " if all(score) else "MISS", frame["bid"], frame["ask"], transcript)
        print(
            f"{lang}: both rates in {sum(map(all, scores))} of {len(scores)} replies; "
            f"{sum(map(sum, scores))} of {2 * len(scores)} rates\n"
        )


if __name__ == "__main__":
    main()
