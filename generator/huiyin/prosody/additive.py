"""An additive model with a hidden state, trained by EM (Chen, Lai and Wang 2005, II.C and II.D).

An observation is a mean, plus an effect for each factor, plus the effect of a hidden state, plus
Gaussian noise. The states are equally likely. The M step solves for all the effects at once.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from huiyin.audio.spectra import Track

_MOST_ROUNDS = 60
_LEAST_GAIN = 1e-5
"""EM stops when a round raises the log likelihood per observation by less than this."""
_LEAST_VARIANCE = 1e-4


class Additive(NamedTuple):
    """A fitted additive model."""

    mean: Track
    effects: list[Track]
    """For each factor, (values, columns). Its effects sum to zero over the data (equation 11)."""
    states: Track
    """(states, columns): each state's effect, in descending order of the first column."""
    covariance: Track
    """(columns, columns): the covariance of the noise."""
    posteriors: Track
    """(observations, states): the posterior probability of each state."""
    likelihoods: list[float]
    """The total log likelihood in each round."""


def fit_additive(
    observed: Track, factors: Sequence[np.ndarray], sizes: Sequence[int], states: int
) -> Additive:
    """Fit a model with `states` hidden states to `observed`, which is (observations, columns).

    `factors[i]` gives each observation's value of factor i, an integer below `sizes[i]`.
    """
    from scipy.special import logsumexp
    from sklearn.cluster import KMeans

    design = np.hstack([np.eye(size)[values] for values, size in zip(factors, sizes, strict=True)])
    pseudoinverse = np.linalg.pinv(design.T @ design, rcond=1e-10, hermitian=True) @ design.T
    residuals = observed - design @ (pseudoinverse @ observed)
    clusters = KMeans(states, n_init=3, random_state=0).fit_predict(residuals)
    posteriors, likelihoods = np.eye(states)[clusters], list[float]()
    while len(likelihoods) < _MOST_ROUNDS:
        # M step: solve for the states' effects with the factors projected out, then for the rest.
        overlap = design.T @ posteriors
        gram = np.diag(posteriors.sum(axis=0)) - overlap.T @ (pseudoinverse @ posteriors)
        offsets = np.linalg.lstsq(gram, posteriors.T @ residuals, rcond=1e-10)[0]
        weights = pseudoinverse @ (observed - posteriors @ offsets)
        errors = (observed - design @ weights)[:, None] - offsets
        covariance = _floored(
            np.tensordot(errors * posteriors[..., None], errors, ([0, 1], [0, 1])) / len(observed)
        )
        # E step: find each state's posterior probability.
        log_joint = -np.sum(errors @ np.linalg.inv(covariance) * errors, axis=2) / 2
        log_joint -= np.linalg.slogdet(2 * np.pi * covariance)[1] / 2 + np.log(states)
        totals = logsumexp(log_joint, axis=1, keepdims=True)
        posteriors = np.exp(log_joint - totals)
        likelihoods.append(float(totals.sum()))
        if len(likelihoods) > 1 and likelihoods[-1] - likelihoods[-2] < _LEAST_GAIN * len(observed):
            break

    # Centre the effects, and move their means into the model's. An unseen value has no effect.
    effects = np.split(weights, np.cumsum(sizes)[:-1])
    centres = [effect[values].mean(axis=0) for effect, values in zip(effects, factors, strict=True)]
    seen = [np.bincount(v, minlength=n)[:, None] > 0 for v, n in zip(factors, sizes, strict=True)]
    centred = [(e - centre) * s for e, centre, s in zip(effects, centres, seen, strict=True)]
    mean_offset, order = posteriors.mean(axis=0) @ offsets, np.argsort(-offsets[:, 0])
    mean = np.sum(centres, axis=0) + mean_offset
    return Additive(
        mean, centred, offsets[order] - mean_offset, covariance, posteriors[:, order], likelihoods
    )


def _floored(covariance: Track) -> Track:
    """Return a covariance matrix with each eigenvalue raised to at least `_LEAST_VARIANCE`."""
    variances, axes = np.linalg.eigh(covariance)
    return np.asarray(axes * variances.clip(_LEAST_VARIANCE) @ axes.T)
