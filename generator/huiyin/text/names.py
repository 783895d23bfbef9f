"""Reading a person's name, in which a character may not sound as it does in a word."""

import re
from collections.abc import Iterator

from huiyin.errors import HuiyinError, quoted
from huiyin.language.characters import HAN, simplified
from huiyin.language.dialect import Dialect
from huiyin.language.words import Piece, Reading, Role
from huiyin.text.free_text import read_free_text
from huiyin.text.lexicon import Lexicon
from huiyin.text.reading import no_reading, pieces_from, readings, unread_runs
from huiyin.text.surnames import COMMON_SURNAMES, TITLE, spellings_in_name
from huiyin.values.scalars import scalar_text

LONGEST_NAME = 40
"""The most characters in a name."""
_MASK = re.compile(rf"[*×○]|(?<={HAN.pattern})[Xx](?=[Xx]*(?![A-Za-z]))")
"""Matches a character that hides part of a name."""
_NAME = re.compile(rf"(?:{HAN.pattern}|[A-Za-z*×○])(?:{HAN.pattern}|[-A-Za-z*×○·•・‧.' ])*")
_TITLE = re.compile(f"(?:{TITLE})$")
"""Matches a title after a name, which is read as the ordinary word that it is."""


def is_like_a_name(text: str) -> bool:
    return len(text) <= LONGEST_NAME and bool(_NAME.fullmatch(text))


def is_a_likely_name(text: str) -> bool:
    """Return whether a text has a name's usual length, and starts with a common surname."""
    return 2 <= len(text) <= 4 and simplified(text[0]) in COMMON_SURNAMES and is_like_a_name(text)


def without_title(name: str) -> str:
    """Return a name, in either script, without any title such as 先生 after it."""
    return name[: found.start()] if (found := _TITLE.search(simplified(name))) else name


def read_name(value: object, dialect: Dialect, lexicon: Lexicon) -> list[Piece]:
    """Return the phrases of a name. A hidden character is 某, and Latin letters are spelled."""
    if not is_like_a_name(name := " ".join(scalar_text(value).split())):
        raise HuiyinError.tr(
            "{value} is not a name, which has up to {most} Chinese characters, "
            "letters and * signs.",
            value=quoted(value),
            most=LONGEST_NAME,
        )
    name = _MASK.sub(dialect.term("someone", Role.PLAIN).text, name)
    if re.search("[A-Za-z]", name):
        return read_free_text(re.sub("[-.']", " ", name), dialect, lexicon)
    name = re.sub("[-•・‧.']", "·", name.replace(" ", ""))
    found = list(_readings(name, dialect, lexicon))
    if unread := unread_runs(found):
        raise HuiyinError.tr(
            "{cause} Add the name to the lexicon.", cause=no_reading(unread, name, dialect)
        )
    return pieces_from(found)


def _readings(name: str, dialect: Dialect, lexicon: Lexicon) -> Iterator[Reading]:
    """Yield the readings of a name as three words: the surname, the given name and any title.

    Each character is read alone, so that none has a neutral tone and 一 keeps its own.
    """
    folded = simplified(name)
    given = 2 if folded[:2] in dialect.surnames else 1
    title = max(found.start(), given) if (found := _TITLE.search(folded)) else len(name)
    spellings = spellings_in_name(folded, range(given), range(given, title), dialect)
    start = 0
    for reading in readings(name, dialect, lexicon):
        if reading.is_user_defined or start >= title or not reading.syllables:
            yield reading._replace(word=min(start, title))
        else:
            for at, character in enumerate(reading.text, start):
                spelling = spellings.get(at) or dialect.dictionary.look_up(character, [range(1)])[0]
                yield Reading(
                    character, dialect.syllables(spelling), Role.PLAIN, given * (at >= given)
                )
        start += len(reading.text)
