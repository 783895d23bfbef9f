"""The script file: UTF-8 TSV with the columns `id`, `text` and `syllables`."""

import csv
import io
import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from huiyin.errors import HuiyinError, located, quoted
from huiyin.files import read_text, replacing
from huiyin.language import Dialect
from huiyin.language.syllable import Syllable

FOLDER_SCRIPT = "prompts.tsv"
"""The script's name inside a folder of recordings."""

_ID = re.compile(r'[^\x00-\x1f/\\:*?"<>|.][^\x00-\x1f/\\:*?"<>|]{0,59}')


@dataclass(frozen=True)
class Prompt:
    id: str
    """The name of its recording, without an ending."""
    text: str
    syllables: tuple[Syllable, ...]
    """In their spoken tones. Empty if the script doesn't give them."""


def write_prompts(prompts: Iterable[Prompt], path: Path) -> None:
    table = io.StringIO()
    writer = csv.writer(table, dialect="excel-tab", lineterminator="\n")
    writer.writerow(["id", "text", "syllables"])
    writer.writerows([p.id, p.text, " ".join(map(str, p.syllables))] for p in prompts)
    with replacing(path) as file:
        file.write(table.getvalue().encode())


def read_prompts(path: Path, dialect: Dialect) -> list[Prompt]:
    prompts: dict[str, Prompt] = {}
    header: list[str] = []
    for number, line in enumerate(read_text(path).splitlines(), start=1):
        with located(f"{path}:{number}"):
            cells = _cells(line)
            if not any(cells):
                continue
            if not header:
                header = [cell.casefold() for cell in cells]
                if not {"id", "text"} <= set(header):
                    raise HuiyinError("the header needs the columns id and text, split by tabs.")
                continue
            prompt = _prompt(dict(zip(header, cells, strict=False)), dialect)
            if prompts.setdefault(prompt.id.casefold(), prompt) is not prompt:
                raise HuiyinError(f"the id {quoted(prompt.id)} is used twice.")
    if not prompts:
        raise HuiyinError(f"{path}: the script has no prompts.")
    return list(prompts.values())


def _cells(line: str) -> list[str]:
    """Split one line, so that a stray quotation mark can't swallow the prompts after it."""
    try:
        cells = next(csv.reader([line], dialect="excel-tab", strict=True))
    except csv.Error:
        cells = line.split("\t")
    return [cell.strip() for cell in cells]


def _prompt(row: dict[str, str], dialect: Dialect) -> Prompt:
    name, text = row.get("id", ""), row.get("text", "")
    if not _ID.fullmatch(name):
        raise HuiyinError(f"the id {quoted(name)} can't be the name of a file.")
    if not text:
        raise HuiyinError(f"prompt {quoted(name)} has no text.")
    return Prompt(name, text, dialect.syllables(row.get("syllables", "")))
