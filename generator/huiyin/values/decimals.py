"""The one parser of numbers in digits, as people, programs and spreadsheets write them.

Frames, matched text, free text and SSML all get their numbers here. Text also uses the patterns,
which are for `re.ASCII`, to find where a number ends.
"""

import re
from decimal import Decimal

from huiyin.errors import HuiyinError, quoted
from huiyin.messages import tr
from huiyin.values.scalars import LONGEST_NUMBER, scalar_text

PLAIN_NUMBER = r"(?:[1-9]\d{0,2}(?:,\d{3}){1,20}(?!\d)|\d++)(?>\.\d++|)"
"""The pattern of digits, with any commas between thousands and any decimals: 1,234.5."""
NUMBER = rf"(?:{PLAIN_NUMBER}(?>[eE][-+]\d\d?(?!\d)|)|(?<![^ (（$¥€£+-])\.\d++)"
"""The pattern of any unsigned number. It adds 1.5e-3, and .5 where the point is no full stop."""

MINUS = "[-—―﹘➖]"
"""The pattern of a minus in a whole value, after `scalar_text` has made the short dashes ASCII."""

_SIGN = re.compile(rf"^(?:(?P<plus>\+)|{MINUS}) ?")
_SIGNED_NUMBER = re.compile(f"[-+]?{NUMBER}", re.ASCII)
_OTHER_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}([ '])\d{3}(?:\1\d{3})*(?:\.\d+)?", re.ASCII)
"""The pattern of 1 234 and 1'234. It is for whole values, since a text may mean two numbers."""
_WITH_DECIMAL_COMMA = re.compile(
    r"(?<![\d,:])(?<!\d\.)(?:[1-9]\d{0,2}(?:[. ]\d{3})+|\d++)(?:,\d++)?(?![\d,]|\.\d|[Ee][-+]|S$)",
    re.ASCII,
)
"""The pattern of 1.234,5. The points in 1.234E+5, 0:10.500 and PT1.500S are decimal points."""


def parse_decimal(value: object) -> Decimal:
    """Read a whole value as a number, and keep its decimal places as they are written."""
    text = scalar_text(value)
    if len(text) > LONGEST_NUMBER:
        raise HuiyinError.tr("{text} is too long to be a number.", text=quoted(text))
    if text.replace(".", "", 1).isdecimal() and text.isascii() and text[-1] != ".":
        return Decimal(text)  # Most values are like this, and need no pattern.
    if not _is_number(text):
        advice = tr(", or give --decimal-comma") if has_decimal_comma(text) else ""
        raise HuiyinError.tr(
            "{text} is not a number. Write it like 1234.5 or -1,234.5{advice}.",
            text=quoted(text),
            advice=advice,
        )
    return Decimal(plain_digits(_with_plain_sign(text)))


def plain_digits(number: str) -> str:
    """Return a valid number with no separators and no exponent. Zeros in front of it stay."""
    digits = re.sub("[, ']", "", number)
    return f"{Decimal(digits):f}" if "e" in digits.lower() else digits


def has_lost_digits(text: str) -> bool:
    """Tell whether a number is like 1.23E+11, which is how a spreadsheet rounds a long one."""
    if "+" not in text[1:] or not _is_number(text):
        return False
    digits, _, exponent = text.lower().partition("e")
    return int(exponent) > len(digits.partition(".")[2])


def has_decimal_comma(text: str) -> bool:
    """Tell whether a number has a comma that can't be between thousands."""
    number = re.fullmatch(r"[^\d,]*([\d. ]+,\d+)%?", text)
    return bool(number and not _is_number(number[1]))


def with_decimal_point(text: str) -> str:
    """Rewrite each number such as 1.234,5 in a value as 1234.5."""
    to_point = str.maketrans(",", ".", ". ")
    return _WITH_DECIMAL_COMMA.sub(lambda number: number[0].translate(to_point), text)


def _with_plain_sign(text: str) -> str:
    """Write a number's sign in ASCII, with no space after it."""
    return _SIGN.sub(lambda sign: sign["plus"] or "-", text)


def _is_number(text: str) -> bool:
    text = _with_plain_sign(text)
    return bool(_SIGNED_NUMBER.fullmatch(text) or _OTHER_THOUSANDS.fullmatch(text))
