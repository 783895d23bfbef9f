"""What the functions that say a match have in common."""

import re
from collections.abc import Callable, Iterable, Sequence

from huiyin.language.dialect import Dialect
from huiyin.language.words import SHORT_PAUSE, Phrase, Piece
from huiyin.text.normalise.evidence import Ambiguity

Match = re.Match[str]
Said = Sequence[str | Phrase]
"""What is said for a match: a verbaliser's phrases, and text to read along with its neighbours."""
Say = Callable[[Match, Dialect], Said | None]
"""A function that says a match in simplified text. It returns None to let later forms try."""
Form = Ambiguity[Say]

PAUSE = SHORT_PAUSE.text
_LOOK_BACK = 32
"""How many characters `preceded_by` can see."""


def form(pattern: str) -> Callable[[Say], Form]:
    """Return a decorator for a function that says a pattern which has only one reading."""
    return lambda say: Ambiguity(pattern, plain=say)


def as_said(pieces: Iterable[Piece]) -> Said:
    """Return a verbaliser's pieces with each pause as its punctuation."""
    return [piece if isinstance(piece, Phrase) else piece.text for piece in pieces]


def text_of(said: Said) -> str:
    return "".join(each if isinstance(each, str) else each.text for each in said)


def preceded_by(pattern: str, match: Match) -> Match | None:
    """Match `pattern` just before `match`, like a look-behind of variable but limited width."""
    start = match.start()
    return re.search(f"(?:{pattern})$", match.string[max(start - _LOOK_BACK, 0) : start])


def followed_by(pattern: str, match: Match) -> Match | None:
    """Match `pattern` just after `match`, like a look-ahead."""
    return re.compile(pattern, re.ASCII).match(match.string, match.end(), match.endpos)
