"""Which of the recorded takes a wavebank keeps."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from statistics import median

from huiyin.language.syllable import Syllable
from huiyin.language.utterance import EDGE, Unit, Variant
from huiyin.recording.takes import Stretch
from huiyin.wavebank.index import Take, TakeIndex


@dataclass(frozen=True)
class Inventory:
    takes: list[Take]
    """In the order of their stretches. None lies inside another."""
    missing: list[Unit]
    """The units that have no take with both codes matching."""
    unsaid: list[Syllable]
    """The syllables that have no take at all."""


def take_inventory(needed: Iterable[Unit], stretches: Sequence[Stretch]) -> Inventory:
    """Keep one take of each tonal variant of each needed unit.

    For a missing unit, keep what selection would back off to: the takes that match best, or else
    those of its syllables.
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
            for part in Variant(unit, EDGE, EDGE).by_syllable():
                if not (parts := _best_matches(part.unit, index)):
                    unsaid.update(part.unit.syllables)
                kept.update(_one_of_each_variant(parts, stretches))
    return Inventory(_outermost(kept), missing, sorted(unsaid))


def novel_stretches(stretches: Sequence[Stretch]) -> list[Take]:
    """Keep whole each stretch that has a syllable in a new context, so that its words are takes."""
    seen: set[Variant] = set()
    takes = []
    for place, stretch in enumerate(stretches):
        if not seen.issuperset(parts := stretch.variant.by_syllable()):
            seen.update(parts)
            takes.append(Take(place, 0, len(parts), stretch.variant))
    return takes


def _best_matches(unit: Unit, index: TakeIndex) -> list[Take]:
    takes = index.takes_of(unit.syllables)
    fewest = min((take.codes_missed(unit) for take in takes), default=0)
    return [take for take in takes if take.codes_missed(unit) == fewest]


def _one_of_each_variant(takes: list[Take], stretches: Sequence[Stretch]) -> Iterable[Take]:
    """Of takes in the same context, keep the one of most usual length: it is the safest."""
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
    outer: list[Take] = []
    for take in sorted(takes, key=lambda take: (take.stretch, take.start, -take.stop)):
        if not outer or outer[-1].stretch != take.stretch or outer[-1].stop < take.stop:
            outer.append(take)
    return outer
