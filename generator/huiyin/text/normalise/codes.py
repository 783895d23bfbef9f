"""Saying what is read a character at a time: phone numbers, ids, codes and Latin words."""

import re
from contextlib import suppress

from huiyin.errors import HuiyinError
from huiyin.language.dialect import Dialect
from huiyin.language.words import Phrase, Role
from huiyin.text.lexicon import borrowed_word
from huiyin.text.normalise.forms import PAUSE, Match, Said, as_said, followed_by, form, preceded_by
from huiyin.text.normalise.numerals import cardinal, rank, spelled, verbaliser
from huiyin.text.normalise.vocabulary import CURRENCY, UNIT, word_for

_WORD = re.compile(
    r"(?<![A-Za-z])(?=[A-Za-z]*[AEIOUaeiouy])(?=[A-Za-z]*[a-z]{2}|[A-Z]{6})[A-Za-z]{3,}"
)
"""Matches letters that look like a word, and not like an abbreviation such as HSBC or eMPF."""
_SHORTEST_IN_A_CODE = 5
"""Among digits, fewer letters than this are taken for part of an id."""


def dialled(match: Match, dialect: Dialect) -> Said:
    """Say a phone number as a `phone` slot does, or as it is grouped if that would refuse it."""
    try:
        return as_said(verbaliser("phone", dialect).read(match[0]))
    except HuiyinError:
        return _in_groups(match[0], dialect, one="yao")


def digits(match: Match, dialect: Dialect) -> Said:
    """Say an id, a year or a room digit by digit, with a pause between its groups."""
    return _in_groups(match[0], dialect)


def unspaced(match: Match, dialect: Dialect) -> Said:
    """Spell a code with no pause at its space: CA 1234 is CA一二三四."""
    return spelled(match[0].replace(" ", ""), dialect)


def discount(match: Match, dialect: Dialect) -> Said:
    """Say the hundredths of a discount digit by digit: 85折 is 八五折, and 80折 is 八折."""
    return spelled(match[0].rstrip("0"), dialect)


def plate(match: Match, dialect: Dialect) -> Said | None:
    """Say a mainland number plate, whose province may have a reading of its own: 藏A23456."""
    with suppress(HuiyinError):
        return as_said(verbaliser("plate", dialect, region="mainland").read(match[0]))
    return None


def numbered(match: Match, dialect: Dialect) -> Said:
    """Say the # of 3#楼 as 号."""
    return [*rank(match[1], dialect), word_for("word", "number", dialect)]


def floor(match: Match, dialect: Dialect) -> Said:
    """Say a floor as Hong Kong and Taiwan write it: 12/F is 十二樓, and G/F is 地下."""
    if match[1] == "G":
        return [word_for("word", "ground", dialect)]
    said = (rank if match[1].isdigit() else spelled)(match[1], dialect)
    return said if followed_by("[楼层]", match) else [*said, word_for("word", "floor", dialect)]


@form(r"([A-Z]{1,2}\d{6}) ?[(（]([\dA])[)）]")
def identity_card(match: Match, dialect: Dialect) -> Said:
    """Say a Hong Kong identity number, whose check digit is in brackets: A123456(7)."""
    bracket = word_for("word", "bracket", dialect)
    return [*spelled(match[1], dialect), PAUSE, bracket, *spelled(match[2], dialect)]


@form(r"\d*+(?>(?:\*{2,32}+\d++)+)")
def masked_digits(match: Match, dialect: Dialect) -> Said:
    """Say a number that is partly hidden, such as 6222****1234."""
    return _in_groups(match[0], dialect)


@form(r"(?P<letter>[vV]?)(?P<numbers>\d++(?:\.\d++){2,})(?::(?P<port>\d{1,5})(?!\d))?")
def dotted(match: Match, dialect: Dialect) -> Said:
    """Say a version, or an IP address with any port: 2.10.1 is 二点十点一.

    A part of two digits is said as a number, and any other digit by digit: 192 is 一九二.
    """
    said: list[str | Phrase] = [*spelled(match["letter"], dialect)]
    for part in re.findall(r"\.|\d+", match["numbers"]):
        said += (cardinal if len(part) == 2 else spelled)(part, dialect)
    if match["port"]:
        said += [word_for("word", "colon", dialect), *spelled(match["port"], dialect)]
    return said


@form(r"N[Oo]\. ?(?=\d)")
def number_abbreviation(match: Match, dialect: Dialect) -> Said:
    """Say the No. of No.5 as 编号, unless the text already has such a word."""
    return ["" if preceded_by("[第号码][:： ]?", match) else word_for("word", "serial", dialect)]


@form(r"\d{4,6}(?=\.(?:S[HSZ]|HK|BJ|TW)\b)")
def stock_code(match: Match, dialect: Dialect) -> Said:
    """Say a stock's code before its exchange digit by digit: 600519.SH."""
    return spelled(match[0], dialect)


@form(r"(?>(?:[A-Za-z]\.){2,})(?![A-Za-z]{2}|\d)")
def initials(match: Match, dialect: Dialect) -> Said:
    """Spell initials without their points: J.K.罗琳 is JK罗琳."""
    return spelled(match[0].replace(".", ""), dialect)


@form(
    r"([A-Za-z]++(?:-[A-Za-z]++)?)(?![._@][A-Za-z\d]|\d{3}|\d\d?[A-Za-z]\d)(?: (?=([A-Za-z]++)))?"
)
def english_word(match: Match, dialect: Dialect) -> Said | None:
    """Say a word that Chinese speakers say as a word, such as WiFi. Two in a row have no pause."""
    if not (phrase := borrowed_word(match[1], dialect)):
        return None
    return [phrase, PAUSE] if match[2] and not borrowed_word(match[2], dialect) else [phrase]


def letters(match: Match, dialect: Dialect) -> Said:
    """Spell letters that are no unit, or that come before an amount as in GDP5.2%."""
    return spelled(match[0].strip(), dialect)


@form(
    rf"(?!\d++(?:{UNIT}(?!\d)|{CURRENCY}|[eE][-+]\d|x\d++(?![A-F])))"
    r"(?=[A-Za-z]|\d++[A-Za-z]++\d|\d{5}\d*+[A-Za-z](?!B|bps))"
    r"(?>[A-Za-z\d]+(?:[-.][A-Za-z\d]+)*)"
)
def code(match: Match, dialect: Dialect) -> Said:
    """Spell a Latin word, or a mix of letters and digits: G1234 is G一二三四.

    12A and 128GB are not codes. Each is said as a number and then a word.
    """
    first, *rest = _in_groups(re.sub("(?<=[A-Za-z])-", "", match[0]), dialect)
    shortest = _SHORTEST_IN_A_CODE if re.search(r"\d", match[0]) else 0
    words = tuple(each for each in _WORD.findall(match[0]) if len(each) >= shortest)
    return [first._replace(spelled=words) if words and isinstance(first, Phrase) else first, *rest]


@form("@")
def at_sign(match: Match, dialect: Dialect) -> Said:
    """Say @ as the dialect's word for "at": 艾特 in Mandarin."""
    return [dialect.term("at", Role.PLAIN)]


@form(r"(?<=[A-Za-z\d]@)[A-Za-z\d]++(?:\.[A-Za-z\d]++)+|[A-Za-z\d]{1,64}+(?=@[A-Za-z\d])")
def mail_address(match: Match, dialect: Dialect) -> Said:
    """Spell either side of the @ in an email address, so that 12345@163.com has no amounts."""
    return spelled(match[0], dialect)


def _in_groups(text: str, dialect: Dialect, *, one: str = "yi") -> Said:
    """Spell a string, with a pause at each space or hyphen. `one` is as for `spelled`."""
    said: list[str | Phrase] = []
    for part in re.findall(r"[-+*# ()]|[^-+*# ()]+", text):
        if part in "+*#":
            said.append(word_for("sign", part, dialect))
        else:
            said += [PAUSE] if part in "- ()" else spelled(part, dialect, one=one)
    return said
