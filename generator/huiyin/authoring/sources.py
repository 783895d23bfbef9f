"""Reading the replies in a text file, a table or JSON Lines. They may be templates or a log."""

import json
import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from huiyin.authoring.outline import LeftOut, Outline
from huiyin.errors import HuiyinError, located, quoted
from huiyin.files import read_bytes
from huiyin.grammar.xml.schema import TEXTS
from huiyin.language import DIALECT_HEADERS, DIALECTS, Dialect
from huiyin.language.characters import HAN
from huiyin.tables import Table, TableFile, find_table, rows_of, table_file_in

MOST_MEGABYTES, MOST_LINES, LONGEST_REPLY = 64, 1_000_000, 500

_COLUMNS = ("rule", "template", *TEXTS)
_TEXT_KEYS = ("template", "text", "reply", "response", "answer", "content", "message", "msg")
_NAMED = re.compile(
    r"""["']?([A-Za-z_][-\w.]*)["']? *(?:[=\t]|: )\s*(["']?)(.+?)\2(?:(?<=["']),)?""", re.ASCII
)
"""The pattern of a line such as `fee: 共{fee}元` or `"fee" = "共{fee}元",`."""
_LOGGED = re.compile(
    r"\[?(?:\d{4}[-/]\d\d?[-/]\d\d?[ T])?\d\d?:\d\d:\d\d(?:[.,]\d+)?(?:Z|[-+][\d:]{4,5})?"
    r"(?:]|(?=\s))"
    r"(?:[\s|]*+(?:\[[^]]*+]|[A-Za-z][-\w.]*+(?::|=[!-~]*+(?=\s)|=|(?=\s+[-|]\s))|-(?=\s)"
    r"|(?:TRACE|DEBUG|INFO|NOTICE|WARN|WARNING|ERROR)\b))*+[\s|]*",
    re.ASCII,
)
"""The pattern of what a logger puts before a message: a time, then any level, name and fields."""
_LEAST_SHARE = 0.8
"""The share of a file's lines that must have a form, for it to be taken as the file's form."""
_MOST_SAMPLED = 200


class ReplyLine(NamedTuple):
    line: int
    texts: Mapping[Dialect, str]
    name: str = ""


def read_replies_file(path: Path) -> TableFile:
    return replies_file_in(read_bytes(path, most_megabytes=MOST_MEGABYTES), path)


def replies_file_in(data: bytes, path: Path) -> TableFile:
    file = table_file_in(data, path)
    if isinstance(file, str) and file.count("\n") > MOST_LINES:
        raise HuiyinError(f"{path}: a file of replies can have at most {MOST_LINES:,} lines.")
    return file


def replies_in(
    file: TableFile, path: Path, dialect: Dialect | None, outline: Outline
) -> list[ReplyLine]:
    """Return a file's replies. Its other lines, and any guess about its form, go in `outline`.

    `dialect` is that of any text which is not in a dialect's own column.
    """
    with located(str(path)):
        table = find_table(file, _COLUMNS, other_headers=DIALECT_HEADERS, is_lenient=True)
        if table and not set(table.header).isdisjoint(TEXTS):
            found = list(_table_rows(table, {each: each.code for each in DIALECTS}, outline))
        elif table and "template" in table.header and not _is_json(file):
            found = list(_table_rows(table, {needed(dialect): "template"}, outline))
        else:
            named = _named_lines(file, path, outline)
            found = [ReplyLine(line, {needed(dialect): text}, name) for line, name, text in named]
    replies = []
    for reply in found:
        if len(longest := max(reply.texts.values(), key=len)) > LONGEST_REPLY:
            reason = f"it has over {LONGEST_REPLY} characters."
            outline.left_out.append(LeftOut(reply.line, longest[:LONGEST_REPLY], reason))
        else:
            replies.append(reply)
    return replies


def log_lines(
    replies: Sequence[ReplyLine], dialect: Dialect | None
) -> tuple[dict[int, str], Dialect]:
    """Return a log's replies by line, and their dialect: the one given, or else the file's own."""
    own = {each for reply in replies for each in reply.texts}
    dialect = needed(dialect or (own.pop() if len(own) == 1 else None))
    lines = {reply.line: reply.texts[dialect] for reply in replies if dialect in reply.texts}
    if not lines:
        raise HuiyinError(f"the file has no replies in {dialect.name}.")
    return lines, dialect


def needed(dialect: Dialect | None) -> Dialect:
    if not dialect:
        raise HuiyinError("the file's dialect is not clear. Give --lang cmn or --lang yue.")
    return dialect


def _table_rows(
    table: Table, columns: Mapping[Dialect, str], outline: Outline
) -> Iterator[ReplyLine]:
    for row in table.rows:
        try:
            fields = table.fields(row)
            if not (texts := {d: fields[name] for d, name in columns.items() if name in fields}):
                raise HuiyinError("the row has no reply.")
        except HuiyinError as error:
            outline.left_out.append(LeftOut(row.line, table.delimiter.join(row.cells), str(error)))
        else:
            yield ReplyLine(row.line, texts, "_".join(fields.get("rule", "").split()))


def _named_lines(file: TableFile, path: Path, outline: Outline) -> Iterator[tuple[int, str, str]]:
    """Yield the number, any name and the text of each line, in a file that has no header."""
    if not isinstance(file, str) or path.suffix.lower() == ".csv":
        yield from _bare_rows(file, outline)
        return
    numbered = enumerate(map(str.strip, file.split("\n")), start=1)
    lines = {number: text for number, text in numbered if text and not re.match("# |//|#$", text)}
    if _is_json(file):
        yield from _json_lines(file, lines, outline)
        return
    sample = list(islice(filter(HAN.search, lines.values()), _MOST_SAMPLED))
    prefixes = [found[0] for text in sample if (found := _LOGGED.match(text))]
    if has_prefixes := len(prefixes) > _LEAST_SHARE * len(sample):
        outline.guesses.append(f"A prefix such as {quoted(prefixes[0])} is not part of a reply.")
    for number, text in lines.items():
        if has_prefixes and (prefix := _LOGGED.match(text)):
            text = text[prefix.end() :]
        named = _NAMED.fullmatch(text) if len(text) <= 2 * LONGEST_REPLY else None
        yield (number, named[1], named[3]) if named else (number, "", text)


def _bare_rows(file: TableFile, outline: Outline) -> Iterator[tuple[int, str, str]]:
    """Yield the rows of a table with no known header. The most Chinese column has the replies."""
    rows = [row for row in rows_of(file) if any(row.cells)]
    sample = [row.cells for row in rows[:_MOST_SAMPLED]]
    if isinstance(file, str) and len(set(map(len, sample))) > 1:  # The commas are the replies' own.
        yield from ((row.line, "", ",".join(row.cells)) for row in rows)
        return
    weights: Counter[int] = Counter()
    for cells in sample:
        weights.update({at: len(HAN.findall(cell)) for at, cell in enumerate(cells)})
    column = max(weights, key=weights.__getitem__, default=0)
    if len(weights) > 1:
        outline.guesses.append(f"Column {column + 1} holds the replies.")
    for line, cells, _ in rows:
        name = cells[0] if column and re.fullmatch(r"[A-Za-z_][-\w.]*", cells[0]) else ""
        yield line, name, "".join(cells[column : column + 1])


def _is_json(file: TableFile) -> bool:
    return isinstance(file, str) and bool(re.match(r'\s*(?:\[\s*)?\{\s*"|\s*\[\s*"', file))


def _json_lines(
    file: str, lines: Mapping[int, str], outline: Outline
) -> Iterator[tuple[int, str, str]]:
    """Yield the replies in JSON Lines, in an array, or in one object of names and templates.

    In an array or an object, an entry's position stands for its line.
    """
    entries: dict[int, object] = {}
    match whole := _json(file):
        case list():
            entries = dict(enumerate(whole, start=1))
        case dict() if whole.keys().isdisjoint(_TEXT_KEYS):
            named = [
                {"rule": name, "text": text}
                for name, texts in whole.items()
                for text in (texts if isinstance(texts, list) else [texts])
            ]
            entries = dict(enumerate(named, start=1))
        case _:
            entries = {number: _json(text) for number, text in lines.items()}
    for number, entry in entries.items():
        fields = entry if isinstance(entry, dict) else {"text": entry}
        if text := next((v for key in _TEXT_KEYS if isinstance(v := fields.get(key), str)), ""):
            yield number, str(fields.get("rule", "")), text
        else:
            written = lines[number] if whole is None else str(entry)
            reason = 'it is not JSON with a reply under a key such as "text".'
            outline.left_out.append(LeftOut(number, written[:LONGEST_REPLY], reason))


def _json(text: str) -> object:
    with suppress(ValueError, RecursionError):
        return json.loads(text)
    return None
