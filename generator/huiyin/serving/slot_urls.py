"""Slots written as one segment of a URL's path, such as `bid=7.7743,ask=7.7744`.

They are not a query string, because Asterisk splits a URL at each `&`.
"""

import json
import re
from collections.abc import Iterator
from decimal import Decimal
from urllib.parse import quote, unquote

from huiyin.errors import HuiyinError
from huiyin.grammar.frames.frame import json_value, parse_assignments
from huiyin.grammar.frames.slots import Slots
from huiyin.values.scalars import scalar_text

_NO_SLOTS = "-"
_SLOT_SEPARATOR = re.compile(r",(?=[^,=]+=)")
"""Matches a comma only if `NAME=` follows, so that a value such as 1,234 stays whole."""


def slots_in(segment: str) -> Slots:
    """Parse the slots in a percent-encoded segment. A value in `[]`, `{}` or `""` is JSON."""
    if segment in ("", _NO_SLOTS):
        return {}
    try:
        if "=" in segment:
            pairs = [unquote(pair, errors="strict") for pair in _SLOT_SEPARATOR.split(segment)]
        else:  # The client also percent-encoded the "=" and "," between the slots.
            pairs = _SLOT_SEPARATOR.split(unquote(segment, errors="strict"))
    except UnicodeDecodeError:
        raise HuiyinError("the slots in the URL are not percent-encoded UTF-8.") from None
    return {
        name: json_value(str(text), f'slot "{name}"') if _looks_like_json(text) else text
        for name, text in parse_assignments(pairs).items()
    }


def segment_for(slots: Slots) -> str:
    """Return the path segment that `slots_in` parses back to these slots."""
    return ",".join(_assignments(slots)) or _NO_SLOTS


def _assignments(slots: Slots) -> Iterator[str]:
    for name, value in slots.items():
        if isinstance(value, dict | list) or _looks_like_json(value):
            text = json.dumps(value, ensure_ascii=False, separators=(",", ":"), default=scalar_text)
        else:
            text = scalar_text(value) if isinstance(value, Decimal) else str(value)
        yield "=".join(quote(each, safe="", errors="replace") for each in (name, text))


def _looks_like_json(value: object) -> bool:
    return isinstance(value, str) and value[:1] + value[-1:] in ("[]", "{}", '""')
