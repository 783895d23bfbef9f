"""Random replies of any grammar, each with the numbers that a listener should hear in it."""

from collections.abc import Iterator
from random import Random
from typing import NamedTuple

from huiyin.grammar.frames.samples import random_frame
from huiyin.grammar.parts import Value, walk
from huiyin.grammar.rules import CompiledGrammar
from huiyin.language.utterance import Utterance

SEED = 2028
"""The seed for reported figures. The voices were tuned on other seeds."""
_MOST_SYLLABLES = 80
"""The limit on a reply's length. A longer reply could exceed Whisper's 30-second window."""


class Numeric(NamedTuple):
    """A numeric slot of a reply: its type, its value in the frame, and the words that say it."""

    kind: str
    value: str
    text: str


class Reply(NamedTuple):
    utterance: Utterance
    numerics: list[Numeric]


def random_replies(grammar: CompiledGrammar, seed: int) -> Iterator[Reply]:
    """Yield random replies without end, drawing uniformly from the rules that speak a value."""
    rng = Random(seed)
    rules = [n for n, ps in grammar.rules.items() if any(isinstance(p, Value) for p in walk(ps))]
    numerics: list[Numeric] = []

    def note(part: Value, value: str) -> None:
        numerics.append(Numeric(part.kind, value, "".join(each.text for each in part.read(value))))

    while True:
        rule, numerics = rng.choice(rules), []
        utterance = grammar.realise(rule, random_frame(grammar.rules[rule], rng, note))
        if numerics and len(utterance.syllables) <= _MOST_SYLLABLES:
            yield Reply(utterance, numerics)
