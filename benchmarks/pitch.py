"""Compare our pitch tracker with Praat's, on the first 8 seconds of a dozen takes of a corpus."""

import argparse
from pathlib import Path

import numpy as np
import parselmouth

from huiyin.audio.pitch import PITCHES_A_SECOND, semitones, steady_pitch
from huiyin.audio.sound import Sound, read_sound
from huiyin.recording.folder import sound_paths

TAKES, SECONDS = 12, 8


def both_tracks(path: Path) -> np.ndarray:
    """Return our pitch and Praat's in semitones, as (2, frames). NaN is unvoiced."""
    whole = read_sound(path)
    ours = steady_pitch(sound := Sound(whole.samples[: SECONDS * whole.rate], whole.rate))
    praat = parselmouth.Sound(sound.samples, sound.rate).to_pitch(0.005, 60, 600)
    hertz = np.pad(praat.selected_array["frequency"], 1)
    times = (np.arange(len(ours)) + 0.5) / PITCHES_A_SECOND
    theirs = hertz.take(1 + np.rint((times - praat.x1) / praat.dx).astype(int), mode="clip")
    return np.array([ours, semitones(np.where(theirs > 0, theirs, np.nan))])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpora", type=Path, nargs="+")
    for corpus in parser.parse_args().corpora:
        paths = sorted(sound_paths(corpus).values())
        ours, theirs = np.hstack([*map(both_tracks, paths[:: -(-len(paths) // TAKES)])])
        voiced = np.count_nonzero(~np.isnan(theirs))
        agreed = np.count_nonzero(np.abs(ours - theirs) < 1) / voiced
        extra = np.count_nonzero(np.isnan(theirs) & ~np.isnan(ours)) / voiced
        print(f"{corpus.name}: {agreed:.1%} within a semitone; {extra:.1%} more frames are voiced")


if __name__ == "__main__":
    main()
