"""Reading and writing the cells of an Excel workbook as text. openpyxl is imported on first use."""

import io
import re
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, nullcontext
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from itertools import repeat
from pathlib import Path
from typing import Any, NamedTuple

from huiyin.errors import HuiyinError

WORKBOOK_EXTENSION = ".xlsx"
_MOST_UNPACKED_MEGABYTES, _MOST_CELLS = 100, 5_000_000
_EXACT_DIGITS = 15
"""The number of significant digits that a spreadsheet keeps."""
_LITERAL = re.compile(r'"[^"]*"|\[[^]]*]|[\\_*].')
"""Matches the parts of a number format that are only shown, such as "元" and [Red]."""


class Sheet(NamedTuple):
    name: str
    rows: list[list[str]]
    """The text of each cell, in every row from the first."""


def is_workbook(data: bytes) -> bool:
    """Return whether a file is a ZIP archive, as a workbook is, whatever its extension."""
    return data.startswith(b"PK\3\4")


def read_sheets(data: bytes, path: Path) -> list[Sheet]:
    """Return a workbook's visible sheets. A formula gives the result that was saved with it."""
    from openpyxl import load_workbook

    def opened(*, data_only: bool) -> closing[Any]:
        file = io.BytesIO(data)
        return closing(load_workbook(file, read_only=True, data_only=data_only, keep_links=False))

    try:
        with warnings.catch_warnings(action="ignore"):  # They are about styles and drawings.
            has_formulas = _checked_archive(data)
            with (
                opened(data_only=True) as results,
                opened(data_only=False) if has_formulas else nullcontext() as formulas,
            ):
                return list(_sheets(results, formulas))
    except HuiyinError as error:
        raise HuiyinError(f"{path}: {error}") from None
    except Exception:  # openpyxl lets through whatever a damaged part makes Python raise.
        raise HuiyinError.tr(
            "{path}: this is a damaged workbook, or another kind of archive. "
            "Save it as .xlsx or CSV.",
            path=path,
        ) from None


def with_sheet(data: bytes, name: str, rows: Iterable[Sequence[str]]) -> bytes:
    """Return the workbook `data`, or a new one if that is empty, with these rows as one sheet."""
    from openpyxl import Workbook, load_workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

    with warnings.catch_warnings(action="ignore"):
        book = load_workbook(io.BytesIO(data)) if data else Workbook()
    if not data:
        book.worksheets[0].title = name
    sheet = book[name] if name in book.sheetnames else book.create_sheet(name)
    for merged in list(sheet.merged_cells.ranges):
        sheet.unmerge_cells(str(merged))
    sheet.delete_rows(1, sheet.max_row)
    for row, cells in enumerate(rows, start=1):
        for column, text in enumerate(cells, start=1):
            cell = sheet.cell(row, column, ILLEGAL_CHARACTERS_RE.sub(" ", text))
            cell.data_type, cell.number_format = "s", "@"  # It is text, even after an edit.
    book.save(file := io.BytesIO())
    return file.getvalue()


def _checked_archive(data: bytes) -> bool:
    """Refuse a workbook that is too large or has a DOCTYPE. Return whether it has formulas."""
    from zipfile import ZipFile

    has_formulas = False
    with ZipFile(io.BytesIO(data)) as archive:
        if sum(part.file_size for part in archive.infolist()) > _MOST_UNPACKED_MEGABYTES << 20:
            raise HuiyinError.tr(
                "a workbook can unpack to at most {most} MB. Save it as CSV.",
                most=_MOST_UNPACKED_MEGABYTES,
            )
        for name in (name for name in archive.namelist() if name.endswith((".xml", ".rels"))):
            if b"<!DOCTYPE" in (xml := archive.read(name).replace(b"\0", b"")):
                raise HuiyinError.tr("the workbook's XML has a DOCTYPE, which is not allowed.")
            has_formulas |= bool(re.search(rb"[<:]f[ >]", xml))
    return has_formulas


def _sheets(results: Any, formulas: Any) -> Iterator[Sheet]:
    cells_left = _MOST_CELLS
    for sheet in (each for each in results.worksheets if each.sheet_state == "visible"):
        rows, written = [], _rows(formulas[sheet.title]) if formulas else repeat(())
        for cells, sources in zip(_rows(sheet), written, strict=False):
            if (cells_left := cells_left - len(cells) - 1) < 0:
                raise HuiyinError.tr(
                    "a workbook can have at most {most:,} cells.", most=_MOST_CELLS
                )
            for cell, source in zip(cells, sources, strict=False):
                if source.data_type == "f" and cell.value is None and cell.data_type == "n":
                    raise HuiyinError.tr(
                        "the formula in {sheet}!{coordinate} has no saved result. "
                        "Open the workbook in a spreadsheet, and save it again.",
                        sheet=sheet.title,
                        coordinate=source.coordinate,
                    )
            rows.append(list(map(_text, cells)))
        yield Sheet(sheet.title, rows)


def _rows(sheet: Any) -> Iterator[Sequence[Any]]:
    sheet.reset_dimensions()  # Some programs state a size that leaves rows out.
    yield from sheet.iter_rows()


def _text(cell: Any) -> str:
    """Return a cell's value in the notation of a frame. Dates and times are in ISO 8601."""
    match value := cell.value:
        case None:
            return ""
        case bool():
            return str(value).lower()
        case int() | float():
            return _number(value, _format_of(cell))
        case datetime() if value.time() == time() and "h" not in _format_of(cell):
            return value.date().isoformat()
        case date() | time():
            return value.isoformat()
        case timedelta():
            minutes, seconds = divmod(round(abs(value.total_seconds())), 60)
            return f"{'-' * (value.days < 0)}{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return str(value).replace("\r\n", "\n")


def _format_of(cell: Any) -> str:
    """Return the codes of a cell's number format for a positive value."""
    return _LITERAL.sub("", cell.number_format or "").partition(";")[0].lower()


def _number(value: float, shown: str) -> str:
    """Return a number with the zeros and percent sign that its format shows. It is not rounded."""
    number = Decimal(f"{value:.{_EXACT_DIGITS}g}").normalize()
    if number.adjusted() >= _EXACT_DIGITS:
        return f"{number:E}"  # Its last digits are lost, and this form is refused for that reason.
    percent = "%" * ("%" in shown)
    whole, _, fraction = f"{abs(number.scaleb(2 * len(percent))):f}".partition(".")
    before, _, after = shown.partition("e")[0].partition(".")
    digits = f"{whole.zfill(before.count('0'))}.{fraction.ljust(after.count('0'), '0')}"
    return f"{'-' * (number < 0)}{digits.removesuffix('.')}{percent}"
