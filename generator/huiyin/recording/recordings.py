"""Labelled recordings, checked and divided into stretches between pauses."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate, pairwise
from pathlib import Path

import numpy as np

from huiyin.audio.energy import energy_gain, mean_power
from huiyin.audio.sound import read_sound
from huiyin.errors import HuiyinError
from huiyin.language import Dialect
from huiyin.language.utterance import EDGE, Unit, Variant
from huiyin.recording.folder import SYNTHETIC
from huiyin.recording.labels import Label, read_labels
from huiyin.script.prompts import Prompt

_SHORTEST_PAUSE_SECONDS = 0.1
"""A shorter gap between two labels is a stop's closure, and belongs to the second."""
_OVERRUN_SECONDS = 0.05
_SILENT_POWER = 1e-8


@dataclass(frozen=True)
class Stretch:
    """Syllables said with no pause between."""

    variant: Variant
    cuts: tuple[int, ...]
    """The sample of the recording at which each syllable starts, and the last one stops."""


@dataclass(frozen=True)
class Recording:
    """All that a build needs to know of a recording before it cuts the sound."""

    id: str
    path: Path
    rate: int
    gain: float
    """The factor that normalises its energy."""
    stretches: tuple[Stretch, ...]
    synthetic: str | None
    """Its speaker, if that is synthetic."""


def read_recording(prompt: Prompt, path: Path, labels_path: Path, dialect: Dialect) -> Recording:
    sound = read_sound(path)
    labels = read_labels(labels_path, dialect, sound.rate)
    if labels[0].start < 0 or labels[-1].stop > len(sound.samples) + _OVERRUN_SECONDS * sound.rate:
        raise HuiyinError(
            f"{labels_path}: the labels run to {labels[-1].stop / sound.rate:.2f} s, "
            f"but {path.name} lasts {len(sound.samples) / sound.rate:.2f} s."
        )
    speech = np.concatenate([sound.samples[label.start : label.stop] for label in labels])
    if not len(speech) or mean_power(speech) < _SILENT_POWER:
        raise HuiyinError(f"{path}: the recording is silent where its labels are.")
    stretches = tuple(_stretches(labels, prompt.phrase_lengths(len(labels)), sound.rate))
    speaker = sound.comment.partition(";")[0] if sound.comment.startswith(SYNTHETIC) else None
    return Recording(prompt.id, path, sound.rate, energy_gain(speech), stretches, speaker)


def _stretches(
    labels: list[Label], phrase_lengths: tuple[int, ...], rate: int
) -> Iterator[Stretch]:
    """Break at every silence, and at the prompt's punctuation even if the speaker hurried on."""
    silences = (
        index
        for index, (before, after) in enumerate(pairwise(labels), start=1)
        if after.start - before.stop >= _SHORTEST_PAUSE_SECONDS * rate
    )
    for start, stop in pairwise(sorted({0, *accumulate(phrase_lengths), *silences})):
        run = labels[start:stop]
        unit = Unit(tuple(label.syllable for label in run), EDGE, EDGE)
        yield Stretch(Variant(unit, EDGE, EDGE), (run[0].start, *(label.stop for label in run)))
