"""Finding what a frame may have meant to say, and a rule leaves out."""

import re
from collections.abc import Iterator
from itertools import islice

from huiyin.errors import Caveat, blamed, quoted
from huiyin.grammar.frames.slots import Slots, nested_frame, value_in
from huiyin.grammar.parts import If, Nested, Parts, Repeat, reached, slot_names, walk
from huiyin.messages import tr

_MOST_COMPARED, _LONGEST_NAME = 100, 60
"""The most unused slots to compare with an absent one, and the longest name among them."""
_LEAST_SIMILARITY = 0.8


def may_omit(parts: Parts) -> bool:
    """Return whether `omissions` could find anything in any frame."""
    return any(isinstance(part, If | Repeat) for part in walk(parts))


def omissions(parts: Parts, slots: Slots) -> Iterator[Caveat]:
    """Yield a warning for each misspelled optional slot in a valid frame."""
    for part in reached(parts, slots):
        if not isinstance(part, If | Nested | Repeat):
            continue
        if (value := value_in(slots, part.slot)) is None:
            if near := _misspelling(part.slot, parts, slots):
                message = tr(
                    'the slot {near} is not used. Did you mean "{slot}"?',
                    near=quoted(near),
                    slot=part.slot,
                )
                yield blamed(Caveat(message), slot=part.slot, cause="misspelled slot")
        elif not isinstance(part, If):
            for item in part.items(value) if isinstance(part, Repeat) else [value]:
                yield from omissions(part.parts, nested_frame(item, part.names))


def _misspelling(absent: str, parts: Parts, slots: Slots) -> str | None:
    """Return the name of an unused slot that is nearly `absent`, if the frame has one."""
    used = slot_names(parts)
    given = (str(name).partition(".")[0] for name in slots if name not in used)
    unused = (name for name in given if name not in used and len(name) <= _LONGEST_NAME)
    near = (name for name in islice(unused, _MOST_COMPARED) if _is_near(name, absent))
    return next((name for name in near if value_in(slots, name) is not None), None)


def _is_near(given: str, absent: str) -> bool:
    """Return whether one name is a misspelling of the other, or a short form as m is of minutes."""
    from difflib import SequenceMatcher

    if not given.isprintable():
        return False
    given, absent = (re.sub("[-_ ]", "", name).casefold() for name in (given, absent))
    is_short_form = given.startswith(absent) or (
        absent.startswith(given) and given not in ("", "id")
    )
    return is_short_form or SequenceMatcher(None, given, absent).ratio() >= _LEAST_SIMILARITY
