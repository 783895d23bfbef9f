"""Random frames for any rule, for trying out and testing a voice."""

from collections.abc import Callable
from random import Random

from huiyin.grammar.parts import FreeText, If, Nested, Option, Parts, Repeat, Value

Fields = dict[str, object]
ValueCallback = Callable[[Value, str], None]

_SAMPLE_TEXT = "你好"


def random_frame(parts: Parts, chance: Random, note: ValueCallback = lambda *_: None) -> Fields:
    """Return random slots for `parts`.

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
                    slots.setdefault(part.slot, _SAMPLE_TEXT)
                case Nested():
                    known = slots.get(part.slot)
                    slots[part.slot] = fill(part.parts, known if isinstance(known, dict) else {})
                case Repeat():
                    count = min(max(part.least, 2), part.most)
                    slots[part.slot] = [fill(part.parts, {}) for _ in range(count)]
                case If() if part.slot not in slots and chance.random() < 0.5:
                    if part.values:
                        slots[part.slot] = chance.choice(part.values)
                    fill(part.parts, slots).setdefault(part.slot, "true")
                case If():
                    fill(part.parts if part.holds(slots.get(part.slot)) else part.otherwise, slots)
        return slots

    return fill(parts, {})
