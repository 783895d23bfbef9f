"""Random replies of any grammar, each with the numbers that a listener should hear in it."""

import json
from collections.abc import Iterator
from itertools import chain, count
from pathlib import Path
from random import Random
from typing import NamedTuple

from huiyin.grammar.frames.samples import random_frame
from huiyin.grammar.parts import Nested, Parts, Repeat, Value, reached, walk
from huiyin.grammar.rules import CompiledGrammar
from huiyin.language.utterance import Utterance

SEED = 2028
"""The seed for reported figures. The voices were tuned on other seeds."""
_TEST_SET = Path(__file__).with_suffix(".jsonl")
"""The shipped grammars' first frames for `SEED`. Being fixed, they keep figures comparable."""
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
    stored = map(json.loads, _TEST_SET.read_text("utf-8").splitlines() if seed == SEED else ())
    fixed = ((rule, slots) for name, rule, slots in stored if name == grammar.name)
    drawn = ((r := rng.choice(rules), random_frame(grammar.rules[r], rng)) for _ in count())
    for rule, slots in chain(fixed, drawn):
        utterance = grammar.realise(rule, slots)
        numerics = [
            Numeric(part.kind, value, "".join(each.text for each in part.read(value)))
            for part, value in values_in(grammar.rules[rule], slots)
        ]
        if numerics and len(utterance.syllables) <= _MOST_SYLLABLES:
            yield Reply(utterance, numerics)


def values_in(parts: Parts, slots: dict) -> Iterator[tuple[Value, str]]:
    """Yield each `Value` part that a random frame speaks, with its value, in order."""
    for part in reached(parts, slots):
        match part:
            case Value():
                yield part, slots[part.slot]
            case Nested():
                yield from values_in(part.parts, slots[part.slot])
            case Repeat():
                for item in slots[part.slot]:
                    yield from values_in(part.parts, item)
