"""A grammar's elements, whichever file they are from, and the problems found in them."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from huiyin.errors import HuiyinError
from huiyin.language import Dialect
from huiyin.messages import tr


class Location(NamedTuple):
    path: Path
    line: int

    def __str__(self) -> str:
        return f"{self.path}:{self.line}"


@dataclass(frozen=True, eq=False)
class Node:
    """An XML element, or a row of an option list's table. Its text is trimmed."""

    tag: str
    attributes: Mapping[str, str]
    location: Location
    dialects: frozenset[Dialect]
    """The dialects that it applies to, as limited by `lang` on it and on its ancestors."""
    text: str = ""
    children: tuple["Node", ...] = ()

    def __getitem__(self, attribute: str) -> str:
        return self.attributes.get(attribute, "")

    def find(self, tag: str, dialect: Dialect | None = None) -> list["Node"]:
        """Return the children with this tag, and only those for `dialect` if one is given."""
        return [
            child
            for child in self.children
            if child.tag == tag and (dialect is None or dialect in child.dialects)
        ]

    def walk(self) -> Iterator["Node"]:
        yield self
        for child in self.children:
            yield from child.walk()


class Problems:
    """Mistakes, gathered so that one run can report them all."""

    def __init__(self) -> None:
        self._found: dict[tuple[Location, str], None] = {}

    def __bool__(self) -> bool:
        return bool(self._found)

    def add(self, location: Location, cause: str) -> None:
        self._found[location, cause] = None

    @contextmanager
    def at(self, location: Location) -> Iterator[None]:
        """Record a `HuiyinError` raised inside at `location`, and continue after the block."""
        try:
            yield
        except HuiyinError as error:
            self.add(location, str(error))

    def messages(self) -> list[str]:
        """Return each problem's message once, sorted by file and line."""
        found = sorted(self._found, key=lambda problem: problem[0])
        return [f"{location}: {cause}" for location, cause in found]

    def causes(self) -> list[str]:
        """Return each problem's message without its file and line."""
        return [cause for _, cause in self._found]

    def raise_first(self) -> None:
        if messages := self.messages():
            more = tr(" huiyin check lists {n} more.", n=len(messages) - 1)
            raise HuiyinError(messages[0] + more * (len(messages) > 1))
