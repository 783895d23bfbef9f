"""Semantic frames: a rule, a language and slots (Fung 2001, figure 4.1)."""

import json
import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING

from huiyin.errors import HuiyinError, located, quoted
from huiyin.files.access import read_text
from huiyin.grammar.frames.slots import Slots
from huiyin.messages import Message
from huiyin.values.scalars import FLOAT_LIMIT, LONGEST_NUMBER

if TYPE_CHECKING:
    from huiyin.files.markup import Element

_DEEPEST = 64
"""The deepest nesting of objects and arrays that JSON may have."""


@dataclass(frozen=True)
class Frame:
    """The input for one reply. `rule` and `language` are `None` if the frame does not give them."""

    rule: str | None = None
    language: str | None = None
    slots: Slots = field(default_factory=dict)


def read_frame(path: Path) -> Frame:
    return parse_frame(read_text(path, most_megabytes=4), path)


def parse_frame(text: str, source: Path | str) -> Frame:
    """Parse a frame that is either XML or JSON. `source` names it in errors."""
    slots = _xml_slots(text, source) if text.lstrip().startswith("<") else json_object(text, source)
    with located(str(source)):
        return frame_from(slots)


def frame_from(fields: Slots) -> Frame:
    """Return a frame whose rule is the field `grammar`, and whose language is `language`.

    All the other fields are its slots.
    """
    slots = dict(fields)
    rule, language = (slots.pop(key, None) for key in ("grammar", "language"))
    if isinstance(rule, list) or isinstance(language, list):
        raise HuiyinError.tr("a frame can have only one grammar and one language.")
    return Frame(str(rule or "").strip() or None, str(language or "").strip() or None, slots)


def parse_assignments(arguments: Iterable[str]) -> Slots:
    """Return the slots that arguments such as `bid=7.7743` give."""
    pairs = []
    for argument in arguments:
        name, equals, value = argument.partition("=")
        if not (name.strip() and equals):
            raise HuiyinError.tr(
                "{text} is not a slot. Write it as SLOT=VALUE.", text=quoted(argument)
            )
        pairs.append((name.strip(), value))
    return _each_once(pairs)


def json_object(text: str, source: Path | str | Message) -> dict[str, object]:
    if not isinstance(frame := json_value(text, source), dict):
        raise HuiyinError.tr(
            '{source}: a JSON frame is one object, like {{"grammar": "quote", …}}.', source=source
        )
    return frame


def json_value(text: str, source: Path | str | Message) -> object:
    """Parse JSON, with numbers as `Decimal`. A repeated key or very deep nesting is an error."""
    try:
        with located(str(source)):
            value = _JSON.decode(text)
        if text.count("[") + text.count("{") <= _DEEPEST or not _is_deep(value):
            return value
    except json.JSONDecodeError as error:
        where = f"{source}:{error.lineno}" if isinstance(source, Path) or "\n" in text else source
        raise HuiyinError.tr(
            "{where}: a frame is XML or JSON, and this is neither: {cause}.",
            where=where,
            cause=error.msg,
        ) from None
    except (RecursionError, ArithmeticError):
        pass
    raise HuiyinError.tr(
        "{source}: the JSON is nested too deeply or has too large a number.", source=source
    )


def _xml_slots(text: str, source: Path | str) -> dict[str, object]:
    from huiyin.files.markup import parse_xml, tag_of, text_of

    def slots_in(parent: "Element") -> dict[str, object]:
        """Return an element's slots. Children with the same tag make a list."""
        values: dict[str, list[object]] = {}
        for child in parent:
            value = slots_in(child) if len(child) else text_of(child)
            values.setdefault(tag_of(child), []).append(value)
        return {name: found if len(found) > 1 else found[0] for name, found in values.items()}

    try:
        return slots_in(parse_xml(text, source))
    except HuiyinError:
        with suppress(HuiyinError):  # Fung prints her tags with spaces inside: < /yy >.
            return slots_in(parse_xml(re.sub(r"<\s+", "<", text), source))
        raise


def _is_deep(value: object) -> bool:
    level = [value]
    for _ in range(_DEEPEST):
        inner = (
            v.values() if isinstance(v, dict) else v for v in level if isinstance(v, dict | list)
        )
        level = [item for items in inner for item in items]
    return bool(level)


def _each_once(pairs: Iterable[tuple[str, object]]) -> dict[str, object]:
    """Return the pairs as a dictionary, or raise an error if a name is repeated."""
    slots: dict[str, object] = {}
    for name, value in pairs:
        if name in slots:
            raise HuiyinError.tr('the slot "{slot}" is given twice.', slot=name)
        slots[name] = value
    return slots


def _json_number(text: str) -> Decimal | float:
    """Return a number as a `Decimal`, so that 7.80 keeps its last zero.

    One like 1.2345678901234568e16 was a float in the client, and stays one, which no slot takes.
    """
    number = Decimal(text)
    was_float = "e" in text.lower() and FLOAT_LIMIT <= number.copy_abs() < 10**LONGEST_NUMBER
    return float(number) if was_float else number


_JSON = json.JSONDecoder(parse_float=_json_number, parse_int=Decimal, object_pairs_hook=_each_once)
