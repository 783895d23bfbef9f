"""Reading a file of frames, in a table, in JSON Lines or in a JSON array."""

import io
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from random import Random
from typing import NamedTuple

from huiyin import tables
from huiyin.errors import HuiyinError, located, quoted
from huiyin.files import checked_file_name
from huiyin.grammar.frames.conventions import Conventions
from huiyin.grammar.frames.frame import Frame, frame_from, json_object, json_value
from huiyin.grammar.frames.slots import Slots
from huiyin.grammar.parts import Fix, Parts, Value, walk
from huiyin.grammar.rules import CompiledGrammar
from huiyin.values.decimals import has_decimal_comma
from huiyin.values.numbers import Number
from huiyin.values.scalars import scalar_text

_OWN_COLUMNS = ("id", "grammar", "language", "text")

_Lines = Iterator[tuple[int, Callable[[], Slots]]]
"""Each row's line number, and a function that returns its fields or raises its error."""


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
            lines = _array_entries(json_value(file, "the array"))
        elif isinstance(file, str) and (is_named_json or file.lstrip().startswith("{")):
            lines = _json_lines(file)
        else:
            lines = _table_lines(file, rules.values(), conventions)
    if sample:
        every = list(lines)
        chosen = Random(0).sample(range(len(every)), min(sample, len(every)))
        lines = (every[index] for index in sorted(chosen))
    first_lines: dict[str, int] = {}
    for line, read in lines:
        try:
            fields = read()
            id = scalar_text(fields["id"]) if not sample and fields.get("id") is not None else ""
            name, frame = checked_file_name(id or f"{line:06}"), frame_from(fields)
            if (first := first_lines.setdefault(name.casefold(), line)) != line:
                raise HuiyinError(f"the id {quoted(name)} is already used on line {first}.")
            slots = conventions.applied(frame.slots, rules.get(frame.rule or rule or "", ()))
        except HuiyinError as error:
            yield Failure(line, str(error))
        else:
            yield FrameRow(line, name, replace(frame, rule=frame.rule or rule, slots=slots))


def _json_lines(text: str) -> _Lines:
    for line, row in enumerate(io.StringIO(text, newline=None), start=1):
        if row.strip():
            yield line, partial(json_object, row.strip(), "the row")


def _array_entries(array: object) -> _Lines:
    """Yield the frames of a JSON array. An entry's position stands for its line."""

    def fields(entry: object) -> Slots:
        if not isinstance(entry, dict):
            raise HuiyinError(f"{quoted(entry)} is not a frame, which is a JSON object.")
        return entry

    for position, entry in enumerate(array if isinstance(array, list) else (), start=1):
        yield position, partial(fields, entry)


def _table_lines(
    file: tables.TableFile, rules: Iterable[Parts], conventions: Conventions
) -> _Lines:
    parts = [part for rule in rules for part in walk(rule) if not isinstance(part, Fix)]
    if not (table := tables.find_table(file, _OWN_COLUMNS, slots=[part.slot for part in parts])):
        raise HuiyinError(
            'this is neither JSON Lines nor CSV with a header that names a slot, "grammar" or '
            '"text".'
        )
    rows = list(table.rows)
    amounts = {p.slot for p in parts if isinstance(p, Value) and isinstance(p.verbaliser, Number)}

    def amounts_in(cells: list[str]) -> Iterator[str]:
        named = zip(table.header, cells, strict=False)
        return (cell for name, cell in named if name.rpartition(".")[2] in amounts)

    # If any amount clearly has a decimal comma, then 7,774 and 7.774 are both ambiguous: either
    # mark could be a decimal mark or a thousands separator.
    commas = (row.line for row in rows if any(map(has_decimal_comma, amounts_in(row.cells))))
    is_settled = conventions.decimal_comma or table.delimiter == ","
    comma_line = None if is_settled else next(commas, None)

    def fields(row: tables.Row) -> Slots:
        for cell in amounts_in(row.cells) if comma_line else ():
            if re.search(r"(?<![\d,.])[1-9]\d{0,2}[,.]\d{3}(?![\d,.])", cell):
                raise HuiyinError(
                    f"{quoted(cell)} is ambiguous, because line {comma_line} has a decimal comma. "
                    "Correct that line, or give --decimal-comma."
                )
        return table.fields(row)

    return ((row.line, partial(fields, row)) for row in rows)
