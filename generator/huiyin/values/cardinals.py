"""How a whole number is read, a digit at a time from the left."""

from typing import NamedTuple

from huiyin.language.words import Role
from huiyin.values.verbaliser import Terms

MOST_DIGITS = 16
"""Up to 九千九百九十九万九千九百九十九亿…"""


class NumeralStyle(NamedTuple):
    """How 1 and 2 are read where they stand alone."""

    role: Role
    """The role of a number of one digit. Only a quantity 一 changes its tone."""
    two: str = "2"
    """The term for the number 2, which is 两 before a measure word."""


class DigitsSoFar(NamedTuple):
    """What the digits so far leave for the next one to know."""

    begun: bool = False
    """Some digit was not zero."""
    in_group: bool = False
    """Some digit of this group of four was not zero."""
    owes_zero: bool = False
    """Zeros were passed over, and are read as one 零 if another digit follows."""


def read_digit(
    digit: int, place: int, progress: DigitsSoFar, style: NumeralStyle
) -> tuple[Terms, DigitsSoFar]:
    """Read the digit that multiplies 10**place. A number that is all zeros says nothing."""
    terms: Terms = []
    if digit:
        if progress.owes_zero:
            terms.append(("0", Role.DIGIT))
        if (digit, place % 4, progress.begun) != (1, 1, False):  # 十二, but 一百一十二.
            terms.append(_numeral(digit, place, progress, style))
        if place % 4:
            terms.append((f"10^{place % 4}", Role.QUANTITY))
        progress = DigitsSoFar(begun=True, in_group=True)
    else:
        progress = progress._replace(owes_zero=progress.begun)

    if place % 4 == 0:
        if place == 8 and progress.begun:
            terms.append(("10^8", Role.QUANTITY))
        elif place in (4, 12) and progress.in_group:
            terms.append(("10^4", Role.QUANTITY))
        # Zeros at the end of a spoken group are not read: 十万三千.
        progress = DigitsSoFar(
            progress.begun, owes_zero=progress.owes_zero and not progress.in_group
        )
    return terms, progress


def read_below_100(number: int, style: NumeralStyle) -> Terms:
    tens, progress = read_digit(number // 10, 1, DigitsSoFar(), style)
    units, _ = read_digit(number % 10, 0, progress, style)
    return [*tens, *units] or [("0", style.role)]


def _numeral(
    digit: int, place: int, progress: DigitsSoFar, style: NumeralStyle
) -> tuple[str, Role]:
    if place % 4 == 1 or (place % 4 == 0 and progress.begun):
        return str(digit), Role.DIGIT  # The 一 of 一十 and of 十一 keeps its tone.
    if place == 0:
        return style.two if digit == 2 else str(digit), style.role
    if digit == 2 and style.role is not Role.ORDINAL:
        return {0: "pair", 2: "2", 3: "2 of thousands"}[place % 4], Role.QUANTITY
    return str(digit), Role.QUANTITY
