"""The tests of significance in Fung's appendices, each with its 95% interval."""

import math
from collections.abc import Sequence
from statistics import fmean, stdev
from typing import NamedTuple

from scipy import stats

_CONFIDENCE = 0.95
ConfidenceInterval = tuple[float, float]


class Mean(NamedTuple):
    """A mean, and Student's test of whether it is zero (Fung 2001, figure 3.7)."""

    mean: float
    n: int
    interval: ConfidenceInterval | None = None
    """There is none for a single value."""
    t: float | None = None
    """Nor is there a test of values that are all the same."""
    p: float | None = None
    """Two-tailed."""


class Share(NamedTuple):
    """A share, and the binomial test of whether it is `chance` (appendices D, E and G)."""

    hits: int
    n: int
    share: float
    interval: ConfidenceInterval
    """Wilson's."""
    chance: float
    z: float
    p: float
    """One-tailed: that the share is above `chance`."""
    chi_square: float
    chi_square_p: float
    """With one degree of freedom, and two-tailed."""


def mean_of(values: Sequence[float]) -> Mean:
    """For the paired test, the values are the differences."""
    if len(values) < 2:
        return Mean(fmean(values), len(values))
    return t_test(fmean(values), stdev(values), len(values))


def t_test(mean: float, deviation: float, n: int) -> Mean:
    error = deviation / math.sqrt(n)
    reach = float(stats.t.ppf((1 + _CONFIDENCE) / 2, n - 1)) * error
    interval = mean - reach, mean + reach
    if math.isclose(deviation, 0, abs_tol=1e-9):
        return Mean(mean, n, interval)
    return Mean(mean, n, interval, mean / error, float(2 * stats.t.sf(abs(mean / error), n - 1)))


def z_test(hits: int, misses: int, chance: float = 0.5) -> Share | None:
    """There is nothing to test if there are neither."""
    if not (n := hits + misses):
        return None
    z = (hits - n * chance) / math.sqrt(n * chance * (1 - chance))
    low, high = stats.binomtest(hits, n).proportion_ci(_CONFIDENCE, "wilson")
    square, square_p = stats.chisquare([hits, misses], [n * chance, n * (1 - chance)])
    interval, p = (float(low), float(high)), float(stats.norm.sf(z))
    return Share(hits, n, hits / n, interval, chance, z, p, float(square), float(square_p))
