"""Converting a slot's single value to text, and parsing a grammar's simple attributes."""

import re
import unicodedata
from datetime import date, time
from decimal import Decimal
from numbers import Integral, Real

from huiyin.errors import HuiyinError, quoted

# This is used in place of NFKC normalisation, which would also turn 5² into 52.
_TO_ASCII = {code + 0xFEE0: code for code in range(0x21, 0x7F)} | str.maketrans(
    "−‐‑‒–﹣\u3000\xa0\u2009\u202f’。", "------    '."
)
LONGEST_NUMBER = 100
"""The most characters that a number may be written in."""


def scalar_text(value: object) -> str:
    """Return a single value as trimmed text, with full-width forms made ASCII.

    Invisible characters are dropped, such as the direction marks around a copied phone number.
    """
    if isinstance(value, str):
        return (value if value.isascii() else visible(value).translate(_TO_ASCII)).strip()
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, list | tuple):
        raise HuiyinError(f"a list of {len(value)} is not text or a number. Give one value.")
    if isinstance(value, bool) or not isinstance(value, Decimal | Real):
        raise HuiyinError(f"{quoted(value)} is not text or a number.")
    try:
        # A float becomes the shortest decimal that rounds to it: 7.7743, not 7.77430000000000021.
        number = Decimal(int(value) if isinstance(value, Integral) else str(value))
    except ArithmeticError:
        raise HuiyinError(f"{quoted(value)} is not a decimal number.") from None
    if abs(number.adjusted()) > LONGEST_NUMBER:
        raise HuiyinError(f"{number:.3e} has too many digits.")
    return f"{number:f}"


def visible(text: str) -> str:
    """Return a text without Unicode's format characters, which have no width and no sound."""
    if text.isprintable():
        return text
    return "".join(c for c in text if unicodedata.category(c) != "Cf")


def parse_size(attribute: str, text: str, least: int, most: int) -> int:
    """Parse an attribute as a whole number from `least` to `most`, inclusive."""
    digits = scalar_text(text)
    if not (re.fullmatch("[0-9]{1,9}", digits) and least <= int(digits) <= most):
        raise HuiyinError(
            f"{attribute} must be a whole number from {least} to {most}, not {quoted(text)}."
        )
    return int(digits)


def parse_choice(attribute: str, text: str, *choices: str) -> str:
    if text not in choices:
        raise HuiyinError(f"{attribute} must be {' or '.join(choices)}, not {quoted(text)}.")
    return text


def parse_flag(attribute: str, text: str) -> bool:
    return parse_choice(attribute, text, "no", "yes") == "yes"
