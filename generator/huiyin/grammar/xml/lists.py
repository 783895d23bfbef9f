"""Option lists in CSV files, with the columns `value`, `cmn` and `yue`."""

from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from huiyin.errors import HuiyinError, located
from huiyin.files import read_text
from huiyin.grammar.xml.nodes import Location, Node, Problems
from huiyin.grammar.xml.schema import TEXTS
from huiyin.language import Dialect
from huiyin.tables import find_table

MOST_ROWS = 100_000
_COLUMNS = ("value", *TEXTS)


def read_items(path: Path, dialects: frozenset[Dialect], problems: Problems) -> Iterator[Node]:
    """Yield an `item` node for each row below the header. An empty cell gives no attribute."""
    text = read_text(path)
    with located(str(path)):
        table = find_table(text, _COLUMNS, needed=["value"])
        if not table or set(table.header).isdisjoint(TEXTS):
            raise HuiyinError(
                f"the list needs a header with the columns value and {' or '.join(TEXTS)}."
            )
        if len(rows := list(islice(table.rows, MOST_ROWS + 1))) > MOST_ROWS:
            raise HuiyinError(f"a list can have at most {MOST_ROWS:,} rows.")
    for written in rows:
        with problems.at(location := Location(path, written.line)):
            row = {name: cell for name, cell in table.fields(written).items() if name in _COLUMNS}
            if any("\n" in cell for cell in row.values()):
                raise HuiyinError("a cell runs over several lines. Look for an unclosed quote.")
            if "value" not in row:
                raise HuiyinError("the row has no value.")
            yield Node("item", row, location, dialects)
