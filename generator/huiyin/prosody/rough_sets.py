"""Choosing features by a rough-set reduct (Chen, Gao and Zhu, 4.2)."""

from collections.abc import Sequence

import numpy as np

_TOLERANCE = 0.01
"""The share of the positive region that may be lost.

With no tolerance, a single pair of conflicting rows would be enough to keep a feature.
"""


def reduct(table: np.ndarray, decisions: np.ndarray) -> list[int]:
    """Return a minimal set of columns that separates the decisions about as well as all do.

    A table has many reducts. Dropping the least informative columns first gives a useful one.
    """
    from sklearn.metrics import mutual_info_score

    kept = list(range(table.shape[1]))
    needed = (1 - _TOLERANCE) * _positive_region(table, kept, decisions)
    for column in sorted(kept, key=lambda each: mutual_info_score(table[:, each], decisions)):
        others = [each for each in kept if each != column]
        if others and _positive_region(table, others, decisions) >= needed:
            kept = others
    return kept


def _positive_region(table: np.ndarray, columns: Sequence[int], decisions: np.ndarray) -> int:
    """Count the rows whose decision is shared by every row that is equal in `columns`."""
    classes = np.zeros(len(table), int)
    for column in columns:
        values = table[:, column]
        classes = np.unique(classes * (values.max() + 1) + values, return_inverse=True)[1]
    lowest, highest = np.full(len(table), decisions.max()), np.zeros(len(table), int)
    np.minimum.at(lowest, classes, decisions)
    np.maximum.at(highest, classes, decisions)
    return int(np.sum(lowest[classes] == highest[classes]))
