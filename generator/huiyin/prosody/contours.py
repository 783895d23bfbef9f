"""A syllable's pitch contour as four discrete Legendre coefficients (Chen et al. 2005, II.A)."""

import numpy as np

from huiyin.audio.spectra import Track

POINTS = 17
"""The number of points in a contour. They are evenly spaced over the syllable's voiced part."""
PLACES = np.linspace(0, 1, POINTS)
"""The position of each point, from 0 to 1."""


def _basis() -> Track:
    """Return 1, x, x² and x³ made orthogonal, each with a mean square of 1 and a positive end."""
    columns, _ = np.linalg.qr(np.vander(PLACES, 4, increasing=True))
    return np.asarray((columns * np.sign(columns[-1])).T * np.sqrt(POINTS))


BASIS = _basis()
"""(4, POINTS): the discrete Legendre polynomials."""


def coefficients_of(contours: Track) -> Track:
    """Convert contours, (..., POINTS), to coefficients, (..., 4): the mean, then the shape."""
    return contours @ BASIS.T / POINTS


def contours_of(coefficients: Track) -> Track:
    """Convert coefficients, (..., 4), to contours, (..., POINTS)."""
    return coefficients @ BASIS
