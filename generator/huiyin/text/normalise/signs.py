"""The forms of signs, whose meaning depends on the words and values beside them."""

import re

from huiyin.language.characters import HAN, SILENT_MARKS
from huiyin.language.dialect import Dialect
from huiyin.language.words import Role
from huiyin.text.normalise.amounts import REST_OF_SUM
from huiyin.text.normalise.forms import DASH, PAUSE, Match, Said, followed_by, form, preceded_by
from huiyin.text.normalise.vocabulary import CURRENCY, MEASURE, RANKING, SIGN, UNIT, word_for
from huiyin.text.surnames import COMMON_SURNAMES
from huiyin.values.calendar import HALF_DAY, PERIOD
from huiyin.values.decimals import NUMBER

_VALUE_START = rf"{CURRENCY}? ?\.?\d"
"""The pattern of the start of a number, with any currency before it."""
_VALUE_END = rf"\d(?: ?(?:[%‰]|{UNIT}|{CURRENCY}|{HALF_DAY}))?"
"""The pattern of the end of a number, with any unit, currency, percent sign, am or pm after it."""
_WEEKDAY = "(?:周|星期|礼拜)[一二三四五六日天]"


@form(rf" ?[-–] ?(?={REST_OF_SUM})")
def subtraction(match: Match, dialect: Dialect) -> Said | None:
    """Say a hyphen in an equation as 减: 5-3=2 is 五减三等于二."""
    return [word_for("link", "less", dialect)] if preceded_by(r"[\d)]", match) else None


@form(f"{DASH}| ~")
def range_dash(match: Match, dialect: Dialect) -> Said | None:
    """Say the dash of a range such as 5%-8%, 3天-5天 or 周一-周五 as 到.

    The two ends must be alike, so the dash of 3日-5℃ is left to be a minus sign.
    """
    if preceded_by(rf"\d ?[年月日号点时分秒半]+|\d:\d\d|{_WEEKDAY}", match) and followed_by(
        rf"\d+ ?[年月日号点时:]|{PERIOD}|次日|{_WEEKDAY}", match
    ):
        is_range = True
    elif measure := preceded_by(rf"\d ?[万亿]?({MEASURE}|{RANKING})[月钟]?", match):
        is_range = "~" in match[0] or bool(followed_by(f"-?{NUMBER} ?[万亿]?{measure[1]}", match))
        is_range &= bool(followed_by(f"-?{_VALUE_START}", match))
    else:
        is_range = bool(
            preceded_by(_VALUE_END, match) and followed_by(f"[-+]?{_VALUE_START}", match)
        )
    return [word_for("link", "to", dialect)] if is_range else None


@form(rf"[-–](?={_VALUE_START})(?! )|(?<!—)—(?={NUMBER} ?[度℃°])")
def minus(match: Match, dialect: Dialect) -> Said | None:
    """Say a hyphen directly before a number as 负, unless two more hyphens come before it."""
    return None if preceded_by("--", match) else [dialect.term("minus", Role.PLAIN)]


@form(rf"(?<![\dA-Za-z%+)])(?<![\d)] )\+(?={_VALUE_START})(?! )")
def plus(match: Match, dialect: Dialect) -> Said | None:
    """Say a + directly before a number as 正, unless it adds two amounts, as in 3个+5个."""
    is_sum = preceded_by(rf"\d ?{MEASURE}\w{{0,4}}", match)
    return None if is_sum else [word_for("link", "plus", dialect)]


@form(rf"~(?={_VALUE_START})")
def about(match: Match, dialect: Dialect) -> Said | None:
    """Say a ~ before a number as 约, if it starts the text or follows a space, :, (, 为 or 是."""
    return [word_for("link", "about", dialect)] if preceded_by("^|[ :：(（为是]", match) else None


@form(rf"(?<=[{COMMON_SURNAMES}])\*{{1,2}}(?![号键字])(?={HAN.pattern})")
def masked_name(match: Match, dialect: Dialect) -> Said:
    """Say the stars that hide part of a name as 某, as a `name` slot does: 张*三 is 张某三."""
    return [dialect.term("someone", Role.PLAIN).text * len(match[0])]


@form("[↑↓]")
def rise_or_fall(match: Match, dialect: Dialect) -> Said:
    """Say an arrow directly before a number, which is that number's sign: ↓3% is 下降百分之三."""
    return [word_for("link", match[0], dialect)]


@form(r"(?<=\d)(?: ?[*x] ?|:)(?=\d)")
def times_or_ratio(match: Match, dialect: Dialect) -> Said:
    """Say * or x between digits as 乘, and a colon as 比: 3x4 is 三乘四, and 3:1 is 三比一."""
    is_ratio = match[0] == ":"
    return [word_for("link", "ratio", dialect) if is_ratio else word_for("sign", "×", dialect)]


@form(rf"([<>]) ?(?=-?{_VALUE_START}|(?<=[A-Za-z\d][<>])[A-Za-z])")
def comparison(match: Match, dialect: Dialect) -> Said:
    """Say < or > before a number, or between two letters, as 小于 or 大于."""
    return [word_for("link", match[1], dialect)]


@form(rf" ?/ ?(?:(?P<unit>{UNIT})|(?={MEASURE}|[月日]))")
def per(match: Match, dialect: Dialect) -> Said | None:
    """Say a slash between an amount and a unit as 每, as in 5元/斤 (五元每斤) and 80km/h."""
    if not preceded_by(rf"{_VALUE_END}|\d ?[万亿]?{MEASURE}|(?<![美港欧日澳加韩])元", match):
        return None
    unit = word_for("unit", match["unit"], dialect) if match["unit"] else ""
    return [word_for("link", "per", dialect), unit]


@form(
    rf"(?<=[\d%十百千万亿])[{re.escape(SILENT_MARKS)} ]{{1,9}}(?=[-+]?{_VALUE_START})"
    r"|(?<=[A-Za-z]) (?=[A-Za-z])"
)
def gap(match: Match, dialect: Dialect) -> Said:
    """Pause at a space or a silent mark between numbers, and at a space between Latin words.

    Otherwise 20 5 would sound like 25, and spelled words would run together.
    """
    return [match[0].strip(), PAUSE]


@form(rf"(?>(?:(?![-–]{_VALUE_START})[-–~|^]|[<>](?!=| ?-?\d))+)|[-–]|(?<![!-~])/(?![!-~])")
def separator(match: Match, dialect: Dialect) -> Said:
    """Pause at any other dash, tilde, bar or angle, and at a slash with no ASCII touching it.

    A run of them stops short of a minus sign.
    """
    return [PAUSE]


@form(f"{SIGN}|{CURRENCY}")
def sign(match: Match, dialect: Dialect) -> Said:
    """Say any other sign or currency symbol by its name in vocabulary.tsv: & is 和."""
    return [word_for("sign" if re.fullmatch(SIGN, match[0]) else "currency", match[0], dialect)]


@form(rf"(?![A-Za-z]){UNIT}")
def lone_unit(match: Match, dialect: Dialect) -> Said:
    """Say a unit symbol with no number, unless it starts with a Latin letter: ㎡ is 平方米."""
    return [word_for("unit", match[0], dialect)]


FORMS = (
    subtraction,
    range_dash,
    minus,
    plus,
    about,
    rise_or_fall,
    masked_name,
    comparison,
    per,
    gap,
    separator,
    sign,
    lone_unit,
)
