"""Choosing the recorded syllables that another could be made of, by their phones and prosody."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from huiyin.audio.spectra import Track
from huiyin.building.making.targets import Target
from huiyin.language import Dialect
from huiyin.language.phones import Manner, Segments
from huiyin.language.syllable import Syllable
from huiyin.prosody.measures import DURATION, ENERGY, LEGENDRE
from huiyin.prosody.places import COLUMN, Features

_SHORTLIST = 3
"""How many donors are kept for each part of a syllable. Their sound then decides among them."""
_SEMITONES, _OCTAVES_SHORTER, _OCTAVES_LONGER, _DECIBELS_QUIETER = 4, 0.5, 1.5, 10
"""The distances from the target, in pitch, length and level, that each cost 1."""
_NEUTRAL_COST = 1.5
"""The cost of a take in the neutral tone, whose vowel is reduced, for a full tone."""
_BEFORE_VOWEL_COST = 0.5
"""The cost of a rime that ran on into the next syllable's vowel or glide."""
_JOIN_COST, _BARE_ONSET_COST, _PART_OF_RIME_COST = 0.3, 0.8, 0.8
"""The cost of any join, of an onset from before another vowel, and of a rime's end alone."""
_OTHER_PLACE_COST = 0.3
"""The cost of a rime from after another class of onset, which shaped the start of its vowel."""
_HEAD_WEIGHT = 0.4
"""How much a head's costs count, beside a tail's. Little of its voiced sound is kept."""
_STEADY_PART = (0.3, 0.8)
"""The part of a phone in which a join is sought."""
_AFTER_RELEASE = (0.02, 0.1)
"""The part of the rime in which a bare onset is joined to it."""


class Recipe(NamedTuple):
    """Two donors, by their indexes. They are the same if one take gives the whole syllable."""

    head: int
    tail: int
    join: tuple[float, float]
    """The part of the rime, from 0 to 1, in which the head may give way to the tail."""
    cost: float


class Donors:
    """A folder's recorded syllables, indexed by the segments that they start and end with."""

    def __init__(
        self, syllables: Sequence[Syllable], features: Features, parameters: Track, dialect: Dialect
    ) -> None:
        """`features` and `parameters` have a row for each of the syllables."""
        self._dialect, self._parameters = dialect, parameters.astype(float)
        self._is_neutral = np.array([each.tone == dialect.neutral_tone for each in syllables])
        self._onset_classes = np.array([each.onset_class for each in syllables])
        vowels = [Manner.NONE.value, Manner.GLIDE.value]
        self._end_costs = _BEFORE_VOWEL_COST * np.isin(features[:, COLUMN["onset after"]], vowels)
        self._starting: dict[Segments, list[int]] = defaultdict(list)
        self._ending: dict[Segments, list[int]] = defaultdict(list)
        self._riming: dict[Segments, list[int]] = defaultdict(list)
        self._saying: dict[Segments, list[int]] = defaultdict(list)
        for row in np.flatnonzero(~np.isnan(self._parameters[:, LEGENDRE[0]])).tolist():
            segments = dialect.segments(syllables[row])
            self._saying[segments].append(row)
            self._riming[segments[1:]].append(row)
            for split in range(1, len(segments)):
                self._starting[segments[: split + 1]].append(row)
                self._ending[segments[split:]].append(row)
            self._starting[segments[:1]].append(row)

    def recipes(self, syllable: Syllable, target: Target) -> list[Recipe]:
        """Return the few best ways to make a syllable, or none if some phone has no donor."""
        segments, costs = self._dialect.segments(syllable), self._costs(syllable, target)
        of_tails = costs + self._end_costs
        recipes = [
            Recipe(row, row, (0, 0), of_tails[row])
            for row in _best(self._saying[segments], of_tails)
        ]
        of_tails = of_tails + _OTHER_PLACE_COST * (self._onset_classes != syllable.onset_class)
        for heads, tails, join, cost in self._divisions(segments):
            recipes += (
                Recipe(head, tail, join, cost + _HEAD_WEIGHT * costs[head] + of_tails[tail])
                for head in _best(heads, costs)
                for tail in _best(tails, of_tails)
                if head != tail
            )
        return sorted(recipes, key=lambda recipe: recipe.cost)[: _SHORTLIST**2]

    def _divisions(
        self, segments: Segments
    ) -> Iterator[tuple[list[int], list[int], tuple[float, float], float]]:
        """Yield each way to divide a syllable: its heads, its tails, their join and its cost.

        The best has a vowel in both parts: guang is gu(o) and (k)uang, or else gua and (b)ang.
        """
        onset, rime = segments[:1], segments[1:]
        for shared in range(len(rime)):
            if shared == 0 or rime[shared] in "aɐeɛoœ":
                first, last = ((shared + share) / max(len(rime), 2) for share in _STEADY_PART)
                heads = self._starting[segments[: shared + 2]]
                cost = _JOIN_COST + _PART_OF_RIME_COST * bool(shared)
                yield heads, self._riming[rime[shared:]], (first, last), cost
        yield (
            self._starting[onset],
            self._riming[rime],
            _AFTER_RELEASE,
            _JOIN_COST + _BARE_ONSET_COST,
        )
        if len(rime) > 1:  # A rare rime, or erhua, is its vowels and the end of another rime.
            heads, tails = self._starting[segments[:-1]], self._ending[rime[-1:]]
            yield heads, tails, (0.4, 0.6), _JOIN_COST + 3 * _PART_OF_RIME_COST

    def _costs(self, syllable: Syllable, target: Target) -> Track:
        """Return how much each take would have to be changed to reach a target."""
        said = self._parameters
        semitones = np.linalg.norm(said[:, LEGENDRE] - target.pitch, axis=1)
        octaves = np.log2(said[:, DURATION] / target.seconds)
        return np.asarray(
            semitones / _SEMITONES
            + np.maximum(-octaves / _OCTAVES_SHORTER, octaves / _OCTAVES_LONGER)
            + (target.decibels - said[:, ENERGY]).clip(0) / _DECIBELS_QUIETER
            + _NEUTRAL_COST * self._is_neutral * (syllable.tone != self._dialect.neutral_tone)
        )


def _best(rows: list[int], costs: Track) -> list[int]:
    return [rows[n] for n in np.argsort(costs[rows], kind="stable")[:_SHORTLIST]]
