"""The words for currencies, units and signs, and the patterns of their spellings."""

import re
from collections import defaultdict
from pathlib import Path

from huiyin.language import DIALECTS, Dialect
from huiyin.values.currencies import currencies


def _read_words() -> dict[str, dict[str, dict[str, str]]]:
    """Read vocabulary.tsv as `table[kind][spelling][dialect code]`, which gives the word to say."""
    lines = Path(__file__).with_name("vocabulary.tsv").read_text(encoding="utf-8").splitlines()
    (_, _, *codes), *rows = (line.split("\t") for line in lines if line and line[0] != "#")
    table: dict[str, dict[str, dict[str, str]]] = defaultdict(dict)
    for kind, spellings, *words in rows:
        for spelling in spellings.split():
            table[kind][spelling] = dict(zip(codes, words, strict=True))
    for currency in currencies().values():
        names = {dialect.code: currency.name(dialect) for dialect in DIALECTS}
        table["currency"] |= dict.fromkeys(currency.signs, names)
    return table


_WORDS = _read_words()


def word_for(kind: str, written: str, dialect: Dialect) -> str:
    """Return the word that vocabulary.tsv gives a spelling. `kind` is the table's first column."""
    return _WORDS[kind][written][dialect.code]


def _any_of(kind: str) -> str:
    """Return a pattern that matches any spelling of one kind, and prefers the longest."""
    longest_first = sorted(_WORDS[kind], key=len, reverse=True)
    return f"(?:{'|'.join(map(re.escape, longest_first))})"


CURRENCY = _any_of("currency")
UNIT = f"{_any_of('unit')}(?![A-Za-z])"
CASED_UNITS = frozenset(
    unit
    for unit, words in _WORDS["unit"].items()
    if any(unit.upper() == other.upper() and words != own for other, own in _WORDS["unit"].items())
)
"""The units that differ from another only in the case of their letters, as mW and MW do."""
SIGN = _any_of("sign")
SYMBOLS = frozenset("".join(spelling for table in _WORDS.values() for spelling in table))
"""Every character that a spelling of the vocabulary has."""
CURRENCY_BEFORE = f"(?:{CURRENCY}(?: ?[$¥])? ?)?"
"""The pattern of any currency before a number, which may be a code and a sign: HKD $."""
VALUE_START = rf" ?{CURRENCY_BEFORE}\.?\d"
"""The pattern of the start of a number, with any currency before it."""
DASH = "(?:[-–~]| [-–~] |—{1,2})"
"""The pattern of the dash in a range. A hyphen with a space only before it is a minus sign."""
