"""An additive model with a hidden state, trained by EM (Chen, Lai and Wang 2005, II.C and II.D).

An observation is a mean, plus an effect for each factor, plus that of one of some equally likely
states, plus Gaussian noise. The M step solves for all the effects at once.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from huiyin.audio.spectra import Track

_MOST_ROUNDS = 60
_LEAST_GAIN = 1e-5
"""In log likelihood for each observation."""
_LEAST_VARIANCE = 1e-4


class Additive(NamedTuple):
    mean: Track
    effects: list[Track]
    """Of each factor's values. Over the data, each factor's add up to zero (equation 11)."""
    states: Track
    """The effect of each, from the highest first column to the lowest."""
    covariance: Track
    chances: Track
    """Of each state, for each observation."""
    likelihoods: list[float]
    """The total log likelihood in each round."""


def fit_additive(
    observed: Track, factors: Sequence[np.ndarray], sizes: Sequence[int], states: int
) -> Additive:
    """`observed` is (count, columns). Each factor has a value below its size for each row."""
    from scipy.special import logsumexp
    from sklearn.cluster import KMeans

    design = np.hstack([np.eye(size)[values] for values, size in zip(factors, sizes, strict=True)])
    inverse = np.linalg.pinv(design.T @ design, rcond=1e-10, hermitian=True) @ design.T
    residuals = observed - design @ (inverse @ observed)
    nearest = KMeans(states, n_init=3, random_state=0).fit_predict(residuals)
    chances, likelihoods = np.eye(states)[nearest], list[float]()
    while len(likelihoods) < _MOST_ROUNDS:
        # What the factors can't explain of the states and of the data fixes the states' effects.
        overlap = design.T @ chances
        gram = np.diag(chances.sum(axis=0)) - overlap.T @ (inverse @ chances)
        offsets = np.linalg.lstsq(gram, chances.T @ residuals, rcond=1e-10)[0]
        weights = inverse @ (observed - chances @ offsets)
        errors = (observed - design @ weights)[:, None] - offsets
        covariance = _floored(
            np.tensordot(errors * chances[..., None], errors, ([0, 1], [0, 1])) / len(observed)
        )
        scores = -np.sum(errors @ np.linalg.inv(covariance) * errors, axis=2) / 2
        scores -= np.linalg.slogdet(2 * np.pi * covariance)[1] / 2 + np.log(states)
        totals = logsumexp(scores, axis=1, keepdims=True)
        chances = np.exp(scores - totals)
        likelihoods.append(float(totals.sum()))
        if len(likelihoods) > 1 and likelihoods[-1] - likelihoods[-2] < _LEAST_GAIN * len(observed):
            break

    effects = np.split(weights, np.cumsum(sizes)[:-1])
    centres = [effect[values].mean(axis=0) for effect, values in zip(effects, factors, strict=True)]
    seen = [np.bincount(v, minlength=n)[:, None] > 0 for v, n in zip(factors, sizes, strict=True)]
    centred = [(e - centre) * s for e, centre, s in zip(effects, centres, seen, strict=True)]
    middle, order = chances.mean(axis=0) @ offsets, np.argsort(-offsets[:, 0])
    mean = np.sum(centres, axis=0) + middle
    return Additive(
        mean, centred, offsets[order] - middle, covariance, chances[:, order], likelihoods
    )


def _floored(covariance: Track) -> Track:
    variances, axes = np.linalg.eigh(covariance)
    return np.asarray(axes * variances.clip(_LEAST_VARIANCE) @ axes.T)
