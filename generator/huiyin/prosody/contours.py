"""A syllable's pitch contour as four discrete Legendre coefficients (Chen et al. 2005, II.A)."""

import numpy as np

from huiyin.audio.spectra import Track

POINTS = 17
"""Every contour is resampled to so many, evenly over the voiced part."""
PLACES = np.linspace(0, 1, POINTS)


def _basis() -> Track:
    """Make 1, x, x² and x³ orthogonal, each with a mean square of one and a rising end."""
    columns, _ = np.linalg.qr(np.vander(PLACES, 4, increasing=True))
    return np.asarray((columns * np.sign(columns[-1])).T * np.sqrt(POINTS))


BASIS = _basis()


def coefficients_of(contours: Track) -> Track:
    """From (..., POINTS) to (..., 4): the mean, and then the shape."""
    return contours @ BASIS.T / POINTS


def contours_of(coefficients: Track) -> Track:
    return coefficients @ BASIS
