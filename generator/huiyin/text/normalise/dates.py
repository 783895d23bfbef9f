"""Finding dates, clock times and durations in free text. One that doesn't exist is an error.

These forms decide only what is meant as a date or a time. `values.calendar` gives its value.
"""

import re
from contextlib import suppress

from huiyin.errors import HuiyinError
from huiyin.language.dialect import Dialect
from huiyin.language.words import Phrase, Role
from huiyin.text.normalise.forms import (
    DASH,
    PAUSE,
    Match,
    Said,
    as_said,
    followed_by,
    form,
    preceded_by,
)
from huiyin.text.normalise.numerals import cardinal, count, rank, spelled, verbaliser
from huiyin.text.normalise.vocabulary import MEASURE, UNIT, word_for
from huiyin.values.calendar import (
    CLOCK,
    DATE_WITH_A_MONTH_NAME,
    HALF_DAY,
    PERIOD,
    ZONE,
    parse_date_fields,
    parse_time,
)

_YEAR = r"[12]\d{3}"
_RECENT_YEAR = r"(?:19|20)\d\d"
_MONTH = "(?:0[1-9]|1[0-2])"
_END = rf"(?!\d|[./]\d|-(?!{_YEAR}[-/.])\d)"
"""No more digits may follow a date, unless a hyphen starts a second date."""
_LENGTH = (
    "[时片]长|[用耗需计]时|(?:剩余|通话|等[待候]|持续|播放)时间"
    "|剩[余下]?|成绩|配速|已(?:通话|等待|播放)"
)
"""The pattern of words that introduce a length of time."""
_JOURNEY = "历时|[车航行全]程|(?:飞行|停车|行驶|睡眠)(?=时长|用时|耗时)"
"""The pattern of words that introduce a length of time in hours and minutes."""
_LASTS = "[约为是系共]{0,2}[:： ]*"


@form(rf"(?P<date>{_YEAR}([-/.])\d\d?\2\d\d?){_END}(?:T(?=\d)|[日号])?")
def year_first_date(match: Match, dialect: Dialect) -> Said | None:
    """Say a date such as 2001-06-12 or 2001.6.12, unless the text calls it a version."""
    if preceded_by("版本号?[是为:： ]*", match):
        return None
    return verbaliser("date", dialect).phrases(match["date"])


@form(rf"\d\d?([-/.])\d\d?\1{_RECENT_YEAR}{_END}")
def year_last_date(match: Match, dialect: Dialect) -> Said:
    """Say a date such as 25/12/2001. It is an error if the day and month could be swapped."""
    return verbaliser("date", dialect).phrases(match[0])


@form(rf"{DATE_WITH_A_MONTH_NAME}(?![A-Za-z]){_END}")
def english_date(match: Match, dialect: Dialect) -> Said | None:
    """Say a date such as 12 Jun 2001. With a year of two digits, it is taken for a code."""
    return verbaliser("date", dialect).phrases(match[0]) if re.search(_YEAR, match[0]) else None


@form(rf"(?P<year>{_YEAR} ?年 ?)?\d\d? ?月 ?\d\d? ?(?:日|(?=号))")
def chinese_date(match: Match, dialect: Dialect) -> Said | None:
    """Say a date such as 2001年6月12日 or 6月12号. A 号 stays, and is said in place of 日."""
    if preceded_by("[农阴旧]历闰?", match):  # A lunar 2月 can have thirty days.
        return None
    fields = "ymd" if match["year"] else "md"
    said = verbaliser("date", dialect, style=fields).phrases(parse_date_fields(match[0], fields))
    return said if match[0].endswith("日") else said[:-1]


@form(
    rf"(?:(?P<year>{_RECENT_YEAR})[-/]{_MONTH}|{_MONTH}[-/]{_RECENT_YEAR})"
    rf"{_END}(?! ?(?:{MEASURE}|{UNIT}|%|[学财]年|赛季))"
)
def year_and_month(match: Match, dialect: Dialect) -> Said:
    """Say a month such as 2008-08 or 08/2008."""
    first_day = parse_date_fields(match[0], "ym" if match["year"] else "my")
    return verbaliser("date", dialect, style="ym").phrases(first_day)


@form(
    rf"({_YEAR})(?:(?:{DASH}|/)({_YEAR}|\d\d))?"
    rf"(?=(?:[、到至和]{_YEAR}){{0,9}} ?(?:[学财]?年|赛季|届))"
    rf"|({_RECENT_YEAR}){DASH}({_RECENT_YEAR})(?![\d%]|[-.]\d| ?(?:{MEASURE}|{UNIT}))"
)
def years(match: Match, dialect: Dialect) -> Said | None:
    """Say the years of 2008年 or 2008-2012 digit by digit, unless they are a length of time."""
    first, last = match[1] or match[3], match[2] or match[4]
    is_length = preceded_by("距今约?|已有|长达|历时|历经", match) or followed_by("年的?历史", match)
    if is_length or first >= "2200":
        return None
    rest: Said = [word_for("link", "to", dialect), *spelled(last, dialect)] if last else []
    return [*spelled(first, dialect), *rest]


@form(
    r"\d{1,3}:[0-5]\d(?::[0-5]\d)?(?![\d:]|\.\d|公布|开始|结束|截止|[之以]?前)"
    r"|(?:\d{1,3} ?(?:d|h|hrs?|m|mins?) ?)(?:\d\d? ?(?:h|m|mins?|s|sec)(?![A-Za-z])){1,3}(?!\d)"
    r"|PT(?:\d{1,5}[HMS]){1,3}(?![A-Za-z\d])"
)
def duration(match: Match, dialect: Dialect) -> Said | None:
    """Say a length of time such as 1h30min. One like 01:02:03 needs a word such as 时长 before it.

    With two parts, it is minutes and seconds, unless it is the length of a journey.
    """
    written, parts = match[0], match[0].split(":")
    if len(parts) > 1:
        is_journey = preceded_by(f"(?:{_JOURNEY})(?:时[长间]|用时|耗时)?{_LASTS}", match)
        if not is_journey and not preceded_by(f"(?:{_LENGTH}){_LASTS}", match):
            return None
        if len(parts) == 2:
            written = f"{parts[0]}h{parts[1]}m" if is_journey else f"{parts[0]}m{parts[1]}s"
    with suppress(HuiyinError):
        return as_said(verbaliser("duration", dialect).read(written))
    return None


@form(r"0([1-9])(?= ?[月日点时])")
def padded_number(match: Match, dialect: Dialect) -> Said:
    """Say the number of 08月 or 08点 without its zero."""
    return (count if followed_by(" ?点", match) else rank)(match[1], dialect)


@form(rf"(?P<iso>(?<=\dT))?{CLOCK}(?:(?<!\d)|(?!\d|[:.]\d))(?(iso)(?P<zone>{ZONE})?)")
def clock_time(match: Match, dialect: Dialect) -> Said | None:
    """Say a time such as 14:05 or 2:30pm. After a period such as 下午, the hour is as written."""
    period = preceded_by(f"(?:{PERIOD}) ?", match)
    if not _is_time(match, has_period=bool(period)):
        return None
    time = parse_time(period[0] + match[0] if period else match[0])
    if match["mark"] != ":" and not match["half"]:
        return None  # 8点30分 exists, and is already written as it is said.
    style = "12h" if match["half"] and not period else "24h"
    if style == "24h":
        time = time._replace(hour=int(match["hour"]))
    seconds: Said = []
    if fraction := (match["fraction"] or "").rstrip("0").removesuffix("."):
        owed = [] if time.minute else [*cardinal("0", dialect), dialect.term("minute", Role.DATE)]
        exact = cardinal(f"{time.second}{fraction}", dialect)
        seconds = [*owed, *exact, dialect.term("second", Role.DATE)]
        time = time._replace(second=0)
    said = verbaliser("time", dialect, style=style, seconds="yes").phrases(time)
    return [*said, *seconds, *_zone(match["zone"], dialect)]


def _is_time(clock: Match, *, has_period: bool) -> bool:
    """Tell whether a match of `CLOCK` is meant as a time.

    The scores 比分21:19 and 3:2分 are not, nor are the 25点 of an index and the 9点80 of 9点80人.
    """
    if preceded_by("(?:比分|比数|比例|比率)[是为:： ]*", clock):
        return False
    if clock["half"]:
        return True
    if clock["mark"] == ":":
        return len(clock["minute"]) == 2
    return "分" in clock[0] if clock["minute"] else has_period


@form(rf"(\d\d?)(?={DASH}\d\d?(?::\d\d)? ?{HALF_DAY})")
def opening_hour(match: Match, dialect: Dialect) -> Said:
    """Say the 9 of 9-11am as an hour."""
    return verbaliser("time", dialect, style="24h", seconds="yes").phrases(f"{match[1]}:00")


def _zone(offset: str | None, dialect: Dialect) -> Said:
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


FORMS = (
    year_first_date,
    year_last_date,
    english_date,
    chinese_date,
    year_and_month,
    years,
    duration,
    clock_time,
    padded_number,
    opening_hour,
)
