"""The acoustic model: a Gaussian for each state, with one shared covariance."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from huiyin.audio.spectra import Track
from huiyin.recording.aligner.states import ANY_SPEECH, SILENCE, HmmState

_PRIOR_FRAMES = 40
"""The weight, in frames, of the broader class's mean as a prior for a narrower class's mean."""
_RIVAL_DEPTH = 4
"""The narrowest class depth in `best_of_speech`. Deeper classes number thousands and add little."""
_UNKNOWN_WORD_COST = 4.0
"""How far below the best state an unknown word scores, in log likelihood per frame.

Without this cost, an unknown word would take the frames of the known words beside it.
"""


class FrameSums(NamedTuple):
    """The number of frames aligned to a state, and the sum of their features."""

    frames: int
    total: Track


@dataclass(frozen=True, eq=False)
class AcousticModel:
    """Gaussians over feature vectors. An unseen state backs off to a broader class."""

    means: Mapping[HmmState, Track]
    """The mean features of every class seen in training, broad or narrow."""
    precision: Track
    """The inverse of the shared covariance matrix."""

    def scores(self, states: Sequence[HmmState], features: Track) -> Track:
        """Return log likelihoods of shape (states, frames), minus a term common to all states."""
        scores = self.scores_of(np.array([self.mean(state) for state in states]), features)
        if ANY_SPEECH in states:
            scores[states.index(ANY_SPEECH)] = self.best_of_speech(features) - _UNKNOWN_WORD_COST
        return scores

    def best_of_speech(self, features: Track) -> Track:
        """Return each frame's best score in any state other than silence."""
        blocks = np.array_split(features, len(features) // 2000 + 1)
        return np.concatenate(
            [self.scores_of(self._speech_means, block).max(axis=0) for block in blocks]
        )

    @cached_property
    def _speech_means(self) -> Track:
        rivals = (state for state in self.means if state != SILENCE and len(state) <= _RIVAL_DEPTH)
        return np.array([self.means[state] for state in rivals])

    def class_of(self, state: HmmState) -> HmmState:
        """Return the narrowest class of a state that was seen in training."""
        return state if state in self.means else self.class_of(state[:-1])

    def mean(self, state: HmmState) -> Track:
        return self.means[self.class_of(state)]

    def scores_of(self, means: Track, features: Track) -> Track:
        """Return scores as `scores` does, for Gaussians with the given rows of `means`."""
        weights = means @ self.precision
        scores: Track = weights @ features.T
        scores -= np.sum(weights * means, axis=1, keepdims=True) / 2
        return scores


def fit_model(sums: Mapping[HmmState, FrameSums], scatter: Track, *, depth: int) -> AcousticModel:
    """Estimate means for classes down to `depth`. `scatter` is the frames' summed outer product.

    Each mean is smoothed towards its broader class's mean, so twenty takes can train a model:
    a final that occurs only once stays close to its vowel.
    """
    pooled: dict[HmmState, FrameSums] = {}
    for state, state_sums in sums.items():
        for length in range(min(depth, len(state)) + 1):
            frames, total = pooled.get(state[:length], (0, 0.0))
            pooled[state[:length]] = FrameSums(frames + state_sums.frames, total + state_sums.total)
    means: dict[HmmState, Track] = {(): pooled[()].total / pooled[()].frames}
    for state in sorted(pooled, key=len)[1:]:
        frames, total = pooled[state]
        means[state] = (total + _PRIOR_FRAMES * means[state[:-1]]) / (frames + _PRIOR_FRAMES)

    centres = np.array([means[state[:depth]] for state in sums])
    counts, totals = map(np.array, zip(*sums.values(), strict=True))
    crossed = totals.T @ centres
    covariance = (scatter - crossed - crossed.T + (centres.T * counts) @ centres) / counts.sum()
    # Shrink halfway to the diagonal, because a little speech estimates correlations poorly.
    covariance = (covariance + np.diag(covariance.diagonal() + 1e-6)) / 2
    return AcousticModel(means, np.linalg.inv(covariance).astype(np.float64))
