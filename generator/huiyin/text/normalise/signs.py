"""Saying signs, units and the marks between values."""

import re

from huiyin.language.characters import HAN, SILENT_MARKS, simplified
from huiyin.language.dialect import Dialect
from huiyin.language.words import Role
from huiyin.text.normalise.forms import PAUSE, Match, Said, Say, followed_by, form, preceded_by
from huiyin.text.normalise.vocabulary import CURRENCY, SIGN, UNIT, VALUE_START, word_for
from huiyin.text.surnames import COMMON_SURNAMES


def _word(kind: str, written: str) -> Say:
    """Return a function that says one word of vocabulary.tsv for any match."""
    return lambda _, dialect: [word_for(kind, written, dialect)]


to, less, versus = _word("link", "to"), _word("link", "less"), _word("link", "ratio")
positive, about, per = _word("link", "plus"), _word("link", "about"), _word("link", "per")
sub_number, dash = _word("link", "of"), _word("word", "dash")
comma, bracket = _word("word", "comma"), _word("word", "bracket")


def minus(match: Match, dialect: Dialect) -> Said:
    """Say a minus sign as 负, unless the text already has the word, as 零下-5度 does."""
    if preceded_by("负|零下", match):
        return [""]
    return [PAUSE if preceded_by(r"\d", match) else "", dialect.term("minus", Role.PLAIN)]


def pause(match: Match, dialect: Dialect) -> Said:
    return [PAUSE]


def ornament(match: Match, dialect: Dialect) -> Said:
    return [""]


def as_it_stands(match: Match, dialect: Dialect) -> None:
    """Leave a mark to be the punctuation that it is."""


def rise_or_fall(match: Match, dialect: Dialect) -> Said:
    """Say an arrow beside a number as its direction: ↓3% is 下降百分之三."""
    return [word_for("link", match[0].strip(), dialect)]


def lab_result(match: Match, dialect: Dialect) -> Said:
    """Say the sign of HIV(-) as 阴性."""
    return [word_for("result", match[0], dialect)]


def by_its_name(match: Match, dialect: Dialect) -> Said:
    """Say a sign that is alone in brackets as 加号 or 减号."""
    return [word_for("word", match[0], dialect)]


def unit(match: Match, dialect: Dialect) -> Said:
    """Say a unit's symbol, without any part that the text also has, as 摄氏25℃ and 25℃度 do."""
    word = word_for("unit", match[0].strip(), dialect)
    if followed_by(simplified(word) if len(word) > 1 else f"{word}(?!{HAN.pattern})", match):
        return [""]
    if word.endswith("氏度") and preceded_by(r"[摄华]氏(?:零下|负)? ?-?[\d.]+", match):
        word = word[-1:]
    return [word.removesuffix("度") if followed_by("度(?![假过数])", match) else word]


@form(rf"(?<=[{COMMON_SURNAMES}])\*{{1,2}}(?![号键字])(?={HAN.pattern})")
def masked_name(match: Match, dialect: Dialect) -> Said:
    """Say the stars that hide part of a name as 某, as a `name` slot does: 张*三 is 张某三."""
    return [dialect.term("someone", Role.PLAIN).text * len(match[0])]


@form(r"(?<=\d)(?: ?[*x] ?|:)(?=\d)")
def times_or_ratio(match: Match, dialect: Dialect) -> Said | None:
    """Say * or x between digits as 乘, and a colon as 比, unless it ends a code as in db1:80."""
    if match[0] != ":":
        return [word_for("sign", "×", dialect)]
    return (
        pause(match, dialect) if preceded_by(r"[A-Za-z][\d.]+", match) else versus(match, dialect)
    )


@form(rf"([<>]) ?(?=[-−]?{VALUE_START}|(?<=[A-Za-z\d][<>])[A-Za-z])")
def comparison(match: Match, dialect: Dialect) -> Said:
    """Say < or > before a number, or between two letters, as 小于 or 大于."""
    return [word_for("link", match[1], dialect)]


@form(
    rf"(?<=[\d%十百千万亿])[{re.escape(SILENT_MARKS)} ]{{1,9}}(?=[-−+]?{VALUE_START})"
    r"|(?<=[A-Za-z]) (?=[A-Za-z])"
)
def gap(match: Match, dialect: Dialect) -> Said:
    """Pause at a space or a silent mark between numbers, and at a space between Latin words.

    Otherwise 20 5 would sound like 25, and spelled words would run together.
    """
    return [match[0].strip(), PAUSE]


@form(rf"(?>(?:(?![-–−]{VALUE_START})[-–−~|^]|[<>](?!=| ?[-−]?\d))+)|[-–−]|(?<![!-~])/(?![!-~])")
def separator(match: Match, dialect: Dialect) -> Said:
    """Pause at any other dash, tilde, bar or angle, and at a slash with no ASCII touching it.

    A run of them stops short of a dash before a number.
    """
    return [PAUSE]


@form(f"{SIGN}|{CURRENCY}(?![A-Za-z])")
def sign(match: Match, dialect: Dialect) -> Said:
    """Say any other sign or currency symbol by its name in vocabulary.tsv: & is 和."""
    word = word_for("sign" if re.fullmatch(SIGN, match[0]) else "currency", match[0], dialect)
    return [word.rstrip("号號") if followed_by('[”"」][号字]', match) else word]


lone_unit = form(rf"(?![A-Za-z]){UNIT}")(unit)
"""A unit's symbol that has no number, unless it starts with a Latin letter: ㎡ is 平方米."""


@form(rf"(?<=[\d万亿千百]) ?{CURRENCY}(?![A-Za-z]| ?\d)")
def currency_code(match: Match, dialect: Dialect) -> Said:
    """Say the code after an amount, as in 10 USD, unless a name follows it."""
    name = word_for("currency", match[0].strip(), dialect)
    return [""] if followed_by(simplified(name), match) else [name]
