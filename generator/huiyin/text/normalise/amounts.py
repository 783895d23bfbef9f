"""The forms of amounts and ordinals, with any sign, currency, unit or range."""

import re

from huiyin.language.characters import simplified
from huiyin.language.dialect import Dialect
from huiyin.language.words import Phrase, Role
from huiyin.text.normalise.forms import DASH, PAUSE, Match, Said, followed_by, form, preceded_by
from huiyin.text.normalise.numerals import Numeral, cardinal, count, fraction, percent, rank
from huiyin.text.normalise.vocabulary import (
    CURRENCY,
    CURRENCY_NAME,
    MEASURE,
    RANKING,
    UNIT,
    word_for,
)
from huiyin.values.decimals import NUMBER, plain_digits

REST_OF_SUM = r"[-+*/×÷\d. ()]{0,24}="
"""The pattern of the rest of an equation, up to its equals sign: the 3= of 5-3=2."""
_SCALE = "[十百千]?(?:万亿|[万亿])|[百千](?![米克瓦卡帕])"
"""The pattern of a multiplier such as 万 or 千, but not of the 千 in a unit such as 千米."""
_POWERS = {"k": 3, "m": 6, "mn": 6, "b": 9, "bn": 9}
"""The power of ten for each suffix of an amount of money, as in $5k."""
_OTHER_END = rf"(?:[到至或]{NUMBER})? ?"
"""The pattern of what may lie between a number and its measure word: the 到3 of 2到3个."""
_PRESSED_OR_RECKONED = (
    f"{_OTHER_END}(?:{CURRENCY_NAME}|[次倍成折天周年位份件张股斤克米度晚秒]|小时|分钟|公[里斤]"
    "|下(?![一载单])|个(?!人[信资中业])|人(?!工))"
)
"""The pattern of a measure word after which 按2 is not a key: 按2次, or 按2人计算."""
_PLACE_IN_AN_ADDRESS = r" ?[栋幢座排车床](?:[\x00-\x7f，。、；！？）的嘅门入出附旁和及或是在系]|$)"
"""The pattern of a measure word that counts no noun, and so names a place: the 栋 of 2栋3单元."""
_COUNTING = "[共有买建订剩隔了咗][有了]?|前面|后面|最多|至少"
"""The pattern of a word that makes the next number a count all the same: 共2栋."""
_LARGEST_MONTH, _LARGEST_DAY = 12, 31


@form(rf"第 ?\d++(?:(?:{DASH}|[、到至和或])\d++){{0,20}}(?![.,]\d)")
def ordinal(match: Match, dialect: Dialect) -> Said:
    """Say 第 and the numbers after it as ordinals: 第2 is 第二, and 第1、2名 is 第一、二名."""
    first, *rest = re.findall(r"\d+|\D+", match[0].lstrip("第 "))
    said: list[str | Phrase] = [dialect.term("ordinal", Role.ORDINAL), *rank(first, dialect)]
    for link, number in zip(rest[::2], rest[1::2], strict=True):
        said += [word_for("link", "to", dialect) if re.fullmatch(DASH, link) else link]
        said += rank(number, dialect)
    return said


@form(r"(?<![/\d第])([1-9]\d{0,3})/([1-9]\d{0,3})(?![\d%]|[./]\d)")
def proper_fraction(match: Match, dialect: Dialect) -> Said | None:
    """Say a proper fraction, unless it looks like a date as 12/25 does: 3/4 is 四分之三."""
    numerator, denominator = map(int, match.groups())
    is_like_date = numerator <= _LARGEST_MONTH and 10 < denominator <= _LARGEST_DAY
    if numerator >= denominator or is_like_date:
        return None
    return fraction(match[1], match[2], dialect)


@form(
    rf"(?:(?P<currency>{CURRENCY}) ?(?P<minus>-)?)?(?P<low>{NUMBER})"
    rf"(?:{DASH}(?P<high>-?{NUMBER})(?!:\d|{REST_OF_SUM}))?"
    r"(?(currency)(?P<power>(?i:[mb]n?|k)(?![A-Za-z]))?)"
    rf"(?: ?(?P<share>[%‰])|(?: ?(?P<scale>[多余]?(?:{_SCALE})[多余]?|[多余](?={MEASURE})))?"
    rf"(?: ?(?P<unit>{UNIT})| ?(?P<code>{CURRENCY})(?![A-Za-z]| ?\d))?)"
)
def amount(match: Match, dialect: Dialect) -> Said:
    """Say a number or a range, with any percent sign, multiplier, unit or currency.

    The currency moves to the end: $3-5万 is 三到五万美元.
    """
    numeral = _numeral_for(match, dialect)
    power = _POWERS.get((match["power"] or "").lower(), 0)
    low, high = match["low"], match["high"]
    if any(match.group("currency", "code")) or followed_by(f" ?{CURRENCY_NAME}", match):
        low, high = _without_empty_cents(low), high and _without_empty_cents(high)
    # The 1 of 1-3天 is not next to the measure word, and keeps its tone.
    first = cardinal if high and low == "1" and numeral is count else numeral
    said: list[str | Phrase] = [*_signed((match["minus"] or "") + low, power, first, dialect)]
    if high:
        is_range = numeral is not cardinal or not _is_score(match)
        said += [word_for("link", "to", dialect) if is_range else PAUSE]
        said += _signed(high, power, numeral, dialect)
    if match["scale"]:
        said.append(dialect.dictionary.in_usual_script(match["scale"]))
    if match["unit"]:
        said.append(word_for("unit", match["unit"], dialect))
    return [*said, *_currency(match, dialect)]


def _numeral_for(match: Match, dialect: Dialect) -> Numeral:
    """Choose how to say an amount's numbers, from the signs and words around them."""
    if match["share"]:
        return percent if match["share"] == "%" else _per_mille
    if any(match.group("currency", "scale", "unit", "code")):
        return count
    if preceded_by("[按揿㩒] ?", match) and not followed_by(_PRESSED_OR_RECKONED, match):
        return rank  # It names a key.
    if followed_by(r"室\d厅", match) or (
        preceded_by(r"\d[室房厅]", match) and followed_by("[厅卫厕]", match)
    ):
        return count
    if followed_by(_PLACE_IN_AN_ADDRESS, match) and not preceded_by(f"(?:{_COUNTING}) ?", match):
        return rank
    if followed_by(_OTHER_END + word_for("measure", "days", dialect), match):
        return rank if preceded_by("月", match) else count
    if preceded_by("[共有高分] ?", match) and followed_by(" ?[层期级档班]", match):
        return count
    if followed_by(_OTHER_END + RANKING, match) or preceded_by("星期|礼拜", match):
        return rank
    return count if followed_by(f"{_OTHER_END}(?:{MEASURE}|日)", match) else cardinal


def _without_empty_cents(number: str) -> str:
    """Drop the zeros that end an amount of money: 100.00 is 100, and 12.80 is 12.8."""
    return re.sub(r"(?<=\d)\.0+$|(\.\d*[1-9])0+$", r"\1", number)


def _per_mille(number: str, dialect: Dialect) -> list[Phrase]:
    return [dialect.term("per mille", Role.PLAIN), *cardinal(number, dialect)]


def _signed(written: str, power: int, numeral: Numeral, dialect: Dialect) -> list[Phrase]:
    """Say a written number times 10**power, with 负 in front if it is negative."""
    number = plain_digits(written.removeprefix("-"))
    if power:
        number = plain_digits(f"{number}e+{power}")
    minus = [dialect.term("minus", Role.PLAIN)] if written.startswith("-") else []
    return minus + numeral(number, dialect)


def _is_score(match: Match) -> bool:
    """Return whether the match is a score such as 3-1: whole numbers, the second no larger."""
    low, high = match["low"], match["high"]
    return (
        match[0] == f"{low}-{high}"
        and (low + high).isdigit()
        and (len(low), low) >= (len(high), high)
        and not preceded_by("-", match)
    )


def _currency(match: Match, dialect: Dialect) -> Said:
    """Return the currency to say after an amount, without repeating it in ¥5元 or 港币$5."""
    if not (written := match["code"] or match["currency"]):
        return []
    name = word_for("currency", written, dialect)
    is_ambiguous = written in ("$", "¥")
    if followed_by(f" ?{CURRENCY_NAME if is_ambiguous else simplified(name)}", match):
        return []
    if is_ambiguous and preceded_by("(?:[港台澳]币|[港日澳加]元) ?", match):
        return [dialect.term("dollar", Role.PLAIN)]
    return [name.removesuffix("元") if followed_by(" ?元", match) else name]


FORMS = (ordinal, proper_fraction, amount)
