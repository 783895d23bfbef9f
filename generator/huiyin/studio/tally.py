"""What a grammar needs, and how much of that a script, its recorded prompts or a voice have."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from huiyin.grammar.graph.replies import reply_graph, tokens_of, units_in
from huiyin.grammar.rules import CompiledGrammar
from huiyin.language.prompt import Prompt
from huiyin.language.utterance import Unit, Variant
from huiyin.language.words import Grain
from huiyin.script.sounds import left_unsaid
from huiyin.wavebank.index import TakeIndex


class Lacks(NamedTuple):
    """What some speech has no take of."""

    words: list[str]
    """The phrases that would be spliced from parts, or that can't be said at all."""
    syllables: list[str]
    """The syllables without which some reply can't be said."""
    units: int
    """How many units have no take in their own context."""


class Tally:
    """The needed units that a script has, and which of them each prompt provides.

    A script for a budget leaves some out, and `units` doesn't count those. With no grammar, the
    units are all the script's syllables, each in its contexts.
    """

    def __init__(self, prompts: Sequence[Prompt], grammar: CompiledGrammar) -> None:
        self.has_rules, self.has_free_text = bool(grammar.rules), bool(grammar.rules_with_free_text)
        phrases = [(p.id, variant) for p in prompts if p.syllables for variant in p.variants()]
        index = TakeIndex(variants := [variant for _, variant in phrases])
        is_needed = grammar.rules and prompts  # The graph may take seconds.
        self._tokens = tokens_of(reply_graph(grammar, abridged=True)) if is_needed else []
        self._needed = (
            set(units_in(self._tokens))
            if grammar.rules
            else {part.unit for variant in variants for part in variant.by_syllable()}
        )
        self._units_by_prompt: dict[str, set[Unit]] = {}
        for syllables in {unit.syllables for unit in self._needed}:
            for take in index.takes_of(syllables):
                if (unit := take.variant.unit) in self._needed:
                    self._units_by_prompt.setdefault(phrases[take.stretch][0], set()).add(unit)
        self.units, self.needed = self.covered(self._units_by_prompt), len(self._needed)
        needed = (syllable for unit in self._needed for syllable in unit.syllables)
        unsaid = left_unsaid(grammar, needed, {s for each in variants for s in each.unit.syllables})
        self.in_script = self.lacks(variants)._replace(syllables=sorted(map(str, unsaid)))

    def covered(self, done: Collection[str]) -> int:
        """Count the needed units that the prompts with these ids provide."""
        return len(
            set().union(*(units for id, units in self._units_by_prompt.items() if id in done))
        )

    def lacks(self, stretches: Sequence[Variant]) -> Lacks:
        index = TakeIndex(stretches)
        had = {each for variant in stretches for each in variant.unit.syllables}
        words = [
            token.text
            for token in self._tokens
            if not had.issuperset(token.unit.syllables)
            or (token.grain is Grain.WHOLE and not index.takes_of(token.unit.syllables))
        ]
        syllables = {each for unit in self._needed for each in unit.syllables} - had
        units = sum(not index.has(unit) for unit in self._needed)
        return Lacks(list(dict.fromkeys(words)), sorted(map(str, syllables)), units)
