"""Slots as a part of a URL's path: `bid=7.7743,ask=7.7744`. Asterisk would split at an `&`."""

import json
import re
from collections.abc import Iterator
from decimal import Decimal
from urllib.parse import quote, unquote

from huiyin.errors import HuiyinError
from huiyin.grammar.frames.frame import json_value, parse_assignments
from huiyin.grammar.frames.slots import Slots
from huiyin.values.scalars import scalar_text

_NONE = "-"
_BEFORE_A_SLOT = re.compile(r",(?=[^,=]+=)")


def slots_in(segment: str) -> Slots:
    """Read slots that are still percent-encoded. A value in brackets or braces is JSON."""
    if segment in ("", _NONE):
        return {}
    try:
        if "=" in segment:
            pairs = [unquote(pair, errors="strict") for pair in _BEFORE_A_SLOT.split(segment)]
        else:  # The client encoded the signs too.
            pairs = _BEFORE_A_SLOT.split(unquote(segment, errors="strict"))
    except UnicodeDecodeError:
        raise HuiyinError("the slots in the URL are not percent-encoded UTF-8.") from None
    return {
        name: json_value(str(text), f'slot "{name}"') if _looks_like_json(text) else text
        for name, text in parse_assignments(pairs).items()
    }


def segment_for(slots: Slots) -> str:
    return ",".join(_assignments(slots)) or _NONE


def _assignments(slots: Slots) -> Iterator[str]:
    for name, value in slots.items():
        if isinstance(value, dict | list) or _looks_like_json(value):
            text = json.dumps(value, ensure_ascii=False, separators=(",", ":"), default=scalar_text)
        else:
            text = scalar_text(value) if isinstance(value, Decimal) else str(value)
        yield "=".join(quote(each, safe="", errors="replace") for each in (name, text))


def _looks_like_json(value: object) -> bool:
    return isinstance(value, str) and value[:1] + value[-1:] in ("[]", "{}", '""')
