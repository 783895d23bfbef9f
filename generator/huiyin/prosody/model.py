"""The interface of a model of prosody. Predicting needs only NumPy, unlike fitting."""

from collections.abc import Mapping
from importlib import import_module
from typing import NamedTuple

import numpy as np

from huiyin.audio.spectra import Track
from huiyin.prosody.corpus import Corpus
from huiyin.prosody.places import Features

BASELINE = "tones"
NAMES = (BASELINE, "trees", "factors", "patterns")
"""The models. Each is a module here, with `fit(corpus)` and `predict(arrays, features)`."""

Arrays = Mapping[str, np.ndarray]
"""A fitted model's arrays by name, as a wavebank stores them."""


class Targets(NamedTuple):
    """The prosody that a model predicts. Both arrays are (syllables, PARAMETERS)."""

    values: Track
    spreads: Track
    """The standard deviation of real syllables about each value."""


class ProsodyModel(NamedTuple):
    """A fitted model: one of `NAMES`, with the arrays that its module predicts from."""

    name: str
    arrays: Arrays

    def predict(self, features: Features) -> Targets:
        targets: Targets = import_module(f"{__package__}.{self.name}").predict(
            self.arrays, features
        )
        return targets


def fit(name: str, corpus: Corpus) -> ProsodyModel:
    return ProsodyModel(name, import_module(f"{__package__}.{name}").fit(corpus))
