"""Reading a file of frames, in a table, in JSON Lines or in a JSON array."""

import io
import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from random import Random
from typing import NamedTuple

from huiyin.batch.separators import ambiguous_marks, split_numbers
from huiyin.errors import HuiyinError, located, quoted
from huiyin.files import tables
from huiyin.files.access import checked_file_name
from huiyin.grammar.frames.conventions import Conventions, amount_slots, slot_named
from huiyin.grammar.frames.frame import Frame, frame_from, json_object, json_value
from huiyin.grammar.frames.slots import Slots
from huiyin.grammar.parts import Branching, Fix, FreeText, Parts, walk
from huiyin.grammar.rules import CompiledGrammar
from huiyin.messages import tr_later
from huiyin.values.scalars import scalar_text

_OWN_COLUMNS = ("id", "grammar", "language", "text")
_ID_IN_JSON = re.compile(r'"id"\s*:\s*(?:"([^"]*)"|(\d+))')


class _Line(NamedTuple):
    """A row that is yet to be read."""

    number: int
    fields: Callable[[], Slots]
    """A function that returns the row's fields or raises its error."""
    ids: list[str]
    """What the row's id may be, in case its fields can't be read."""


class FrameRow(NamedTuple):
    """A frame, with the number of the line that it was read from."""

    line: int
    name: str
    """Its sound file's name without the extension: the row's `id`, or else its line number."""
    frame: Frame


class Failure(NamedTuple):
    """The line number and error message of a row that can't be read or spoken."""

    line: int
    error: str
    names: tuple[str, ...] = ()
    """The name of its sound file, as in `FrameRow`. A malformed row may have several candidates."""


def read_rows(
    path: Path,
    grammars: Iterable[CompiledGrammar],
    rule: str | None,
    conventions: Conventions,
    *,
    sample: int | None = None,
) -> Iterator[FrameRow | Failure]:
    """Yield each row's frame, or its failure.

    A table's header may name the slots of `grammars`. `rule` is for the rows that name none.
    With `sample`, at most that many rows are read, at random, and their ids are ignored.
    """
    file = tables.read_table_file(path, most_megabytes=256)
    rules = {name: parts for each in grammars for name, parts in each.rules.items()}
    is_named_json = path.suffix.lower() in (".jsonl", ".ndjson")
    with located(str(path)):
        if isinstance(file, str) and re.match(r"\s*\[\s*\{", file):
            lines = _array_entries(json_value(file, tr_later("the array")))
        elif isinstance(file, str) and (is_named_json or file.lstrip().startswith("{")):
            lines = _json_lines(file)
        else:
            lines = _table_lines(file, rules, rule, conventions)
    if sample:
        every = list(lines)
        chosen = Random(0).sample(range(len(every)), min(sample, len(every)))
        lines = (every[index] for index in sorted(chosen))
    first_lines: dict[str, int] = {}
    for line, read, likely_ids in lines:
        ids = likely_ids
        try:
            fields = read()
            id = scalar_text(fields["id"]) if not sample and fields.get("id") is not None else ""
            ids = [id]
            name, frame = checked_file_name(id or f"{line:06}"), frame_from(fields)
            if (first := first_lines.setdefault(name.casefold(), line)) != line:
                raise HuiyinError.tr(
                    "the id {name} is already used on line {first}.", name=quoted(name), first=first
                )
            slots = conventions.applied(frame.slots, rules.get(frame.rule or rule or "", ()))
        except HuiyinError as error:
            names = tuple(scalar_text(id) or f"{line:06}" for id in ids or [""])
            yield Failure(line, str(error), names)
        else:
            yield FrameRow(line, name, replace(frame, rule=frame.rule or rule, slots=slots))


def _json_lines(text: str) -> Iterator[_Line]:
    for line, row in enumerate(io.StringIO(text, newline=None), start=1):
        if row.strip():
            ids = ["".join(found) for found in _ID_IN_JSON.findall(row)]
            yield _Line(line, partial(json_object, row.strip(), tr_later("the row")), ids[:1])


def _array_entries(array: object) -> Iterator[_Line]:
    """Yield the frames of a JSON array. An entry's position stands for its line."""

    def fields(entry: object) -> Slots:
        if not isinstance(entry, dict):
            raise HuiyinError.tr(
                "{entry} is not a frame, which is a JSON object.", entry=quoted(entry)
            )
        return entry

    for position, entry in enumerate(array if isinstance(array, list) else (), start=1):
        yield _Line(position, partial(fields, entry), [])


def _table_lines(
    file: tables.TableFile,
    rules: Mapping[str, Parts],
    default: str | None,
    conventions: Conventions,
) -> Iterator[_Line]:
    parts = [part for rule in rules.values() for part in walk(rule) if not isinstance(part, Fix)]
    if not (table := tables.find_table(file, _OWN_COLUMNS, slots=[part.slot for part in parts])):
        raise HuiyinError.tr(
            "this is neither JSON Lines nor CSV with a header that names a slot, "
            '"grammar" or "text".'
        )

    def columns(names: Collection[str]) -> set[int]:
        return {at for at, name in enumerate(table.header) if slot_named(name, names)}

    def needed(row: tables.Row) -> set[int]:
        """Return the columns that the row's rule speaks whatever its conditions, and our own."""
        name = dict(zip(table.header, row.cells, strict=False)).get("grammar") or default or ""
        slots = (part.slot for part in rules.get(name, ()) if not isinstance(part, Fix | Branching))
        names = {*_OWN_COLUMNS, *slots}
        return {at for at, each in enumerate(table.header) if each.partition(".")[0] in names}

    rows = list(table.rows)
    amounts = columns({slot for rule in rules.values() for slot in amount_slots(rule)})
    doubts = {} if conventions.decimal_comma else ambiguous_marks(table, rows, amounts)
    if isinstance(file, str):
        texts = columns({"text", *(part.slot for part in parts if isinstance(part, FreeText))})
        doubts |= split_numbers(table, rows, file, amounts=amounts, texts=texts, needed=needed)

    def fields(row: tables.Row) -> Slots:
        named = table.fields(row)
        if row.line in doubts:
            raise HuiyinError(doubts[row.line])
        return named

    def ids(row: tables.Row) -> list[str]:
        """Return the cell under `id` and, if stray commas may have moved the id, the next ones."""
        if "id" not in table.header:
            return []
        at = table.header.index("id")
        surplus = max(len(row.cells) - len(table.header), row.line in doubts) if at else 0
        return [cell.strip('"') for cell in row.cells[at : at + 1 + surplus]]

    return (_Line(row.line, partial(fields, row), ids(row)) for row in rows)
