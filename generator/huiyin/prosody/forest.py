"""Trees from scikit-learn stored as plain arrays, so that NumPy can evaluate several at once."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from huiyin.audio.spectra import Track
from huiyin.prosody.model import Arrays


def flatten_trees(trees: Sequence[Any]) -> Arrays:
    """Return fitted trees as arrays, with their nodes numbered in one sequence.

    Both branches of a leaf lead back to it, so every tree can be walked for the same number of
    steps.
    """
    roots = np.cumsum([0, *(tree.tree_.node_count for tree in trees[:-1])])
    branches = []
    for root, tree in zip(roots, trees, strict=True):
        children = np.column_stack([tree.tree_.children_left, tree.tree_.children_right])
        branches.append(root + np.where(children < 0, np.arange(len(children))[:, None], children))
    return {
        "roots": roots,
        "questions": np.concatenate([tree.tree_.feature.clip(0) for tree in trees]),
        "branches": np.concatenate(branches),
        "depth": np.array(max(tree.get_depth() for tree in trees)),
    }


def leaves_reached(arrays: Arrays, answers: Track) -> np.ndarray:
    """Return the leaf that each syllable reaches in each tree, as (syllables, trees)."""
    nodes = np.broadcast_to(arrays["roots"], (len(answers), len(arrays["roots"])))
    row_starts = np.arange(len(answers))[:, None] * answers.shape[1]
    flat_answers = answers.astype(np.intp).ravel()
    questions, branches = arrays["questions"], arrays["branches"].ravel()
    for _ in range(int(arrays["depth"])):
        nodes = branches.take(2 * nodes + flat_answers.take(row_starts + questions.take(nodes)))
    return nodes
