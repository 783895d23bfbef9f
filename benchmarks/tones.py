"""Check that a bank's syllables are spoken with the right tones.

Whisper guesses tones from context, so this uses the pitch that Praat measures instead.
"""

import argparse
from collections import Counter
from collections.abc import Iterator
from itertools import islice

import numpy as np
import parselmouth

import huiyin
from huiyin.language.utterance import EDGE
from huiyin.synthesis.loading import load_pipeline
from huiyin.synthesis.speech import placements_of, syllable_spans
from testbed.replies import SEED, random_replies

POINTS = 10
"""The number of points in a syllable's pitch contour."""


def contours(speech: huiyin.Speech, all_frames: bool) -> Iterator[tuple[int, np.ndarray | None]]:
    """Yield the tone and the pitch contour, in semitones, of each syllable that ends no phrase.

    The contour covers the longest voiced run or, with `all_frames`, every voiced frame. It is None
    if there are fewer than four such frames.
    """
    track = parselmouth.Sound(speech.samples / 32768, speech.rate).to_pitch(0.005, 65, 500)
    times, hertz = track.xs() * speech.rate, track.selected_array["frequency"]
    spans = syllable_spans(speech)
    for placement in placements_of(speech):
        for variant in placement.choice.run.wanted.by_syllable():
            first, last = next(spans)
            if variant.right_tone != EDGE:
                voiced = np.flatnonzero((times >= first) & (times < last) & (hertz > 0))
                if not all_frames:
                    voiced = max(np.split(voiced, np.flatnonzero(np.diff(voiced) > 1) + 1), key=len)
                contour = None
                if len(voiced) > 3:
                    places = np.linspace(voiced[0], voiced[-1], POINTS)
                    contour = np.interp(places, voiced, 12 * np.log2(hertz[voiced]))
                yield variant.unit.syllables[0].tone, contour


def nearest(contour: np.ndarray | None, means: dict[int, np.ndarray]) -> int | None:
    """Return the tone whose mean contour is nearest, or None if there is no contour."""
    return None if contour is None else min(means, key=lambda t: np.sum((means[t] - contour) ** 2))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--domains", nargs="+", default=["forex", "stocks"])
    parser.add_argument("--lang", nargs="+", default=["cmn", "yue"])
    parser.add_argument("--replies", type=int, default=100)
    parser.add_argument("--seed", type=int, default=SEED)
    parser.add_argument(
        "--all-frames",
        action="store_true",
        help="use all the voiced frames, even in the onset, and not just the longest run",
    )
    options = parser.parse_args()
    for lang in options.lang:
        for domain in options.domains:
            voice = load_pipeline(domain, lang=lang)
            replies = islice(random_replies(voice.bank.grammar, options.seed), options.replies)
            spoken = (voice.speak(utterance) for utterance, _ in replies)
            found = [each for speech in spoken for each in contours(speech, options.all_frames)]
            means = {
                tone: np.mean([c for t, c in found if t == tone and c is not None], axis=0)
                for tone in {tone for tone, _ in found}
            }
            heard = ((tone, nearest(contour, means)) for tone, contour in found)
            wrong = Counter(f"{tone}>{other}" for tone, other in heard if other != tone)
            share = 1 - wrong.total() / len(found)
            print(f"{domain} {lang}: {share:.1%} of {len(found)} syllables", wrong.most_common(6))


if __name__ == "__main__":
    main()
