"""The pitch, length and level that a made syllable should have."""

from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

import numpy as np

from huiyin.audio.spectra import Track
from huiyin.language import Dialect
from huiyin.language.syllable import Syllable
from huiyin.language.words import Gap
from huiyin.prosody.corpus import Corpus
from huiyin.prosody.measures import DURATION, ENERGY, LEGENDRE
from huiyin.prosody.model import BASELINE, ProsodyModel, fit
from huiyin.prosody.places import COLUMN, Place, features_of

_FEWEST_TAKES = 3
"""A tone with fewer voiced takes than this is not made, since its contour is not known."""
_PLACES = 40
"""How many places in the speaker's sentences a syllable's target is averaged over."""
_OWN_COLUMNS = [COLUMN[name] for name in ("tone", "onset", "coda", "vowel")]
"""The features that belong to a syllable itself, and not to its place."""


class Target(NamedTuple):
    """The prosody of a made syllable."""

    pitch: Track
    """The Legendre coefficients of its contour, in semitones."""
    seconds: float
    decibels: float


def targets_of(
    syllables: Iterable[Syllable], corpus: Corpus, model: ProsodyModel | None, dialect: Dialect
) -> dict[Syllable, Target]:
    """Return what the model predicts for each syllable, on average over its tone's usual places.

    Those are inside a phrase, unless the speaker only said the tone before a pause.
    """
    model, features = model or fit(BASELINE, corpus), corpus.voiced().features

    @cache
    def target(*own: int) -> Target | None:
        places = features[features[:, COLUMN["tone"]] == own[0]]
        inner = places[places[:, COLUMN["gap after"]] < Gap.PAUSE]
        if len(places := inner if len(inner) >= _FEWEST_TAKES else places) < _FEWEST_TAKES:
            return None
        places = places[:: -(-len(places) // _PLACES)].copy()
        places[:, _OWN_COLUMNS] = own
        values = model.predict(places).values.mean(axis=0)
        return Target(values[LEGENDRE], float(values[DURATION]), float(values[ENERGY]))

    def own_features(syllable: Syllable) -> np.ndarray:
        return features_of([Place(syllable, "", Gap.WORD)], dialect)[0, _OWN_COLUMNS]

    return {each: found for each in syllables if (found := target(*own_features(each)))}
