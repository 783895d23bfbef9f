"""Saying amounts, with any percent sign, multiplier or currency, and ordinals and ratios."""

import re

from huiyin.language.characters import simplified
from huiyin.language.dialect import Dialect
from huiyin.language.words import Phrase, Role
from huiyin.text.normalise.cues import classes_starting
from huiyin.text.normalise.forms import PAUSE, Match, Said, followed_by, form, preceded_by
from huiyin.text.normalise.numerals import Numeral, cardinal, count, fraction, percent, rank
from huiyin.text.normalise.numerals import spelled as one_by_one
from huiyin.text.normalise.vocabulary import CURRENCY, DASH, word_for
from huiyin.values.currencies import currency_mark_pattern, currency_marks, currency_named
from huiyin.values.decimals import NUMBER, plain_digits

_SCALE = r"(?: ?(?P<scale>[多余]?(?:[十百千]?(?:万亿|[万亿])|[百千](?![米克瓦卡帕]))[多余]?))?"
"""The pattern of any multiplier such as 万 or 千, but not of the 千 in a unit such as 千米."""
SUFFIX = rf"(?: ?(?P<share>[%‰])|{_SCALE})"
DOUBTFUL_SIGN = "NT|RM|HK|Rp"
"""The pattern of the currencies' signs that also start codes, as RM does those of rooms."""
AMOUNT = rf"(?P<number>{NUMBER}){SUFFIX}"
MONEY = (
    rf"(?P<sign>{CURRENCY}|{DOUBTFUL_SIGN})(?:(?<=[A-Za-z]) ?[$¥])? ?"
    rf"(?P<minus>[-−])?(?P<number>{NUMBER})"
    rf"(?:{DASH}(?P<high>{NUMBER})(?![:/]\d|[%年月日号]))?"
    rf"(?P<power>(?i:[mb]n?|k)(?![A-Za-z]))?{_SCALE}"
    rf"(?: ?(?P<code>{CURRENCY})(?![A-Za-z]| ?\d))?"
)
"""The pattern of an amount after a currency's sign or code, or both: HKD$5, $3-5万 or $5k USD."""
_POWERS = {"k": 3, "m": 6, "mn": 6, "b": 9, "bn": 9}
"""The power of ten for each suffix of an amount of money, as in $5k."""


@form(rf"第 ?\d++(?:(?:{DASH}|[、到至和或])\d++){{0,20}}(?![.,]\d)")
def ordinal(match: Match, dialect: Dialect) -> Said:
    """Say 第 and the numbers after it as ordinals: 第2 is 第二, and 第1、2名 is 第一、二名."""
    first, *rest = re.findall(r"\d+|\D+", match[0].lstrip("第 "))
    said: list[str | Phrase] = [dialect.term("ordinal", Role.ORDINAL), *rank(first, dialect)]
    for link, number in zip(rest[::2], rest[1::2], strict=True):
        said += [word_for("link", "to", dialect) if re.fullmatch(DASH, link) else link]
        said += rank(number, dialect)
    return said


def number(match: Match, dialect: Dialect) -> Said:
    """Say a number that counts nothing, or a share: 2 is 二, and 2% is 百分之二."""
    return share(match, dialect) if match["share"] else _said(match, cardinal, dialect)


def counted(match: Match, dialect: Dialect) -> Said:
    """Say a number that counts something: 2个 is 两个. The 1 of 1-3天 keeps its tone."""
    is_low_end = match[0] == "1" and followed_by(rf"{DASH}\d", match)
    return _said(match, cardinal if is_low_end else count, dialect)


def ranked(match: Match, dialect: Dialect) -> Said:
    """Say a number that names something: 2楼 is 二楼, and 08月 is 八月."""
    return rank(match[0].removeprefix("0") or "0", dialect)


def share(match: Match, dialect: Dialect) -> Said:
    """Say a percentage, or the low end of a range of them: 3-5% is 百分之三到百分之五."""
    digits = plain_digits(match["number"])
    if preceded_by("[百千]分之 ?", match):
        return cardinal(digits, dialect)
    if match["share"] == "‰" or followed_by(rf"{DASH}[\d.]+ ?‰", match):
        return [dialect.term("per mille", Role.PLAIN), *cardinal(digits, dialect)]
    return percent(digits, dialect)


def priced(match: Match, dialect: Dialect) -> Said:
    """Say an amount of money without the zeros that end it: 100.00 is 100, and 12.80 is 12.8."""
    return [*count(_trimmed(match["number"]), dialect), *_scale(match, dialect)]


def money(match: Match, dialect: Dialect) -> Said:
    """Say an amount and then the currency of its sign: $3-5万 is 三到五万美元.

    A word such as 元 after it is said once: NT$5元 is 新台币五元, and HK$5元 is 五港元.
    """
    sign = match["code"] or match["sign"]
    is_shared, amount = sign in "$¥", _sum(match, dialect)
    name = word_for("currency", sign, dialect) if is_shared else currency_named(sign).name(dialect)
    if not (after := _currency_after(match)):
        return [*amount, name]
    if is_shared or currency_marks()[after] == currency_marks()[sign.upper()]:
        return amount
    is_ending = simplified(name).endswith(after)
    return [*amount, name[: -len(after)]] if is_ending else [name, *amount]


def dollars(match: Match, dialect: Dialect) -> Said:
    """Say an amount with a word that names no country: 港币$5 is 港币五元."""
    word = "" if _currency_after(match) else dialect.term("dollar", Role.PLAIN)
    return [*_sum(match, dialect), word]


def ratio(match: Match, dialect: Dialect) -> Said:
    """Say a ratio or a score: 3:1 is 三比一."""
    return _linked(match, word_for("link", "ratio", dialect), dialect)


def listed(match: Match, dialect: Dialect) -> Said:
    """Say the numbers on each side of a colon with a pause, as in 方案1:500元."""
    return _linked(match, PAUSE, dialect)


def proper_fraction(match: Match, dialect: Dialect) -> Said:
    """Say 3/4 as 四分之三."""
    return fraction(match[1], match[2], dialect)


def slashed(match: Match, dialect: Dialect) -> Said:
    """Say two numbers with the name of the slash between them: 12/25 is 十二斜杠二十五."""
    slash = word_for("sign", "/", dialect)
    return [*cardinal(match[1], dialect), slash, *cardinal(match[2], dialect)]


def after_a_point(match: Match, dialect: Dialect) -> Said:
    """Say a point and the digits after it as they are written: .5 is 点五."""
    sign = [word_for("sign", "%", dialect)] if match["share"] else []
    return [*one_by_one(match["number"], dialect), *sign, *_scale(match, dialect)]


def _said(match: Match, numeral: Numeral, dialect: Dialect) -> Said:
    digits = plain_digits(match["number"])
    if followed_by(" ?[点时]", match):  # The hour of 08点.
        digits = re.sub(r"^0(?=[1-9]$)", "", digits)
    return [*numeral(digits, dialect), *_scale(match, dialect)]


def _scale(match: Match, dialect: Dialect) -> Said:
    return [dialect.dictionary.in_usual_script(match["scale"])] if match["scale"] else []


def _currency_after(match: Match) -> str:
    """Return the name of any currency that follows a match. The 元 of 元旦 is none."""
    found = followed_by(f" ?(?=[^ -~])({currency_mark_pattern()})", match)
    is_one = found and "currency" in classes_starting(match.string[found.start(1) :][:8])
    return found[1] if found and is_one else ""


def _trimmed(number: str) -> str:
    return re.sub(r"(?<=\d)\.0+$|(\.\d*[1-9])0+$", r"\1", plain_digits(number))


def _sum(match: Match, dialect: Dialect) -> Said:
    """Say the sign, the numbers and the multiplier of a match of `MONEY`."""
    power = _POWERS.get((match["power"] or "").lower())
    low, *high = (
        _trimmed(f"{plain_digits(each)}e+{power}" if power else each)
        for each in filter(None, match.group("number", "high"))
    )
    said: list[str | Phrase] = [dialect.term("minus", Role.PLAIN)] if match["minus"] else []
    said += (cardinal if high and low == "1" else count)(low, dialect)
    if high:
        said += [word_for("link", "to", dialect), *count(high[0], dialect)]
    return [*said, *_scale(match, dialect)]


def _linked(match: Match, link: str, dialect: Dialect) -> Said:
    *numbers, last = map(plain_digits, match["numbers"].split(":"))
    said: list[str | Phrase] = []
    for written in numbers:
        said += [*cardinal(written, dialect), link]
    rest = match[0].removeprefix(match["numbers"])
    return [*said, *(count if rest or link == PAUSE else cardinal)(last, dialect), rest]
