"""The `Form` type, which pairs a way of writing a value or a sign with how it is said."""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from huiyin.language.dialect import Dialect
from huiyin.language.words import SHORT_PAUSE, Phrase, Piece

Match = re.Match[str]
Said = Sequence[str | Phrase]
"""What is said for a match: a verbaliser's phrases, and text to read along with its neighbours."""
Say = Callable[[Match, Dialect], Said | None]

PAUSE = SHORT_PAUSE.text
DASH = "(?:[-–~]| [-–~] |—{1,2})"
"""The pattern of the dash in a range. A hyphen with a space only before it is a minus sign."""
_LOOK_BACK = 32
"""How many characters `preceded_by` can see."""


class Form(NamedTuple):
    """A regular expression for one way of writing something, and the function that says it."""

    pattern: re.Pattern[str]
    """The regular expression, which is matched against simplified text."""
    say: Say
    """The function that says a match. It returns None to let the later forms try instead."""


def form(pattern: str) -> Callable[[Say], Form]:
    """Return a decorator that makes a function into the `Form` for `pattern`.

    In a pattern, write `(?>(?:…)*)` for `(?:…)*+`, which Debian 12's Python 3.11.2 matches wrongly.
    """
    return lambda say: Form(re.compile(pattern, re.ASCII), say)


def as_said(pieces: Iterable[Piece]) -> Said:
    """Return a verbaliser's pieces with each pause as its punctuation."""
    return [piece if isinstance(piece, Phrase) else piece.text for piece in pieces]


def preceded_by(pattern: str, match: Match) -> Match | None:
    """Match `pattern` just before `match`, like a look-behind of variable but limited width."""
    start = match.start()
    return re.search(f"(?:{pattern})$", match.string[max(start - _LOOK_BACK, 0) : start])


def followed_by(pattern: str, match: Match) -> Match | None:
    """Match `pattern` just after `match`, like a look-ahead."""
    return re.compile(pattern, re.ASCII).match(match.string, match.end(), match.endpos)
