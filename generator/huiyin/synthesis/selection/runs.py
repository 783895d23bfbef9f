"""Dividing a unit into runs of syllables that some bank has takes of, and the choice for a run."""

from collections.abc import Sequence
from typing import NamedTuple

from huiyin.errors import HuiyinError
from huiyin.language import Dialect
from huiyin.language.syllable import Syllable
from huiyin.language.utterance import Variant
from huiyin.wavebank.index import Take, TakeIndex


class NoTakeError(HuiyinError):
    """No bank has a syllable, or anything to stand in for it."""


class Run(NamedTuple):
    """Syllables of a unit that one bank has takes of."""

    wanted: Variant
    place: int = 0
    """Of the first, in the unit."""
    bank: int = 0
    """0 for the voice's own, and 1 for its fallback."""
    lacking: Syllable | None = None
    """The syllable that it stands in for, of which no bank has a take."""

    @property
    def is_substitute(self) -> bool:
        """Whether it comes from the fallback bank, or stands in for another syllable."""
        return bool(self.bank or self.lacking)

    def by_syllable(self) -> list["Run"]:
        singles = enumerate(self.wanted.by_syllable())
        step = not self.lacking
        return [self._replace(wanted=each, place=self.place + step * n) for n, each in singles]


class Retuning(NamedTuple):
    """What PSOLA is to do to a syllable."""

    semitones: float
    contour: tuple[float, ...] = ()
    """The Legendre coefficients of its new pitch. With none, it keeps its shape."""
    seconds: float | None = None


class Choice(NamedTuple):
    run: Run
    take: Take
    among: int
    """How many takes of these syllables there were."""
    costs: tuple[float, ...] = ()
    """As `Weights` names them, if the Viterbi search chose it."""
    retuning: Retuning | None = None


def runs_of(
    wanted: Variant, cited: tuple[Syllable, ...], indexes: Sequence[TakeIndex], dialect: Dialect
) -> list[Run]:
    """Return a unit or, if it was never said whole, the longest parts of it that were.

    `indexes` are the voice's and any fallback's. `cited` is the unit before sandhi.
    """
    syllables = wanted.unit.syllables
    if indexes[0].takes_of(syllables):
        return [Run(wanted)]
    holders = [_holder(syllable, indexes) for syllable in syllables]
    runs: list[Run] = []
    start = 0
    while start < len(syllables):
        stop, bank = start + 1, holders[start]
        if bank is None:
            instead = _stand_in(wanted.part(start, stop), cited[start:stop], indexes, dialect)
            runs += (run._replace(place=start, lacking=syllables[start]) for run in instead)
        else:
            takes_of = indexes[bank].takes_of
            while holders[stop : stop + 1] == [bank] and takes_of(syllables[start : stop + 1]):
                stop += 1
            runs.append(Run(wanted.part(start, stop), start, bank))
        start = stop
    return runs


def _holder(syllable: Syllable, indexes: Sequence[TakeIndex]) -> int | None:
    return next((bank for bank, index in enumerate(indexes) if index.takes_of((syllable,))), None)


def _stand_in(
    wanted: Variant, cited: tuple[Syllable, ...], indexes: Sequence[TakeIndex], dialect: Dialect
) -> list[Run]:
    [lacking] = wanted.unit.syllables
    for syllables in (
        other for each in (*cited, lacking) for other in ((each,), *dialect.approximations(each))
    ):
        if all(_holder(syllable, indexes) is not None for syllable in syllables):
            instead = wanted._replace(unit=wanted.unit._replace(syllables=syllables))
            return runs_of(instead, (), indexes, dialect)
    raise NoTakeError(str(lacking))
