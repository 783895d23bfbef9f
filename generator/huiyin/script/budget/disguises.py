"""Replacing the numbers in real replies with random ones, so that no prompt reveals a caller's.

If one caller's phone number is frequent in the traffic, the prompt that covers it best is that very
number. So prompts are chosen from numbers that have the same form and random digits.
"""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from random import Random
from string import ascii_uppercase, digits

from huiyin.errors import HuiyinError
from huiyin.grammar.parts import If, Nested, Part, Parts, Repeat, Value, Variants
from huiyin.language.words import Piece

_STRINGS = ("digits", "code", "phone", "plate")
_AMOUNTS = ("number", "count", "price", "label", "ordinal")
_TICKET = re.compile(r"[A-Z]?\d{0,3}")
"""Matches a string that is too short to be one person's, such as A012."""
_PREFIX = re.compile(r"[A-Z]{1,3}(?=\d{4})|")
"""Matches the letters that start a long code. They are a firm's, as SF is, and not a caller's."""
_TELLING_DIGITS = re.compile(r"(?<=[1-9])\.?\d(?:\.?\d)*?\.?[1-9](?=[0.]*$)")
"""Matches the digits of an amount that could identify a caller.

Those are all its significant digits but the first, if it has three or more: the 23 of 12300, and
nothing of 1200.
"""
_MAX_DRAWS = 20


@dataclass(frozen=True)
class _DisguisedValue(Value):
    """A slot that speaks a random value of the same form, if the real one could be a caller's."""

    chance: Random = field(default_factory=Random)

    def read(self, value: object) -> Sequence[Piece]:
        if not (span := self._own_span(text := self._written(value))):
            return super().read(value)
        for _ in range(_MAX_DRAWS if self.kind != "date" else 0):
            made_up = "".join(map(self._another, text[span.start : span.stop]))
            with suppress(HuiyinError):  # It may not fit the slot's range or pattern.
                return super().read(text[: span.start] + made_up + text[span.stop :])
        return super().read(self.verbaliser.random_value(self.chance))

    def _written(self, value: object) -> str:
        return self.verbaliser.value_of(list(self.verbaliser.symbols(value)))

    def _own_span(self, text: str) -> range:
        """Return the indexes of the characters to replace. A date may be a birthday, so all go."""
        if self.kind in _AMOUNTS and (found := _TELLING_DIGITS.search(text)):
            return range(*found.span())
        if self.kind == "date" or (self.kind in _STRINGS and not _TICKET.fullmatch(text)):
            return range(len(_PREFIX.findall(text)[0]), len(text))
        return range(0)

    def _another(self, character: str) -> str:
        alphabet = next((each for each in (digits, ascii_uppercase) if character in each), None)
        return self.chance.choice(alphabet) if alphabet else character


def disguised(parts: Parts, chance: Random) -> Parts:
    """Return parts that say a made-up value wherever a frame's own could be a caller's."""

    def changed(part: Part) -> Part:
        match part:
            case Value():
                return _DisguisedValue(
                    part.slot, part.kind, part.attributes, part.dialect, part.hints, chance
                )
            case Nested() | Repeat():
                return replace(part, parts=disguised(part.parts, chance))
            case If():
                held, otherwise = (disguised(branch, chance) for branch in part.branches)
                return replace(part, parts=held, otherwise=otherwise)
            case Variants():
                return replace(part, branches=tuple(disguised(b, chance) for b in part.branches))
        return part

    return tuple(map(changed, parts))
