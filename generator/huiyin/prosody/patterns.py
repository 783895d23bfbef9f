"""Classes of contour chosen by a tree, with networks for mean and duration (Chen, Gao and Zhu)."""

import warnings

import numpy as np

from huiyin.audio.spectra import Track
from huiyin.prosody.corpus import Corpus
from huiyin.prosody.forest import flatten_trees, leaves_reached
from huiyin.prosody.isodata import isodata, nearest
from huiyin.prosody.measures import DURATION, LEGENDRE, MEAN
from huiyin.prosody.model import Arrays, Targets
from huiyin.prosody.places import FEATURES, Features, answers, questions_about
from huiyin.prosody.regression import apply_linear, complete_targets, fit_the_rest
from huiyin.prosody.rough_sets import reduct
from huiyin.prosody.trees import shrunk

_CLASSES, _SMALLEST_CLASS, _SMALLEST_LEAF = 18, 10, 20
_HIDDEN_UNITS, _WEIGHT_DECAY, _ROUNDS = 34, 30, 60
_LEVELS = 8
"""The number of quantile bins for a mean or a duration, since rough sets need discrete values."""


def fit(corpus: Corpus) -> Arrays:
    voiced = corpus.voiced()
    arrays = {
        **_fit_shapes(voiced),
        **_fit_network("mean", voiced.features, voiced.parameters[:, MEAN]),
        **_fit_network("duration", corpus.features, corpus.parameters[:, DURATION]),
    }
    return {
        **arrays,
        **fit_the_rest(corpus, *_pitch_and_duration(arrays, answers(corpus.features))),
    }


def predict(arrays: Arrays, features: Features) -> Targets:
    answered = answers(features)
    return complete_targets(arrays, features, answered, *_pitch_and_duration(arrays, answered))


def _pitch_and_duration(arrays: Arrays, answered: Track) -> tuple[Track, Track]:
    """Predict the Legendre coefficients, (syllables, 4), and the durations in seconds."""

    def network(name: str) -> Track:
        hidden = apply_linear(arrays[f"{name} hidden"], answered[:, arrays[f"{name} inputs"]])
        return apply_linear(arrays[f"{name} output"], np.tanh(hidden))[:, 0]

    shapes = arrays["shapes"][leaves_reached(arrays, answered[:, arrays["shape inputs"]])[:, 0]]
    return np.column_stack([network("mean"), shapes]), network("duration")


def _fit_shapes(voiced: Corpus) -> Arrays:
    """Cluster the contours' shapes, and fit a tree that predicts the class.

    A leaf gives the mean of the class centres, weighted by their probabilities. That has a smaller
    error than the centre of the likeliest class.
    """
    from sklearn.tree import DecisionTreeClassifier

    shapes = voiced.parameters[:, LEGENDRE[1:]]
    centres = isodata(shapes, expected=_CLASSES, smallest=_SMALLEST_CLASS)
    classes = nearest(shapes, centres)
    inputs = _chosen_questions(voiced.features, classes)
    tree = DecisionTreeClassifier(
        criterion="entropy", min_samples_leaf=_SMALLEST_LEAF, random_state=0
    )
    tree.fit(answers(voiced.features)[:, inputs], classes)
    probabilities = shrunk(tree, tree.tree_.value[:, 0])
    return {
        **flatten_trees([tree]),
        "shape inputs": inputs,
        "shapes": probabilities @ centres[tree.classes_],
    }


def _fit_network(name: str, features: Features, values: Track) -> Arrays:
    """Fit a network with one hidden layer. Its output weights undo the scaling of `values`."""
    from sklearn.exceptions import ConvergenceWarning
    from sklearn.neural_network import MLPRegressor

    inputs = _chosen_questions(features, values.argsort().argsort() * _LEVELS // len(values))
    mean, spread = values.mean(), values.std() or 1
    network = MLPRegressor(
        hidden_layer_sizes=[_HIDDEN_UNITS],
        activation="tanh",
        solver="lbfgs",
        alpha=_WEIGHT_DECAY,
        max_iter=_ROUNDS,
        random_state=0,
    )
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
        network.fit(answers(features)[:, inputs], (values - mean) / spread)
    hidden, output = map(np.vstack, zip(network.coefs_, network.intercepts_, strict=True))
    output = output * spread
    output[-1] += mean
    return {f"{name} inputs": inputs, f"{name} hidden": hidden, f"{name} output": output}


def _chosen_questions(features: Features, decisions: np.ndarray) -> np.ndarray:
    """Return the columns of `answers` for the features in a rough-set reduct."""
    return questions_about([list(FEATURES)[column] for column in reduct(features, decisions)])
