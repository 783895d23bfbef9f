"""The shape of a syllable, which is its spectrum and pitch over time, and how far apart two are."""

from collections.abc import Hashable, Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from huiyin.audio.pitch import PITCHES_A_SECOND
from huiyin.audio.sound import Sound
from huiyin.audio.spectra import FRAMES_A_SECOND, RATE, Track, mel_cepstra

_SLICES, _MAX_WARP = 12, 3
"""The equal slices that a syllable is divided into, and by how many of them one may lag another."""
_WARP_COST = 0.2
"""The cost of each slice by which the lag changes, in standard deviations."""
_RANGE_DB = 45
_CONTOUR_PLACES = np.linspace(0.1, 1, 6)
"""Where a contour is measured in a syllable's voiced part. Its start belongs to the last tone."""
_MIN_VOICED_FRAMES = 4
_MAX_SEMITONES = 4
"""The most that two contours count as differing, since a pitch track may be an octave out."""
_PRIOR_SYLLABLES = 10
"""In a take of this many syllables, half of its mean is put down to the microphone and the day."""
_DIAGONAL_SHARE, _OVERALL_SHARE = 0.2, 0.05
"""How much of the covariance is replaced by its diagonal, and how much of that of all is added."""
_ROWS_AT_ONCE = 128

Distances = NDArray[np.float32]


class Shapes(NamedTuple):
    """The shapes of some syllables, with a row for each."""

    cepstra: NDArray[np.floating]
    """(syllables, slices, 13): the mean mel cepstrum of each slice."""
    contours: NDArray[np.floating]
    """(syllables, points): the pitch in semitones, or NaN if too little is voiced."""

    def where(self, rows: Sequence[int] | NDArray[np.intp]) -> "Shapes":
        return Shapes(self.cepstra[rows], self.contours[rows])


def shapes_of(sound: Sound, pitch: Track, spans: Sequence[tuple[int, int]]) -> Shapes:
    """Measure a take's syllables. `pitch` is its track in semitones, and `spans` are in samples."""
    frames = mel_cepstra(sound.at_rate(RATE), floor_db=_RANGE_DB)
    seconds = np.array(spans) / sound.rate
    edges = np.linspace(seconds[:, 0], seconds[:, 1], _SLICES + 1, axis=1) * FRAMES_A_SECOND
    # A slice may end inside a frame, so its sum is read off the running total of the frames.
    totals = np.cumsum(np.pad(frames, ((1, 0), (0, 0))), axis=0)
    at_edges = np.stack([np.interp(edges, range(len(totals)), each) for each in totals.T], axis=2)
    cepstra = np.diff(at_edges, axis=1) / np.diff(edges, axis=1).clip(1e-6)[..., None]
    cepstra[..., 0] -= cepstra[..., 0].mean()  # This removes the gain.
    tracks = (pitch[start:stop] for start, stop in np.rint(seconds * PITCHES_A_SECOND).astype(int))
    return Shapes(cepstra.astype(np.float16), np.array(list(map(_contour, tracks)), np.float32))


def _contour(pitch: Track) -> Track:
    voiced = np.flatnonzero(~np.isnan(pitch))
    if len(voiced) < _MIN_VOICED_FRAMES:
        return np.full(len(_CONTOUR_PLACES), np.nan)
    places = voiced[0] + _CONTOUR_PLACES * (voiced[-1] - voiced[0])
    return np.asarray(np.interp(places, voiced, pitch[voiced]))


def evened(takes: Sequence[Shapes]) -> Shapes:
    """Join the shapes of one speaker's takes, less each take's own offset in spectrum and pitch."""
    cepstra = _without_offsets([take.cepstra for take in takes])
    contours = _without_offsets([take.contours[..., None] for take in takes])
    return Shapes(cepstra, contours[..., 0])


def _without_offsets(takes: Sequence[NDArray[np.floating]]) -> Track:
    """Join arrays of (syllables, times, measures), and move each one's mean towards that of all.

    The mean of a short take says more about its syllables than about its microphone, so it is
    moved less.
    """
    values = np.concatenate(takes, dtype=np.float64)
    lengths = [len(take) for take in takes]
    means = values.mean(axis=1)
    is_known = ~np.isnan(means)
    overall = np.nansum(means, axis=0) / is_known.sum(axis=0).clip(1)
    starts = np.cumsum([0, *lengths[:-1]])
    sums = np.add.reduceat(np.nan_to_num(means - overall), starts)
    offsets = sums / (np.add.reduceat(is_known.astype(int), starts) + _PRIOR_SYLLABLES)
    return np.asarray(values - np.repeat(offsets, lengths, axis=0)[:, None])


def whitened(shapes: Shapes, groups: Sequence[Hashable]) -> Shapes:
    """Rescale the cepstra, so that a unit is how much the takes of one group usually differ.

    What varies among the takes of one syllable then counts less than what tells syllables apart.
    """
    numbers = {group: number for number, group in enumerate(dict.fromkeys(groups))}
    group_of, size = np.array([numbers[group] for group in groups]), shapes.cepstra.shape[2]
    members = [shapes.cepstra[group_of == number] for number in numbers.values()]
    residuals = np.concatenate([each - each.mean(axis=0) for each in members]).reshape(-1, size)
    within = residuals.T @ residuals / (_SLICES * max(len(groups) - len(members), 1))
    within += _OVERALL_SHARE * np.cov(shapes.cepstra.reshape(-1, size).T) + 1e-3 * np.eye(size)
    within += _DIAGONAL_SHARE * (np.diag(within.diagonal()) - within)
    scale = np.linalg.cholesky(np.linalg.inv(within * size))
    return shapes._replace(cepstra=(shapes.cepstra @ scale).astype(np.float32))


def spectra_apart(shapes: Shapes, others: Shapes) -> Distances:
    """Return how far each whitened shape's spectrum is from that of each of `others`."""
    blocks = np.split(shapes.cepstra, range(_ROWS_AT_ONCE, len(shapes.cepstra), _ROWS_AT_ONCE))
    return np.concatenate([_warped(block, others.cepstra) for block in blocks], dtype=np.float32)


def semitones_apart(shapes: Shapes, others: Shapes) -> Distances:
    """Return the RMS difference between each contour and each of `others`, up to a limit.

    A syllable with no pitch, as in creak, is neither near another nor far from it.
    """
    own, theirs = shapes.contours, others.contours
    squares = np.add.outer((own**2).sum(axis=1), (theirs**2).sum(axis=1)) - 2 * own @ theirs.T
    semitones = np.sqrt(squares.clip(0) / own.shape[1]).clip(max=_MAX_SEMITONES)
    return np.asarray(np.nan_to_num(semitones, nan=_MAX_SEMITONES / 2), np.float32)


def _warped(cepstra: NDArray[np.floating], others: NDArray[np.floating]) -> NDArray[np.floating]:
    """Return the mean distance of slices under dynamic time warping, for all pairs at once.

    This is the symmetric form of Sakoe and Chiba 1978, with their adjustment window.
    """
    squares, other_squares = (cepstra**2).sum(axis=2), (others**2).sum(axis=2)
    above = {-1: np.zeros((len(cepstra), len(others)), np.float32)}
    for row in range(_SLICES):
        totals: dict[int, NDArray[np.float32]] = {}
        for column in range(max(row - _MAX_WARP, 0), min(row + _MAX_WARP + 1, _SLICES)):
            cost = -2 * cepstra[:, row] @ others[:, column].T
            cost += squares[:, row, None]
            cost += other_squares[:, column]
            cost = np.sqrt(np.abs(cost, out=cost), out=cost)
            ways = [above[column - 1] + cost] if column - 1 in above else []
            ways += [
                each + _WARP_COST
                for each in (above.get(column), totals.get(column - 1))
                if each is not None
            ]
            totals[column] = cost + reduce(np.minimum, ways)
        above = totals
    return above[_SLICES - 1] / (2 * _SLICES)
