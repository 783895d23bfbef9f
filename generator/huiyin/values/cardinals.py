"""How a whole number is read, a digit at a time from the left."""

from typing import NamedTuple

from huiyin.language.words import Role
from huiyin.values.verbaliser import Terms

MOST_DIGITS = 16
"""The most digits before the decimal point. The largest number starts 九千九百九十九万…."""


class NumeralStyle(NamedTuple):
    """How 1 and 2 are read where they stand alone."""

    role: Role
    """The role of a number that has only one digit. 一 changes its tone only as a quantity."""
    two: str = "2"
    """The term for the number 2, which is 两 before a measure word."""


COUNTING = NumeralStyle(Role.QUANTITY, two="pair")
"""The style of a number before a measure word, where 2 is 两."""


class DigitsSoFar(NamedTuple):
    """The facts about the digits already read that affect how the next one is said."""

    begun: bool = False
    """Whether any digit so far was not zero."""
    in_group: bool = False
    """Whether any digit of the current group of four was not zero."""
    owes_zero: bool = False
    """Whether zeros were skipped, which are said as one 零 if a non-zero digit follows."""


def read_digit(
    digit: int, place: int, progress: DigitsSoFar, style: NumeralStyle
) -> tuple[Terms, DigitsSoFar]:
    """Return the terms for the digit that multiplies 10**place, and the progress after it.

    A number that is all zeros gives no terms, so the caller must say its 零.
    """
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


def read_whole(number: int, style: NumeralStyle) -> Terms:
    """Return the terms that say a whole number, which is not negative."""
    terms: Terms = []
    progress = DigitsSoFar()
    for place in reversed(range(len(str(number)))):
        more, progress = read_digit(number // 10**place % 10, place, progress, style)
        terms += more
    return terms or [("0", style.role)]


def _numeral(
    digit: int, place: int, progress: DigitsSoFar, style: NumeralStyle
) -> tuple[str, Role]:
    """Return the term and role of a non-zero digit, without its multiplier."""
    if place % 4 == 1 or (place % 4 == 0 and progress.begun):
        return str(digit), Role.DIGIT  # The 一 of 一十 and of 十一 keeps its tone.
    if place == 0:
        return style.two if digit == 2 else str(digit), style.role
    if digit == 2 and style.role is not Role.ORDINAL:
        return {0: "pair", 2: "2", 3: "2 of thousands"}[place % 4], Role.QUANTITY
    return str(digit), Role.QUANTITY
