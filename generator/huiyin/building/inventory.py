"""Which of the recorded takes a wavebank keeps."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from statistics import median

from huiyin.language.syllable import Syllable
from huiyin.language.utterance import EDGE, Unit, Variant
from huiyin.recording.takes import Stretch
from huiyin.wavebank.index import Take, TakeIndex


@dataclass(frozen=True)
class Inventory:
    """The takes that a bank keeps, and the needed units and syllables that it lacks."""

    takes: list[Take]
    """The takes to keep, in the order of their stretches. No take lies inside another."""
    missing: list[Unit]
    """The units that have no take with both context codes matching."""
    unsaid: list[Syllable]
    """The syllables that have no take at all."""
    replaced: frozenset[Syllable] = frozenset()
    """Those of `unsaid` for which a stand-in, such as the tone before sandhi, is always there."""


_StandIns = Callable[[Syllable], Iterable[Iterable[tuple[Syllable, ...]]]]
"""A function that gives, for each use of a syllable, what could stand in for it, best first."""


def take_inventory(
    needed: Iterable[Unit], stretches: Sequence[Stretch], stand_ins: _StandIns = lambda _: [()]
) -> Inventory:
    """Keep one take of each tonal variant of each needed unit.

    For a missing unit, keep what selection would back off to: the takes that match best, or else
    those of the runs that it would be spoken from, and of its separate syllables.
    """
    index = TakeIndex([stretch.variant for stretch in stretches])
    kept: set[Take] = set()
    missing: list[Unit] = []
    unsaid: set[Syllable] = set()
    for unit in needed:
        takes = _best_matches(unit, index)
        kept.update(_one_of_each_variant(takes, stretches))
        if not takes or takes[0].codes_missed(unit):
            missing.append(unit)
        if not takes:
            for part in _pieces_for_back_off(unit, index):
                if not (parts := _best_matches(part.unit, index)):
                    unsaid.update(part.unit.syllables)
                kept.update(_one_of_each_variant(parts, stretches))
    replaced = set()
    for syllable in unsaid:
        uses = [_first_recorded(choices, index) for choices in stand_ins(syllable)]
        for each in (each for use in uses for each in use):
            kept.update(
                _one_of_each_variant(_best_matches(Unit((each,), EDGE, EDGE), index), stretches)
            )
        replaced |= {syllable} if all(uses) else set()
    return Inventory(_outermost(kept), missing, sorted(unsaid), frozenset(replaced))


def _first_recorded(
    choices: Iterable[tuple[Syllable, ...]], index: TakeIndex
) -> tuple[Syllable, ...]:
    """Return the first choice of which each syllable has a take, or () if there is none."""
    return next((c for c in choices if all(index.takes_of((each,)) for each in c)), ())


def novel_stretches(stretches: Sequence[Stretch]) -> list[Take]:
    """Return, whole, each stretch that has a syllable in a new context.

    Keeping the whole stretch makes its words available as takes too.
    """
    seen: set[Variant] = set()
    takes = []
    for index, stretch in enumerate(stretches):
        if not seen.issuperset(parts := stretch.variant.by_syllable()):
            seen.update(parts)
            takes.append(Take(index, 0, len(parts), stretch.variant))
    return takes


def in_runs(takes: Sequence[Take]) -> list[Take]:
    """Join the takes that follow each other in a stretch, so that its words are takes too."""
    runs: list[Take] = []
    for take in takes:
        if runs and (runs[-1].stretch, runs[-1].stop) == (take.stretch, take.start):
            variant = runs[-1].variant.followed_by(take.variant)
            runs[-1] = runs[-1]._replace(stop=take.stop, variant=variant)
        else:
            runs.append(take)
    return runs


def _pieces_for_back_off(unit: Unit, index: TakeIndex) -> list[Variant]:
    """Return a unit's syllables, and the longest runs of them that have takes, from the left."""
    whole = Variant(unit, EDGE, EDGE)
    pieces, start = whole.by_syllable(), 0
    while start < len(unit.syllables):
        stop = start + index.longest_run(unit.syllables[start:])
        if stop - start > 1:
            pieces.append(whole.part(start, stop))
        start = stop
    return pieces


def _best_matches(unit: Unit, index: TakeIndex) -> list[Take]:
    """Return the takes of a unit's syllables that have the fewest wrong context codes."""
    takes = index.takes_of(unit.syllables)
    fewest = min((take.codes_missed(unit) for take in takes), default=0)
    return [take for take in takes if take.codes_missed(unit) == fewest]


def _one_of_each_variant(takes: list[Take], stretches: Sequence[Stretch]) -> Iterable[Take]:
    """Return each variant's take that is nearest the median length, which is the safest choice."""
    lengths = {
        take: stretches[take.stretch].cuts[take.stop] - stretches[take.stretch].cuts[take.start]
        for take in takes
    }
    usual = median(lengths.values()) if takes else 0
    best: dict[Variant, Take] = {}
    for take in sorted(takes, key=lambda take: abs(lengths[take] - usual)):
        best.setdefault(take.variant, take)
    return best.values()


def _outermost(takes: set[Take]) -> list[Take]:
    """Return the takes that don't lie inside another, in order."""
    outer: list[Take] = []
    for take in sorted(takes, key=lambda take: (take.stretch, take.start, -take.stop)):
        if not outer or outer[-1].stretch != take.stretch or outer[-1].stop < take.stop:
            outer.append(take)
    return outer
