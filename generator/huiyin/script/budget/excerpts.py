"""Choosing the part of a grammar that the planner searches, if the whole graph would be too large.

Each use of a slot adds all its values to the graph again, and a budget has time for few of them. So
once the graph reaches `_MAX_ARCS`, each further rule is represented by some random replies.
"""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from functools import cache
from random import Random
from typing import NamedTuple

from huiyin.errors import HuiyinError
from huiyin.grammar.frames.samples import Sampler
from huiyin.grammar.graph.automaton import FreeValues
from huiyin.grammar.graph.contexts import ContextFinder, PhrasePlacement
from huiyin.grammar.parts import Fix, Parts, slot_names
from huiyin.grammar.rules import CompiledGrammar
from huiyin.language.syllable import Syllable
from huiyin.language.utterance import Token, steps_of, utter
from huiyin.language.words import Grain

_MAX_ARCS = 200_000
"""No more whole rules are added once the graph has this many arcs. `stocks` has 17,000."""
_REPLIES, _MAX_DRAWS = 3_000, 50
"""About how many replies represent all the remaining rules, and the most to draw for one rule."""


class GrammarExcerpt(NamedTuple):
    """A part of a grammar that has every syllable of the whole grammar."""

    rules: list[Parts]
    """The rules that are searched whole, and a rule of fixed text for each reply of the others."""
    others: dict[PhrasePlacement, str]
    """Each phrase, in its context, of the rules that are not searched whole.

    The value is the name of the first slot that says the phrase, or "" for fixed text.
    """


def excerpt_of(
    grammar: CompiledGrammar, rules: Mapping[str, Parts], pool: FreeValues
) -> GrammarExcerpt:
    """Return the excerpt to search. `rules` are the grammar's rules, divided into their cases."""
    finder = ContextFinder(grammar.dialect, pool)
    placements = {name: finder.placements(rule) for name, rule in rules.items()}
    whole = _whole_rules(placements)
    if not (sampled := [name for name in rules if name not in whole]):
        return GrammarExcerpt(list(rules.values()), {})

    @cache
    def syllables(placement: PhrasePlacement) -> set[Syllable]:
        return _syllables_in(placement.tokens())

    excerpt, chance = GrammarExcerpt([rules[name] for name in whole], {}), Random(0)
    had = {s for name in whole for each in placements[name] for s in syllables(each)}
    wanted = max(_REPLIES // len(sampled), 1)
    for name in sampled:
        needed = {s for each in placements[name] for s in syllables(each)} - had
        had |= needed
        for number, (reply, said) in enumerate(_replies(grammar, name, chance), start=1):
            if number <= wanted or needed & said:
                excerpt.rules.append((reply,))
                needed -= said
            if number >= wanted and not needed:
                break
        if needed:
            excerpt.rules.append(rules[name])
        for placement, slot in placements[name].items():
            excerpt.others.setdefault(placement, slot)
    return excerpt


def _whole_rules(placements: Mapping[str, Mapping[PhrasePlacement, str]]) -> dict[str, None]:
    """Return the names of the rules that fit in the graph.

    The first rule to use each type of slot is taken before the others.
    """
    firsts = {
        placement.group: name
        for name, own in reversed(list(placements.items()))
        for placement, slot in own.items()
        if slot
    }
    leading = set(firsts.values())
    whole, arcs = dict[str, None](), 0
    for name in sorted(placements, key=lambda name: name not in leading):
        if arcs >= _MAX_ARCS:
            break
        whole[name] = None
        arcs += sum(placement.size for placement in placements[name])
    return whole


def _replies(
    grammar: CompiledGrammar, rule: str, chance: Random
) -> Iterator[tuple[Fix, set[Syllable]]]:
    """Yield random replies of a rule, each with its syllables."""
    sampler = Sampler(parts := grammar.rules[rule])
    with suppress(HuiyinError):  # `check` reports a rule that no random frame fits.
        for _ in range(_MAX_DRAWS if slot_names(parts) else 1):
            pieces = tuple(sampler.sample(chance).pieces)
            steps = steps_of(utter(pieces, grammar.dialect))
            yield Fix(pieces), _syllables_in(step for step in steps if isinstance(step, Token))


def _syllables_in(tokens: Iterable[Token]) -> set[Syllable]:
    """Return the syllables that a voice needs for some tokens. Free text's can't be foreseen."""
    return {s for token in tokens if token.grain is not Grain.FREE for s in token.unit.syllables}
