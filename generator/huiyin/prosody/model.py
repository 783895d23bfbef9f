"""The interface of a model of prosody. Predicting needs only NumPy; fitting imports the rest."""

from collections.abc import Mapping
from importlib import import_module
from typing import NamedTuple

import numpy as np

from huiyin.audio.spectra import Track
from huiyin.prosody.corpus import Corpus
from huiyin.prosody.places import Features

BASELINE = "tones"
NAMES = (BASELINE, "trees", "factors", "patterns")
"""Each is a module here, with `fit(corpus)` and `predict(arrays, features)`."""

Arrays = Mapping[str, np.ndarray]


class Targets(NamedTuple):
    """Both are (syllables, PARAMETERS)."""

    values: Track
    spreads: Track
    """How far from its value a syllable usually is, as a standard deviation."""


class ProsodyModel(NamedTuple):
    name: str
    arrays: Arrays

    def predict(self, features: Features) -> Targets:
        targets: Targets = import_module(f"{__package__}.{self.name}").predict(
            self.arrays, features
        )
        return targets


def fit(name: str, corpus: Corpus) -> ProsodyModel:
    return ProsodyModel(name, import_module(f"{__package__}.{name}").fit(corpus))
