"""The acoustic model: a Gaussian for each state, all with one covariance."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from huiyin.audio.spectra import Track
from huiyin.recording.aligner.states import ANY_SPEECH, SILENCE, HmmState

_PRIOR_FRAMES = 40
"""A class's mean starts from that of the broader class, with the weight of this many frames."""
_RIVAL_DEPTH = 4
"""The narrowest classes are thousands, and trying each on every frame would add little."""
_GUESS_COST = 4.0
"""How far under the best state an unknown word scores, so that known ones keep their frames."""


class FrameSums(NamedTuple):
    """Some frames of one state."""

    frames: int
    total: Track


@dataclass(frozen=True, eq=False)
class AcousticModel:
    means: Mapping[HmmState, Track]
    """Of every class that has been heard, broad or narrow."""
    precision: Track

    def scores(self, states: Sequence[HmmState], features: Track) -> Track:
        """Return log likelihoods of shape (states, frames), less a term common to all states."""
        scores = self.scores_of(np.array([self._mean(state) for state in states]), features)
        if ANY_SPEECH in states:
            scores[states.index(ANY_SPEECH)] = self.best_of_speech(features) - _GUESS_COST
        return scores

    def best_of_speech(self, features: Track) -> Track:
        """Return each frame's score in whichever state but silence suits it best."""
        blocks = np.array_split(features, len(features) // 2000 + 1)
        return np.concatenate([self.scores_of(self._speech, block).max(axis=0) for block in blocks])

    @cached_property
    def _speech(self) -> Track:
        rivals = (state for state in self.means if state != SILENCE and len(state) <= _RIVAL_DEPTH)
        return np.array([self.means[state] for state in rivals])

    def _mean(self, state: HmmState) -> Track:
        return self.means[state] if state in self.means else self._mean(state[:-1])

    def scores_of(self, means: Track, features: Track) -> Track:
        weights = means @ self.precision
        scores: Track = weights @ features.T
        scores -= np.sum(weights * means, axis=1, keepdims=True) / 2
        return scores


def fit_model(
    tallies: Mapping[HmmState, FrameSums], scatter: Track, *, depth: int
) -> AcousticModel:
    """Estimate means for classes down to `depth`. `scatter` is the frames' summed outer product.

    Each mean leans on that of its broader class, which is what lets twenty takes train a model:
    a final that was heard once is much like its vowel.
    """
    pooled: dict[HmmState, FrameSums] = {}
    for state, tally in tallies.items():
        for length in range(min(depth, len(state)) + 1):
            frames, total = pooled.get(state[:length], (0, 0.0))
            pooled[state[:length]] = FrameSums(frames + tally.frames, total + tally.total)
    found: dict[HmmState, Track] = {(): pooled[()].total / pooled[()].frames}
    for state in sorted(pooled, key=len)[1:]:
        frames, total = pooled[state]
        found[state] = (total + _PRIOR_FRAMES * found[state[:-1]]) / (frames + _PRIOR_FRAMES)

    centres = np.array([found[state[:depth]] for state in tallies])
    counts, totals = map(np.array, zip(*tallies.values(), strict=True))
    crossed = totals.T @ centres
    covariance = (scatter - crossed - crossed.T + (centres.T * counts) @ centres) / counts.sum()
    # Halfway to its diagonal, since little speech gives its correlations poorly.
    covariance = (covariance + np.diag(covariance.diagonal() + 1e-6)) / 2
    return AcousticModel(found, np.linalg.inv(covariance).astype(np.float64))
