"""The currencies of ISO 4217, and the signs and names that mark an amount as one of them."""

import re
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import NamedTuple

from huiyin.errors import HuiyinError, quoted
from huiyin.language.dialect import Dialect

_SHARED_MARKS = {
    "$": "USD HKD TWD MOP SGD AUD CAD NZD BND MXN ARS CLP COP",
    "¥ ￥": "CNY JPY",
    "元 圆 圓 块 塊 块钱 塊錢 元整": "CNY HKD TWD MOP",
    "蚊": "HKD MOP",
    "港币 港幣": "HKD",
    "台币 台幣": "TWD",
    "澳门币 澳門幣 葡币 葡幣": "MOP",
    "美金": "USD",
    "日圆 日币 日幣": "JPY",
}
"""The marks that currencies.tsv doesn't have, each with the currencies that it may stand for."""


class Currency(NamedTuple):
    code: str
    places: int
    """The number of decimal places that an amount can have."""
    signs: list[str]
    """The signs and codes that mean this currency even in free text, such as HK$."""
    entries: Mapping[str, str]
    """The name with its syllables, as `Dialect.phrase` takes it, by dialect code."""

    def name(self, dialect: Dialect) -> str:
        return self.entries[dialect.code].split()[0]


@cache
def currencies() -> dict[str, Currency]:
    """Return every currency, by its code."""
    lines = Path(__file__).with_name("currencies.tsv").read_text(encoding="utf-8").splitlines()
    (_, _, _, *dialects), *rows = (line.split("\t") for line in lines if line[0] != "#")
    return {
        code: Currency(code, int(places), signs.split(), dict(zip(dialects, names, strict=True)))
        for code, places, signs, *names in rows
    }


@cache
def currency_marks() -> dict[str, list[str]]:
    """Map each sign, code and name, in capitals, to the codes that it may stand for."""
    marks = {
        mark.upper(): [code]
        for code, _, signs, entries in currencies().values()
        for mark in (code, *signs, *(entry.split()[0] for entry in entries.values()))
    }
    return marks | {
        mark: codes.split() for shared, codes in _SHARED_MARKS.items() for mark in shared.split()
    }


@cache
def currency_mark_pattern() -> str:
    """Return the pattern of any key of `currency_marks`. It prefers the longest."""
    return f"(?:{'|'.join(map(re.escape, sorted(currency_marks(), key=len, reverse=True)))})"


def currency_named(code: str) -> Currency:
    """Return the currency with an ISO 4217 code, or with a mark that no other currency has."""
    codes = currency_marks().get(code.upper(), ())
    if len(codes) != 1:
        raise HuiyinError(f"{quoted(code)} is not an ISO 4217 code, such as CNY, HKD or USD.")
    return currencies()[codes[0]]
