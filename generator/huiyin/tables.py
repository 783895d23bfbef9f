"""Reading CSV and TSV as spreadsheets save them, and writing them so that they open safely."""

import csv
import io
import re
import unicodedata
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import partial
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from huiyin.errors import HuiyinError, located, quoted
from huiyin.files import read_text, replacing

_DELIMITERS = ",\t;，；"
_MOST_TITLE_ROWS = 20
"""How many more rows to search for the header after the first match, which may be a title."""
_FORMULA = r"(?='*\s*[=+\-@＝＋－＠]|'*[\t\r\n])"
"""Matches the start of a cell that a spreadsheet would run as a formula.

Writing puts an apostrophe before such a cell, which makes it text. Reading removes one.
"""
_ESCAPED = re.compile(rf"""'{_FORMULA}(.*)|'(0\d+)|="([^"]*)\"""", re.DOTALL)
"""Matches an escaped formula, or a code written as `'0005` or `="0005"` to keep its zeros."""


class Row(NamedTuple):
    line: int
    """The row's line number, from 1. If the row spans several lines, this is the first."""
    cells: list[str]
    fault: str = ""
    """Why the row could not be parsed, or an empty string if it could."""


class Table(NamedTuple):
    """A table's header and the rows below it."""

    header: list[str]
    """The column names. A known column is spelled as the caller of `find_table` spelled it."""
    rows: Iterator[Row]
    """The rows below the header, without the empty ones."""
    delimiter: str

    def fields(self, row: Row) -> dict[str, str]:
        """Return a row's non-empty cells by column name, or raise an error if it is malformed."""
        if row.fault:
            raise HuiyinError(row.fault)
        if any(row.cells[len(self.header) :]):
            advice = f'Put quotes around any cell that contains "{self.delimiter}".'
            raise HuiyinError(f"the row has more cells than the header. {advice}")
        return {name: cell for name, cell in zip(self.header, row.cells, strict=False) if cell}


def find_table(
    text: str, columns: Collection[str], *, needed: Collection[str] = (), is_lenient: bool = False
) -> Table | None:
    """Find the delimiter and header of a table, or return `None` if no row can be the header.

    The header is the row that names the most `columns`, among the rows that name all the `needed`
    ones. With `is_lenient`, an unmatched quotation mark is ordinary text and not an error.
    """
    lines, known = list(io.StringIO(text)), {_folded(name): name for name in columns}

    def name_of(cell: str) -> str:
        """Return a header cell with its known names respelled, on each side of any dot."""
        outer, dot, inner = cell.partition(".")
        if cell in columns or _folded(outer) not in known:
            return cell
        return known[_folded(outer)] + dot + name_of(inner)

    def is_known(name: str) -> bool:
        return name in columns or name.partition(".")[0] in columns

    def headers(delimiter: str) -> Iterator[tuple[int, int, list[str]]]:
        """Yield each row's score as a header, its line number and its column names."""
        for row in _rows(lines, delimiter, is_lenient=is_lenient):
            names = list(map(name_of, row.cells))
            count = len(set(filter(is_known, names)))
            yield count * set(needed).issubset(names), row.line, names

    found = []
    for delimiter in (each for each in _DELIMITERS if each in text or each == ","):
        rows = islice(headers(delimiter), 50 * _MOST_TITLE_ROWS)
        if first := next((header for header in rows if header[0]), None):
            found += [(*each, delimiter) for each in (first, *islice(rows, _MOST_TITLE_ROWS))]
    if not found:
        return None
    _, line, header, delimiter = max(found, key=lambda each: (each[0], -each[1]))
    if twice := [name for name in header if is_known(name) and header.count(name) > 1]:
        raise HuiyinError(f"the header has the column {quoted(twice[0])} twice.")
    # Drop unnamed columns at the end. Otherwise an unquoted 1,234 would silently be read as 1.
    while delimiter == "," and not header[-1]:
        header.pop()
    below = (row for row in _rows(lines, delimiter, is_lenient=is_lenient) if row.line > line)
    return Table(header, (row for row in below if row.fault or any(row.cells)), delimiter)


def read_records(path: Path, columns: Collection[str]) -> dict[int, dict[str, str]]:
    """Return the records of a file from `write_records`, by line. Excel may have resaved it."""
    text = read_text(path)
    with located(str(path)):
        if not (table := find_table(text, columns, needed=columns)):
            raise HuiyinError(f"there is no header with the columns {', '.join(columns)}.")
    records = {}
    for row in table.rows:
        with located(f"{path}:{row.line}"):
            records[row.line] = dict.fromkeys(table.header, "") | table.fields(row)
    return records


def write_records(
    path: Path,
    columns: Sequence[str],
    records: Collection[Mapping[str, object]],
    *,
    tabs: bool = False,
) -> None:
    """Write a CSV or TSV file that Excel opens as UTF-8, with any formulas escaped.

    Keys of the records that are not in `columns` become further columns, after those.
    """
    names = list(dict.fromkeys([*columns, *(name for record in records for name in record)]))
    rows = [names, *([str(record.get(name, "")) for name in names] for record in records)]
    text = io.StringIO()
    if tabs:
        writer = csv.writer(text, "excel-tab", lineterminator="\n")
    else:
        # Without quotes, a spreadsheet that splits at semicolons could find a formula in a cell.
        writer = csv.writer(text, quoting=csv.QUOTE_ALL)
    writer.writerows([re.sub(f"^{_FORMULA}", "'", cell) for cell in row] for row in rows)
    with replacing(path) as file:
        file.write(text.getvalue().encode("utf-8-sig", "replace"))


def _folded(name: str) -> str:
    """Normalise a column name, ignoring case, character width, spaces, hyphens and underscores."""
    return re.sub(r"[-_\s]", "", unicodedata.normalize("NFKC", name)).casefold()


def _rows(lines: list[str], delimiter: str, *, is_lenient: bool) -> Iterator[Row]:
    """Parse lines into rows. An unmatched quote affects only its own line, not those after it."""
    read = partial(csv.reader, delimiter=delimiter, skipinitialspace=True)
    start = 0
    while start < len(lines):
        reader = read(map(lines.__getitem__, range(start, len(lines))), strict=is_lenient)
        try:
            cells, count, fault = next(reader), reader.line_num, ""
            if count > 1:
                next(read(lines[start : start + count], strict=True))
            if is_lenient and any("\n" in cell and delimiter in cell for cell in cells):
                raise csv.Error
        except csv.Error:
            cells, count = lines[start].split(delimiter), 1
            fault = "" if is_lenient else "a cell has no proper end. Look for an unclosed quote."
        yield Row(start + 1, [_unescaped(cell.strip("\0").strip()) for cell in cells], fault)
        start += count


def _unescaped(cell: str) -> str:
    return "".join(escaped.groups("")) if (escaped := _ESCAPED.fullmatch(cell)) else cell
