"""Finding the numbers in a table of frames whose commas or points could be read in two ways."""

import re
from collections.abc import Callable, Collection, Iterator, Sequence

from huiyin.errors import quoted
from huiyin.files.tables import Row, Table
from huiyin.messages import tr
from huiyin.values.decimals import has_decimal_comma

_THOUSANDS_OR_DECIMALS = re.compile(r"(?<![\d,.])[1-9]\d{0,2}[,.]\d{3}(?![\d,.])")
"""Matches 7,774 and 7.774, in which the mark could be a decimal mark or separate thousands."""
_DECIMAL_POINT = re.compile(r"(?<![\d,.])[\d,]++\.\d++(?![,.])")
_BEFORE_THOUSANDS = re.compile(r"(?<![\d.])[1-9]\d{0,2}$")
_AFTER_THOUSANDS = re.compile(r"\d{3}(?!\d)")


def ambiguous_marks(table: Table, rows: Sequence[Row], amounts: Collection[int]) -> dict[int, str]:
    """Return an error for each line with an amount like 12.000, if a decimal comma is likely.

    It is likely if another amount has one. It is also likely in a table split by semicolons, which
    is how a spreadsheet saves decimal commas, unless another amount clearly has a decimal point.
    `amounts` are the indexes of the columns that hold amounts.
    """
    cells = [(row.line, cell) for row in rows for at, cell in enumerate(row.cells) if at in amounts]
    unclear = {line: cell for line, cell in cells if _THOUSANDS_OR_DECIMALS.search(cell)}
    clear = (cell for _, cell in cells if not _THOUSANDS_OR_DECIMALS.search(cell))
    if table.delimiter == "," or not unclear:
        return {}
    if comma_line := next((line for line, cell in cells if has_decimal_comma(cell)), None):
        why = tr(
            "line {line} has a decimal comma. Correct that line, or give --decimal-comma.",
            line=comma_line,
        )
    elif table.delimiter in ";；" and not any(map(_DECIMAL_POINT.search, clear)):
        why = tr(
            "a table split by semicolons often has decimal commas. If this one has, "
            "give --decimal-comma. If not, save it with commas or tabs between its cells."
        )
    else:
        return {}
    return {
        line: tr("{cell} is ambiguous, because {why}", cell=quoted(cell), why=why)
        for line, cell in unclear.items()
    }


def split_numbers(
    table: Table,
    rows: Sequence[Row],
    text: str,
    *,
    amounts: Collection[int],
    texts: Collection[int],
    needed: Callable[[Row], Collection[int]],
) -> dict[int, str]:
    """Return an error for each line on which a comma may have split a number into two cells.

    Under `id,amount,remark`, the row `a,1,234.50` has such a comma. Under `id,count,price` it has
    none, since the price would then be missing. `text` is the table's file. The other arguments are
    the indexes of the columns that hold amounts, that hold free text, and that a row must fill.
    """
    if table.delimiter not in ",，":
        return {}
    lines = text.split("\n")

    def splits(row: Row) -> Iterator[int]:
        """Yield the index of each cell that may hold only the start of a number."""
        cells = row.cells
        for at in (at for at in range(len(cells) - 1) if at in amounts or at in texts):
            if _BEFORE_THOUSANDS.search(cells[at]) and _AFTER_THOUSANDS.match(cells[at + 1]):
                written = "\n".join(lines[row.line - 1 : row.line + "".join(cells).count("\n")])
                is_unquoted = table.delimiter.join(cells[at : at + 2]) in written
                if is_unquoted and fits_when_joined(row, at):
                    yield at

    def fits_when_joined(row: Row, first: int) -> bool:
        """Return whether each later column that needs a value would find one in the next cell."""
        cells = row.cells
        return all(
            re.search(r"\d" if at in amounts else ".", "".join(cells[at + 1 : at + 2]))
            for at in needed(row)
            if first < at < len(cells) and cells[at]
        )

    def layout(row: Row, at: int) -> tuple[int, int, str]:
        return len(row.cells), at, re.sub(r"\d+", "0", "".join(row.cells[at + 1 : at + 2]))

    suspects = {row.line: (row, ats) for row in rows if (ats := list(splits(row)))}
    # If a sound row of the same length has such a number in the next column, it belongs there.
    columns = {at for _, ats in suspects.values() for at in ats}
    usual = {layout(row, at) for row in rows if row.line not in suspects for at in columns}
    return {
        line: (
            tr(
                "the comma in {cells} could separate either cells or thousands. "
                "Put quotes around the whole value of {header}.",
                cells=quoted(table.delimiter.join(row.cells[at : at + 2])),
                header=quoted(table.header[at]),
            )
        )
        for line, (row, ats) in suspects.items()
        for at in reversed(ats)
        if layout(row, at) not in usual
    }
