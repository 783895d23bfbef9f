"""Verbalisers of amounts: number, count, ordinal, percent and price."""

import math
import re
from collections.abc import Hashable, Iterator
from decimal import Decimal
from fractions import Fraction
from random import Random
from typing import ClassVar, NamedTuple

from huiyin.errors import HuiyinError, quoted
from huiyin.language.dialect import Dialect
from huiyin.language.words import Role
from huiyin.values.cardinals import MOST_DIGITS, DigitsSoFar, NumeralStyle, read_digit
from huiyin.values.decimals import NUMBER, has_lost_digits, parse_decimal
from huiyin.values.scalars import parse_size, scalar_text
from huiyin.values.verbaliser import Terms, Verbaliser

MOST_DECIMALS = 15
_USUAL_MOST = Decimal(999_999)
"""The largest amount in a random frame, where the grammar gives no `max`."""
_SIGNED = rf"([-+]?{NUMBER})"
_COUNTING = NumeralStyle(Role.QUANTITY, two="pair")
"""The style of a number before a measure word, where 2 is 两."""


class _NumberState(NamedTuple):
    """The state of a number's verbaliser between two digits."""

    place: int
    """The place value of the next digit, which multiplies 10**place."""
    decimals: int
    """The number of decimal places that the value has."""
    low: int
    high: int
    """`low` and `high` are the inclusive limits of the remaining digits, as a whole number."""
    progress: DigitsSoFar


class Number(Verbaliser[_NumberState]):
    """A whole number or a decimal, said with the decimal places that the value has.

    A value's first symbol is the pair (is negative, number of decimal places). The rest are its
    digits, padded with leading zeros to the width of the range's largest number.
    """

    prefix: ClassVar[Terms] = []
    """The terms that are said before the digits, such as 第."""
    style: ClassVar[NumeralStyle] = NumeralStyle(Role.QUANTITY)
    written: ClassVar[str] = _SIGNED
    """The pattern of a value in a text. Its first group is the number."""

    def __init__(
        self, dialect: Dialect, *, min: str = "0", max: str | None = None, decimals: str = "0"
    ) -> None:
        super().__init__(dialect)
        self._decimals = parse_size("decimals", decimals, 0, MOST_DECIMALS)
        largest = Decimal(f"{10 ** (MOST_DIGITS + self._decimals) - 1}e-{self._decimals}")
        self._min = parse_decimal(min)
        self._max = largest if max is None else parse_decimal(max)
        self._usual_max = _USUAL_MOST if max is None else self._max
        if self._min.copy_negate() > largest or self._max > largest:
            raise HuiyinError(f"a number can have at most {MOST_DIGITS} digits before the point.")
        self._width = len(str(int(sorted(b.copy_abs() for b in (self._min, self._max))[-1])))
        if not self.moves(None):
            raise HuiyinError(f"no value lies between min {self._min:f} and max {self._max:f}.")

    def symbols(self, value: object) -> list[Hashable]:
        number = parse_decimal(text := scalar_text(value))
        if has_lost_digits(text):
            raise HuiyinError(f"{quoted(text)} may have been rounded. Write all its digits.")
        if not self._min <= number <= self._max:
            side, limit, fix = (
                ("below this rule's minimum", self._min, "Lower min")
                if number < self._min
                else ("above this rule's maximum", self._max, "Raise max")
            )
            raise HuiyinError(
                f"{number:f} is {side} of {limit:f}. "
                f"{fix} in the grammar and record the new prompts."
            )
        whole, _, fraction = f"{number.copy_abs():f}".partition(".")
        if fraction[self._decimals :].strip("0"):
            allowed = f"at most {self._decimals}" if self._decimals else "none"
            raise HuiyinError(
                f"{quoted(value)} has too many decimal places: this rule speaks {allowed}. "
                "Round it first."
            )
        fraction = fraction[: self._decimals].ljust(self._decimal_counts()[0], "0")
        return [(number < 0, len(fraction)), *map(int, whole.zfill(self._width) + fraction)]

    def transitions(
        self, state: _NumberState | None
    ) -> Iterator[tuple[Hashable, Terms, _NumberState]]:
        if state is None:
            yield from self._openings()
        elif state.place >= -state.decimals:
            weight = 10 ** (state.place + state.decimals)
            for digit in range(state.low // weight, state.high // weight + 1):
                terms, progress = self._read(digit, state)
                low = max(state.low - digit * weight, 0)
                high = min(state.high - digit * weight, weight - 1)
                yield (
                    digit,
                    terms,
                    _NumberState(state.place - 1, state.decimals, low, high, progress),
                )

    def random_value(self, chance: Random) -> str:
        """Return a value with all its decimal places. Each number of digits is equally likely."""

        def draw() -> str:
            digits = chance.randint(1, len(str(int(self._usual_max)))) + self._decimals
            return f"{Decimal(chance.randrange(10**digits)).scaleb(-self._decimals):f}"

        return self._first_in_range(draw, otherwise=f"{self._min:f}")

    def written_at(self, text: str, start: int) -> Iterator[tuple[str, int]]:
        if found := re.compile(self.written, re.ASCII).match(text, start):
            yield found[1], found.end()

    def _decimal_counts(self) -> range:
        """Return the numbers of decimal places that a value may be said with."""
        return range(self._decimals + 1)

    def _openings(self) -> Iterator[tuple[Hashable, Terms, _NumberState]]:
        """Yield the first transitions: one for each possible sign and number of decimal places."""
        for decimals in self._decimal_counts():
            low = math.ceil(Fraction(self._min) * 10**decimals)
            high = math.floor(Fraction(self._max) * 10**decimals)
            for negative, least, most in ((False, max(low, 0), high), (True, max(-high, 1), -low)):
                if least <= most:
                    sign: Terms = [("minus", Role.PLAIN)] if negative else []
                    first = _NumberState(self._width - 1, decimals, least, most, DigitsSoFar())
                    yield (negative, decimals), sign + self.prefix, first

    def _read(self, digit: int, state: _NumberState) -> tuple[Terms, DigitsSoFar]:
        """Return the terms that say one digit, and the progress after it."""
        if state.place < 0:
            point: Terms = [("point", Role.DIGIT)] if state.place == -1 else []
            return [*point, (str(digit), Role.DIGIT)], DigitsSoFar()
        style = self.style
        if state.decimals and style.role is Role.QUANTITY:
            style = NumeralStyle(Role.DIGIT)  # The 一 of 一点五 keeps its tone.
        terms, progress = read_digit(digit, state.place, state.progress, style)
        if state.place == 0:
            return (terms if progress.begun else [("0", Role.DIGIT)]), DigitsSoFar()
        return terms, progress


class Count(Number):
    """A whole number before a measure word, where 2 is 两."""

    style = _COUNTING

    def __init__(self, dialect: Dialect, *, min: str = "0", max: str | None = None) -> None:
        super().__init__(dialect, min=min, max=max)


class Ordinal(Number):
    """A number with 第 before it: 第二."""

    prefix: ClassVar[Terms] = [("ordinal", Role.ORDINAL)]
    style = NumeralStyle(Role.ORDINAL)
    written = f"第 ?{_SIGNED}"


class Percent(Number):
    """A number with 百分之 before it. A value may end in a percent sign."""

    prefix: ClassVar[Terms] = [("percent", Role.PLAIN)]
    style = NumeralStyle(Role.DIGIT)
    written = f"{_SIGNED} ?%"

    def symbols(self, value: object) -> list[Hashable]:
        return super().symbols(scalar_text(value).removesuffix("%"))


class Price(Number):
    """An amount of money, to the cent: 三元四角, 三蚊零五仙."""

    written = rf"(?:(?:HK)?\$|¥)? ?{_SIGNED}(?: ?[元蚊块](?![\d零一二三四五六七八九]))?"

    def __init__(self, dialect: Dialect, *, min: str = "0", max: str | None = None) -> None:
        super().__init__(dialect, min=min, max=max, decimals="2")

    def symbols(self, value: object) -> list[Hashable]:
        """Return a price's symbols, ignoring a currency sign such as a spreadsheet adds."""
        return super().symbols(re.sub(r"^(-?)(?:HK\$|[$¥￥]) ?", r"\1", scalar_text(value)))

    def _decimal_counts(self) -> range:
        return range(2, 3)

    def _read(self, digit: int, state: _NumberState) -> tuple[Terms, DigitsSoFar]:
        dollar = ("dollar", Role.PLAIN)
        if state.place >= 0:
            terms, progress = read_digit(digit, state.place, state.progress, _COUNTING)
            if state.place == 0 and progress.begun:
                return [*terms, dollar], DigitsSoFar(begun=True)
            return terms, progress

        begun, _, owes_zero = state.progress
        is_cent = state.place == -2
        if not digit:
            zero_dollars: Terms = [("0", Role.DIGIT), dollar] if is_cent and not begun else []
            return zero_dollars, DigitsSoFar(begun, owes_zero=begun)
        zero: Terms = [("0", Role.DIGIT)] if owes_zero else []
        numeral = "pair" if digit == 2 and not (is_cent and begun) else str(digit)
        coin = ("cent" if is_cent else "dime", Role.PLAIN)
        return [*zero, (numeral, Role.QUANTITY), coin], DigitsSoFar(begun=True)
