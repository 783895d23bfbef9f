"""Dates and times of day. One that doesn't exist is an error."""

import re

from huiyin.errors import HuiyinError, quoted
from huiyin.language.dialect import Dialect
from huiyin.language.words import Phrase, Role
from huiyin.text.normalise.forms import DASH, PAUSE, Match, Said, followed_by, form, preceded_by
from huiyin.text.normalise.numerals import cardinal, count, rank, spelled, verbaliser
from huiyin.text.normalise.vocabulary import MEASURE, UNIT, word_for
from huiyin.values.calendar import parse_date, parse_time

HALF_DAY = r"(?i:[ap]m|[ap]\.m\.?)(?![A-Za-z])"
_PERIODS = {
    "a": "凌晨|清晨|早晨|早上|上午|今早|明早|朝早|上昼|半夜",
    "p": "中午|下午|午后|傍晚|黄昏|下昼|晏昼",
    "either": "晚上|夜晚|夜里|夜间|深夜|午夜|[今明昨每当听]晚",
}
PERIOD = "|".join(_PERIODS.values())

_YEAR = r"[12]\d{3}"
_RECENT_YEAR = r"(?:19|20)\d\d"
_MONTH = "(?:0[1-9]|1[0-2])"
_END = rf"(?!\d|[./]\d|-(?!{_YEAR}[-/.])\d)"
_LEAP_YEAR = "2000"


@form(rf"({_YEAR})([-/.])(\d\d?)\2(\d\d?){_END}(?:T(?=\d)|[日号])?")
def year_first_date(match: Match, dialect: Dialect) -> Said | None:
    if preceded_by("版本号?[是为:： ]*", match):
        return None
    return _date(match, match[1], match[3], match[4], dialect)


@form(rf"(\d\d?)([-/.])(\d\d?)\2({_RECENT_YEAR}){_END}")
def year_last_date(match: Match, dialect: Dialect) -> Said:
    month, day = sorted(match.group(1, 3), key=int)
    if int(month) < int(day) <= 12:
        raise HuiyinError(
            f"{quoted(match[0])} could have its day or its month first. "
            "Write the year first, like 2001-06-12."
        )
    return _date(match, match[4], month, day, dialect)


@form(rf"(?:({_YEAR}) ?年 ?)?(\d\d?) ?月 ?(\d\d?) ?(?:日|(?=号))")
def written_date(match: Match, dialect: Dialect) -> Said | None:
    if preceded_by("[农阴旧]历闰?", match):  # A lunar 2月 can have thirty days.
        return None
    said = _date(match, match[1], match[2], match[3], dialect)
    return said if match[0].endswith("日") else said[:-1]


@form(
    rf"(?:(?P<year>{_RECENT_YEAR})[-/](?P<month>{_MONTH})|({_MONTH})[-/]({_RECENT_YEAR}))"
    rf"{_END}(?! ?(?:{MEASURE}|{UNIT}|%|[学财]年|赛季))"
)
def year_and_month(match: Match, dialect: Dialect) -> Said:
    first_day = f"{match['year'] or match[4]}-{match['month'] or match[3]}-01"
    return verbaliser("date", dialect, style="ym").read(first_day)


@form(
    rf"({_YEAR})(?:(?:{DASH}|/)({_YEAR}|\d\d))?"
    rf"(?=(?:[、到至和]{_YEAR}){{0,9}} ?(?:[学财]?年|赛季|届))"
    rf"|({_RECENT_YEAR}){DASH}({_RECENT_YEAR})(?![\d%]|[-.]\d| ?(?:{MEASURE}|{UNIT}))"
)
def years(match: Match, dialect: Dialect) -> Said | None:
    """2008年 and 2008-2012, but not a length of time."""
    first, last = match[1] or match[3], match[2] or match[4]
    is_length = preceded_by("距今约?|已有|长达|历时|历经", match) or followed_by("年的?历史", match)
    if is_length or first >= "2200":
        return None
    rest: Said = [word_for("link", "to", dialect), *spelled(last, dialect)] if last else []
    return [*spelled(first, dialect), *rest]


@form(r"0([1-9])(?= ?[月日点时])")
def padded_number(match: Match, dialect: Dialect) -> Said:
    """08月 and 08点, whose zero isn't said."""
    return (count if followed_by(" ?点", match) else rank)(match[1], dialect)


@form(
    r"(?P<iso>(?<=\dT))?(?P<hour>\d\d?)(?P<minute>:\d\d(?>:(?P<second>\d\d(?>\.\d++|))|))?"
    rf"(?(minute)(?!\d|[:.]\d)|(?= ?{HALF_DAY}))(?: ?(?P<half>{HALF_DAY}))?"
    r"(?:分(?![钟别开为成])|(?(iso)(?P<zone>Z|[-+]\d\d:?\d\d)))?"
)
def clock_time(match: Match, dialect: Dialect) -> Said | None:
    if preceded_by("(?:比分|比数|比例|比率)[是为:： ]*", match):
        return None
    written, half = match["hour"] + (match["minute"] or ":00"), (match["half"] or "")[:1].lower()
    if not half and re.fullmatch("24(:00)+", written):
        return [*cardinal("24", dialect), dialect.term("hour", Role.DATE)]
    moment = parse_time(f"{written} {half}m" if half else written)
    period = preceded_by(f"({PERIOD}) ?", match)
    if half and period and re.fullmatch(_PERIODS["p" if half == "a" else "a"], period[1]):
        raise HuiyinError(f"there is no such time as {quoted(period[0] + match[0])}.")
    style = "12h" if half and not period else "24h"
    moment = moment if style == "12h" else parse_time(written)

    seconds: Said = []
    if fraction := (match["second"] or "").partition(".")[2].rstrip("0"):
        exact = cardinal(f"{moment.second}.{fraction}", dialect)
        seconds, moment = [*exact, dialect.term("second", Role.DATE)], moment.replace(second=0)
    said = verbaliser("time", dialect, style=style, seconds="yes").read(moment)
    return [*said, *seconds, *_zone(match["zone"], dialect)]


@form(rf"(\d\d?)(?={DASH}\d\d?(?::\d\d)? ?{HALF_DAY})")
def opening_hour(match: Match, dialect: Dialect) -> Said:
    """The 9 of 9-11am."""
    return verbaliser("time", dialect, style="24h", seconds="yes").read(f"{match[1]}:00")


def _zone(offset: str | None, dialect: Dialect) -> Said:
    """Say the end of an ISO timestamp: +08:00 is UTC加八小时."""
    if not offset:
        return []
    said: list[str | Phrase] = [PAUSE, *spelled("UTC", dialect)]
    if offset == "Z":
        return said
    hours, minutes = str(int(offset[1:3])), str(int(offset[-2:]))
    sign = word_for("sign", "+", dialect) if offset[0] == "+" else word_for("link", "less", dialect)
    said += [sign, *count(hours, dialect), word_for("unit", "h", dialect)]
    if minutes != "0":
        said += [*count(minutes, dialect), word_for("unit", "min", dialect)]
    return said


def _date(match: Match, year: str | None, month: str, day: str, dialect: Dialect) -> list[Phrase]:
    try:
        date = parse_date(f"{year or _LEAP_YEAR}-{month}-{day}")
    except HuiyinError:
        raise HuiyinError(f"there is no such date as {quoted(match[0])}.") from None
    return verbaliser("date", dialect, style="ymd" if year else "md").read(date)


FORMS = (
    year_first_date,
    year_last_date,
    written_date,
    year_and_month,
    years,
    padded_number,
    clock_time,
    opening_hour,
)
