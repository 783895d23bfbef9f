"""Random frames for any rule, for trying out and testing a voice."""

from collections.abc import Callable
from random import Random

from huiyin.grammar.parts import (
    Fix,
    FreeText,
    If,
    Nested,
    Option,
    Parts,
    Repeat,
    Value,
    Variants,
    reached,
)
from huiyin.language.words import is_silent

Fields = dict[str, object]
ValueCallback = Callable[[Value, str], None]

_SAMPLE_TEXTS = {"text": "你好", "name": "李小明"}
_MOST_DRAWS = 20


def random_frame(parts: Parts, chance: Random, note: ValueCallback = lambda *_: None) -> Fields:
    """Return random slots for which `parts` say something.

    `note` is called with each `Value` part that will be spoken and its value, in order.
    """

    def fill(parts: Parts, slots: Fields) -> Fields:
        for part in parts:
            match part:
                case Option():
                    slots.setdefault(part.slot, chance.choice(list(part.items)))
                case Value():
                    value = slots.setdefault(part.slot, part.verbaliser.random_value(chance))
                    note(part, str(value))
                case FreeText():
                    slots.setdefault(part.slot, _SAMPLE_TEXTS[part.kind])
                case Nested():
                    known = slots.get(part.slot)
                    slots[part.slot] = fill(part.parts, known if isinstance(known, dict) else {})
                case Repeat():
                    count = min(max(part.least, 2), part.most)
                    slots[part.slot] = [fill(part.parts, {}) for _ in range(count)]
                case If(measure=Value() as measure):
                    slots.setdefault(part.slot, measure.verbaliser.random_value(chance))
                    fill(part.branches[part.branch(slots)], slots)
                case If(has_bounds=True) | Variants():
                    slots.setdefault(part.slot, chance.choice(part.examples()))
                    fill(part.branches[part.branch(slots)], slots)
                case If() if part.slot not in slots and chance.random() < 0.5:
                    if part.values:
                        slots[part.slot] = chance.choice(part.values)
                    fill(part.parts, slots).setdefault(part.slot, "true")
                case If():
                    fill(part.branches[part.branch(slots)], slots)
        return slots

    for _ in range(_MOST_DRAWS):
        if _says_something(parts, slots := fill(parts, {})):
            break
    return slots


def _says_something(parts: Parts, slots: Fields) -> bool:
    return any(
        not is_silent(part.pieces) if isinstance(part, Fix) else not isinstance(part, If | Variants)
        for part in reached(parts, slots)
    )
