"""Converting a slot's single value to text, and parsing a grammar's simple attributes."""

import re
import unicodedata
from datetime import date, time
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

from huiyin.errors import HuiyinError, either, quoted

# This is used in place of NFKC normalisation, which would also turn 5² into 52.
_TO_ASCII = (
    {code + 0xFEE0: code for code in range(0x21, 0x7F)}
    | str.maketrans("−‐‑‒–﹣﹢’。﹒﹐﹩", "------+'..,$")
    | dict.fromkeys([0xA0, *range(0x2000, 0x200B), 0x202F, 0x205F, 0x3000], ord(" "))
)
LONGEST_NUMBER = 100
"""The most characters that a number may be written in."""
FLOAT_LIMIT = 2**53
"""From this size on, a 64-bit float can't hold every whole number."""


def scalar_text(value: object) -> str:
    """Return a single value as trimmed text, with full-width forms made ASCII.

    Invisible characters are dropped, such as the direction marks around a copied phone number.
    """
    if isinstance(value, str):
        return (value if value.isascii() else visible(value).translate(_TO_ASCII)).strip()
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, list | tuple):
        raise HuiyinError.tr("a list of {n} is not text or a number. Give one value.", n=len(value))
    if isinstance(value, bool) or not isinstance(value, Decimal | Real):
        raise HuiyinError.tr("{value} is not text or a number.", value=quoted(value))
    try:
        # A float becomes the shortest decimal that rounds to it: 7.7743, not 7.77430000000000021.
        number = Decimal(int(value) if isinstance(value, Integral) else str(value))
    except ArithmeticError:
        raise HuiyinError.tr("{value} is not a decimal number.", value=quoted(value)) from None
    if abs(number.adjusted()) > LONGEST_NUMBER:
        raise HuiyinError.tr("{number:.3e} has too many digits.", number=number)
    if number.is_finite() and _is_imprecise(value):
        raise rounded_float(value)
    return f"{number:f}"


def _is_imprecise(number: Any) -> bool:
    """Return whether a number is too coarse to hold its own last digit, as a large float is."""
    if isinstance(number, Decimal):
        return int(number.as_tuple().exponent) > 0 and number.copy_abs() >= FLOAT_LIMIT
    return not isinstance(number, Integral) and round(number + 1 - number) != 1


def rounded_float(value: object) -> HuiyinError:
    return HuiyinError.tr(
        "{value} is a floating-point number, which can't hold so many digits. "
        "Give the value as text.",
        value=quoted(value),
    )


def visible(text: str) -> str:
    """Return a text without Unicode's format characters, which have no width and no sound."""
    if text.isprintable():
        return text
    return "".join(c for c in text if unicodedata.category(c) != "Cf")


def parse_size(attribute: str, text: str, least: int, most: int) -> int:
    """Parse an attribute as a whole number from `least` to `most`, inclusive."""
    digits = scalar_text(text)
    if not (re.fullmatch("[0-9]{1,9}", digits) and least <= int(digits) <= most):
        raise HuiyinError.tr(
            "{attribute} must be a whole number from {least} to {most}, not {text}.",
            attribute=attribute,
            least=least,
            most=most,
            text=quoted(text),
        )
    return int(digits)


def parse_choice(attribute: str, text: str, *choices: str) -> str:
    if text not in choices:
        raise HuiyinError.tr(
            "{attribute} must be {choices}, not {text}.",
            attribute=attribute,
            choices=either(choices),
            text=quoted(text),
        )
    return text


def parse_flag(attribute: str, text: str) -> bool:
    return parse_choice(attribute, text, "no", "yes") == "yes"
