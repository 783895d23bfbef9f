"""ISODATA: k-means that drops, splits and merges its classes (Chen, Gao and Zhu, 3.6)."""

import numpy as np

from huiyin.audio.spectra import Track

_ROUNDS, _K_MEANS_ROUNDS = 12, 8
_SPLIT, _MERGE = 2.4, 1.0
"""The factors in the thresholds for splitting and for merging: the paper's J and I."""


def isodata(points: Track, *, expected: int, smallest: int) -> Track:
    """Return the centres of about `expected` classes, dropping any of under `smallest` points.

    The first centres are the mean, and the points one standard deviation from it along each axis.
    """
    steps = np.diag(points.std(axis=0))
    centres = points.mean(axis=0) + np.vstack([0 * steps[:1], steps, -steps])
    for number in range(_ROUNDS):
        members = _k_means(points, centres, smallest)
        # This is near 0 with too few classes, and near 1 with too many.
        excess = 1 / (1 + np.exp(expected - len(members)))
        centres = _merged(members, excess) if number % 2 else _split(members, excess, smallest)
    return np.array([each.mean(axis=0) for each in _k_means(points, centres, smallest)])


def nearest(points: Track, centres: Track) -> np.ndarray:
    """Return the index of the centre that is nearest to each point."""
    return np.asarray((np.sum(centres**2, axis=1) - 2 * points @ centres.T).argmin(axis=1))


def _k_means(points: Track, centres: Track, smallest: int) -> list[Track]:
    """Run k-means, dropping classes that are too small, and return each class's points."""
    for _ in range(_K_MEANS_ROUNDS):
        classes = nearest(points, centres)
        members = [points[classes == each] for each in range(len(centres))]
        members = [each for each in members if len(each) >= smallest] or [points]
        centres = np.array([each.mean(axis=0) for each in members])
    return members


def _split(members: list[Track], excess: float, smallest: int) -> Track:
    """Return new centres, with each wide class split in two along its widest axis.

    The more classes there are, the wider a class must be to be split.
    """
    spreads = np.array([each.std(axis=0) for each in members])
    threshold = spreads.max(axis=1).mean() * _SPLIT * excess
    centres = []
    for each, spread in zip(members, spreads, strict=True):
        step = spread * (np.arange(len(spread)) == spread.argmax())
        is_wide = spread.max() > threshold and len(each) >= 2 * smallest
        centres += [each.mean(axis=0) + side * step for side in ((-1, 1) if is_wide else (0,))]
    return np.array(centres)


def _merged(members: list[Track], excess: float) -> Track:
    """Return new centres, with close pairs of mutually nearest classes merged.

    The more classes there are, the farther apart a pair may be.
    """
    centres = np.array([each.mean(axis=0) for each in members])
    if len(centres) < 2:
        return centres
    pairwise_distances = np.linalg.norm(centres[:, None] - centres, axis=2)
    np.fill_diagonal(pairwise_distances, np.inf)
    closest, distances = pairwise_distances.argmin(axis=1), pairwise_distances.min(axis=1)
    indexes = np.arange(len(centres))
    is_merged = (closest[closest] == indexes) & (distances < distances.mean() * _MERGE * excess)
    groups = np.where(is_merged, np.minimum(indexes, closest), indexes)
    merged = (np.vstack([members[n] for n in indexes[groups == g]]) for g in np.unique(groups))
    return np.array([each.mean(axis=0) for each in merged])
