"""Saying dates, clock times and durations. One that doesn't exist is an error."""

import re
from contextlib import suppress

from huiyin.errors import HuiyinError
from huiyin.language.dialect import Dialect
from huiyin.language.words import Phrase, Role
from huiyin.text.normalise.forms import PAUSE, Match, Said, as_said, form, preceded_by
from huiyin.text.normalise.numerals import cardinal, count, spelled, verbaliser
from huiyin.text.normalise.vocabulary import DASH, word_for
from huiyin.values.calendar import (
    CLOCK,
    DATE_WITH_A_MONTH_NAME,
    HALF_DAY,
    PERIOD,
    parse_date_fields,
    parse_time,
)

YEAR = r"[12]\d{3}"
END_OF_DATE = r"(?!\d|[./]\d|-(?!\d{1,4}[-/.]\d)\d)"
"""No more digits may follow a date, unless a hyphen starts a second date."""
_YEARS_BEFORE_THE_REPUBLIC = 1911


def full_date(match: Match, dialect: Dialect) -> Said:
    """Say 2001-06-12 or 25/12/2001. It is an error if the day and month could be swapped."""
    return verbaliser("date", dialect).phrases(match["date"])


def packed_date(match: Match, dialect: Dialect) -> Said | None:
    """Say a date such as 20010612. Digits that are no date are a number."""
    with suppress(HuiyinError):
        return verbaliser("date", dialect).phrases(match[0])
    return None


def republic_date(match: Match, dialect: Dialect) -> Said:
    """Say a date as Taiwan counts its years: 113/05/20 is 民国一百一十三年五月二十日."""
    year, month, day = map(int, re.findall(r"\d+", match["date"]))
    date = parse_date_fields(f"{year + _YEARS_BEFORE_THE_REPUBLIC}-{month}-{day}", "ymd")
    return [
        "" if preceded_by("民国[:： ]?", match) else word_for("word", "republic", dialect),
        *cardinal(str(year), dialect),
        dialect.term("year", Role.DATE),
        *verbaliser("date", dialect, style="md").phrases(date),
    ]


@form(rf"{DATE_WITH_A_MONTH_NAME}(?![A-Za-z]){END_OF_DATE}")
def english_date(match: Match, dialect: Dialect) -> Said | None:
    """Say a date such as 12 Jun 2001. With a year of two digits, it is taken for a code."""
    return verbaliser("date", dialect).phrases(match[0]) if re.search(YEAR, match[0]) else None


def chinese_date(match: Match, dialect: Dialect) -> Said:
    """Say a date such as 2001年6月12日 or 6月12号. A 号 stays, and is said in place of 日."""
    fields = "ymd" if "年" in match[0] else "md"
    said = verbaliser("date", dialect, style=fields).phrases(parse_date_fields(match[0], fields))
    return said if match[0].endswith("日") else said[:-1]


def month_and_day(match: Match, dialect: Dialect) -> Said:
    """Say 3/5 as 三月五日, and 25/12 as 十二月二十五日. A 号 or 日 after it is said once."""
    day = parse_date_fields(match[0], "dm" if int(match[1]) > 12 else "md")
    said = verbaliser("date", dialect, style="md").phrases(day)
    return said[:-1] if match.string.startswith(("日", "号"), match.end()) else said


def year_and_month(match: Match, dialect: Dialect) -> Said:
    """Say a month such as 2008-08 or 08/2008."""
    first_day = parse_date_fields(match[0], "ym" if len(match[1]) == 4 else "my")
    return verbaliser("date", dialect, style="ym").phrases(first_day)


def years(match: Match, dialect: Dialect) -> Said:
    """Say the years of 2008-2012 or 2008/09 digit by digit, with 到 between them."""
    to = word_for("link", "to", dialect)
    return [*spelled(match[1], dialect), to, *spelled(match[2], dialect)]


@form(
    r"(?:\d{1,3} ?(?:d|h|hrs?|m|mins?) ?)(?:\d\d? ?(?:h|m|mins?|s|sec)(?![A-Za-z])){1,3}(?!\d)"
    r"|PT(?:\d{1,5}[HMS]){1,3}(?![A-Za-z\d])"
)
def duration(match: Match, dialect: Dialect) -> Said | None:
    """Say a length of time such as 1h30min."""
    return _duration(match[0], dialect)


def stopwatch(match: Match, dialect: Dialect) -> Said | None:
    """Say 01:02:03 as a length of time. With two parts, it is minutes and seconds."""
    is_short = match[0].count(":") == 1
    return _duration(f"{match[0].replace(':', 'm')}s" if is_short else match[0], dialect)


def hours_and_minutes(match: Match, dialect: Dialect) -> Said | None:
    """Say 04:28 as the length of a journey."""
    return _duration(f"{match[0].replace(':', 'h')}m", dialect)


def _duration(written: str, dialect: Dialect) -> Said | None:
    with suppress(HuiyinError):
        return as_said(verbaliser("duration", dialect).read(written))
    return None


def clock_time(match: Match, dialect: Dialect) -> Said | None:
    """Say a time such as 14:05 or 2:30pm. After a period such as 下午, the hour is as written."""
    zone = match.groupdict().get("zone") or ""
    if not (clock := re.fullmatch(CLOCK, match[0].removesuffix(zone), re.ASCII)):
        return None
    period = preceded_by(f"(?:{PERIOD}) ?", match)
    time = parse_time(period[0] + clock[0] if period else clock[0])
    if clock["mark"] != ":" and not clock["half"]:
        return None  # 8点30分 exists, and is already written as it is said.
    style = "12h" if clock["half"] and not period else "24h"
    if style == "24h":
        time = time._replace(hour=int(clock["hour"]))
    seconds: Said = []
    if fraction := (clock["fraction"] or "").rstrip("0").removesuffix("."):
        owed = [] if time.minute else [*cardinal("0", dialect), dialect.term("minute", Role.DATE)]
        exact = cardinal(f"{time.second}{fraction}", dialect)
        seconds = [*owed, *exact, dialect.term("second", Role.DATE)]
        time = time._replace(second=0)
    said = verbaliser("time", dialect, style=style, seconds="yes").phrases(time)
    return [*said, *seconds, *_zone(zone, dialect)]


@form(rf"(\d\d?)(?={DASH}\d\d?(?::\d\d)? ?{HALF_DAY})")
def opening_hour(match: Match, dialect: Dialect) -> Said:
    """Say the 9 of 9-11am as an hour."""
    return verbaliser("time", dialect, style="24h", seconds="yes").phrases(f"{match[1]}:00")


def _zone(offset: str, dialect: Dialect) -> Said:
    """Say the zone of an ISO timestamp: +08:00 is UTC加八小时."""
    if not offset:
        return []
    said: list[str | Phrase] = [PAUSE, *spelled("UTC", dialect)]
    if offset in "Zz":
        return said
    hours, minutes = str(int(offset[1:3])), str(int(offset[-2:]))
    sign = word_for("sign", "+", dialect) if offset[0] == "+" else word_for("link", "less", dialect)
    said += [sign, *count(hours, dialect), word_for("unit", "h", dialect)]
    if minutes != "0":
        said += [*count(minutes, dialect), word_for("unit", "min", dialect)]
    return said
