"""A way of writing a value or a sign, and what is said for it."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from huiyin.language.dialect import Dialect
from huiyin.language.words import SHORT_PAUSE, Phrase

Match = re.Match[str]
Said = Sequence[str | Phrase]
"""A verbaliser's phrases, and characters that are read along with the text around them."""
Say = Callable[[Match, Dialect], Said | None]

PAUSE = SHORT_PAUSE.text
DASH = "(?:[-–~]| [-–~] |—{1,2})"
"""What joins the ends of a range. With a space only before it, a hyphen is a minus sign."""
_LOOK_BACK = 16


class Form(NamedTuple):
    pattern: re.Pattern[str]
    """It is matched against simplified text."""
    say: Say
    """It returns `None` to leave the text to the forms after it."""


def form(pattern: str) -> Callable[[Say], Form]:
    """Write `(?>(?:…)*)` for `(?:…)*+`, which Debian 12's Python 3.11.2 matches wrongly."""
    return lambda say: Form(re.compile(pattern, re.ASCII), say)


def preceded_by(pattern: str, match: Match) -> Match | None:
    """Match the few characters before `match`: a look-behind of any width, at a bounded cost."""
    start = match.start()
    return re.search(f"(?:{pattern})$", match.string[max(start - _LOOK_BACK, 0) : start])


def followed_by(pattern: str, match: Match) -> Match | None:
    return re.compile(pattern, re.ASCII).match(match.string, match.end(), match.endpos)
