"""The baseline: each tone's mean. It gives the targets of a bank that has no model."""

import numpy as np

from huiyin.audio.spectra import Track
from huiyin.prosody.corpus import Corpus
from huiyin.prosody.measures import PARAMETERS
from huiyin.prosody.model import Arrays, Targets
from huiyin.prosody.places import CLASSES, COLUMN, Features

_LEAST_SPREAD = np.array(
    [0.005 if n in ("duration", "energy half point") else 0.1 for n in PARAMETERS]
)
"""The floor of each parameter's spread, in that parameter's unit."""


def fit(corpus: Corpus) -> Arrays:
    return tone_means(corpus.features[:, COLUMN["tone"]], corpus.parameters)


def tone_means(tones: np.ndarray, parameters: Track) -> Arrays:
    """Return the baseline's arrays: the means and the spreads, both (tones, PARAMETERS)."""
    means = _means_by_tone(tones, parameters)
    return {"means": means, "spreads": spreads_by_tone(tones, parameters - means[tones])}


def predict(arrays: Arrays, features: Features) -> Targets:
    tones = features[:, COLUMN["tone"]]
    return Targets(arrays["means"][tones], arrays["spreads"][tones])


def spreads_by_tone(tones: np.ndarray, errors: Track) -> Track:
    """Return the root-mean-square error of each tone, as (tones, PARAMETERS)."""
    return floored_spreads(np.sqrt(_means_by_tone(tones, errors**2)))


def floored_spreads(spreads: Track) -> Track:
    """Raise spreads to their floors. Costs are divided by them, so none may be zero."""
    return spreads.clip(_LEAST_SPREAD)


def _means_by_tone(tones: np.ndarray, values: Track) -> Track:
    """Return each tone's column means, ignoring NaN. A tone with no data gets the overall means."""
    members, is_known = np.eye(CLASSES["tone"])[tones].T, ~np.isnan(values)
    sums, counts = members @ np.nan_to_num(values), members @ is_known
    overall = sums.sum(axis=0) / counts.sum(axis=0).clip(1)
    return np.asarray(np.where(counts > 0, sums / counts.clip(1), overall))
