"""Finding the values and signs in text, from left to right."""

import re
from collections.abc import Iterator

from huiyin.language.characters import HAN, simplified
from huiyin.language.dialect import Dialect
from huiyin.language.words import Phrase
from huiyin.text.lexicon import Lexicon
from huiyin.text.normalise import amounts, codes, dates, signs
from huiyin.text.normalise.forms import Said

# The first form that matches wins, so specific forms come before general ones.
_FORMS = (
    *dates.FORMS,
    signs.times_or_ratio,
    *codes.FORMS,
    *amounts.FORMS,
    *signs.FORMS,
)
_PLAIN = re.compile(f"(?:(?!第){HAN.pattern})+")
"""The pattern of Chinese characters that start no form, and so can be skipped."""
_INSIDE_A_VALUE = re.compile(
    r"(?<=[A-Za-z])[A-Za-z]|(?<=\d)[.,:]?\d|(?<=\d[.,:])\d",
)
"""The pattern of a position inside a Latin word or a number."""


def scan(text: str, dialect: Dialect, lexicon: Lexicon) -> Iterator[str | Phrase]:
    """Yield what is said for each value and sign, and the rest of the text as it is."""
    folded = simplified(text)
    position = 0
    for word in [*_foreign_words(text, lexicon), range(len(text), len(text))]:
        while position < word.start:
            said, stop = _next(folded, position, word.start, dialect)
            yield from [text[position:stop]] if said is None else said
            position = stop
        yield text[word.start : word.stop]
        position = word.stop


def _next(text: str, start: int, stop: int, dialect: Dialect) -> tuple[Said | None, int]:
    """Return what is said for the text at `start`, and the index at which that text ends.

    The first item is None if the text is to be read as it is written.
    """
    if plain := _PLAIN.match(text, start, stop):
        return None, plain.end()
    for pattern, say in _FORMS:
        if (match := pattern.match(text, start, stop)) and (said := say(match, dialect)):
            return said, match.end()
    return None, start + 1


def _foreign_words(text: str, lexicon: Lexicon) -> Iterator[range]:
    """Yield the spans of the lexicon's entries that have letters, digits or signs.

    An entry must match a whole word or number: AT does not match inside ATM.
    """

    def is_whole(span: range) -> bool:
        return not any(_INSIDE_A_VALUE.match(text, edge) for edge in (span.start, span.stop))

    for span, _ in lexicon.matches(text, is_whole):
        if not all(map(HAN.match, text[span.start : span.stop])):
            yield span
