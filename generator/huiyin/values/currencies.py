"""The currencies of ISO 4217, and the signs and names that mark an amount as one of them."""

import re
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import NamedTuple

from huiyin.errors import HuiyinError, quoted
from huiyin.language.dialect import Dialect

_YUAN = "元 圆 圓 块 塊 块钱 塊錢 元整"
UNIT_WORDS = frozenset({*_YUAN.split(), "蚊"})
"""The words that count any currency which another mark names, as the 元 of 美金5元 does."""

_OTHER_MARKS = {
    "$": "USD HKD TWD MOP SGD AUD CAD NZD BND MXN ARS CLP COP BRL",
    "¥ ￥": "CNY JPY",
    _YUAN: "CNY HKD TWD MOP",
    "蚊": "HKD MOP",
    "澳币 澳幣": "AUD MOP",
    "HK 港币 港幣 港纸 港紙 港圆 港圓": "HKD",
    "NT 台币 台幣 臺幣 新臺幣": "TWD",
    "澳门币 澳門幣 葡币 葡幣": "MOP",
    "US 美金 美圆 美圓": "USD",
    "円 日圆 日币 日幣": "JPY",
    "加币 加幣 加拿大元": "CAD",
    "澳洲元 澳大利亚元 澳大利亞元": "AUD",
    "纽元 纽币 紐幣 纽西兰元 紐西蘭元 新西蘭元": "NZD",
    "新币 新幣 新元 坡币 坡幣 坡元 星币 星幣 新加坡币 新加坡幣": "SGD",
    "RM 马币 馬幣 令吉 林吉特": "MYR",
    "韩币 韓幣 韩圆 韓圓 韩圜 韓圜": "KRW",
    "泰币 泰幣": "THB",
    "越盾": "VND",
    "RP": "IDR",
    "欧罗 歐羅": "EUR",
    "瑞郎": "CHF",
    "卢布 盧布": "RUB BYN",
}
"""The marks that currencies.tsv doesn't have, each with the currencies that it may stand for.

Letters such as RM, which is also a room, mean a currency only where an amount is expected.
"""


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
        mark: codes.split() for others, codes in _OTHER_MARKS.items() for mark in others.split()
    }


@cache
def currency_mark_pattern() -> str:
    """Return the pattern of any key of `currency_marks`. It prefers the longest."""
    return f"(?:{'|'.join(map(re.escape, sorted(currency_marks(), key=len, reverse=True)))})"


def currency_named(code: str) -> Currency:
    """Return the currency with an ISO 4217 code, or with a mark that no other currency has."""
    codes = currency_marks().get(code.upper(), ())
    if len(codes) != 1:
        raise HuiyinError.tr(
            "{code} is not an ISO 4217 code, such as CNY, HKD or USD.", code=quoted(code)
        )
    return currencies()[codes[0]]
