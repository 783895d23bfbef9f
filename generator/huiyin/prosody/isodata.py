"""ISODATA: k-means that drops, splits and merges its classes (Chen, Gao and Zhu, 3.6)."""

import numpy as np

from huiyin.audio.spectra import Track

_ROUNDS, _SETTLING = 12, 8
_SPLIT, _MERGE = 2.4, 1.0
"""The paper's J and I."""


def isodata(points: Track, *, expected: int, smallest: int) -> Track:
    """Return the classes' centres. They start at the mean, and a deviation along each axis."""
    steps = np.diag(points.std(axis=0))
    centres = points.mean(axis=0) + np.vstack([0 * steps[:1], steps, -steps])
    for number in range(_ROUNDS):
        members = _settled(points, centres, smallest)
        excess = 1 / (1 + np.exp(expected - len(members)))
        centres = _merged(members, excess) if number % 2 else _split(members, excess, smallest)
    return np.array([each.mean(axis=0) for each in _settled(points, centres, smallest)])


def nearest(points: Track, centres: Track) -> np.ndarray:
    return np.asarray((np.sum(centres**2, axis=1) - 2 * points @ centres.T).argmin(axis=1))


def _settled(points: Track, centres: Track, smallest: int) -> list[Track]:
    for _ in range(_SETTLING):
        classes = nearest(points, centres)
        members = [points[classes == each] for each in range(len(centres))]
        members = [each for each in members if len(each) >= smallest] or [points]
        centres = np.array([each.mean(axis=0) for each in members])
    return members


def _split(members: list[Track], excess: float, smallest: int) -> Track:
    """The more classes there are, the wider one must be to be split along its widest axis."""
    spreads = np.array([each.std(axis=0) for each in members])
    threshold = spreads.max(axis=1).mean() * _SPLIT * excess
    centres = []
    for each, spread in zip(members, spreads, strict=True):
        step = spread * (np.arange(len(spread)) == spread.argmax())
        is_wide = spread.max() > threshold and len(each) >= 2 * smallest
        centres += [each.mean(axis=0) + side * step for side in ((-1, 1) if is_wide else (0,))]
    return np.array(centres)


def _merged(members: list[Track], excess: float) -> Track:
    """Merge pairs that are each other's nearest, if they are near for so many classes."""
    centres = np.array([each.mean(axis=0) for each in members])
    if len(centres) < 2:
        return centres
    apart = np.linalg.norm(centres[:, None] - centres, axis=2)
    np.fill_diagonal(apart, np.inf)
    closest, distances = apart.argmin(axis=1), apart.min(axis=1)
    own = np.arange(len(centres))
    joins = (closest[closest] == own) & (distances < distances.mean() * _MERGE * excess)
    groups = np.where(joins, np.minimum(own, closest), own)
    merged = (np.vstack([members[n] for n in own[groups == g]]) for g in np.unique(groups))
    return np.array([each.mean(axis=0) for each in merged])
