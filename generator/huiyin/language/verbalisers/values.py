"""Numbers, dates and times as people and programs write them."""

import re
from collections.abc import Mapping
from datetime import date, time
from decimal import Decimal
from numbers import Integral, Real

from huiyin.errors import HuiyinError, quoted

# Not NFKC, which would also turn 5² into 52.
_TO_ASCII = {code + 0xFEE0: code for code in range(0x21, 0x7F)} | str.maketrans(
    "−\u3000\xa0", "-  "
)
_LONGEST_NUMBER = 100

_DECIMAL = re.compile(r"[-+]?(?:(?:[1-9]\d{0,2}(?:,\d{3})+|\d+)(?:\.\d+)?|\.\d+)", re.ASCII)
_DAY = r"(\d{4}) ?[-/.年] ?(\d\d?) ?[-/.月] ?(\d\d?) ?[日号號]?"
_CLOCK = r"(\d\d?):(\d\d)(?::(\d\d)(?:\.\d+)?)? ?(?:([ap])\.?m\.?|Z|[-+]\d\d:?\d\d)?"
_DATE = re.compile(rf"{_DAY}(?:[T ]{_CLOCK})?", re.ASCII | re.IGNORECASE)
_COMPACT_DATE = re.compile(r"(\d{4})(\d\d)(\d\d)", re.ASCII)
_TIME = re.compile(rf"(?:{_DAY}[T ])?{_CLOCK}", re.ASCII | re.IGNORECASE)


def scalar_text(value: object) -> str:
    """Return a single value as trimmed text, with full-width forms made ASCII."""
    if isinstance(value, str):
        return (value if value.isascii() else value.translate(_TO_ASCII)).strip()
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, list | tuple):
        raise HuiyinError(f"a list of {len(value)} is not text or a number. Give one value.")
    if isinstance(value, bool) or not isinstance(value, Decimal | Real):
        raise HuiyinError(f"{quoted(value)} is not text or a number.")
    try:
        # A float is taken as the shortest decimal that means it: 7.7743, not 7.77430000000000021.
        number = Decimal(int(value) if isinstance(value, Integral) else str(value))
    except ArithmeticError:
        raise HuiyinError(f"{quoted(value)} is not a decimal number.") from None
    if abs(number.adjusted()) > _LONGEST_NUMBER:
        raise HuiyinError(f"{number:.3e} has too many digits.")
    return f"{number:f}"


def parse_decimal(value: object) -> Decimal:
    """Return a number with its decimals as given."""
    text = scalar_text(value)
    if len(text) > _LONGEST_NUMBER:
        raise HuiyinError(f"{quoted(text)} is too long to be a number.")
    if not _DECIMAL.fullmatch(text):
        raise HuiyinError(f"{quoted(text)} is not a number. Write it like 1234.5 or -1,234.5.")
    return Decimal(text.replace(",", ""))


def parse_date(value: object) -> date:
    """Return the date in year-first text, or in a mapping of `yy`, `mm` and `dd`."""
    if isinstance(value, Mapping):
        text = "-".join(_field(value, key) for key in ("yy", "mm", "dd"))
    else:
        text = scalar_text(value)
    match = _DATE.fullmatch(text) or _COMPACT_DATE.fullmatch(text)
    if not match:
        raise HuiyinError(f"{quoted(text)} is not a date. Write the year first, like 2001-06-12.")
    try:
        return date(*map(int, match.groups()[:3]))
    except ValueError:
        raise HuiyinError(f"there is no such date as {quoted(text)}.") from None


def parse_time(value: object) -> time:
    """Return the time of day as written, whatever its zone, or from `hh`, `mm` and `ss`."""
    if isinstance(value, Mapping):
        fields = {"ss": 0, **value}
        text = ":".join(_field(fields, key).zfill(2) for key in ("hh", "mm", "ss"))
    else:
        text = scalar_text(value)
    match = _TIME.fullmatch(text)
    if not match:
        raise HuiyinError(f"{quoted(text)} is not a time. Write it like 08:12 or 2:05 pm.")
    *clock, half = match.groups()[3:]
    hour, minute, second = (int(part or 0) for part in clock)
    if minute > 59 or second > 59 or hour not in (range(1, 13) if half else range(24)):
        raise HuiyinError(f"there is no such time as {quoted(text)}.")
    if half:
        hour = hour % 12 + (12 if half.lower() == "p" else 0)
    return time(hour, minute, second)


def parse_size(attribute: str, text: str, least: int, most: int) -> int:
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


def _field(fields: Mapping[object, object], key: str) -> str:
    if key not in fields:
        raise HuiyinError(f'the part "{key}" is missing.')
    return scalar_text(fields[key]).removesuffix(key[0])  # Fung writes June 12 as 6m, 12d.
