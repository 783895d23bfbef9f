"""The forms of numbers that Unicode writes as one character: ①, Ⅱ, ½, ² and ₂."""

import unicodedata
from fractions import Fraction

from huiyin.language.dialect import Dialect
from huiyin.language.words import Phrase, Role
from huiyin.text.normalise.forms import PAUSE, Match, Said, followed_by, form, preceded_by
from huiyin.text.normalise.numerals import cardinal, fraction, rank
from huiyin.text.normalise.vocabulary import word_for

_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_ROMAN = "\u2160-\u2182"
_LARGEST_DENOMINATOR = 320
"""No fraction that Unicode has a character for has a larger denominator."""


@form(rf"(?<=[\dA-Za-z)])(?:[⁺⁻]?[{_SUPERSCRIPTS}]++|\^-?\d++(?:\.\d++)?)")
def power(match: Match, dialect: Dialect) -> Said:
    """Say an exponent: 5² is 五的平方, and 10^-3 is 十的负三次方."""
    exponent = unicodedata.normalize("NFKC", match[0]).lstrip("^+")
    if name := {"2": "squared", "3": "cubed"}.get(exponent):
        return [word_for("word", name, dialect)]
    before, _, after = word_for("word", "power", dialect).partition("{}")
    minus = [] if exponent[0].isdigit() else [dialect.term("minus", Role.PLAIN)]
    return [before, *minus, *cardinal(exponent.lstrip("-−"), dialect), after]


@form(f"[{_SUPERSCRIPTS}]++|[₀-₉]++")
def small_digits(match: Match, dialect: Dialect) -> Said:
    """Say any other raised or lowered number, such as a footnote's or the 2 of CO₂."""
    return _kept_apart(cardinal(unicodedata.normalize("NFKC", match[0]), dialect), match)


@form(f"[{_ROMAN}]++")
def roman(match: Match, dialect: Dialect) -> Said:
    """Say a Roman numeral as a rank, even one of several characters: 第ⅩⅣ期 is 第十四期."""
    values = [int(unicodedata.numeric(character)) for character in match[0]]
    following = [*values[1:], 0]
    total = sum(-a if a < b else a for a, b in zip(values, following, strict=True))
    return _kept_apart(rank(str(total), dialect), match)


@form(r"[^\0-\x7f]")
def other_number(match: Match, dialect: Dialect) -> Said | None:
    """Say a fraction such as ½, or the number of an item such as ①, which has pauses around it."""
    if unicodedata.category(match[0]) not in ("No", "Nl") or match[0] == "〇":
        return None
    value = Fraction(unicodedata.numeric(match[0])).limit_denominator(_LARGEST_DENOMINATOR)
    if value.denominator > 1:
        link = [word_for("link", "and", dialect)] if preceded_by(r"\d ?", match) else []
        return [*link, *fraction(str(abs(value.numerator)), str(value.denominator), dialect)]
    said = rank(str(value), dialect)
    if preceded_by("第", match) or followed_by(" ?[号键字]", match):
        return _kept_apart(said, match)
    return [PAUSE, *said, PAUSE]


def _kept_apart(said: list[Phrase], match: Match) -> Said:
    """Add a pause on each side that has digits, so that the two numbers don't sound like one."""
    is_after, is_before = preceded_by(r"\d", match), followed_by(r" ?\d", match)
    return [PAUSE * bool(is_after), *said, PAUSE * bool(is_before)]


FORMS = (power, small_digits, roman, other_number)
