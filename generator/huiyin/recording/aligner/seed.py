"""An acoustic model to start from, where a speaker has too few labelled takes, or none.

It is trained on the shipped synthetic voice, so nothing is downloaded.
"""

from functools import cache, partial
from random import Random

import numpy as np

from huiyin.audio.codecs import decode
from huiyin.audio.sound import Sound
from huiyin.audio.spectra import RATE
from huiyin.language import Dialect
from huiyin.language.syllable import Syllable
from huiyin.progress import in_parallel
from huiyin.recording.aligner.inputs import AlignerInput, aligner_input
from huiyin.recording.aligner.model import AcousticModel
from huiyin.recording.aligner.training import train
from huiyin.recording.cache import cached, digest
from huiyin.recording.transcript import Transcript
from huiyin.synthesis.loading import general_bank
from huiyin.wavebank.bank import Clip

_CLIPS_IN_A_TAKE = 8
_SPEEDS = (0.8, 0.9, 1.0)
"""The speeds at which the takes are played. A slower one has the formants of a larger speaker."""


def seed_model(dialect: Dialect, rate: int) -> AcousticModel:
    """Return a model of the voice `general`, as it would sound if recorded at `rate` Hz."""
    clips, rate = _clips(dialect), min(rate, RATE)

    def compute() -> AcousticModel:
        takes = range(len(clips) // _CLIPS_IN_A_TAKE)
        return train(list(in_parallel(partial(_take, dialect, rate), takes)))

    return cached(("seed", rate, digest(b"".join(clip.audio for clip in clips))), compute)


def toneless_syllables(dialect: Dialect) -> list[Syllable]:
    """Return each of the dialect's syllables, in one of its tones."""
    said = (syllable for clip in _clips(dialect) for syllable in clip.variant.unit.syllables)
    return list({syllable[:2]: syllable for syllable in said}.values())


@cache
def _clips(dialect: Dialect) -> list[Clip]:
    """Return a clip of each toneless syllable, in a random order that is always the same."""
    clips = general_bank(dialect).clips
    shuffled = Random(0).sample(clips, len(clips))
    return list({tuple(s[:2] for s in c.variant.unit.syllables): c for c in shuffled}.values())


def _take(dialect: Dialect, rate: int, number: int) -> AlignerInput:
    """Join a few clips into a take at `rate` Hz. Each `number` has other clips."""
    clips = _clips(dialect)[number * _CLIPS_IN_A_TAKE :][:_CLIPS_IN_A_TAKE]
    own_rate = general_bank(dialect).rate
    speech = np.concatenate([decode(clip.audio)[clip.cuts[0] : clip.cuts[-1]] for clip in clips])
    slowed = Sound(np.pad(speech, own_rate // 4), round(own_rate * _SPEEDS[number % len(_SPEEDS)]))
    syllables = tuple(each for clip in clips for each in clip.variant.unit.syllables)
    return aligner_input(
        Sound(slowed.at_rate(rate), rate), Transcript(syllables, frozenset()), dialect
    )
