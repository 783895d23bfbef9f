"""Random replies of any grammar, each with the numbers that a listener must get from it."""

from collections.abc import Iterator
from random import Random
from typing import NamedTuple

from huiyin.grammar.frames.samples import random_frame
from huiyin.grammar.parts import Value, walk
from huiyin.grammar.rules import CompiledGrammar
from huiyin.language.utterance import Utterance

SEED = 2028
"""For reported figures. The voices were tuned on other seeds."""
_MOST_SYLLABLES = 80
"""More could outlast the 30 seconds that Whisper hears at once."""


class Numeric(NamedTuple):
    kind: str
    value: str
    text: str


class Reply(NamedTuple):
    utterance: Utterance
    numerics: list[Numeric]


def random_replies(grammar: CompiledGrammar, seed: int) -> Iterator[Reply]:
    """Draw evenly from the rules that speak a value."""
    chance = Random(seed)
    rules = [n for n, ps in grammar.rules.items() if any(isinstance(p, Value) for p in walk(ps))]
    numerics: list[Numeric] = []

    def note(part: Value, value: str) -> None:
        numerics.append(Numeric(part.kind, value, "".join(each.text for each in part.read(value))))

    while True:
        rule, numerics = chance.choice(rules), []
        utterance = grammar.realise(rule, random_frame(grammar.rules[rule], chance, note))
        if numerics and len(utterance.syllables) <= _MOST_SYLLABLES:
            yield Reply(utterance, numerics)
