"""The ways of saying a written number. One too long for its verbaliser is said digit by digit."""

import re
from collections.abc import Callable
from functools import cache
from typing import Any

from huiyin.language.dialect import Dialect
from huiyin.language.words import Phrase, Role
from huiyin.values import VERBALISERS, Verbaliser
from huiyin.values.cardinals import MOST_DIGITS
from huiyin.values.numbers import MOST_DECIMALS
from huiyin.values.strings import MOST_CHARACTERS

Numeral = Callable[[str, Dialect], list[Phrase]]
"""A function that says an unsigned number in digits, such as `cardinal` or `count`."""

_WHOLE = re.compile(rf"0|[1-9]\d{{0,{MOST_DIGITS - 1}}}")
_DECIMAL = re.compile(rf"(?:{_WHOLE.pattern})?(?:\.\d{{1,{MOST_DECIMALS}}})?")


@cache
def verbaliser(kind: str, dialect: Dialect, **attributes: str) -> Verbaliser[Any]:
    """Return a shared verbaliser, given the name and attributes of its grammar element."""
    return VERBALISERS[kind](dialect, **attributes)


def spelled(text: str, dialect: Dialect, *, one: str = "yi") -> list[Phrase]:
    """Say letters, digits and points one by one. `one` is "yi" or "yao", the reading of 1."""
    code = verbaliser("code", dialect, one=one)
    return [
        phrase
        for run in re.findall(rf"\.|[^.]{{1,{MOST_CHARACTERS}}}", text)
        for phrase in ([dialect.term("point", Role.DIGIT)] if run == "." else code.phrases(run))
    ]


def cardinal(number: str, dialect: Dialect) -> list[Phrase]:
    """Say a number that counts nothing, so that 1 keeps its tone and 2 is 二."""
    if number == "1" or not _DECIMAL.fullmatch(number):
        return spelled(number, dialect)
    return verbaliser("number", dialect, decimals=str(MOST_DECIMALS)).phrases(number)


def count(number: str, dialect: Dialect) -> list[Phrase]:
    """Say a number before a measure word: 一个 with its sandhi, and 两个."""
    if not _WHOLE.fullmatch(number):
        return cardinal(number, dialect)
    return verbaliser("count", dialect).phrases(number)


def rank(number: str, dialect: Dialect) -> list[Phrase]:
    """Say an ordinal without its 第, as in 二楼."""
    if not _WHOLE.fullmatch(number):
        return cardinal(number, dialect)
    return verbaliser("ordinal", dialect).phrases(number)[1:]


def fraction(numerator: str, denominator: str, dialect: Dialect) -> list[Phrase]:
    over = dialect.term("fraction", Role.PLAIN)
    return [*cardinal(denominator, dialect), over, *cardinal(numerator, dialect)]


def percent(number: str, dialect: Dialect) -> list[Phrase]:
    if not _DECIMAL.fullmatch(number):
        return [dialect.term("percent", Role.PLAIN), *spelled(number, dialect)]
    return verbaliser("percent", dialect, decimals=str(MOST_DECIMALS)).phrases(number)
