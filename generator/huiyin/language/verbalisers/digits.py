"""The verbaliser of digit strings: telephone, account and stock numbers."""

import re
from collections.abc import Hashable, Iterator

from huiyin.errors import HuiyinError, quoted
from huiyin.language.dialect import Dialect
from huiyin.language.verbalisers.values import parse_choice, parse_size, scalar_text
from huiyin.language.verbalisers.verbaliser import Terms, Verbaliser
from huiyin.language.words import Role

LONGEST = 32
_END = -1


class Digits(Verbaliser[int]):
    """Digits one by one. The state is how many have been read."""

    def __init__(self, dialect: Dialect, *, length: str = f"1-{LONGEST}", one: str = "yi") -> None:
        super().__init__(dialect)
        shortest, dash, longest = length.partition("-")
        self._shortest = parse_size("length", shortest, 1, LONGEST)
        self._longest = parse_size("length", longest if dash else shortest, self._shortest, LONGEST)
        self._renamed = {"1": "yao"} if parse_choice("one", one, "yi", "yao") == "yao" else {}

    def symbols(self, value: object) -> list[Hashable]:
        text = scalar_text(value)
        if not re.fullmatch(r"[0-9]+([ -][0-9]+)*", text):
            raise HuiyinError(f"{quoted(value)} is not a string of digits.")
        digits = re.sub("[ -]", "", text)
        if not self._shortest <= len(digits) <= self._longest:
            span = " to ".join(map(str, sorted({self._shortest, self._longest})))
            raise HuiyinError(
                f"{quoted(value)} has {len(digits)} digits, but this rule speaks {span}."
            )
        return [*digits, _END]

    def transitions(self, state: int | None) -> Iterator[tuple[Hashable, Terms, int]]:
        count = state or 0
        if count >= self._shortest:
            yield _END, [], _END
        if count != _END and count < self._longest:
            for digit in "0123456789":
                yield digit, [(self._renamed.get(digit, digit), Role.DIGIT)], count + 1
