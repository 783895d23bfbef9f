"""An acoustic model to start from, where a speaker has too few labelled takes, or none.

It is trained on the shipped synthetic voice, so nothing is downloaded.
"""

from collections import defaultdict
from functools import cache, partial
from random import Random

import numpy as np

from huiyin.audio import Samples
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
_CLIPS_OF_A_SYLLABLE, _CLIPS_OF_A_DIGIT = 3, 10
"""How many clips are chosen for a syllable. A digit gets more, for the check of misread digits."""
_SPEEDS = (0.8, 0.9, 1.0)
"""The speeds at which the takes are played. A slower one has the formants of a larger speaker."""
_REVERBERATION_SECONDS = 0.2
"""The time in which a room's echoes fall by 60 dB."""
_ECHO_GAINS = (0.05, 0.4)
"""The least and the most amplitude of a room's echoes, relative to the direct sound's."""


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
    """Return a few clips of each toneless syllable, in a random order that is always the same.

    Clips with fewer syllables are preferred. More speech would make training longer, and the model
    no better.
    """
    clips = general_bank(dialect).recorded
    digits = {each[:2] for digit in "0123456789" for each in dialect.term_syllables(digit)}
    shuffled = Random(0).sample(clips, len(clips))
    kept: dict[object, list[int]] = defaultdict(list)
    for number, clip in sorted(enumerate(shuffled), key=lambda c: len(c[1].variant.unit.syllables)):
        for sound in (syllable[:2] for syllable in clip.variant.unit.syllables):
            if len(kept[sound]) < (_CLIPS_OF_A_DIGIT if sound in digits else _CLIPS_OF_A_SYLLABLE):
                kept[sound].append(number)
    return [shuffled[number] for number in sorted(set().union(*kept.values()))]


def _take(dialect: Dialect, rate: int, number: int) -> AlignerInput:
    """Join a few clips into a take at `rate` Hz. Each `number` has other clips."""
    clips = _clips(dialect)[number * _CLIPS_IN_A_TAKE :][:_CLIPS_IN_A_TAKE]
    own_rate = general_bank(dialect).rate
    speech = np.concatenate([decode(clip.audio)[clip.cuts[0] : clip.cuts[-1]] for clip in clips])
    heard = _in_a_room(np.pad(speech, own_rate // 4), own_rate, np.random.default_rng(number))
    slowed = Sound(heard, round(own_rate * _SPEEDS[number % len(_SPEEDS)]))
    syllables = tuple(each for clip in clips for each in clip.variant.unit.syllables)
    return aligner_input(
        Sound(slowed.at_rate(rate), rate), Transcript(syllables, frozenset()), dialect
    )


def _in_a_room(samples: Samples, rate: int, chance: np.random.Generator) -> Samples:
    """Add the echoes of a random small room. People's takes have echoes, and `general` has none."""
    from scipy.signal import fftconvolve

    length = round(_REVERBERATION_SECONDS * rate)
    response = chance.normal(size=length) * np.logspace(0, -3, length)
    response *= chance.uniform(*_ECHO_GAINS) / np.linalg.norm(response)
    response[0] = 1
    return np.asarray(fftconvolve(samples, response)[: len(samples)], np.float32)
