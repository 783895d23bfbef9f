"""The values in a frame's slots, in the forms that XML, JSON and arguments can give them."""

import re
from collections.abc import Collection, Mapping, Sequence

from huiyin.errors import HuiyinError, quoted
from huiyin.values.scalars import scalar_text, visible

Slots = Mapping[str, object]

_LONGEST_TEXT = 20_000
"""The most characters in one text. That many take over an hour to speak."""


def value_in(slots: Slots, name: str) -> object:
    """Return a slot's value, or `None` if it is missing or blank.

    Dotted names make a nested frame: `order.count` is the slot `count` inside `order`.
    """
    value = slots.get(name)
    if _is_blank(value):
        prefix = f"{name}."
        inner = {k.removeprefix(prefix): v for k, v in slots.items() if str(k).startswith(prefix)}
        return None if all(map(_is_blank, inner.values())) else inner
    return value


def _is_blank(value: object) -> bool:
    return value is None or (isinstance(value, str) and not visible(value).strip())


def folded(value: object) -> str:
    """Return a scalar value as case-folded text, for comparison."""
    return (str(value) if isinstance(value, bool) else scalar_text(value)).casefold()


def comparable(value: object) -> str:
    """Normalise a value for comparison, so that -0.00 equals 0 and +1.50 equals 1.5."""
    text = folded(value)
    if not re.fullmatch(r"[-+]?\d+(\.\d+)?", text):
        return text
    text = text.rstrip("0").rstrip(".") if "." in text else text
    return "0" if text == "-0" else text.removeprefix("+")


def fingerprint(value: object) -> int:
    """Return a hash of a value or a frame that is the same in every run, and from JSON or XML."""

    from hashlib import blake2b  # It loads OpenSSL, which takes 5 MB that most replies don't need.

    def text_of(value: object) -> str:
        if isinstance(value, Mapping):
            given = (f"{k}={text_of(v)}" for k, v in value.items() if not _is_blank(v))
            return f"({','.join(sorted(given))})"
        if isinstance(value, list | tuple):
            return f"({','.join(map(text_of, value))})"
        try:
            return comparable(value)
        except HuiyinError:  # A slot that no rule uses may hold anything.
            return ""

    return int.from_bytes(blake2b(text_of(value).encode(errors="replace"), digest_size=8).digest())


def checked_length(text: str) -> str:
    """Return `text` unchanged, or raise an error if it is too long to speak."""
    if len(text) > _LONGEST_TEXT:
        raise HuiyinError.tr(
            "the text has over {most:,} characters. Speak it in parts.", most=_LONGEST_TEXT
        )
    return text


def nested_frame(value: object, names: Collection[str]) -> Slots:
    """Return a value as a frame with the slots `names`.

    A value that is not a mapping is accepted if there is only one slot for it to fill.
    """
    if isinstance(value, Mapping):
        return value
    if len(names) > 1:
        raise HuiyinError.tr(
            "{value} must be a frame with the slots {names}.",
            value=quoted(value),
            names=", ".join(names),
        )
    return dict.fromkeys(names, value)


def items_in(value: object, names: Collection[str], *, are_amounts: bool) -> Sequence[object]:
    """Return the items of a list value. A string is split at ";" or "、", or else at commas.

    `names` are the slots of one item. If the items `are_amounts`, a comma that could be a thousands
    separator is an error.
    """
    if isinstance(value, Mapping) and len(value) == 1:
        [(key, inner)] = value.items()
        # XML wraps a list's items in one more element: <stops><stop/><stop/></stops>
        if key not in names or isinstance(inner, list):
            return inner if isinstance(inner, list) else [inner]
    if isinstance(value, list | tuple):
        return value
    if not isinstance(value, str):
        return [] if value is None else [value]
    if re.search("[;；、]", value):
        return re.split("[;；、]", value)
    if are_amounts and re.search(r"\d[,，]\d{3}(?!\d)", value):
        raise HuiyinError.tr(
            "the commas in {value} could separate either items or thousands. "
            'Separate the items with ";".',
            value=quoted(value),
        )
    return re.split("[,，]", value)
