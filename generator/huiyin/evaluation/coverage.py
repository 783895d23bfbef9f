"""What a wavebank has of all that its grammar can ask for."""

from typing import NamedTuple

from huiyin.grammar.graph.replies import Graph, units_of
from huiyin.language.syllable import Syllable
from huiyin.language.utterance import Unit
from huiyin.wavebank.bank import Wavebank


class Coverage(NamedTuple):
    units: int
    missing: list[Unit]
    """Those with no take in their own context."""
    unsaid: list[Syllable]
    """Their syllables that have no take at all."""


def coverage_of(bank: Wavebank, graph: Graph) -> Coverage:
    needed = units_of(graph)
    missing = [unit for unit in needed if not bank.index.has(unit)]
    syllables = sorted({syllable for unit in missing for syllable in unit.syllables})
    return Coverage(len(needed), missing, [s for s in syllables if not bank.index.takes_of((s,))])
