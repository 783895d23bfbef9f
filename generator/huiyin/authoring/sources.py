"""Reading the replies in a file of any kind, or in a folder. They may be templates or a log."""

import json
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from huiyin.authoring.line_names import named_lines
from huiyin.authoring.outline import LeftOut, Outline
from huiyin.authoring.placeholders import has_placeholder
from huiyin.authoring.resources.choosing import chosen_entries
from huiyin.authoring.resources.nested import TEXT_KEYS
from huiyin.authoring.resources.reading import Resource, format_of, resource_in, resources_under
from huiyin.errors import HuiyinError, listed, located, quoted
from huiyin.files.access import read_bytes
from huiyin.files.entries import LONGEST_REPLY, Conditions
from huiyin.files.tables import Table, TableFile, find_table, rows_of, table_file_in
from huiyin.grammar.xml.schema import TEXTS
from huiyin.language import DIALECT_HEADERS, DIALECTS, Dialect
from huiyin.language.characters import HAN
from huiyin.messages import tr

MOST_MEGABYTES, MOST_LINES = 64, 1_000_000

_COLUMNS = ("rule", "template", *TEXTS)
_COMMENT = re.compile(r"# |//|#$|/\*.*\*/$")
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
    conditions: Conditions = ()
    is_template: bool = False
    """Whether it is from a kind of file that programs write no logs in."""
    file: str = ""
    """Its file's path in the folder that was given, if one was."""

    def left_out(self, reason: str) -> LeftOut:
        text = max(self.texts.values(), key=len)[:LONGEST_REPLY]
        return LeftOut(self.line, text, f"{self.file}: {reason}" if self.file else reason)


def read_replies_file(path: Path) -> TableFile:
    return replies_file_in(read_bytes(path, most_megabytes=MOST_MEGABYTES), path)


def replies_file_in(data: bytes, path: Path) -> TableFile:
    file = table_file_in(data, path)
    if isinstance(file, str) and file.count("\n") > MOST_LINES:
        raise HuiyinError.tr(
            "{path}: a file of replies can have at most {most:,} lines.", path=path, most=MOST_LINES
        )
    return file


def replies_in(
    file: TableFile, path: Path, dialect: Dialect | None, outline: Outline
) -> list[ReplyLine]:
    """Return a file's replies. Its other lines, and any guess about its form, go in `outline`.

    `dialect` is that of any text which is not in a dialect's own column.
    """
    if isinstance(file, str) and (format := format_of(file, path)):
        resource = resource_in(file, path, format, outline)
        with located(str(path)):
            return _short_enough(_resource_replies([resource], dialect, outline), outline)
    with located(str(path)):
        table = find_table(file, _COLUMNS, other_headers=DIALECT_HEADERS, is_lenient=True)
        if table and not set(table.header).isdisjoint(TEXTS):
            found = _table_rows(table, {each: each.code for each in DIALECTS}, outline)
        elif table and "template" in table.header and not _is_json(file):
            found = _table_rows(table, {needed(dialect): "template"}, outline)
        else:
            named = _named_lines(file, path, outline)
            found = (ReplyLine(line, {needed(dialect): text}, name) for line, name, text in named)
        return _short_enough(found, outline)


def replies_under(folder: Path, dialect: Dialect | None, outline: Outline) -> list[ReplyLine]:
    """Return the replies in a folder's resource files, as `replies_in` does for one file."""
    resources = resources_under(folder, outline)
    with located(str(folder)):
        return _short_enough(_resource_replies(resources, dialect, outline), outline)


def _short_enough(found: Iterable[ReplyLine], outline: Outline) -> list[ReplyLine]:
    replies = []
    for reply in found:
        if max(map(len, reply.texts.values())) > LONGEST_REPLY:
            outline.left_out.append(
                reply.left_out(tr("it has over {most} characters.", most=LONGEST_REPLY))
            )
        else:
            replies.append(reply)
    return replies


def _resource_replies(
    resources: Sequence[Resource], dialect: Dialect | None, outline: Outline
) -> Iterator[ReplyLine]:
    for name, own, entry, resource in chosen_entries(resources, dialect, outline):
        texts, is_template = {needed(own): entry.text.strip()}, resource.format != "json"
        reply = ReplyLine(entry.line, texts, name, entry.conditions, is_template, resource.file)
        if entry.fault or not (HAN.search(entry.text) or has_placeholder(entry.text)):
            outline.left_out.append(reply.left_out(entry.fault or tr("it is not in Chinese.")))
        else:
            yield reply


def log_lines(
    replies: Sequence[ReplyLine], dialect: Dialect | None
) -> tuple[dict[int, str], Dialect]:
    """Return a log's replies by line, and their dialect: the one given, or else the file's own."""
    own = {each for reply in replies for each in reply.texts}
    dialect = needed(dialect or (own.pop() if len(own) == 1 else None))
    said = [reply for reply in replies if dialect in reply.texts]
    lines = {reply.line: reply.texts[dialect] for reply in said}
    if len(lines) < len(said):  # JSON may have many on a line, so their positions stand for it.
        lines = {number: reply.texts[dialect] for number, reply in enumerate(said, start=1)}
    if not lines:
        raise HuiyinError.tr("the file has no replies in {dialect}.", dialect=dialect.title)
    return lines, dialect


def needed(dialect: Dialect | None) -> Dialect:
    if not dialect:
        raise HuiyinError.tr("the file's dialect is not clear. Give --lang cmn or --lang yue.")
    return dialect


def _table_rows(
    table: Table, columns: Mapping[Dialect, str], outline: Outline
) -> Iterator[ReplyLine]:
    filled: set[int] = set()
    for row in table.rows:
        try:
            fields = table.fields(row)
            filled.update(at for at, cell in enumerate(row.cells) if cell)
            if not (texts := {d: fields[name] for d, name in columns.items() if name in fields}):
                raise HuiyinError.tr("the row has no reply.")
        except HuiyinError as error:
            outline.left_out.append(LeftOut(row.line, table.delimiter.join(row.cells), str(error)))
        else:
            yield ReplyLine(row.line, texts, "_".join(fields.get("rule", "").split()))
    read, headers = ("rule", *columns.values()), {at: table.header[at] for at in sorted(filled)}
    _name_ignored(
        [f"{at + 1} ({quoted(n)})" for at, n in headers.items() if n not in read], outline
    )


def _name_ignored(columns: Sequence[str], outline: Outline) -> None:
    if columns:
        outline.guesses.append(tr("These columns are not read: {names}.", names=listed(columns)))


def _named_lines(file: TableFile, path: Path, outline: Outline) -> Iterator[tuple[int, str, str]]:
    """Yield the number, any name and the text of each line, in a file that has no header."""
    if not isinstance(file, str) or path.suffix.lower() == ".csv":
        yield from _bare_rows(file, outline)
        return
    numbered = enumerate(map(str.strip, file.split("\n")), start=1)
    lines = {number: text for number, text in numbered if text and not _COMMENT.match(text)}
    if _is_json(file):
        yield from _json_lines(file, lines, outline)
        return
    sample = list(islice(filter(HAN.search, lines.values()), _MOST_SAMPLED))
    prefixes = [found[0] for text in sample if (found := _LOGGED.match(text))]
    if len(prefixes) > _LEAST_SHARE * len(sample):
        outline.guesses.append(
            tr("A prefix such as {prefix} is not part of a reply.", prefix=quoted(prefixes[0]))
        )
        lines = {
            n: text[p.end() :] if (p := _LOGGED.match(text)) else text for n, text in lines.items()
        }
    yield from ((number, *named) for number, named in named_lines(lines, outline).items())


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
        outline.guesses.append(tr("Column {column} holds the replies.", column=column + 1))
    # In a log, a first column of Chinese words is more likely to hold callers than rules.
    has_slots = any(has_placeholder(cell) for cells in sample for cell in cells[column:][:1])
    is_name = re.compile(r"[^\W\d][-\w.]*" if has_slots else r"[A-Za-z_][-\w.]*").fullmatch
    ignored: set[int] = set()
    for line, cells, _ in rows:
        name = cells[0] if column and is_name(cells[0]) else ""
        ignored.update(at for at, cell in enumerate(cells) if cell and (at or not name))
        yield line, name, "".join(cells[column : column + 1])
    _name_ignored([str(at + 1) for at in sorted(ignored - {column})], outline)


def _is_json(file: TableFile) -> bool:
    return isinstance(file, str) and bool(re.match(r'\s*(?:\[\s*)?\{\s*"|\s*\[\s*"', file))


def _json_lines(
    file: str, lines: Mapping[int, str], outline: Outline
) -> Iterator[tuple[int, str, str]]:
    """Yield the replies in JSON Lines or in an array, where a position stands for a line."""
    whole = _json(file)
    if isinstance(whole, list | dict):
        entries = dict(enumerate(whole if isinstance(whole, list) else [whole], start=1))
    else:
        entries = {number: _json(text) for number, text in lines.items()}
    for number, entry in entries.items():
        fields = entry if isinstance(entry, dict) else {"text": entry}
        if text := next((v for key in TEXT_KEYS if isinstance(v := fields.get(key), str)), ""):
            yield number, str(fields.get("rule", "")), text
        else:
            written = lines[number] if whole is None else str(entry)
            reason = tr('it is not JSON with a reply under a key such as "text".')
            outline.left_out.append(LeftOut(number, written[:LONGEST_REPLY], reason))


def _json(text: str) -> object:
    with suppress(ValueError, RecursionError):
        return json.loads(text)
    return None
