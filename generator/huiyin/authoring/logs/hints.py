"""The options that describe a log, and finding the items of the user's own lists in its replies."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import compress, islice
from pathlib import Path
from typing import NamedTuple

from huiyin.errors import HuiyinError, located
from huiyin.files.tables import TableFile, find_table, read_table_file, rows_of
from huiyin.grammar.xml.schema import TEXTS
from huiyin.language import DIALECT_HEADERS, Dialect
from huiyin.language.characters import HAN, half_width, simplified
from huiyin.messages import tr_later
from huiyin.text.normalise.tidying import tidied

MAX_ITEMS, _MAX_CHARACTERS, _MAX_MEGABYTES = 10_000, 60, 8
_MAX_TITLE_ROWS = 5
_HEADING = re.compile(
    "(?:名称?|名字|名单|列表|清单|一览表?|目录)(?: ?[(（].*)?[:：]?$"
    "|^(?:车?站点?|[产商货]品|项目|地[点区]|城市|分[行店]|门店|酒店|餐厅|景点|科室|类别|中文)$"
)
"""Matches a cell that heads a column, such as 站名 or 产品."""
_NUMERAL = "[零〇一二两三四五六七八九十百千万]"
_INSIDE_A_VALUE = re.compile(
    rf"(?<=[A-Z\d])[A-Z\d]|(?<=\d)[-.,:/]\d|(?<=\d[-.,:/])\d|(?<={_NUMERAL}){_NUMERAL}"
)


_Row = tuple[int, str, str]
"""A row's line, its value or an empty string, and its words."""


class LogHints(NamedTuple):
    """What the options of `huiyin new` say about a log."""

    lists: Collection[str] = ()
    """The slots in which the log's own words are kept as lists, even if they are personal."""
    items: Sequence[Path] = ()
    """The files of the user's own lists."""
    dates: str | None = None
    """The order of a date such as 03/04/2026."""

    @property
    def flag(self) -> str:
        """The first of these options that is given, or an empty string."""
        return next(compress(("--list", "--items", "--dates"), self), "")


NO_HINTS = LogHints()


class OwnList(NamedTuple):
    """One of the user's lists."""

    path: Path
    items: Mapping[str, str]
    """The words of each item, by its value."""


class OwnItems:
    """The items of all the user's lists, which are found whatever their script, width and case."""

    def __init__(self, lists: Sequence[OwnList] = ()) -> None:
        self.lists = lists
        self._keys = [set(map(_key, each.items.values())) for each in lists]
        # A bare number is no evidence of its list: the route 2 is not in 2个.
        self._all = {key for keys in self._keys for key in keys if not key.isdecimal()}
        self._lengths: dict[str, list[int]] = defaultdict(list)
        for first, length in sorted({(key[0], len(key)) for key in self._all}, reverse=True):
            self._lengths[first].append(length)

    def __contains__(self, word: str) -> bool:
        return bool(self._all) and _key(word) in self._all

    def spans_in(self, reply: str) -> Iterator[range]:
        """Yield where the items are in a reply, taking the longest at each place.

        An item that would begin or end inside a number or a code is skipped.
        """
        folded = _folded(reply) if self._all else ""
        places = [at for at, character in enumerate(folded) if character != " "]
        text, at = folded.replace(" ", ""), 0
        while at < len(text):
            for length in self._lengths.get(text[at], ()):
                if at + length <= len(text) and text[at : at + length] in self._all:
                    start, stop = places[at], places[at + length - 1] + 1
                    if not any(_INSIDE_A_VALUE.match(folded, edge) for edge in (start, stop)):
                        yield range(start, stop)
                        at += length - 1
                        break
            at += 1

    def lists_with(self, words: Counter[str]) -> tuple[int, ...]:
        """Return the indexes of a few lists that together have every item among these words."""
        left, chosen = {_key(word) for word in words if word in self}, []
        while left:
            chosen.append(max(range(len(self.lists)), key=lambda at: len(left & self._keys[at])))
            left -= self._keys[chosen[-1]]
        return tuple(sorted(chosen))


def read_own_list(path: Path, replies: Collection[str], dialect: Dialect) -> OwnList:
    """Read a list as a grammar has it, or any table or text file with an item in each row.

    With no known header, the items are in the column that has most of its cells in the replies.
    """
    file = read_table_file(path, most_megabytes=_MAX_MEGABYTES)
    with located(str(path)):
        if (rows := _rows_under_a_header(file, dialect)) is None:
            rows = _bare_rows(file, replies)
        if not rows:
            raise HuiyinError.tr(
                "there is no item in {dialect}. Write one in each row.", dialect=dialect.title
            )
    items: dict[str, str] = {}
    for line, value, words in rows:
        if len(words) > _MAX_CHARACTERS:
            raise HuiyinError.tr(
                "{path}:{line}: an item can have at most {most} characters. Write one in each row.",
                path=path,
                line=line,
                most=_MAX_CHARACTERS,
            )
        if words := tidied(words):
            items.setdefault(value or words, words)
    return OwnList(path, items)


def _rows_under_a_header(file: TableFile, dialect: Dialect) -> list[_Row] | None:
    """Return the rows, or `None` if no header names a column of words."""
    table = find_table(file, ("value", "name", *TEXTS), other_headers=DIALECT_HEADERS)
    # In a single column, 普通话 is likelier to be an item.
    if not table or len(table.header) < 2 or {"name", *TEXTS}.isdisjoint(table.header):
        return None
    column = "name" if set(TEXTS).isdisjoint(table.header) else dialect.code
    if column not in table.header:
        raise HuiyinError.tr(
            "the list has no column for {dialect}. Add {code}.",
            dialect=dialect.title,
            code=dialect.code,
        )
    _check_count(len(rows := list(islice(table.rows, MAX_ITEMS + 1))))
    found = []
    for row in rows:
        with located(tr_later("line {line}", line=row.line)):
            if column in (fields := table.fields(row)):
                found.append((row.line, fields.get("value", ""), fields[column]))
    return found


def _bare_rows(file: TableFile, replies: Collection[str]) -> list[_Row]:
    """Return the rows of the column that has the most items in the replies, below any heading."""
    columns = _columns(file)
    finder = OwnItems([OwnList(Path(), {cell: cell for each in columns for cell in each.values()})])
    seen = {_key(reply[s.start : s.stop]) for reply in replies for s in finder.spans_in(reply)}

    def merit(column: dict[tuple[int, int], str]) -> tuple[int, int]:
        words = set(map(_key, column.values()))
        return len(words & seen), sum(bool(HAN.search(word)) for word in words)

    column = max(columns, key=merit, default={})
    rows = [(line, "", cell) for (line, _), cell in column.items()]
    is_chinese = all(HAN.search(cell) for _, _, cell in rows[1:])

    def is_heading(at: int) -> bool:
        cell = simplified(rows[at][2])
        is_like_one = _HEADING.search(cell) or (at == 0 and is_chinese and cell.isascii())
        return bool(_HEADING.match(cell) or (is_like_one and _key(cell) not in seen))

    headings = filter(is_heading, range(min(len(rows), _MAX_TITLE_ROWS)))
    rows = rows[max(headings, default=-1) + 1 :]
    _check_count(len(rows))
    return rows


def _columns(file: TableFile) -> list[dict[tuple[int, int], str]]:
    """Return each column's cells, keyed by line and position. A file of one line is one column."""
    filled = (row for row in rows_of(file) if any(row.cells) and row.cells[0][:2] != "# ")
    rows = {row.line: row.cells for row in islice(filled, MAX_ITEMS + _MAX_TITLE_ROWS + 1)}
    delimiters = re.compile("[,;，；、]" if len(rows) == 1 else "[,;，；]")
    if 2 * sum(len(row) == 1 and bool(delimiters.search(row[0])) for row in rows.values()) > len(
        rows
    ):
        rows = {line: delimiters.split(row[0]) for line, row in rows.items()}
    columns: dict[int, dict[tuple[int, int], str]] = defaultdict(dict)
    for line, cells in rows.items():
        for at, cell in enumerate(map(str.strip, cells)):
            if cell:
                columns[at if len(rows) > 1 else 0][line, at] = cell
    return list(columns.values())


def _check_count(items: int) -> None:
    if items > MAX_ITEMS:
        raise HuiyinError.tr(
            "--items takes a list of at most {most:,} items. "
            "Give it the commonest, and then name the whole list in the grammar's options element.",
            most=MAX_ITEMS,
        )


def _folded(text: str) -> str:
    """Return a text in one script, width and case. Every character keeps its index."""
    return re.sub("[a-z]+", lambda letters: letters[0].upper(), half_width(simplified(text)))


def _key(item: str) -> str:
    return _folded(item).replace(" ", "")
