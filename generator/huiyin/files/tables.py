"""Reading tables as spreadsheets save them, and writing them so that they open safely."""

import csv
import io
import re
import unicodedata
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from functools import partial
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from huiyin.errors import HuiyinError, located, quoted
from huiyin.files.access import read_bytes, replacing
from huiyin.files.decoding import decode_text
from huiyin.files.workbooks import WORKBOOK_EXTENSION, Sheet, is_workbook, read_sheets, with_sheet
from huiyin.messages import tr

TableFile = str | list[Sheet]
"""The text of a CSV or TSV file, or the sheets of a workbook."""

_OTHER_HEADERS = {
    "id": "编号 編號 文件名 檔名 檔案名稱 序号 序號",
    "value": "值 代码 代碼 编号 編號 代号 代號 编码 編碼 序号 序號",
    "name": "名称 名稱 名字",
    "rule": "规则 規則 name 名称 名稱 intent 意图 意圖 场景 場景 key id 编号 編號",
    "grammar": "规则 規則",
    "language": "语言 語言",
    "text": "文本 话术 話術 台词 台詞 文案 文字 内容 內容",
    "template": "模板 text 文本 话术 話術 reply response 回复 回覆 文案 内容 內容 message",
    "syllables": "拼音 粤拼 粵拼 音节 音節",
    "speaker": "说话人 說話人 发音人 發音人",
}
"""The headers that can stand for a column that the table doesn't have, the likeliest first."""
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
    """What separates the cells. A workbook's are as distinct as if tabs did."""
    sheet: str = ""

    def fields(self, row: Row) -> dict[str, str]:
        """Return a row's non-empty cells by column name, or raise an error if it is malformed."""
        if row.fault:
            raise HuiyinError(row.fault)
        if any(row.cells[len(self.header) :]):
            raise HuiyinError.tr(
                "the row has more cells than the header. "
                'Put quotes around any cell that contains "{delimiter}".',
                delimiter=self.delimiter,
            )
        return {name: cell for name, cell in zip(self.header, row.cells, strict=False) if cell}


def read_table_file(path: Path, *, most_megabytes: int = 32) -> TableFile:
    return table_file_in(read_bytes(path, most_megabytes=most_megabytes), path)


def table_file_in(data: bytes, path: Path) -> TableFile:
    return read_sheets(data, path) if is_workbook(data) else decode_text(data, path)


def find_table(
    file: TableFile,
    columns: Collection[str],
    *,
    slots: Collection[str] = (),
    needed: Collection[str] = (),
    other_headers: Mapping[str, str] | None = None,
    is_lenient: bool = False,
) -> Table | None:
    """Find a table's header and its delimiter or sheet. Return `None` if no row can be the header.

    The header is the row that names the most `columns` and `slots`, among the rows that name all
    the `needed` ones. A column may have another usual header, such as 编号, but a slot may not.
    `other_headers` gives such headers for more columns, with spaces between them.
    With `is_lenient`, an unmatched quotation mark is ordinary text and not an error.
    """
    layouts = _layouts(file, is_lenient=is_lenient)
    names_of = _Namer(columns, slots, {**_OTHER_HEADERS, **(other_headers or {})})

    def headers(layout: str) -> Iterator[tuple[int, int, list[str]]]:
        """Yield each row's score as a header, its line number and its column names."""
        for row in layouts[layout]():
            names = names_of(row.cells)
            count = len(set(filter(names_of.is_known, names)))
            yield count * set(needed).issubset(names), row.line, names

    found = []
    for layout in layouts:
        rows = islice(headers(layout), 50 * _MOST_TITLE_ROWS)
        if first := next((header for header in rows if header[0]), None):
            found += [(*each, layout) for each in (first, *islice(rows, _MOST_TITLE_ROWS))]
    if not found:
        return None
    score, line, header, layout = max(found, key=lambda each: (each[0], -each[1]))
    if twice := [name for name in header if names_of.is_known(name) and header.count(name) > 1]:
        raise HuiyinError.tr("the header has the column {name} twice.", name=quoted(twice[0]))
    below = (row for row in layouts[layout]() if row.line > line and (row.fault or any(row.cells)))
    if isinstance(file, str):
        # Drop unnamed columns at the end. Otherwise an unquoted 1,234 would silently be read as 1.
        while layout == "," and not header[-1]:
            header.pop()
        return Table(header, below, layout)
    if rivals := [other for rank, _, _, other in found if rank == score and other != layout]:
        raise HuiyinError.tr(
            "the sheets {one} and {other} both have the table's header. "
            "Hide the one that is not meant.",
            one=quoted(layout),
            other=quoted(rivals[0]),
        )
    without_notes = (row._replace(cells=row.cells[: len(header)]) for row in below)
    return Table(header, without_notes, "\t", layout)


def rows_of(file: TableFile) -> Iterator[Row]:
    """Yield all the rows of a table that has no header, from a workbook's fullest sheet."""
    if isinstance(file, str):
        return _layouts(file, is_lenient=True)["\t" if "\t" in file else ","]()
    return _sheet_rows(max(file, key=lambda sheet: len(sheet.rows), default=Sheet("", [])))


def read_records(path: Path, columns: Collection[str]) -> dict[int, dict[str, str]]:
    """Return the records of a file from `write_records`, by line. Excel may have resaved it."""
    file = read_table_file(path)
    with located(str(path)):
        if not (table := find_table(file, columns, needed=columns)):
            raise HuiyinError.tr(
                "there is no header with the columns {columns}.", columns=", ".join(columns)
            )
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
    """Write a workbook, or a CSV or TSV file that Excel opens as UTF-8, with any formulas escaped.

    Keys of the records that are not in `columns` become further columns, after those.
    """
    names = list(dict.fromkeys([*columns, *(name for record in records for name in record)]))
    rows = [names, *([str(record.get(name, "")) for name in names] for record in records)]
    rows = [[re.sub(f"^{_FORMULA}", "'", cell) for cell in row] for row in rows]
    if path.suffix.lower() == WORKBOOK_EXTENSION:
        old = read_bytes(path) if path.is_file() else b""
        table = find_table(read_sheets(old, path), columns) if old else None
        data = with_sheet(old, table.sheet if table else "Huiyin", rows)
    else:
        text = io.StringIO()
        if tabs:
            csv.writer(text, "excel-tab", lineterminator="\n").writerows(rows)
        else:
            # Without quotes, a spreadsheet that splits at ";" could find a formula in a cell.
            csv.writer(text, quoting=csv.QUOTE_ALL).writerows(rows)
        data = text.getvalue().encode("utf-8-sig", "replace")
    with replacing(path) as file:
        file.write(data)


class _Namer:
    """Respells the cells of a header as the names of known columns."""

    def __init__(
        self, columns: Collection[str], slots: Collection[str], others: Mapping[str, str]
    ) -> None:
        self._others = {column: others[column].split() for column in others if column in columns}
        self._columns = {*columns, *slots}
        self._known = {_folded(name): name for name in (*columns, *slots)}

    def __call__(self, cells: list[str]) -> list[str]:
        names = list(map(self._name_of, cells))
        for column, headers in self._others.items():
            unknown = {
                _folded(name): at for at, name in enumerate(names) if not self.is_known(name)
            }
            others = (unknown[each] for each in headers if each in unknown)
            if column not in names and (at := next(others, None)) is not None:
                names[at] = column
        return names

    def is_known(self, name: str) -> bool:
        return name in self._columns or name.partition(".")[0] in self._columns

    def _name_of(self, cell: str) -> str:
        """Return a header cell with its known names respelled, on each side of any dot."""
        outer, dot, inner = cell.partition(".")
        if cell in self._columns or _folded(outer) not in self._known:
            return cell
        return self._known[_folded(outer)] + dot + self._name_of(inner)


def _layouts(file: TableFile, *, is_lenient: bool) -> dict[str, Callable[[], Iterator[Row]]]:
    """Return a function that yields the rows, for each sheet or for each possible delimiter."""
    if not isinstance(file, str):
        return {sheet.name: partial(_sheet_rows, sheet) for sheet in file}
    lines, delimiters = list(io.StringIO(file)), (d for d in _DELIMITERS if d in file or d == ",")
    return {each: partial(_rows, lines, each, is_lenient=is_lenient) for each in delimiters}


def _sheet_rows(sheet: Sheet) -> Iterator[Row]:
    for line, cells in enumerate(sheet.rows, start=1):
        yield Row(line, [_unescaped(cell.strip()) for cell in cells])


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
            fault = (
                "" if is_lenient else tr("a cell has no proper end. Look for an unclosed quote.")
            )
        yield Row(start + 1, [_unescaped(cell.strip("\0").strip()) for cell in cells], fault)
        start += count


def _unescaped(cell: str) -> str:
    return "".join(escaped.groups("")) if (escaped := _ESCAPED.fullmatch(cell)) else cell
