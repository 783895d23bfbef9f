"""The significance tests in the appendices of Fung 2001, each with a 95% confidence interval."""

import math
from collections.abc import Sequence
from statistics import fmean, stdev
from typing import NamedTuple

from scipy import stats

_CONFIDENCE = 0.95
ConfidenceInterval = tuple[float, float]


class Mean(NamedTuple):
    """A mean, and Student's t-test of whether it is zero (Fung 2001, figure 3.7)."""

    mean: float
    n: int
    interval: ConfidenceInterval | None = None
    """The 95% confidence interval, or `None` if there is only one value."""
    t: float | None = None
    """The t statistic, or `None` if there is only one value or all the values are equal."""
    p: float | None = None
    """The two-tailed p-value, or `None` if `t` is."""


class Share(NamedTuple):
    """A proportion, and the z-test of whether it is `chance` (Fung 2001, appendices D, E and G)."""

    hits: int
    n: int
    share: float
    interval: ConfidenceInterval
    """The 95% Wilson score interval."""
    chance: float
    z: float
    p: float
    """The one-tailed p-value for the share being above `chance`."""
    chi_square: float
    chi_square_p: float
    """The two-tailed p-value of `chi_square`, which has one degree of freedom."""


def mean_of(values: Sequence[float]) -> Mean:
    """Return the mean of the values with its t-test. For a paired test, pass the differences."""
    if len(values) < 2:
        return Mean(fmean(values), len(values))
    return t_test(fmean(values), stdev(values), len(values))


def t_test(mean: float, deviation: float, n: int) -> Mean:
    """Run a one-sample t-test, given the mean and sample standard deviation of `n` values."""
    error = deviation / math.sqrt(n)
    half_width = float(stats.t.ppf((1 + _CONFIDENCE) / 2, n - 1)) * error
    interval = mean - half_width, mean + half_width
    if math.isclose(deviation, 0, abs_tol=1e-9):
        return Mean(mean, n, interval)
    return Mean(mean, n, interval, mean / error, float(2 * stats.t.sf(abs(mean / error), n - 1)))


def z_test(hits: int, misses: int, chance: float = 0.5) -> Share | None:
    """Test the share of hits against `chance`. Return `None` if there are no hits or misses."""
    if not (n := hits + misses):
        return None
    z = (hits - n * chance) / math.sqrt(n * chance * (1 - chance))
    low, high = stats.binomtest(hits, n).proportion_ci(_CONFIDENCE, "wilson")
    square, square_p = stats.chisquare([hits, misses], [n * chance, n * (1 - chance)])
    interval, p = (float(low), float(high)), float(stats.norm.sf(z))
    return Share(hits, n, hits / n, interval, chance, z, p, float(square), float(square_p))
