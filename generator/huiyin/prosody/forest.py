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
    roots, branches = arrays["roots"], arrays["branches"].ravel()
    # With the nodes' numbers doubled, a node's branch is at its number plus its answer.
    questions, branches = arrays["questions"].repeat(2), 2 * branches
    row_starts = (np.arange(len(answers)) * answers.shape[1]).repeat(len(roots))
    flat_answers, nodes = answers.astype(np.intp).ravel(), np.tile(2 * roots, len(answers))
    for _ in range(int(arrays["depth"])):
        nodes = branches[nodes + flat_answers[row_starts + questions[nodes]]]
    return np.asarray(nodes // 2).reshape(len(answers), len(roots))
