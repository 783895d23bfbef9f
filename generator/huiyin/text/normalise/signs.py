"""Signs between words and values, whose meaning depends on what is beside them."""

import re

from huiyin.language.characters import SILENT_MARKS
from huiyin.language.dialect import Dialect
from huiyin.language.words import Role
from huiyin.text.normalise.amounts import REST_OF_SUM
from huiyin.text.normalise.forms import DASH, PAUSE, Match, Said, followed_by, form, preceded_by
from huiyin.text.normalise.vocabulary import CURRENCY, MEASURE, RANKING, SIGN, UNIT, word_for
from huiyin.values.calendar import HALF_DAY, PERIOD
from huiyin.values.decimals import NUMBER

_VALUE = rf"{CURRENCY}? ?\.?\d"
_AFTER_VALUE = rf"\d(?: ?(?:[%‰]|{UNIT}|{CURRENCY}|{HALF_DAY}))?"
_WEEKDAY = "(?:周|星期|礼拜)[一二三四五六日天]"


@form(rf" ?[-–] ?(?={REST_OF_SUM})")
def subtraction(match: Match, dialect: Dialect) -> Said | None:
    return [word_for("link", "less", dialect)] if preceded_by(r"[\d)]", match) else None


@form(f"{DASH}| ~")
def range_dash(match: Match, dialect: Dialect) -> Said | None:
    """The dash of 5%-8%, 3天-5天 or 周一-周五. That of 3日-5℃ is a minus sign."""
    if preceded_by(rf"\d ?[年月日号点时分秒半]+|\d:\d\d|{_WEEKDAY}", match) and followed_by(
        rf"\d+ ?[年月日号点时:]|{PERIOD}|次日|{_WEEKDAY}", match
    ):
        is_range = True
    elif measure := preceded_by(rf"\d ?[万亿]?({MEASURE}|{RANKING})[月钟]?", match):
        is_range = "~" in match[0] or bool(followed_by(f"-?{NUMBER} ?[万亿]?{measure[1]}", match))
        is_range &= bool(followed_by(f"-?{_VALUE}", match))
    else:
        is_range = bool(preceded_by(_AFTER_VALUE, match) and followed_by(f"[-+]?{_VALUE}", match))
    return [word_for("link", "to", dialect)] if is_range else None


@form(rf"[-–](?={_VALUE})(?! )")
def minus(match: Match, dialect: Dialect) -> Said | None:
    return None if preceded_by("--", match) else [dialect.term("minus", Role.PLAIN)]


@form(rf"(?<![\dA-Za-z%+)])(?<![\d)] )\+(?={_VALUE})(?! )")
def plus(match: Match, dialect: Dialect) -> Said | None:
    is_sum = preceded_by(rf"\d ?{MEASURE}\w{{0,4}}", match)
    return None if is_sum else [word_for("link", "plus", dialect)]


@form(rf"~(?={_VALUE})")
def about(match: Match, dialect: Dialect) -> Said | None:
    return [word_for("link", "about", dialect)] if preceded_by("^|[ :：(（为是]", match) else None


@form(r"(?<=\d)(?: ?[*x] ?|:)(?=\d)")
def times_or_ratio(match: Match, dialect: Dialect) -> Said:
    is_ratio = match[0] == ":"
    return [word_for("link", "ratio", dialect) if is_ratio else word_for("sign", "×", dialect)]


@form(rf"([<>]) ?(?=-?{_VALUE})")
def comparison(match: Match, dialect: Dialect) -> Said:
    return [word_for("link", match[1], dialect)]


@form(rf" ?/ ?(?:(?P<unit>{UNIT})|(?={MEASURE}|[月日]))")
def per(match: Match, dialect: Dialect) -> Said | None:
    """5元/斤 and 80km/h."""
    if not preceded_by(rf"{_AFTER_VALUE}|\d ?[万亿]?{MEASURE}|(?<![美港欧日澳加韩])元", match):
        return None
    unit = word_for("unit", match["unit"], dialect) if match["unit"] else ""
    return [word_for("link", "per", dialect), unit]


@form(
    rf"(?<=[\d%十百千万亿])[{re.escape(SILENT_MARKS)} ]{{1,9}}(?=[-+]?{_VALUE})"
    r"|(?<=[A-Za-z]) (?=[A-Za-z])"
)
def gap(match: Match, dialect: Dialect) -> Said:
    """Keep 20 5 from sounding like 25, and spelled words from running together."""
    return [match[0].strip(), PAUSE]


@form(r"[-–~|]++|(?<![!-~])/(?![!-~])")
def separator(match: Match, dialect: Dialect) -> Said:
    return [PAUSE]


@form(f"{SIGN}|{CURRENCY}")
def sign(match: Match, dialect: Dialect) -> Said:
    return [word_for("sign" if re.fullmatch(SIGN, match[0]) else "currency", match[0], dialect)]


@form(rf"(?![A-Za-z]){UNIT}")
def lone_unit(match: Match, dialect: Dialect) -> Said:
    return [word_for("unit", match[0], dialect)]


FORMS = (
    subtraction,
    range_dash,
    minus,
    plus,
    about,
    comparison,
    per,
    gap,
    separator,
    sign,
    lone_unit,
)
