"""Numbers that are joined by marks, and may be a date, a time, a ratio or a fraction."""

import calendar
from math import gcd

from huiyin.text.normalise import amounts, dates
from huiyin.text.normalise.ambiguities.clues import (
    AFTER_A_DATE,
    CLAUSE_END,
    EARLIER_SCORES,
    IS,
    IS_AN_AMOUNT,
    IS_MEASURED,
    IS_TRADITIONAL,
    LATER_SCORES,
    RECENT_YEAR,
    TO,
    WEEKDAY,
    numbers_that,
)
from huiyin.text.normalise.dates import END_OF_DATE, YEAR
from huiyin.text.normalise.evidence import (
    Ambiguity,
    Clue,
    Sense,
    follows,
    left,
    near,
    precedes,
    right,
    shape,
)
from huiyin.text.normalise.forms import Form, Say
from huiyin.text.normalise.vocabulary import DASH
from huiyin.values.calendar import CLOCK, HALF_DAY, LEAP_YEAR, ZONE
from huiyin.values.decimals import PLAIN_NUMBER

THREE_NUMBERS: Form = Ambiguity(
    rf"(?P<date>\d{{1,4}}([-/.])\d\d?\2\d{{1,4}}){END_OF_DATE}(?:T(?=\d)|[日号])?",
    Sense(
        dates.full_date,
        needs=~follows("version", "secret", past=IS),
        fair=[shape(rf"{YEAR}\D\d\d?\D\d\d?\D?|\d\d?\D\d\d?\D{RECENT_YEAR}\D?")],
    ),
    Sense(
        dates.republic_date,
        needs=shape(r"(?:1[0-4]|[1-9])\d\D(?:0?[1-9]|1[0-2])\D[0-3]?\d\D?"),
        certain=[left("民国[:： ]?")],
        fair=[shape(r"1\d\d/\d\d/\d\d\D?")],  # 113/05/20
        weak=[
            shape(r"1\d\d.*"),
            shape(r"1\d\d(?:/.*|\D\d\d\D\d\d\D?)") & IS_TRADITIONAL,  # 發票113-07-18
            shape(r"1\d\d.*") & (follows("date", "preposition", past=IS) | precedes("deadline")),
            left(rf"1\d\d\D\d\d?\D\d\d?{TO}"),
        ],
        against=[follows("version", "id", "dial", past=IS)],
    ),
)

CHINESE_DATE: Form = Ambiguity(
    rf"(?:{YEAR} ?年 ?)?\d\d? ?月 ?\d\d? ?(?:日|(?=号))",
    Sense(dates.chinese_date, fair=[~follows("lunar")]),  # A lunar 2月 can have thirty days.
)


def _may_be_years(first: int, last: int) -> bool:
    """Tell whether two numbers may span years, as 1368-1644 and 1985-89 do. 2008-09 is a month."""
    if last < 100:
        return last > max(first % 100, 12)
    return first < last < min(first + 300, 2100)


_MONTH = "(?:0[1-9]|1[0-2])"
YEAR_AND_NUMBER: Form = Ambiguity(
    rf"({YEAR}|\d\d(?=[-/]{YEAR}))(?:{DASH}|/)({YEAR}|\d\d){END_OF_DATE}",
    Sense(
        dates.years,
        needs=numbers_that(lambda first, _: 1000 <= first < 2200),
        strong=[precedes("year")],  # 2010-11赛季
        fair=[
            ~IS_MEASURED & shape(f"{RECENT_YEAR}{DASH}{RECENT_YEAR}"),
            ~IS_MEASURED & ~shape(r"\d+0\D+\d+0") & numbers_that(_may_be_years),  # 1874-1923
        ],
        against=[follows("age", "dial", "id", past=IS) | right("年的?历史")],
    ),
    Sense(
        dates.year_and_month,
        needs=~IS_MEASURED | precedes("deadline"),
        fair=[shape(f"{RECENT_YEAR}[-/]{_MONTH}|{_MONTH}[-/]{RECENT_YEAR}")],
    ),
)

_LASTS = "[约为是系共]{0,2}[:： ]*"
_IS_A_LENGTH = shape(r"\d{1,3}(?::[0-5]\d){1,2}") & ~precedes("event") & ~right("[之以]?前")
COLON: Form = Ambiguity(
    rf"(?<!\d:)(?P<iso>(?<=\dT))?(?P<numbers>{PLAIN_NUMBER}(?>(?::{PLAIN_NUMBER}){{1,9}}))"
    rf"(?:分(?![钟别开为成])|(?<=:\d\d:\d\d)秒)?(?: ?{HALF_DAY})?"
    rf"(?(iso)(?P<zone>{ZONE})?)(?! ?[%‰])",
    Sense(
        dates.hours_and_minutes,
        needs=_IS_A_LENGTH & shape(r"\d+:\d+"),
        certain=[
            follows("journey", past=f"(?:时[长间]|[用耗]时)?{_LASTS}"),  # 历时04:28
            follows("activity", past=f"(?:时长|[用耗]时){_LASTS}")
            & follows("lasting", past=_LASTS),
        ],
    ),
    Sense(
        dates.stopwatch,
        needs=_IS_A_LENGTH,
        certain=[
            follows("lasting", "journey", past=f"(?:时[长间])?{_LASTS}"),  # 时长03:25
            shape(r"\d+:\d+:\d+") & right("的成绩"),
        ],
    ),
    Sense(
        dates.clock_time,
        needs=shape(rf"\d\d?:\d\d(?:\D.*)?|\d\d?:\d ?{HALF_DAY}"),
        strong=[
            shape(f".*{HALF_DAY}"),
            follows("period", "when", past=IS) | AFTER_A_DATE,  # 下午2:30
            precedes("event"),  # 19:30开始
        ],
        fair=[
            shape(r"(?:(?:[01]?\d|2[0-3]):[0-5]\d|24:00)(?:\D.*)?"),  # It exists.
            shape(r"0\d.*|\d+:0\d.*|\d+:\d\d:\d\d.*"),  # No score is written like 25:00.
            left(rf"\d:\d\d ?{TO} ?") | right(rf" ?{TO} ?\d\d?:\d\d"),  # 9:00-17:30
        ],
    ),
    Sense(
        amounts.ratio,
        needs=~shape(f".*{HALF_DAY}.*"),
        strong=[
            follows("score", past=EARLIER_SCORES),  # 比分21:19
            precedes("result", past=LATER_SCORES),  # 21:15领先
            follows("proportion", past=rf"[^，。\d]{{0,2}}{IS}")
            | precedes("proportion", past="的"),
        ],
        fair=[near("ratio") & shape("[1-9]:.*")],  # 按1:20兑水
        weak=[near("sport"), left("[按用]|按照"), shape(r"1:\d+")],
        against=[shape(r".*:0\d.*") & ~precedes("result")],
    ),
    Sense(amounts.listed, fair=[IS_AN_AMOUNT, follows("label")]),  # 方案1:500元
    plain=amounts.ratio,
)

WORDED_TIME: Form = Ambiguity(
    rf"(?!\d+:){CLOCK}(?:(?<!\d)|(?!\d|[:.]\d))",
    Sense(
        dates.clock_time,  # The 25点 of an index is no time, nor is the 9点80 of 9点80人.
        fair=[shape(f".*(?:分.*|{HALF_DAY})"), follows("period") & ~shape(r".*\D\d+")],
    ),
)


def _is_a_day(month: int, day: int) -> bool:
    return 1 <= month <= 12 and 1 <= day <= calendar.monthrange(LEAP_YEAR, month)[1]


_MAY_BE_A_DAY = numbers_that(lambda a, b: _is_a_day(a, b) or _is_a_day(b, a))
_HAS_ONE_ORDER = Clue(lambda at: not at.dialect.writes_day_first) | numbers_that(
    lambda a, b: a == b or max(a, b) > 12
)
_IS_AN_EVERYDAY_FRACTION = shape("[123]/[234]")
_A_DAY = rf"\d\d?/\d\d?{WEEKDAY}? ?"
_DAY_WITH_A_SLASH = Sense[Say](
    dates.month_and_day,
    needs=_MAY_BE_A_DAY & _HAS_ONE_ORDER,
    strong=[
        follows("date", past=f"{IS}(?:{_A_DAY}(?:{TO}|[、和及]))?") & ~follows("share"),  # 请于3/5
        precedes("deadline", "event", "period", past=f"(?:(?:{TO}|[、和及]){_A_DAY})? ?或?"),
        right(rf" ?(?:{WEEKDAY}|\d\d?[:点]\d)") | left(f"{WEEKDAY} ?[(（]?"),  # 3/5(二)
    ],
    fair=[
        left(f"{_A_DAY}{TO} ?") | right(f" ?{TO} ?{_A_DAY}"),  # 3/5-3/8
        follows("deadline", "preposition", past=IS) & ~_IS_AN_EVERYDAY_FRACTION,  # 只到2/28
        left("日期.{0,6}") | precedes("deadline", "event", past="正式|盛大|全面|准时|就|才|会|将"),
    ],
    against=[precedes("unit", "while", "tally", "currency") & ~right(WEEKDAY)],
)
SLASH: Form = Ambiguity(
    r"(?<![/\d第])(\d{1,4})/(\d{1,4})(?![\d%]|[./]\d)",
    _DAY_WITH_A_SLASH,
    # A date whose day may come first or second is said as it is written.
    _DAY_WITH_A_SLASH._replace(reading=amounts.slashed, needs=_MAY_BE_A_DAY),
    Sense(
        amounts.proper_fraction,
        needs=numbers_that(lambda top, bottom: 0 < top < bottom) & ~shape("0.*|.*/0.*"),
        strong=[follows("share", past=IS) & ~precedes("currency"), right("的|以[上下]")],  # 占3/8
        fair=[
            _IS_AN_EVERYDAY_FRACTION,
            numbers_that(lambda a, b: gcd(a, b) == 1) & (IS_MEASURED | ~_MAY_BE_A_DAY),  # 3/8英寸
            shape(r"./(?:\d|10)") & left("^|[-+*×÷=]") & right(CLAUSE_END),  # It stands alone.
        ],
        against=[left("血压.*") | right(" ?mmHg")],
    ),
)

DAY_WITH_A_DASH: Form = Ambiguity(
    rf"({_MONTH})-([0-3]\d)(?!\d|[-.]\d)",
    Sense(
        dates.month_and_day,
        needs=_MAY_BE_A_DAY & _HAS_ONE_ORDER,
        fair=[
            right(r" \d\d:\d\d"),  # 05-20 14:30
            shape("0.*|.*-0.") & (follows("date", past=IS) | precedes("deadline")),
        ],
    ),
)
