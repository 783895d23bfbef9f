"""The start line and header fields that SIP and MRCP messages have in common."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from huiyin.errors import HuiyinError

HeaderField = tuple[str, str]
"""A header's name and its value."""

END_OF_HEAD = re.compile(rb"\r?\n\r?\n")
_FIELD = re.compile(r"([\w.!%*+`'~-]+)[ \t]*:(.*)", re.ASCII | re.DOTALL)
_CONTROLS = re.compile(r"[\0-\x08\n-\x1f\x7f\x85\u2028\u2029]")


class MalformedError(HuiyinError):
    """Bytes are not a message, or not enough of one to be answered."""


@dataclass(frozen=True)
class Headers:
    """Header fields in their order. Names are looked up in lower case."""

    fields: tuple[HeaderField, ...] = ()
    is_damaged: bool = False
    """Whether a line was left out because it is not a field."""

    def all(self, name: str) -> list[str]:
        return [value for each, value in self.fields if each.lower() == name]

    def get(self, name: str) -> str:
        """Return the first value of a header, or an empty string."""
        return next(iter(self.all(name)), "")

    @property
    def media_type(self) -> str:
        return self.get("content-type").partition(";")[0].strip().lower()


def parse_head(head: bytes, full_names: Mapping[str, str] | None = None) -> tuple[str, Headers]:
    """Return a message's start line and headers. `full_names` expands the short names."""
    text = head.decode(errors="surrogateescape")
    start, *lines = re.split(r"\r?\n", re.sub(r"\r?\n[ \t]+", " ", text))
    found = [_FIELD.fullmatch(line) for line in lines]
    fields = tuple(
        ((full_names or {}).get(each[1].lower(), each[1]), each[2].strip(" \t"))
        for each in found
        if each
    )
    return start, Headers(fields, is_damaged=not all(found))


def head_bytes(start: str, fields: Iterable[HeaderField]) -> bytes:
    """Return a message up to its body. No value can break out of its line."""
    lines = (start, *(f"{name}: {value}" for name, value in fields), "", "")
    text = "\r\n".join(_CONTROLS.sub(" ", line) for line in lines)
    return re.sub("[\ud800-\udc7f\udd00-\udfff]", "?", text).encode(errors="surrogateescape")


def whole_number(text: str) -> int | None:
    return int(text) if re.fullmatch("[0-9]{1,19}", text) else None


def parameter(value: str, name: str) -> str | None:
    """Return the parameter `;name=…` of a header's value. It is empty if it is only `;name`."""
    found = re.search(rf';\s*{name}\s*(?:=\s*"?([^;,"\s]*)|(?=[;,]|$))', value, re.IGNORECASE)
    return found and (found[1] or "")
