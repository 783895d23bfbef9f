"""Dates and times of day, as people, programs and spreadsheets write them."""

import re
from collections.abc import Mapping
from datetime import date, time

from huiyin.errors import HuiyinError, quoted
from huiyin.values.scalars import scalar_text

ORDERS = ("dmy", "mdy", "ymd")
_MONTHS = "january february march april may june july august september october november december"
_MONTH_NUMBERS = {
    name[:letters]: number
    for number, name in enumerate(_MONTHS.split(), start=1)
    for letters in (3, 4, None)
}
_DIGITS = str.maketrans("零〇○一二两兩三四五六七八九", "00012223456789")
_HOURS: dict[str, Mapping[int, int]] = {
    "": {hour: hour for hour in range(24)},
    "a": {hour: hour % 12 for hour in range(1, 13)},
    "p": {hour: hour % 12 + 12 for hour in range(1, 13)},
    **{name: {hour: hour % 12 for hour in range(13)} for name in ("上午", "早上", "凌晨")},
    "中午": {11: 11, 12: 12, 1: 13, 13: 13},
    "下午": {hour: hour % 12 + 12 for hour in range(1, 24)},
    "晚上": {hour: hour % 12 + 12 for hour in (*range(5, 12), *range(17, 24))},
}
"""In each part of the day, the hour that each number means. 晚上12点 may be of either day."""

# Patterns are compiled when they are first needed, so a plain ISO value costs only the first.
_CLOCK = (
    r"(?P<period>上午|早上|凌晨|中午|下午|晚上)? ?(?P<hour>\d\d?)"
    r"(?:[:点點时時](?P<minute>\d\d|\d(?=分))分?(?::?(?P<second>(?<=[:分])\d\d)(?:\.\d+)?秒?)?"
    r"|[点點时時]|(?= ?[ap]\.?m))"
    r" ?(?:(?P<half>[ap])\.?m\.?|z|utc|[-+]\d\d:?\d\d)?"
)
_WEEKDAY = (
    r",? ?\(?(?:\b(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?"
    r"|(?:星期|周|週|礼拜|禮拜)[1-6日天])\)?,? ?"
)
_NUMBERS = r"(\d{1,4}) ?[-/.] ?(\d\d?) ?[-/.] ?(\d{1,4})"
_YEAR = r"(?P<y>\d\d|\d{4})"
_DAY = r"(?P<d>\d\d?)(?:st|nd|rd|th)?"
_SPELLINGS = (
    r"(?P<y>\d{4}) ?[-/.年] ?(?P<m>\d\d?|[a-z]+) ?[-/.月] ?(?P<d>\d\d?) ?[日号號]?",
    r"(?P<y>\d{4})(?P<m>\d\d)(?P<d>\d\d)",
    rf"{_YEAR} ?年 ?(?P<m>\d\d?) ?月 ?{_DAY} ?[日号號]?",
    rf"{_DAY}[-/. ]*(?P<m>[a-z]+)[-/., ]*{_YEAR}",
    rf"(?P<m>[a-z]+)[-/. ]*{_DAY}[-/., ]+{_YEAR}",
)
_LONGEST = 100


def parse_date(value: object, years: range = range(1, 10_000)) -> date:
    """Read text, or a mapping of `yy`, `mm` and `dd`. `years` may settle a year's century."""
    if isinstance(value, Mapping):
        written = "-".join(_field(value, key) for key in ("yy", "mm", "dd"))
    else:
        written = scalar_text(value)
    year, month, day = _date_parts(written)
    if len(year) == 2:
        fitting = [each for century in (1900, 2000) if (each := century + int(year)) in years]
        if len(fitting) != 1:
            raise HuiyinError(f"the century of {quoted(written)} can't be told. Write it in full.")
        year = str(fitting[0])
    try:
        return date(int(year), _MONTH_NUMBERS.get(month) or int(month), int(day))
    except ValueError:
        raise HuiyinError(f"there is no such date as {quoted(written)}.") from None


def parse_time(value: object) -> time:
    """Return the time of day as written, whatever its zone, or from `hh`, `mm` and `ss`."""
    if isinstance(value, Mapping):
        fields = {"ss": 0, **value}
        written = ":".join(_field(fields, key).zfill(2) for key in ("hh", "mm", "ss"))
    else:
        written = scalar_text(value)
    day, clock = _day_and_clock(written)
    if not clock or (day and not re.fullmatch(_NUMBERS, day) and not _spelled(day)):
        raise HuiyinError(f"{quoted(written)} is not a time. Write it like 08:12 or 2:05 pm.")
    hour, minute, second = (int(clock[part] or 0) for part in ("hour", "minute", "second"))
    hours = _HOURS[clock["half"] or clock["period"] or ""]
    if minute > 59 or second > 59 or hour not in hours:
        raise HuiyinError(f"there is no such time as {quoted(written)}.")
    return time(hours[hour], minute, second)


def in_order(written: str, order: str) -> str:
    """Spell a date of three parts so that it has one reading, unless its year comes in full."""
    day = _day_and_clock(written)[0]
    named = order == "ymd" and re.fullmatch(r"(\d\d)[-/. ]([a-z]+)[-/. ](\d\d?)", day, re.ASCII)
    found = named or re.fullmatch(_NUMBERS, day, re.ASCII)
    if not found or len(found[1]) == 4:
        return written
    year, month, day = (found[order.index(part) + 1] for part in "ymd")
    number = int(month) if month.isdigit() else _MONTH_NUMBERS.get(month, 0)
    if not 1 <= number <= 12 or len(day) > 2 or len(year) not in (2, 4):
        raise HuiyinError(f"{quoted(written)} is not a date in the order {order}.")
    return f"{day} {_MONTHS.split()[number - 1].title()} {year}"


def _date_parts(written: str) -> tuple[str, str, str]:
    day = _day_and_clock(written)[0]
    if match := _spelled(day):
        return match["y"], match["m"], match["d"]
    if not (numbers := re.fullmatch(_NUMBERS, day, re.ASCII)) or len(numbers[3]) not in (2, 4):
        raise HuiyinError(f"{quoted(written)} is not a date. Write it like 2001-06-12.")
    first, second, last = numbers.groups()
    if len(last) == 4 and (max(int(first), int(second)) > 12 or int(first) == int(second)):
        return (last, second, first) if int(first) > 12 else (last, first, second)
    raise HuiyinError(
        f"the order of day, month and year in {quoted(written)} can't be told. Write it like "
        "2001-06-12, or give --dates dmy, mdy or ymd."
    )


def _spelled(day: str) -> re.Match[str] | None:
    matches = (re.fullmatch(spelling, day, re.ASCII) for spelling in _SPELLINGS)
    return next((m for m in matches if m and (m["m"].isdigit() or m["m"] in _MONTH_NUMBERS)), None)


def _day_and_clock(written: str) -> tuple[str, re.Match[str] | None]:
    """Return the date, with no weekday and its numbers in digits, and any time after it."""
    text = " ".join(written.lower().split()) if len(written) <= _LONGEST else ""
    if not text.isascii():
        text = re.sub(r"(?<!\d)(\d?)十(\d?)", _tens, text.translate(_DIGITS))
    if re.search("[^-+:./\\dtz ]", text):
        text = re.sub(_WEEKDAY, " ", text).strip()
    if re.search("[:点點时時]|m\\.?$", text) and (
        clock := re.search(rf"(?:^|,? |(?<=\d)t|(?<=[日号號])){_CLOCK}$", text, re.ASCII)
    ):
        return text[: clock.start()], clock
    return text, None


def _tens(number: re.Match[str]) -> str:
    return f"{number[1] or 1}{number[2] or 0}"


def _field(fields: Mapping[object, object], key: str) -> str:
    if key not in fields:
        raise HuiyinError(f'the part "{key}" is missing.')
    return scalar_text(fields[key]).removesuffix(key[0])  # Fung writes June 12 as 6m, 12d.
