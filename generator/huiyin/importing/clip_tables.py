"""Tables that say what each sound file holds."""

import re
from collections.abc import Iterator
from pathlib import PurePosixPath

from huiyin.audio.decoders import SOUND_EXTENSIONS
from huiyin.errors import HuiyinError, listed, located
from huiyin.files.tables import TableFile, find_table, read_table_file, rows_of
from huiyin.importing.names import folded
from huiyin.importing.sources import SourceFile, SourceFiles
from huiyin.messages import tr, tr_later

_FILE_HEADERS = (
    "filename 文件 文件名 檔案 檔名 檔案名稱 音频 音頻 clip path wav audio sound id name 编号 編號"
)
_TEXT_HEADERS = (
    "words word transcript prompt 文本 文字 内容 內容 话术 話術 台词 台詞 文案 读音 讀音"
)
_LINE = re.compile(r"([^\s:：=|]+)\s*[\s:：=|]\s*(.+)")
"""Matches a line such as Asterisk's `digits/20: 二十`."""


def listed_texts(files: SourceFiles, notes: list[str]) -> dict[SourceFile, tuple[str, str]]:
    """Return the text and the syllables that the tables give each sound. The syllables may be "".

    A fault in a table that the user named is an error. A table that was only found in a folder may
    be about something else, so it is skipped, and any fault in reading it is added to `notes`.
    """
    by_name: dict[tuple[str, ...], list[SourceFile]] = {}
    for sound in files.sounds:
        parts = _parts(sound.name)
        for start in range(len(parts)):
            by_name.setdefault(parts[start:], []).append(sound)
    texts: dict[SourceFile, tuple[str, str]] = {}
    for table, is_named in sorted(files.tables.items(), key=lambda each: each[1]):
        try:
            file = read_table_file(table.path)
            with located(table.name):
                rows = [row for row in _rows(file) if row[1]]
        except HuiyinError as error:
            if is_named:
                raise
            notes.append(
                tr(
                    "a table is not used: {error}",
                    error=str(error).replace(str(table.path), table.name),
                )
            )
            continue
        sounds = [_sound_named(name, table, by_name) for name, *_ in rows]
        texts.update((sound, row[1:]) for sound, row in zip(sounds, rows, strict=True) if sound)
        if is_named and not any(sounds):
            advice = tr(" For Audacity's labels, use --cuts.") * (table.inner.suffix == ".txt")
            raise HuiyinError.tr(
                "{table}: no row has a sound file's name and its text.{advice}",
                table=table.name,
                advice=advice,
            )
        if is_named and (unknown := [row[0] for s, row in zip(sounds, rows, strict=True) if not s]):
            notes.append(
                tr(
                    "{table}: these name no sound file, or several: {names}",
                    table=table.name,
                    names=listed(unknown),
                )
            )
    return texts


def _sound_named(
    name: str, table: SourceFile, by_name: dict[tuple[str, ...], list[SourceFile]]
) -> SourceFile | None:
    """Return the one sound that a table's row names, or `None` if none or several fit.

    The name is tried as a path from the table's folder, then as the end of a path, and then without
    its folders.
    """
    parts = _parts(name)
    keys = (_parts(table.name)[:-1] + parts, parts, parts[-1:])
    return next((found[0] for key in keys if len(found := by_name.get(key, [])) == 1), None)


def _parts(name: str) -> tuple[str, ...]:
    """Return a path's parts in a form for comparing, with no extension.

    Leading zeros are dropped too, since a spreadsheet drops them.

    >>> _parts("Digits/007.WAV")
    ('digits', '7')
    """
    path = PurePosixPath(folded(name).replace("\\", "/"))
    if not path.name:
        return ()
    stem = path.stem if path.suffix in SOUND_EXTENSIONS else path.name
    return (*path.parent.parts, re.sub(r"^0+(?=\d+$)", "", stem))


def _rows(file: TableFile) -> Iterator[tuple[str, str, str]]:
    """Yield each row's file, text and syllables. With no header, they are the first two columns."""
    headers = {"file": _FILE_HEADERS, "text": _TEXT_HEADERS}
    columns = ("file", "text", "syllables")
    if table := find_table(
        file, columns, needed=columns[:2], other_headers=headers, is_lenient=True
    ):
        for row in table.rows:
            with located(tr_later("line {line}", line=row.line)):
                fields = table.fields(row)
            yield fields.get("file", ""), fields.get("text", ""), fields.get("syllables", "")
    elif isinstance(file, str) and not re.search(r"(?m)^[^\s:：=|]+[\t,]", file):
        lines = filter(None, (_LINE.fullmatch(line.strip()) for line in file.splitlines()))
        yield from ((line[1], line[2], "") for line in lines)
    else:
        yield from ((row.cells[0], row.cells[1], "") for row in rows_of(file) if len(row.cells) > 1)
