"""A regression tree for each parameter, with the deviation of each leaf (Dong 2002, 5.5.3)."""

from typing import Any

import numpy as np

from huiyin.audio.spectra import Track
from huiyin.prosody.corpus import Corpus
from huiyin.prosody.forest import leaves, planted
from huiyin.prosody.model import Arrays, Targets
from huiyin.prosody.places import Features, answers
from huiyin.prosody.tones import at_least_some

_SMALLEST_LEAF = 20
_SHRINKAGE = 60
"""A split counts for half in a node of so many syllables (Agarwal et al. 2022)."""


def fit(corpus: Corpus) -> Arrays:
    from sklearn.tree import DecisionTreeRegressor

    asked, trees = answers(corpus.features), []
    for column in corpus.parameters.T:
        tree = DecisionTreeRegressor(min_samples_leaf=_SMALLEST_LEAF, random_state=0)
        trees.append(tree.fit(asked[~np.isnan(column)], column[~np.isnan(column)]))
    values = np.concatenate([shrunk(tree, tree.tree_.value[:, 0, 0]) for tree in trees])
    spreads = np.sqrt(np.concatenate([shrunk(tree, tree.tree_.impurity) for tree in trees]).clip(0))
    return {**planted(trees), "values": values, "spreads": spreads}


def predict(arrays: Arrays, features: Features) -> Targets:
    reached = leaves(arrays, answers(features))
    return Targets(arrays["values"][reached], at_least_some(arrays["spreads"][reached]))


def shrunk(tree: Any, values: Track) -> Track:
    """Draw each node towards its parent, since a few minutes of speech make for chance splits."""
    nodes, result = tree.tree_, values.copy()
    for parent in np.flatnonzero(nodes.children_left >= 0):
        trust = 1 / (1 + _SHRINKAGE / nodes.n_node_samples[parent])
        for child in (nodes.children_left[parent], nodes.children_right[parent]):
            result[child] = result[parent] + trust * (values[child] - values[parent])
    return result
