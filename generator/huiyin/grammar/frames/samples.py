"""Random frames of any rule: to try a voice with, and to test one."""

from collections.abc import Callable
from random import Random

from huiyin.grammar.parts import FreeText, If, Nested, Option, Parts, Repeat, Value

Fields = dict[str, object]
Noting = Callable[[Value, str], None]

_TEXT = "你好"


def random_frame(parts: Parts, chance: Random, note: Noting = lambda *_: None) -> Fields:
    """Return slots for `parts`. `note` is told of each value that will be spoken, in order."""

    def fill(parts: Parts, slots: Fields) -> Fields:
        for part in parts:
            match part:
                case Option():
                    slots.setdefault(part.slot, chance.choice(list(part.items)))
                case Value():
                    value = slots.setdefault(part.slot, part.verbaliser.random_value(chance))
                    note(part, str(value))
                case FreeText():
                    slots.setdefault(part.slot, _TEXT)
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
