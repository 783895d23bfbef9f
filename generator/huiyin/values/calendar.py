"""The one parser of dates and of clock times, as people, programs and spreadsheets write them.

Frames, matched text, free text and SSML all get their values here. Text also uses the patterns,
which are for `re.ASCII`, to find where a date or a time ends. They are kept as strings and
compiled on first use, so that a frame with a plain ISO date pays for none of them.
"""

import re
from collections.abc import Mapping
from datetime import date
from typing import NamedTuple

from huiyin.errors import HuiyinError, quoted
from huiyin.values.scalars import scalar_text

ORDERS = ("dmy", "mdy", "ymd")
LEAP_YEAR = 2000

_MONTHS = "january february march april may june july august september october november december"
_MONTH_NUMBERS = {
    name[:letters]: number
    for number, name in enumerate(_MONTHS.split(), start=1)
    for letters in (None, 4, 3)
}
_MONTH_NAME = f"(?i:{'|'.join(_MONTH_NUMBERS)})(?![A-Za-z])"
_YEAR = r"(?P<y>\d{4}|\d\d)"
_DAY = r"(?P<d>\d\d?)(?i:st|nd|rd|th)?"
_IN_NUMBERS = (
    r"(?P<y>\d{4}) ?[-/.年] ?(?P<m>\d\d?) ?[-/.月] ?(?P<d>\d\d?)(?: ?[日号號])?",
    r"(?P<y>\d{4})(?P<m>\d\d)(?P<d>\d\d)",
    r"(?P<y>\d\d) ?年 ?(?P<m>\d\d?) ?月 ?(?P<d>\d\d?)(?: ?[日号號])?",
)
_WITH_A_MONTH_NAME = (
    rf"(?P<y>\d{{4}}) ?[-/.年] ?(?P<m>{_MONTH_NAME}) ?[-/.月] ?(?P<d>\d\d?)(?: ?[日号號])?",
    rf"{_DAY}[-/. ]*(?P<m>{_MONTH_NAME})[-/., ]*{_YEAR}",
    rf"(?P<m>{_MONTH_NAME})[-/. ]*{_DAY}[-/., ]+{_YEAR}",
)
_THREE_NUMBERS = r"(?P<first>\d{1,4}) ?[-/.] ?(?P<second>\d\d?) ?[-/.] ?(?P<last>\d{1,4})"
"""The pattern of a date that doesn't show the order of its day, month and year."""


def _any_of(*spellings: str) -> str:
    """Join patterns as alternatives, without the names of their groups, which would clash."""
    return "(?:" + re.sub(r"\?P<\w+>", "?:", "|".join(spellings)) + ")"


DATE = _any_of(*_IN_NUMBERS, *_WITH_A_MONTH_NAME, _THREE_NUMBERS)
DATE_WITH_A_MONTH_NAME = _any_of(*_WITH_A_MONTH_NAME)

CHINESE_WEEKDAY = "(?:星期|周|週|礼拜|禮拜)[1-6一二三四五六日天]"
_WEEKDAY = rf",? ?\(?(?:\b(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?|{CHINESE_WEEKDAY})\)?,? ?"

_MORNING, _EVENING = range(12), (*range(17, 29), 16)
_PERIODS_WITH_A_DAY = {
    **dict.fromkeys(("今早", "明早"), _MORNING),
    **dict.fromkeys((f"{day}晚" for day in "今明昨每当當听聽"), _EVENING),
}
_PERIODS = {
    "凌晨": (*_MORNING, 24),
    **dict.fromkeys(("清晨", "早晨", "早上", "上午", "朝早", "上昼", "上晝"), _MORNING),
    "中午": range(10, 15),
    **dict.fromkeys(("晏昼", "晏晝"), range(11, 19)),
    **dict.fromkeys(("下午", "午后", "午後", "下昼", "下晝"), range(12, 25)),
    **dict.fromkeys(("傍晚", "黄昏", "黃昏"), range(15, 22)),
    **dict.fromkeys(("晚上", "夜晚"), _EVENING),
    **dict.fromkeys(
        ("夜里", "夜裡", "夜裏", "夜间", "夜間", "深夜", "午夜", "半夜"), (*range(19, 31), 18, 17)
    ),
    **_PERIODS_WITH_A_DAY,
}
"""The hours that each period of the day may have, the likelier first. 25 is 1:00 the next day."""
_HALVES = {"a": _MORNING, "p": range(12, 24)}

PERIOD = "|".join(_PERIODS)
HALF_DAY = r"(?i:[ap]m|[ap]\.m\.?)(?![A-Za-z])"
CLOCK = (
    rf"(?:(?P<period>{PERIOD}) ?)?(?P<hour>\d\d?)"
    r"(?:(?P<mark>[:点點时時])(?:(?P<minute>\d\d|\d(?=分))"
    r"(?:(?:分?:|分(?=[\d.]+(?:秒|$)))(?P<second>\d\d|\d(?=秒))(?P<fraction>\.\d+)?秒?"
    r"|分(?![钟别开为成]))?|(?<!:)(?P<rest>[半整钟鐘]|[13一三]刻)?)"
    rf"|(?= ?{HALF_DAY}))(?: ?(?P<half>{HALF_DAY}))?"
)
"""The pattern of a clock time: 14:05, 14:05:30.5, 2:05 pm, 2pm, 下午2点半 or 下午2点5分30秒."""
ZONE = r"(?:[Zz]|[-+]\d\d:?\d\d)"

_DIGITS = str.maketrans("零〇○一二两兩三四五六七八九", "00012223456789")
_MINUTES_IN_WORDS = {"半": 30, "1刻": 15, "一刻": 15, "3刻": 45, "三刻": 45}
_WITHOUT_A_DAY = r"(?P<y>\d{4}) ?[-/.年] ?(?P<m>\d\d?) ?月?"
_WITHOUT_A_YEAR = (
    r"(?:(?:--)?(?=\d\d-\d\d$)|(?=.*月))(?P<m>\d\d?) ?[-月] ?(?P<d>\d\d?)(?: ?[日号號])?"
)
_REPUBLIC = r"(?:(?:中[华華])?民[国國]?|r\.?o\.?c\.?) ?"
_REPUBLIC_YEAR = (
    rf"^(?:{_REPUBLIC}(?P<named>元|1百(?:\d\d)?|\d{{1,3}})|(?P<bare>1百(?:\d\d)?|0\d\d|1[0-7]\d))"
    r"(?= ?[-/.年]|(?:(?<=\d{3})|(?<=[2-9]\d))\d{4}(?![-/.年\d]))"
)
"""The pattern of a year of the Republic of China (民國), which Taiwan counts from 1912.

With no name before it, it needs three digits. 1990520 is likelier to be 1990 with a zero lost.
"""
_YEARS_BEFORE_THE_REPUBLIC = 1911
_CANTONESE_PERIOD = "朝早|[上下晏][昼晝]|[听聽]晚"
_FIVES = r"(?<=\d[点點])(?P<lead> ?[搭踏] ?)?(?P<fives>1[01]|[1-9])(?P<unit> ?[个個]?字)?$"
"""The pattern of minutes as a number on the clock's face: the 3, 搭3 or 3個字 of 3:15."""
_MOST_CHARACTERS = 100
_ISO_DATE = re.compile(r"(?P<y>\d{4})-(?P<m>\d\d)-(?P<d>\d\d)", re.ASCII)
_ISO_TIME = re.compile(r"([01]\d|2[0-3]):([0-5]\d)(?::([0-5]\d))?", re.ASCII)
"""These two are what programs write. They are tried first, which is five times as quick."""


class ClockTime(NamedTuple):
    """A time on the 24-hour clock.

    The hour is 24 in 24:00 and in 晚上12点. That is not 0, which would be a day earlier.
    """

    hour: int
    minute: int = 0
    second: int = 0


def parse_date(value: object, years: range = range(1, 10_000)) -> date:
    """Read a date from text, or from a mapping of `yy`, `mm` and `dd`.

    A year of two digits is read if only one century puts it in `years`.
    """
    if isinstance(value, Mapping):
        written = "-".join(_field(value, key) for key in ("yy", "mm", "dd"))
    else:
        written = scalar_text(value)
    if iso := _ISO_DATE.fullmatch(written):
        return _date_of(iso.groupdict(), written, years)
    return _date_of(_date_fields(written), written, years)


def partial_date(value: object, style: str) -> Mapping[str, int] | None:
    """Return the fields of a date that has just those of `style`, such as 2026-12 or 12月24日."""
    pattern = {"ym": _WITHOUT_A_DAY, "md": _WITHOUT_A_YEAR}.get(style)
    if not pattern or not isinstance(value, str):
        return None
    found = re.fullmatch(pattern, _day_and_clock(scalar_text(value))[0], re.ASCII)
    return {key: int(field) for key, field in found.groupdict().items()} if found else None


def weekday_in(value: object) -> int | None:
    """Return any Chinese weekday that is written with a date, counting from 0 for Monday."""
    found = re.search(CHINESE_WEEKDAY, value) if isinstance(value, str) else None
    return int(in_digits(re.sub("[日天]", "7", found[0][-1]))) - 1 if found else None


def parse_date_fields(written: str, order: str) -> date:
    """Read a date that has just the fields of `order`, such as `md` or `dmy`, in that order.

    A missing year is a leap year, so that 2月29日 exists. A missing month or day is 1.
    In a full date, a year of four digits shows its own place, whatever `order` says.
    """
    found = re.findall(rf"\d+|{_MONTH_NAME}", _day_and_clock(written)[0], re.ASCII)
    digits = [len(field) if field.isdigit() else 0 for field in found]
    is_year_elsewhere = len(found) == len(order) == 3 and digits[order.index("y")] < max(digits)
    if (is_year_elsewhere and max(digits) == 4) or (order, digits) == ("ymd", [8]):
        return parse_date(written)
    if len(found) != len(order) or max(digits) > 4:
        raise HuiyinError.tr(
            "{text} is not a date in the order {order}.", text=quoted(written), order=order
        )
    fields = {"y": str(LEAP_YEAR), "m": "1", "d": "1"} | dict(zip(order, found, strict=True))
    return _date_of(fields, written, range(1, 10_000))


def in_order(written: str, order: str) -> str:
    """Rewrite a date such as 03/04/26, whose fields are in `order`, so that it has one reading.

    Any other text is returned as it is.
    """
    day = _day_and_clock(written)[0]
    named = order == "ymd" and re.fullmatch(r"(\d\d)[-/. ]([a-z]+)[-/. ](\d\d?)", day, re.ASCII)
    found = named or re.fullmatch(_THREE_NUMBERS, day, re.ASCII)
    if not found or len(found[1]) == 4:
        return written
    year, month, day = (found[order.index(part) + 1] for part in "ymd")
    number = int(month) if month.isdigit() else _MONTH_NUMBERS.get(month, 0)
    if not 1 <= number <= 12 or len(day) > 2 or len(year) not in (2, 4):
        raise HuiyinError.tr(
            "{text} is not a date in the order {order}.", text=quoted(written), order=order
        )
    return f"{day} {_MONTHS.split()[number - 1].title()} {year}"


def parse_time(value: object, *, in_fives: bool = False) -> ClockTime:
    """Read a time from text, or from a mapping of `hh`, `mm` and `ss`. A zone is ignored.

    `in_fives` says that 3点3 is 3:15, as it is in Cantonese. Otherwise the value must show that.
    """
    if isinstance(value, Mapping):
        fields = {"ss": 0, **value}
        written = ":".join(_field(fields, key).zfill(2) for key in ("hh", "mm", "ss"))
    else:
        written = scalar_text(value)
    if iso := _ISO_TIME.fullmatch(written):
        return ClockTime(*map(int, iso.groups("0")))
    day, clock = _day_and_clock(written, in_fives=in_fives)
    if not clock or (day and not re.fullmatch(DATE, day, re.ASCII)):
        raise HuiyinError.tr(
            "{text} is not a time. Write it like 08:12 or 2:05 pm.", text=quoted(written)
        )
    if re.search("[点點]1[01]$", clock[0]) and (
        re.search(_CANTONESE_PERIOD, written) or (in_fives and not written[-1].isdigit())
    ):  # 三點十 may be 3:10 or 3:50.
        raise HuiyinError.tr(
            "{text} may count minutes or fives of them. End it in 分 or 個字.", text=quoted(written)
        )
    return _time_of(clock, written)


def may_be_reworded(clock: re.Match[str]) -> bool:
    """Tell whether a time in a text can be said in other words with no guess and no loss.

    A bare 8点 may be in the evening. 上午12点 is midnight to a computer, but noon to many people.
    今晚8点 also names a day, and 1日晚上2点 is not 1日凌晨2点.
    """
    period, number = clock["period"], int(clock["hour"])
    if not period:
        return bool(clock["half"]) or clock["mark"] == ":" or number > 12
    hours = _PERIODS[period]
    is_next_day = number < 12 and number + 24 in hours
    return not (period in _PERIODS_WITH_A_DAY or is_next_day or (number, hours) == (12, _MORNING))


def is_changed_by_period_before(clock: re.Match[str]) -> bool:
    """Tell whether a time in a text follows a period that gives it another hour, or none."""
    start = clock.start()
    period = re.search(f"(?:{PERIOD}) ?$", clock.string[max(start - 3, 0) : start])
    if not period or clock["period"]:
        return False
    try:
        return parse_time(period[0] + clock[0]) != parse_time(clock[0])
    except HuiyinError:
        return True


def _time_of(clock: re.Match[str], written: str) -> ClockTime:
    """Return the time that a match of `CLOCK` stands for. An error quotes `written`.

    The hour, the period and AM or PM must agree: 15:00 PM is a time, but 15:00 AM is none.
    Nor are 24:01 and 13pm.
    """
    number, minute, second = (int(clock[name] or 0) for name in ("hour", "minute", "second"))
    minute = _MINUTES_IN_WORDS.get(clock["rest"], minute)
    half = _HALVES.get((clock["half"] or "")[:1].lower())
    if hours := _PERIODS.get(clock["period"], half):
        hour = next((h for h in hours if number in (h % 12, h % 12 or 12) or number == h), None)
    else:
        hour = number
    is_too_late = (number, minute, second) > (24, 0, 0) or (number > 12 and not clock["mark"])
    if hour is None or is_too_late or max(minute, second) > 59 or (half and hour % 24 not in half):
        raise HuiyinError.tr("there is no such time as {text}.", text=quoted(written))
    return ClockTime(24 if hour == 24 and number else hour % 24, minute, second)


def _date_fields(written: str) -> Mapping[str, str]:
    """Return the year, month and day as they are written, under the keys `y`, `m` and `d`."""
    day = _day_and_clock(written)[0]
    for spelling in (*_IN_NUMBERS, *_WITH_A_MONTH_NAME):
        if match := re.fullmatch(spelling, day, re.ASCII):
            return match.groupdict()
    numbers = re.fullmatch(_THREE_NUMBERS, day, re.ASCII)
    if not numbers or len(numbers["last"]) not in (2, 4):
        raise HuiyinError.tr(
            "{text} is not a date. Write it like 2001-06-12.", text=quoted(written)
        )
    first, second, last = numbers.groups()
    month, day = sorted((first, second), key=int)
    if len(last) == 4 and (int(day) > 12 or int(month) == int(day)):
        return {"y": last, "m": month, "d": day}
    raise HuiyinError.tr(
        "the order of day, month and year in {text} is ambiguous. Write it like 2001-06-12. "
        "For a frame, you can also give --dates dmy, mdy or ymd.",
        text=quoted(written),
    )


def _date_of(fields: Mapping[str, str], written: str, years: range) -> date:
    year, month, day = (fields[key] for key in "ymd")
    if len(year) == 2:
        fitting = [each for century in (1900, 2000) if (each := century + int(year)) in years]
        if len(fitting) != 1:
            raise HuiyinError.tr(
                "the century of {text} is ambiguous. Write it in full.", text=quoted(written)
            )
        year = str(fitting[0])
    try:
        return date(int(year), _MONTH_NUMBERS.get(month) or int(month), int(day))
    except ValueError:
        raise HuiyinError.tr("there is no such date as {text}.", text=quoted(written)) from None


def _day_and_clock(written: str, *, in_fives: bool = False) -> tuple[str, re.Match[str] | None]:
    """Split a value into its date and any time after that.

    The date is in lower case and in digits, with a year of the Common Era and no weekday.
    """
    text = " ".join(written.lower().split()) if len(written) <= _MOST_CHARACTERS else ""
    if not text.isascii():
        text = re.sub("(?<=[点點时時])[搭踏]?正", "整", in_digits(text))
        text = _with_fives_in_minutes(text, in_fives=in_fives)
    text = _with_a_usual_clock(in_common_era(text))
    if re.search("[^-+:./\\dtz ]", text):
        text = re.sub(_WEEKDAY, " ", text).strip()
    if re.search("[:点點时時]|m\\.?$", text):
        at_the_end = rf"(?:^|,? |(?<=\d)t|(?<=[日号號])){CLOCK}(?:(?<=m)\.| ?(?:utc|{ZONE}))?$"
        if clock := re.search(at_the_end, text, re.ASCII):
            return text[: clock.start()], clock
    return text, None


def in_common_era(text: str) -> str:
    """Rewrite any year of the Republic that starts a date in digits: 113/05/20 is 2024/05/20."""
    found = re.match(_REPUBLIC_YEAR, text, re.ASCII | re.IGNORECASE)
    if not found:
        return text
    written = (found["named"] or found["bare"]).replace("元", "1")
    year = 100 + int(written[2:] or 0) if "百" in written else int(written)
    return f"{year + _YEARS_BEFORE_THE_REPUBLIC}{text[found.end() :]}" if year else text


def _with_a_usual_clock(text: str) -> str:
    """Rewrite the clock of 9.30am, 上午9.30 or pm 2:30 as `CLOCK` has it.

    A bare 9.50 stays as it is, since it could be nine and a half hours.
    """
    text = re.sub(rf"(?<![^ 日号號])({HALF_DAY}) ?(\d[\d:.]*)$", r"\2\1", text)
    dotted = re.search(r"(?<![-/.:\d])\d\d?(?:\.\d\d){1,2}(?![-/.:\d])", text)
    if not dotted:
        return text
    before, after = text[: dotted.start()], text[dotted.end() :]
    if re.search(f"(?:{PERIOD}|{DATE}[ ,]) ?$", before) or re.match(f" ?{HALF_DAY}", after):
        return before + dotted[0].replace(".", ":") + after
    return text


def _with_fives_in_minutes(text: str, *, in_fives: bool) -> str:
    """Rewrite Cantonese's 3點3個字, 3點搭3, 3點1個骨 or 下晝3點3 as `CLOCK` has 3:15."""
    text = re.sub("(?<=[点點])([13])[个個]骨$", r"\1刻", text)
    if not (found := re.search(_FIVES, text)):
        return text
    is_cantonese = in_fives or re.search(_CANTONESE_PERIOD, text)
    if found["lead"] or found["unit"] or (is_cantonese and len(found["fives"]) == 1):
        return f"{text[: found.start()]}{5 * int(found['fives'])}分"
    return text


def in_digits(text: str) -> str:
    """Return a text with its Chinese digits, and its numerals below 100, in Arabic digits."""
    return re.sub(r"(?<!\d)(\d?)十(\d?)", _tens, text.translate(_DIGITS))


def _tens(number: re.Match[str]) -> str:
    """Return the digits of 十, 十2, 2十 or 2十5."""
    return f"{number[1] or 1}{number[2] or 0}"


def _field(fields: Mapping[object, object], key: str) -> str:
    if key not in fields:
        raise HuiyinError.tr('the part "{key}" is missing.', key=key)
    return scalar_text(fields[key]).removesuffix(key[0])  # Fung writes June 12 as 6m, 12d.
