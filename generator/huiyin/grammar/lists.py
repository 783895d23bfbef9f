"""Option lists in CSV files, with the columns `value`, `cmn` and `yue`."""

import csv
import io
from collections.abc import Iterator
from pathlib import Path

from huiyin.errors import HuiyinError
from huiyin.files import read_text
from huiyin.grammar.nodes import Node, Place, Problems
from huiyin.grammar.shapes import TEXTS
from huiyin.language import Dialect

_DELIMITERS = ",\t;"


def read_items(path: Path, dialects: frozenset[Dialect], problems: Problems) -> Iterator[Node]:
    """Yield an `item` for each row below the header. An empty cell gives it no such text."""
    text = read_text(path)
    for delimiter in _DELIMITERS:
        rows = _rows(text, delimiter, path)
        if header := next((cells for _, cells in rows if _is_header(cells)), None):
            break
    else:
        raise HuiyinError(f"{path}: no header has the column value, and {' or '.join(TEXTS)}.")
    columns = [cell.casefold() for cell in header]
    if twice := [name for name in ("value", *TEXTS) if columns.count(name) > 1]:
        raise HuiyinError(f'{path}: the column "{twice[0]}" is there twice.')
    for place, cells in rows:
        row = {name: cell for name, cell in zip(columns, cells, strict=False) if cell}
        if any(cells[len(columns) :]):
            advice = f'Put quotes around a text that has a "{delimiter}".'
            problems.add(place, f"the row has more cells than the header. {advice}")
        elif any("\n" in cell for name, cell in row.items() if name in ("value", *TEXTS)):
            problems.add(place, "a cell runs over several lines. Look for an unclosed quote.")
        elif "value" in row:
            yield Node("item", row, place, dialects)
        elif row:
            problems.add(place, "the row has no value.")


def _is_header(cells: list[str]) -> bool:
    names = {cell.casefold() for cell in cells}
    return "value" in names and not names.isdisjoint(TEXTS)


def _rows(text: str, delimiter: str, path: Path) -> Iterator[tuple[Place, list[str]]]:
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            yield Place(path, line), [cell.strip() for cell in cells]
            line = reader.line_num + 1
    except csv.Error as error:
        raise HuiyinError(f"{path}:{line}: the CSV is malformed: {error}.") from None
