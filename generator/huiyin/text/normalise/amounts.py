"""Numbers that say how much or which: with a sign, a currency or a unit, or in a range."""

import re

from huiyin.language.characters import simplified
from huiyin.language.dialect import Dialect
from huiyin.language.words import Phrase, Role
from huiyin.text.normalise.forms import DASH, PAUSE, Match, Said, followed_by, form, preceded_by
from huiyin.text.normalise.numerals import Numeral, cardinal, count, percent, rank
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
_SCALE = "[十百千]?(?:万亿|[万亿])|[百千](?![米克瓦卡帕])"
_POWERS = {"k": 3, "m": 6, "mn": 6, "b": 9, "bn": 9}
_OTHER_END = rf"(?:[到至或]{NUMBER})? ?"
_LARGEST_MONTH, _LARGEST_DAY = 12, 31


@form(rf"第 ?\d++(?:(?:{DASH}|[、到至和或])\d++){{0,20}}(?![.,]\d)")
def ordinal(match: Match, dialect: Dialect) -> Said:
    """第2, and every number of 第1、2名."""
    first, *rest = re.findall(r"\d+|\D+", match[0].lstrip("第 "))
    said: list[str | Phrase] = [dialect.term("ordinal", Role.ORDINAL), *rank(first, dialect)]
    for link, number in zip(rest[::2], rest[1::2], strict=True):
        said += [word_for("link", "to", dialect) if re.fullmatch(DASH, link) else link]
        said += rank(number, dialect)
    return said


@form(r"(?<![/\d第])([1-9]\d{0,3})/([1-9]\d{0,3})(?![\d%]|[./]\d)")
def fraction(match: Match, dialect: Dialect) -> Said | None:
    """A proper fraction, unless it is more likely a date, as 12/25 is."""
    above, below = map(int, match.groups())
    is_like_date = above <= _LARGEST_MONTH and 10 < below <= _LARGEST_DAY
    if above >= below or is_like_date:
        return None
    over = dialect.term("fraction", Role.PLAIN)
    return [*cardinal(match[2], dialect), over, *cardinal(match[1], dialect)]


@form(
    rf"(?:(?P<currency>{CURRENCY}) ?(?P<minus>-)?)?(?P<low>{NUMBER})"
    rf"(?:{DASH}(?P<high>-?{NUMBER})(?!:\d|{REST_OF_SUM}))?"
    r"(?(currency)(?P<power>(?i:[mb]n?|k)(?![A-Za-z]))?)"
    rf"(?: ?(?P<share>[%‰])|(?: ?(?P<scale>[多余]?(?:{_SCALE})[多余]?|[多余](?={MEASURE})))?"
    rf"(?: ?(?P<unit>{UNIT})| ?(?P<code>{CURRENCY})(?![A-Za-z]| ?\d))?)"
)
def amount(match: Match, dialect: Dialect) -> Said:
    """A number or a range, with the currency moved after it: $3-5万 is 三到五万美元."""
    numeral = _numeral_for(match, dialect)
    power = _POWERS.get((match["power"] or "").lower(), 0)
    low, high = match["low"], match["high"]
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
    if match["share"]:
        return percent if match["share"] == "%" else _per_mille
    if any(match.group("currency", "scale", "unit", "code")):
        return count
    if followed_by(_OTHER_END + word_for("measure", "days", dialect), match):
        return rank if preceded_by("月", match) else count
    if preceded_by("[共有高分] ?", match) and followed_by(" ?[层期级档班]", match):
        return count
    if followed_by(_OTHER_END + RANKING, match) or preceded_by("星期|礼拜", match):
        return rank
    return count if followed_by(f"{_OTHER_END}(?:{MEASURE}|日)", match) else cardinal


def _per_mille(number: str, dialect: Dialect) -> list[Phrase]:
    return [dialect.term("per mille", Role.PLAIN), *cardinal(number, dialect)]


def _signed(written: str, power: int, numeral: Numeral, dialect: Dialect) -> list[Phrase]:
    number = plain_digits(written.removeprefix("-"))
    if power:
        number = plain_digits(f"{number}e+{power}")
    minus = [dialect.term("minus", Role.PLAIN)] if written.startswith("-") else []
    return minus + numeral(number, dialect)


def _is_score(match: Match) -> bool:
    """Tell whether a hyphen joins whole numbers that don't rise, as in 3-1."""
    low, high = match["low"], match["high"]
    return (
        match[0] == f"{low}-{high}"
        and (low + high).isdigit()
        and (len(low), low) >= (len(high), high)
        and not preceded_by("-", match)
    )


def _currency(match: Match, dialect: Dialect) -> Said:
    """Name the currency once: the text itself does in ¥5元 and in 港币$5."""
    if not (written := match["code"] or match["currency"]):
        return []
    name = word_for("currency", written, dialect)
    is_vague = written in ("$", "¥")
    if followed_by(f" ?{CURRENCY_NAME if is_vague else simplified(name)}", match):
        return []
    if is_vague and preceded_by("(?:[港台澳]币|[港日澳加]元) ?", match):
        return [dialect.term("dollar", Role.PLAIN)]
    return [name.removesuffix("元") if followed_by(" ?元", match) else name]


FORMS = (ordinal, fraction, amount)
