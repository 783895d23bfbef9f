"""Finding the values and signs in text, from left to right."""

import re
from collections.abc import Iterator

from huiyin.language.characters import HAN, simplified
from huiyin.language.dialect import Dialect
from huiyin.language.words import Phrase
from huiyin.text.lexicon import Lexicon
from huiyin.text.normalise import amounts, codes, dates, signs
from huiyin.text.normalise.forms import Said

# The first form that fits is taken, so the narrow ones come before the wide.
_FORMS = (
    *dates.FORMS,
    signs.times_or_ratio,
    *codes.FORMS,
    *amounts.FORMS,
    *signs.FORMS,
)
_PLAIN = re.compile(f"(?:(?!第){HAN.pattern})+")
_INSIDE_A_VALUE = re.compile(
    r"(?<=[A-Za-z])[A-Za-z]|(?<=\d)[.,:]?\d|(?<=\d[.,:])\d",
)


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
    """Return what is said at `start`, if it is not what is written, and where that ends."""
    if plain := _PLAIN.match(text, start, stop):
        return None, plain.end()
    for pattern, say in _FORMS:
        if (match := pattern.match(text, start, stop)) and (said := say(match, dialect)):
            return said, match.end()
    return None, start + 1


def _foreign_words(text: str, lexicon: Lexicon) -> Iterator[range]:
    """Yield the lexicon's words that have letters, digits or signs. AT is not a word of ATM."""

    def is_whole(span: range) -> bool:
        return not any(_INSIDE_A_VALUE.match(text, edge) for edge in (span.start, span.stop))

    for span, _ in lexicon.matches(text, is_whole):
        if not all(map(HAN.match, text[span.start : span.stop])):
            yield span
