"""Dividing a unit into runs of syllables that a bank has takes of."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from huiyin.caches import Cache
from huiyin.errors import HuiyinError
from huiyin.language import Dialect
from huiyin.language.syllable import Syllable
from huiyin.language.utterance import EDGE, Variant
from huiyin.wavebank.index import Take, TakeIndex


class NoTakeError(HuiyinError):
    """No bank has a syllable, or anything to stand in for it. The message is the syllable."""


class Run(NamedTuple):
    """Consecutive syllables of a unit that one bank has takes of."""

    wanted: Variant
    place: int = 0
    """The index of the run's first syllable in its unit."""
    bank: int = 0
    """The bank that has the takes: 0 for the voice's own, and 1 for its fallback."""
    lacking: Syllable | None = None
    """The syllable that no bank has and that this run stands in for, or None."""

    @property
    def is_substitute(self) -> bool:
        """Whether the run comes from the fallback bank, or stands in for another syllable."""
        return bool(self.bank or self.lacking)

    def by_syllable(self) -> list["Run"]:
        """Return a run for each syllable. Those of a stand-in all keep the same `place`."""
        singles = enumerate(self.wanted.by_syllable())
        step = not self.lacking
        return [self._replace(wanted=each, place=self.place + step * n) for n, each in singles]


class Retuning(NamedTuple):
    """What PSOLA is to do to a syllable."""

    semitones: float
    """The shift of the mean pitch."""
    contour: tuple[float, ...] = ()
    """The Legendre coefficients of the new pitch contour, or empty to keep the shape."""
    seconds: float | None = None
    """The new duration, or None to keep the recorded one."""


class Cut(NamedTuple):
    """All that decides the sound of a chosen take: syllables `start` to `stop` of a bank's clip."""

    bank: int
    clip: int
    start: int
    stop: int
    fades_in: bool
    fades_out: bool
    keeps_attack: bool
    keeps_decay: bool
    retuning: Retuning | None


_shared_cut = Cache(Cut, megabytes=4, size=lambda *_: 300)
"""Makes equal cuts one object, which a cache compares far more quickly."""


@dataclass(frozen=True)
class Choice:
    """The take that was chosen for a run."""

    run: Run
    take: Take
    among: int
    """How many takes of these syllables there were to choose from."""
    costs: tuple[float, ...] = ()
    """The weighted costs in the order of `Weights`. Only the Viterbi search gives any."""
    retuning: Retuning | None = None

    @cached_property
    def cut(self) -> Cut:
        """Beside a pause, a take keeps its attack or decay, or is faded if it never had one."""
        (clip, start, stop, said), wanted = self.take, self.run.wanted
        fades = (
            wanted.left_tone == EDGE != said.left_tone,
            wanted.right_tone == EDGE != said.right_tone,
        )
        keeps = (
            wanted.left_tone == EDGE == said.left_tone,
            wanted.right_tone == EDGE == said.right_tone,
        )
        return _shared_cut(self.run.bank, clip, start, stop, *fades, *keeps, self.retuning)

    @cached_property
    def is_misplaced_syllable(self) -> bool:
        """Whether the take is a single syllable that was said between other context codes."""
        take = self.take
        return take.stop - take.start == 1 and take.variant.unit != self.run.wanted.unit


Choices = Sequence[Sequence[Choice]]
"""The takes of each unit of a reply."""
CHOICE_BYTES = 1_200
"""The memory of a choice with its run, its take and its cut, for a cache."""


def runs_of(
    wanted: Variant,
    cited: tuple[Syllable, ...],
    indexes: Sequence[TakeIndex],
    dialect: Dialect,
    first: int = 0,
) -> list[Run]:
    """Return a unit as one run or, if it was never recorded whole, as the longest runs that were.

    `indexes` are those of the voice and of any fallback. `cited` is the syllables before sandhi.
    `first` is the bank that is asked first.
    """
    syllables = wanted.unit.syllables
    if indexes[first].takes_of(syllables):
        return [Run(wanted, bank=first)]
    banks = [_first_bank_with(syllable, indexes, first) for syllable in syllables]
    runs: list[Run] = []
    start = 0
    while start < len(syllables):
        stop, bank = start + 1, banks[start]
        if bank is None:
            instead = _stand_in(
                wanted.part(start, stop), cited[start:stop], indexes, dialect, first
            )
            runs += (run._replace(place=start, lacking=syllables[start]) for run in instead)
        else:
            while banks[stop : stop + 1] == [bank]:
                stop += 1
            stop = start + indexes[bank].longest_run(syllables[start:stop])
            runs.append(Run(wanted.part(start, stop), start, bank))
        start = stop
    return runs


def _first_bank_with(syllable: Syllable, indexes: Sequence[TakeIndex], first: int) -> int | None:
    banks = (first, *range(len(indexes)))
    return next((bank for bank in banks if indexes[bank].takes_of((syllable,))), None)


def _stand_in(
    wanted: Variant,
    cited: tuple[Syllable, ...],
    indexes: Sequence[TakeIndex],
    dialect: Dialect,
    first: int,
) -> list[Run]:
    """Return the runs that replace a syllable that no bank has.

    Its citation form is tried first, and then the dialect's approximations.
    """
    [lacking] = wanted.unit.syllables
    for syllables in dialect.stand_ins(*cited, lacking):
        if all(_first_bank_with(syllable, indexes, first) is not None for syllable in syllables):
            instead = wanted._replace(unit=wanted.unit._replace(syllables=syllables))
            return runs_of(instead, (), indexes, dialect, first)
    raise NoTakeError(str(lacking))
