"""scikit-learn's trees as plain arrays, several walked at once."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from huiyin.audio.spectra import Track
from huiyin.prosody.model import Arrays


def planted(trees: Sequence[Any]) -> Arrays:
    """Number the nodes of fitted trees on from one tree to the next. A leaf leads to itself."""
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


def leaves(arrays: Arrays, answers: Track) -> np.ndarray:
    """Return the node that each syllable reaches in each tree."""
    nodes = np.broadcast_to(arrays["roots"], (len(answers), len(arrays["roots"])))
    rows = np.arange(len(answers))[:, None] * answers.shape[1]
    said = answers.astype(np.intp).ravel()
    questions, branches = arrays["questions"], arrays["branches"].ravel()
    for _ in range(int(arrays["depth"])):
        nodes = branches.take(2 * nodes + said.take(rows + questions.take(nodes)))
    return nodes
