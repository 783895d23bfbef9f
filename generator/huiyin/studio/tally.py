"""The count of a voice's units that the recorded prompts cover."""

from collections.abc import Collection, Sequence

from huiyin.grammar.graph.replies import reply_graph, units_of
from huiyin.grammar.rules import CompiledGrammar
from huiyin.language.utterance import Unit
from huiyin.script.prompts import Prompt
from huiyin.wavebank.index import TakeIndex


class Tally:
    """The needed units that a script has, and which of them each prompt provides.

    A script for a budget leaves some out, and those are not counted. With no grammar, the units
    are all the script's syllables, each in its contexts.
    """

    def __init__(self, prompts: Sequence[Prompt], grammar: CompiledGrammar) -> None:
        phrases = [(p.id, variant) for p in prompts if p.syllables for variant in p.variants()]
        index = TakeIndex([variant for _, variant in phrases])
        needed = (
            set(units_of(reply_graph(grammar, abridged=True)))
            if grammar.rules
            else {part.unit for _, variant in phrases for part in variant.by_syllable()}
        )
        self._units_by_prompt: dict[str, set[Unit]] = {}
        for syllables in {unit.syllables for unit in needed}:
            for take in index.takes_of(syllables):
                if (unit := take.variant.unit) in needed:
                    self._units_by_prompt.setdefault(phrases[take.stretch][0], set()).add(unit)
        self.units = self.covered(self._units_by_prompt)

    def covered(self, done: Collection[str]) -> int:
        """Count the needed units that the prompts with these ids provide."""
        return len(
            set().union(*(units for id, units in self._units_by_prompt.items() if id in done))
        )
