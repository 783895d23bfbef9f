"""The aligner's input: a take's features, and the HMM states of its transcript."""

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
"""The longest take. The search keeps a byte per frame and link, so its memory is quadratic."""


@dataclass(frozen=True, eq=False)
class AlignerInput:
    """One take, ready to be aligned. Its arrays have a row for each 5 ms frame."""

    transcript: Transcript
    chain: list[Link]
    rate: int
    """The take's own sample rate, in Hz."""
    seconds: float
    features: Track
    """Mean-normalised MFCCs with their deltas and delta-deltas, shaped (frames, 39)."""
    level: Track
    """Each frame's level after pre-emphasis, in dBFS."""
    is_speech: NDArray[np.bool_]

    @cached_property
    def states(self) -> list[HmmState]:
        """The distinct states of the chain, in the order of the rows of `scores`."""
        return list(dict.fromkeys(link.state for link in self.chain))

    @cached_property
    def rows(self) -> list[int]:
        """The index in `states` of each link's state."""
        row_of = {state: row for row, state in enumerate(self.states)}
        return [row_of[link.state] for link in self.chain]

    def scores(self, model: AcousticModel) -> Track:
        """Return log likelihoods of shape (states, frames).

        Silence scores the better of the model's silence and this take's own background. Otherwise,
        the silence of an unusually noisy take would be mistaken for a fricative.
        """
        scores = model.scores(self.states, self.features)
        row = self.states.index(SILENCE)
        scores[row] = np.maximum(scores[row], model.scores_of(self._background, self.features))
        return scores

    @cached_property
    def _background(self) -> Track:
        """The median features of the quieter half of the non-speech frames, as one row."""
        non_speech = self.level[self.level <= self.level[self.is_speech].min()]
        quiet = self.features[self.level <= np.median(non_speech)]
        return np.asarray(np.median(quiet, axis=0, keepdims=True))

    @cached_property
    def first_links(self) -> list[int]:
        """The index of the first link of each silence and item, and then the chain's length.

        Silences and items alternate, so item `n` is at `2n + 1`.
        """
        groups = groupby(range(len(self.chain)), lambda link: self.chain[link].item)
        return [*(next(links) for _, links in groups), len(self.chain)]


def check_length(seconds: float) -> None:
    if seconds > _LONGEST_SECONDS:
        raise HuiyinError.tr(
            "the take lasts over {most} s. Split it with huiyin import.", most=_LONGEST_SECONDS
        )


def checked_chain(transcript: Transcript, seconds: float, dialect: Dialect) -> list[Link]:
    """Return a transcript's chain, or raise an error if a take this long can't be aligned to it."""
    check_length(seconds)
    chain = chain_of(transcript, dialect)
    if seconds * FRAMES_A_SECOND <= sum(link.fewest_frames for link in chain if link.cost is None):
        raise BadTakeError.tr(
            "the take lasts {seconds:.2f} s, which is too short for its text.", seconds=seconds
        )
    return chain


def aligner_input(sound: Sound, transcript: Transcript, dialect: Dialect) -> AlignerInput:
    chain = checked_chain(transcript, sound.seconds, dialect)
    cepstra, level = cepstra_and_level(sound)
    is_speech = is_loud(level)
    cepstra -= cepstra[is_speech].mean(axis=0)  # Remove the gain and the microphone's response.
    features = with_deltas(cepstra)
    return AlignerInput(transcript, chain, sound.rate, sound.seconds, features, level, is_speech)


def cepstra_and_level(sound: Sound) -> tuple[Track, Track]:
    """Return a sound's MFCCs, shaped (frames, 13), and its `AlignerInput.level`."""
    samples = sound.at_rate(RATE)
    return mfccs(samples), levels(emphasised(samples), seconds=0.03)


def with_deltas(cepstra: Track) -> Track:
    return np.hstack([cepstra, first := deltas(cepstra), deltas(first)])
