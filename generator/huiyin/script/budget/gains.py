"""What a prompt is worth to a voice.

A unit can be spoken better at each of these steps: its syllables have takes, it has a take as a
whole, a take has the right context code on one side, and a take has both. Each is a feature, and
is written as a `Unit` in which a code that doesn't matter is `ANY`. A feature is worth as much as
the traffic needs it, and a prompt gains the worth of those that it is the first to have.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from huiyin.language.syllable import Syllable
from huiyin.language.utterance import Token, Unit, Utterance, Variant
from huiyin.script.budget.traffic import Traffic
from huiyin.script.prompts import prompt_for
from huiyin.script.script import reading_seconds

ANY = -1
"""The context code of a feature's side that may have any context."""

_JOIN_WORTH = 0.25
"""The worth of each join that a take of a whole phrase avoids. Each step of context is worth 1."""
_FREE_SYLLABLE_WORTH = 20
"""The worth of a syllable of free text. Without a take of it, a whole reply can't be spoken."""
_UNSEEN_SHARE = 1e-7
"""The share that is assumed for a unit which the grammar has, but which the traffic lacks."""

Worth = NDArray[np.float64]
"""(features,): the worth of each feature, which is 0 once a voice has it."""
FeatureIds = NDArray[np.intp]


class Offer(NamedTuple):
    """A possible prompt, with the features that it has and the time that it takes."""

    sentence: Utterance
    features: FeatureIds
    seconds: float

    def gain(self, worth: Worth) -> float:
        return float(worth[self.features].sum())

    def rate(self, worth: Worth) -> float:
        """Return the gain per second."""
        return self.gain(worth) / self.seconds


def syllable_feature(syllable: Syllable) -> Unit:
    return Unit((syllable,), ANY, ANY)


class FeatureTable:
    """The features of some units, each with a number."""

    def __init__(self, units: Iterable[Unit]) -> None:
        features = dict.fromkeys(feature for unit in units for feature in _features(unit))
        self.ids = {feature: number for number, feature in enumerate(features)}
        self._lengths: dict[Syllable, set[int]] = {}
        """The lengths of the units that start with each syllable."""
        for syllables, _, _ in features:
            self._lengths.setdefault(syllables[0], set()).add(len(syllables))
        self._in_stretch = lru_cache(1 << 14)(self._ids_in_stretch)

    def of_token(self, token: Token) -> list[int]:
        """Return the features of a token's own units, without those of other runs inside it."""
        features = (feature for each in token.variants() for feature in _features(each.unit))
        return sorted({self.ids[feature] for feature in features if feature in self.ids})

    def in_stretches(self, stretches: Iterable[Variant]) -> FeatureIds:
        """Return the features of every run of syllables in stretches of speech, each once."""
        return np.fromiter(set().union(*map(self._in_stretch, stretches)), np.intp)

    def offer(self, sentence: Utterance) -> Offer:
        prompt = prompt_for("", sentence)
        return Offer(sentence, self.in_stretches(prompt.variants()), reading_seconds(prompt))

    def worth(self, traffic: Traffic, unseen: Sequence[Unit]) -> Worth:
        """Return what each feature is worth. The `unseen` units come after all of the traffic's."""
        worth, total = np.zeros(len(self.ids)), sum(traffic.units.values()) or 1
        shares = dict.fromkeys(unseen, _UNSEEN_SHARE)
        shares |= {unit: count / total + _UNSEEN_SHARE for unit, count in traffic.units.items()}
        for unit, share in shares.items():
            whole = _JOIN_WORTH * (len(unit.syllables) - 1)
            for feature, each in zip(_contexts(unit), (1, 1, 1, whole), strict=True):
                worth[self.ids[feature]] += share * each
        for tokens, count in traffic.free_text.items():
            # A take in the citation tone can stand in for any other.
            for syllable in (s for token in tokens for s in token.cited or token.unit.syllables):
                if (number := self.ids.get(syllable_feature(syllable))) is not None:
                    worth[number] += _FREE_SYLLABLE_WORTH * count / total
        return worth

    def _ids_in_stretch(self, stretch: Variant) -> set[int]:
        syllables, found = stretch.unit.syllables, set[int]()
        for start, first in enumerate(syllables):
            for length in self._lengths.get(first, ()):
                run = syllables[start : start + length]
                if len(run) == length and Unit(run, ANY, ANY) in self.ids:
                    features = _contexts(stretch.part(start, start + length).unit)
                    found.update(self.ids[each] for each in features if each in self.ids)
        return found


def _contexts(unit: Unit) -> tuple[Unit, ...]:
    """Return a unit with both its codes, with its left, with its right and with neither."""
    syllables, left, right = unit
    return unit, Unit(syllables, left, ANY), Unit(syllables, ANY, right), Unit(syllables, ANY, ANY)


def _features(unit: Unit) -> Iterator[Unit]:
    yield from _contexts(unit)
    yield from map(syllable_feature, unit.syllables)
