"""A regression tree for each parameter, with the spread of each leaf (Dong 2002, 5.5.3)."""

from typing import Any

import numpy as np

from huiyin.audio.spectra import Track
from huiyin.prosody.corpus import Corpus
from huiyin.prosody.forest import flatten_trees, leaves_reached
from huiyin.prosody.model import Arrays, Targets
from huiyin.prosody.places import Features, answers
from huiyin.prosody.tones import floored_spreads

_SMALLEST_LEAF = 20
_SHRINKAGE = 60
"""The size of node, in syllables, at which a split's effect is halved (Agarwal et al. 2022)."""


def fit(corpus: Corpus) -> Arrays:
    from sklearn.tree import DecisionTreeRegressor

    answered, trees = answers(corpus.features), []
    for column in corpus.parameters.T:
        tree = DecisionTreeRegressor(min_samples_leaf=_SMALLEST_LEAF, random_state=0)
        trees.append(tree.fit(answered[~np.isnan(column)], column[~np.isnan(column)]))
    values = np.concatenate([shrunk(tree, tree.tree_.value[:, 0, 0]) for tree in trees])
    spreads = np.sqrt(np.concatenate([shrunk(tree, tree.tree_.impurity) for tree in trees]).clip(0))
    return {**flatten_trees(trees), "values": values, "spreads": spreads}


def predict(arrays: Arrays, features: Features) -> Targets:
    reached = leaves_reached(arrays, answers(features))
    return Targets(arrays["values"][reached], floored_spreads(arrays["spreads"][reached]))


def shrunk(tree: Any, values: Track) -> Track:
    """Return each node's value, shrunk towards its parent's (hierarchical shrinkage).

    With only a few minutes of speech, many splits fit noise.
    """
    nodes, result = tree.tree_, values.copy()
    for parent in np.flatnonzero(nodes.children_left >= 0):
        weight = 1 / (1 + _SHRINKAGE / nodes.n_node_samples[parent])
        for child in (nodes.children_left[parent], nodes.children_right[parent]):
            result[child] = result[parent] + weight * (values[child] - values[parent])
    return result
