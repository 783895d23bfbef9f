"""Measure how close PSOLA brings a person's syllables to their target pitch, using Praat."""

import argparse
from pathlib import Path
from random import Random

import numpy as np
import parselmouth

from huiyin.audio.joins import Excerpt, margin, window
from huiyin.audio.sound import read_sound
from huiyin.language import dialect_named
from huiyin.recording.review import review_folder
from huiyin.synthesis.selection.retuning import retuned
from huiyin.synthesis.selection.runs import Retuning

SYLLABLES = 300
TOLERANCE_SEMITONES = 0.3


def praat_pitch(samples: np.ndarray, rate: int) -> np.ndarray:
    """Return the pitch in semitones at 40 evenly spaced times, with NaN where it is unvoiced."""
    track = parselmouth.Sound(np.pad(samples, rate // 20), rate).to_pitch(0.005, 60, 700)
    times = 0.05 + np.linspace(0, len(samples) / rate, 40)
    return 12 * np.log2([track.get_value_at_time(time) for time in times])


def errors(excerpt: Excerpt, rate: int) -> dict[str, float]:
    """Return the median error in semitones over a syllable's voiced frames, for each change.

    The result is empty if too little of the syllable is voiced.
    """
    before, seconds = praat_pitch(excerpt.samples, rate), (excerpt.stop - excerpt.start) / rate
    if np.sum(~np.isnan(before)) < 10:
        return {}
    level = float(np.nanmedian(before))
    changes = {f"{n:+} semitones": (Retuning(n), before + n) for n in (-6, -3, 3, 6)}
    changes |= {f"speed {n}": (Retuning(0, seconds=seconds / n), before) for n in (0.7, 1.4)}
    changes["a level contour"] = (Retuning(0, (level, 0, 0, 0)), level)
    differences = {
        name: np.abs(praat_pitch(retuned(excerpt, retuning, rate).samples, rate) - target)
        for name, (retuning, target) in changes.items()
    }
    return {n: np.inf if np.isnan(e).all() else np.nanmedian(e) for n, e in differences.items()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--lang", type=dialect_named, default="cmn")
    options = parser.parse_args()
    recordings = review_folder(options.corpus, options.lang).faults
    labels = [(r, label) for r in recordings for label in r.labels if label.syllable]
    results = []
    for recording, (_, start, stop) in Random(2026).sample(labels, SYLLABLES):
        sound = read_sound(recording.path)
        samples = window(sound.samples, start - (room := margin(sound.rate)), stop + room)
        results.append(errors(Excerpt(samples, room, len(samples) - room), sound.rate))
    results = list(filter(None, results))
    print(f"{len(results)} voiced syllables")
    for name in results[0]:
        found = np.array([each[name] for each in results])
        print(
            f"{name:16} median {np.median(found):.2f}, "
            f"within {TOLERANCE_SEMITONES}: {np.mean(found <= TOLERANCE_SEMITONES):.1%}"
        )


if __name__ == "__main__":
    main()
