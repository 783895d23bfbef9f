"""Choosing among the readings of an ambiguous number or mark, by weighing clues.

This is the "non-standard words" approach of Sproat and others (2001), with fixed weights.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Generic, NamedTuple, TypeVar

from huiyin.text.normalise.cues import Surroundings, cue_words

T = TypeVar("T")

_CERTAIN, _STRONG, _FAIR, _WEAK = 100, 4, 2, 1
_ENOUGH = _FAIR
"""The least weight for which a reading replaces the plain one."""


@dataclass(frozen=True)
class Clue:
    """A fact about a match or its surroundings. Clues combine with `&`, `|` and `~`."""

    holds: Callable[[Surroundings], object]

    def __and__(self, other: "Clue") -> "Clue":
        return Clue(lambda at: self.holds(at) and other.holds(at))

    def __or__(self, other: "Clue") -> "Clue":
        return Clue(lambda at: self.holds(at) or other.holds(at))

    def __invert__(self) -> "Clue":
        return Clue(lambda at: not self.holds(at))


class _Pattern:
    """A regular expression that is compiled on first use, since most texts need few of them."""

    def __init__(self, source: str) -> None:
        self._source = source

    @cached_property
    def compiled(self) -> re.Pattern[str]:
        return re.compile(self._source, re.ASCII)


def shape(pattern: str) -> Clue:
    """Return the clue that the whole match has this pattern."""
    whole = _Pattern(pattern)
    return Clue(lambda at: whole.compiled.fullmatch(at.match[0]))


def left(pattern: str) -> Clue:
    """Return the clue that the text before the match ends with this pattern."""
    ending = _Pattern(f"(?:{pattern})$")
    return Clue(lambda at: ending.compiled.search(at.before))


def right(pattern: str) -> Clue:
    """Return the clue that the text after the match starts with this pattern."""
    opening = _Pattern(pattern)
    return Clue(lambda at: opening.compiled.match(at.after))


def follows(*classes: str, past: str = " ") -> Clue:
    """Return the clue that a cue of these classes comes before, directly or `past` a pattern."""
    link = _Pattern(f"(?:{past})$")

    def holds(at: Surroundings) -> bool:
        stop = -1
        while (between := link.compiled.search(at.before, stop + 1)) and between[0]:
            if not at.classes_before(stop := between.start()).isdisjoint(classes):
                return True
        return not at.classes_before(len(at.before)).isdisjoint(classes)

    return Clue(holds)


def precedes(*classes: str, past: str = " ") -> Clue:
    """Return the clue that a cue of these classes comes next, directly or `past` a pattern."""
    link = _Pattern(past)

    def holds(at: Surroundings) -> bool:
        between = link.compiled.match(at.after)
        starts = {0, between.end() if between else 0}
        return any(not at.classes_after(start).isdisjoint(classes) for start in starts)

    return Clue(holds)


def near(*classes: str) -> Clue:
    """Return the clue that a cue of these classes is within a few words."""
    return Clue(lambda at: not at.classes_nearby.isdisjoint(classes))


def listed_as(name: str) -> Clue:
    """Return the clue that the match is itself a cue of this class."""
    return Clue(lambda at: name in cue_words().get(at.match[0], ()))


class Sense(NamedTuple, Generic[T]):
    """One reading of an ambiguous thing, and the evidence for it.

    One fair clue is enough, and so are two weak ones. A strong clue is worth two fair ones, and a
    clue against takes as much away. A certain clue outweighs all of those.
    """

    reading: T
    needs: Clue | None = None
    certain: Sequence[Clue] = ()
    strong: Sequence[Clue] = ()
    fair: Sequence[Clue] = ()
    weak: Sequence[Clue] = ()
    against: Sequence[Clue] = ()

    def weight(self, at: Surroundings) -> int:
        if self.needs and not self.needs.holds(at):
            return 0
        clues = (
            (_CERTAIN, self.certain),
            (_STRONG, self.strong),
            (_FAIR, self.fair),
            (_WEAK, self.weak),
        )
        total = sum(weight for weight, own in clues for clue in own if clue.holds(at))
        if total < _ENOUGH:
            return 0
        return total - sum(_STRONG for clue in self.against if clue.holds(at))


class Ambiguity(Generic[T]):
    """A way of writing that has several readings.

    The one with the most evidence wins, and the first of equals. With too little for any, it has
    its `plain` reading, which adds no meaning. If that is `None`, its parts are read separately.
    In a pattern, write `(?>(?:…)*)` for `(?:…)*+`, which Debian 12's Python 3.11.2 matches wrongly.
    """

    def __init__(self, pattern: str, *senses: Sense[T], plain: T | None = None) -> None:
        self.pattern = re.compile(pattern, re.ASCII)
        self._senses, self._plain = senses, plain

    def reading(self, at: Surroundings) -> T | None:
        weights = [sense.weight(at) for sense in self._senses]
        best = max(weights, default=0)
        return self._senses[weights.index(best)].reading if best >= _ENOUGH else self._plain
