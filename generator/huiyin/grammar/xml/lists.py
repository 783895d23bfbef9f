"""Option lists in tables, with the columns `value`, `cmn` and `yue`, or `value` and `name`."""

from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from huiyin.errors import HuiyinError, either, located
from huiyin.files.tables import find_table, read_table_file
from huiyin.grammar.xml.nodes import Location, Node, Problems
from huiyin.grammar.xml.schema import TEXTS
from huiyin.language import DIALECT_HEADERS

MOST_ROWS = 100_000
_COLUMNS = ("value", "speak", "name", *TEXTS)


def read_items(path: Path, options: Node, problems: Problems) -> Iterator[Node]:
    """Yield an `item` node for each row below the header. An empty cell gives no attribute.

    In a workbook of several lists, each is on the sheet that has its id as a name.
    """
    if not isinstance(file := read_table_file(path), str):
        file = [sheet for sheet in file if sheet.name == options["id"]] or file
    with located(str(path)):
        table = find_table(file, _COLUMNS, needed=["value"], other_headers=DIALECT_HEADERS)
        if not table or set(table.header).isdisjoint(_COLUMNS[2:]):
            raise HuiyinError.tr(
                "the list needs a header with the columns value and {texts}.", texts=either(TEXTS)
            )
        if len(rows := list(islice(table.rows, MOST_ROWS + 1))) > MOST_ROWS:
            raise HuiyinError.tr("a list can have at most {most:,} rows.", most=MOST_ROWS)
    # The column of names is the text in every dialect, unless some dialect has its own column.
    sources = {code: "name" if set(table.header).isdisjoint(TEXTS) else code for code in TEXTS}
    sources |= {"value": "value", "speak": "speak"}
    for written in rows:
        with problems.at(location := Location(path, written.line)):
            fields = table.fields(written)
            row = {name: fields[column] for name, column in sources.items() if column in fields}
            if any("\n" in cell for cell in row.values()):
                raise HuiyinError.tr("a cell runs over several lines. Look for an unclosed quote.")
            if "value" not in row:
                raise HuiyinError.tr("the row has no value.")
            yield Node("item", row, location, options.dialects)
