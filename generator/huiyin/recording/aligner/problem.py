"""A take, ready to be aligned."""

from dataclasses import dataclass
from functools import cached_property
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from huiyin.audio.sound import Sound
from huiyin.audio.spectra import FRAMES_A_SECOND, RATE, Track, emphasised, is_loud, levels
from huiyin.audio.spectrograms import deltas, mfccs
from huiyin.errors import HuiyinError
from huiyin.language import Dialect
from huiyin.recording.aligner.model import AcousticModel
from huiyin.recording.aligner.states import SILENCE, HmmState, Link, chain_of
from huiyin.recording.takes import BadTakeError
from huiyin.recording.transcript import Transcript

_LONGEST_SECONDS = 180
"""The search keeps a byte for each frame and link, so its memory grows with the square of this."""


@dataclass(frozen=True, eq=False)
class AlignerInput:
    transcript: Transcript
    chain: list[Link]
    rate: int
    seconds: float
    features: Track
    level: Track
    is_speech: NDArray[np.bool_]

    @cached_property
    def states(self) -> list[HmmState]:
        return list(dict.fromkeys(link.state for link in self.chain))

    @cached_property
    def rows(self) -> list[int]:
        """Each link's place in `states`."""
        row_of = {state: row for row, state in enumerate(self.states)}
        return [row_of[link.state] for link in self.chain]

    def scores(self, model: AcousticModel) -> Track:
        """Return log likelihoods of shape (states, frames).

        Silence may also be like this take's own background. In a take that is noisier than the
        rest, it would otherwise pass for a fricative.
        """
        scores = model.scores(self.states, self.features)
        row = self.states.index(SILENCE)
        scores[row] = np.maximum(scores[row], model.scores_of(self._background, self.features))
        return scores

    @cached_property
    def _background(self) -> Track:
        """The usual features of the quieter half of what is not speech, as one row."""
        rest = self.level[self.level <= self.level[self.is_speech].min()]
        quiet = self.features[self.level <= np.median(rest)]
        return np.asarray(np.median(quiet, axis=0, keepdims=True))

    @cached_property
    def firsts(self) -> list[int]:
        """The first link of each silence and item, and the end. Item `n` is at `2n + 1`."""
        groups = groupby(range(len(self.chain)), lambda link: self.chain[link].item)
        return [*(next(links) for _, links in groups), len(self.chain)]


def check_length(seconds: float) -> None:
    if seconds > _LONGEST_SECONDS:
        raise HuiyinError(f"it lasts over {_LONGEST_SECONDS} s. Split it into sentences.")


def aligner_input(sound: Sound, transcript: Transcript, dialect: Dialect) -> AlignerInput:
    check_length(sound.seconds)
    chain = chain_of(transcript, dialect)
    if sound.seconds * FRAMES_A_SECOND <= sum(x.fewest_frames for x in chain if x.cost is None):
        raise BadTakeError(f"it lasts {sound.seconds:.2f} s, which is too short for its text.")
    samples = sound.at_rate(RATE)
    level = levels(emphasised(samples), seconds=0.03)
    is_speech = is_loud(level)
    cepstra = mfccs(samples)
    cepstra -= cepstra[is_speech].mean(axis=0)  # This takes out the gain and the microphone.
    features = np.hstack([cepstra, first := deltas(cepstra), deltas(first)])
    return AlignerInput(transcript, chain, sound.rate, sound.seconds, features, level, is_speech)
