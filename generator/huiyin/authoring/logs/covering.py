"""Deciding whether a rule covers a line, or only passes it on as free text."""

import re

from huiyin.authoring.logs.personal import personal_spans
from huiyin.messages import tr_later

COVERED = tr_later("A line is covered if a rule says it, with at most half of it in a text slot.")
ONLY_FREE_TEXT = tr_later("only a text slot would say most of it.")
_SYMBOL = re.compile(r"[A-Za-z\d]+(?:[-.,:/][A-Za-z\d]+)*|[^\W_]")


def size_of(text: str) -> int:
    """Return the number of a text's characters, where a number or a Latin word counts as one.

    >>> size_of("电话是010-6367，谢谢。")
    6
    """
    return len(_SYMBOL.findall(text))


def is_covered(whole: int, free: int, personal: int) -> bool:
    """Return whether a line has at least as much in fixed words and values as in free text.

    The arguments are sizes, as `size_of` counts them. `whole` is the line, and `free` is the part
    in text slots. `personal` is names and the like, which count as neither.

    >>> is_covered(10, free=5, personal=0), is_covered(10, free=5, personal=2)
    (True, False)
    """
    return whole - free - personal >= max(free, 1)


def covers(reply: str, texts: list[str], names: list[str]) -> bool:
    """Return whether a rule covers a reply, given what its text slots and name slots hold."""
    if not texts and not names:
        return True
    hidden = {at for span in personal_spans(reply) for at in range(span.start, span.stop)}
    free = 0
    for text in texts:
        start = reply.find(text)
        free += size_of("".join(c for at, c in enumerate(text, start) if at not in hidden))
    return is_covered(size_of(reply), free, sum(map(size_of, texts + names)) - free)
