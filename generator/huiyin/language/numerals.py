"""The numerals: the words of one syllable that decide which number a listener hears."""

from functools import cache
from typing import NamedTuple

from huiyin.language.characters import simplified
from huiyin.language.dialect import Dialect
from huiyin.language.syllable import Syllable
from huiyin.language.words import Role, Word

_TERMS = (
    *"0123456789",
    *("10^1", "10^2", "10^3", "10^4", "10^8", "pair", "yao", "point", "minus"),
    *("dollar", "dime", "cent"),
)
"""The keys of `Dialect.terms` that are numerals."""


class NumeralTerm(NamedTuple):
    """A numeral's character, and its syllable in the citation tone."""

    text: str
    cited: Syllable


@cache
def numerals_of(
    dialect: Dialect, among: frozenset[str] | None = None
) -> dict[Syllable, NumeralTerm]:
    """Return the numeral that each syllable says, with the tones that sandhi gives too.

    A bank finds takes by their syllables, so a take of 时 is also one of 十. In Mandarin, wu2 is
    五, and yi4 is 亿 although 一 may have that tone too. `among` keeps only the numerals that have
    those simplified characters.
    """
    cited = [NumeralTerm(dialect.terms[key][0], *dialect.term_syllables(key)) for key in _TERMS]
    cited = [each for each in cited if among is None or simplified(each.text) in among]
    numerals = {numeral.cited: numeral for numeral in cited}
    for numeral in cited:
        for tone in dialect.tones:
            pair = Word((numeral.cited, numeral.cited.with_tone(tone)), (Role.QUANTITY,) * 2)
            numerals.setdefault(dialect.sandhi(pair, None)[0], numeral)
    return numerals
