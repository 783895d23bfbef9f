"""How well a wavebank covers the units that its grammar can ask for."""

from typing import NamedTuple

from huiyin.grammar.graph.replies import Graph, units_of
from huiyin.language.syllable import Syllable
from huiyin.language.utterance import Unit
from huiyin.script.budget.traffic import matched_share
from huiyin.wavebank.bank import Wavebank


class Coverage(NamedTuple):
    """The units that a grammar needs, and which of them a bank lacks."""

    units: int
    """The number of units that the grammar can ask for."""
    missing: list[Unit]
    """The units that have no take in their own context."""
    unsaid: list[Syllable]
    """The syllables of the missing units that have no take in any context."""
    matched: float | None = None
    """The share of the units in likely replies that have their own context, given a grammar."""


def coverage_of(bank: Wavebank, graph: Graph) -> Coverage:
    needed, has = units_of(graph), bank.recorded_index.has
    missing = [unit for unit in needed if not has(unit)]
    syllables = sorted({syllable for unit in missing for syllable in unit.syllables})
    unsaid = [syllable for syllable in syllables if not bank.index.takes_of((syllable,))]
    return Coverage(len(needed), missing, unsaid, matched_share(bank.grammar, has, missing))
