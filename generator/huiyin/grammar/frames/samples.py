"""Random frames of any rule: to try a voice with, and to test one."""

from collections.abc import Callable
from contextlib import suppress
from datetime import date, timedelta
from decimal import Decimal
from random import Random

from huiyin.errors import HuiyinError
from huiyin.grammar.parts import FreeText, If, Nested, Option, Parts, Repeat, Value
from huiyin.values.scalars import parse_decimal

Fields = dict[str, object]
Noting = Callable[[Value, str], None]

_TEXT = "你好"
_USUAL_YEARS = date(2000, 1, 1), date(2049, 12, 31)
_USUAL_MOST = 999_999
_TRIES = 200


def random_frame(parts: Parts, chance: Random, note: Noting = lambda *_: None) -> Fields:
    """Return slots for `parts`. `note` is told of each value that will be spoken, in order."""

    def fill(parts: Parts, slots: Fields) -> Fields:
        for part in parts:
            match part:
                case Option():
                    slots.setdefault(part.slot, chance.choice(list(part.items)))
                case Value():
                    note(part, str(slots.setdefault(part.slot, _value(part, chance))))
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


def _value(part: Value, chance: Random) -> str:
    if part.kind == "time":
        seconds = f":{chance.randrange(60):02}" * (part.attributes.get("seconds") == "yes")
        return f"{chance.randrange(24):02}:{chance.randrange(60):02}{seconds}"
    if part.kind in ("digits", "code"):
        return "".join(symbol for symbol in _walk(part, chance) if len(symbol) == 1)
    for _ in range(_TRIES):
        with suppress(HuiyinError):
            part.read(value := _date(chance) if part.kind == "date" else _amount(part, chance))
            return value
    bound = part.attributes.get("min") or part.attributes["max"]
    return f"{bound}-01-01" if part.kind == "date" and len(bound) == 4 else bound


def _walk(part: Value, chance: Random) -> list[str]:
    verbaliser, state, symbols = part.verbaliser.abridged(), None, []
    while moves := verbaliser.moves(state):
        symbols.append(symbol := chance.choice(list(moves)))
        state = moves[symbol].target
    return list(map(str, symbols))


def _date(chance: Random) -> str:
    first, last = _USUAL_YEARS
    return str(first + timedelta(chance.randint(0, (last - first).days)))


def _amount(part: Value, chance: Random) -> str:
    """It has each count of digits equally often, and all its decimals."""
    most = parse_decimal(part.attributes.get("max", _USUAL_MOST))
    places = 2 if part.kind == "price" else int(part.attributes.get("decimals", 0))
    digits = chance.randint(1, len(str(int(most)))) + places
    return f"{Decimal(chance.randrange(10**digits)).scaleb(-places):f}"
