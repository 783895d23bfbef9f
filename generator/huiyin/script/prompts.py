"""The script file: a table of `id`, `text`, `syllables`, `phrases` and `speaker`."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from huiyin.errors import HuiyinError, located, quoted
from huiyin.files.access import checked_file_name
from huiyin.files.tables import find_table, read_table_file, write_records
from huiyin.language import Dialect
from huiyin.language.prompt import Prompt
from huiyin.language.utterance import EDGE, Utterance
from huiyin.values.scalars import parse_size

_COLUMNS = ("id", "text", "syllables", "phrases", "speaker")


def prompt_for(name: str, sentence: Utterance) -> Prompt:
    lengths = [0]
    for unit in sentence.units:
        lengths[-1] += len(unit.syllables)
        if unit.right == EDGE:
            lengths.append(0)
    return Prompt(name, sentence.text, tuple(sentence.syllables), tuple(lengths[:-1]))


def write_prompts(
    prompts: Collection[Prompt], path: Path, new_notes: Mapping[str, dict[str, str]] | None = None
) -> None:
    """Write a script file. If one exists, its extra columns are kept, with `new_notes` added."""
    columns = _COLUMNS if any(prompt.speaker for prompt in prompts) else _COLUMNS[:-1]
    notes = read_notes(path)
    for id, cells in (new_notes or {}).items():
        notes[id] = notes.get(id, {}) | cells

    def record(prompt: Prompt) -> dict[str, str]:
        lists = (" ".join(map(str, items)) for items in (prompt.syllables, prompt.phrases))
        cells = zip(columns, (prompt.id, prompt.text, *lists, prompt.speaker), strict=False)
        return dict(cells) | notes.get(prompt.id, {})

    write_records(path, columns, list(map(record, prompts)), tabs=path.suffix.lower() != ".csv")


def read_notes(path: Path) -> dict[str, dict[str, str]]:
    """Return the cells of a script's extra columns by id, as far as the file can be read."""
    notes = {}
    with suppress(HuiyinError):
        for _, row in _rows(path) if path.is_file() else ():
            notes[row.get("id", "")] = {key: row[key] for key in row if key and key not in _COLUMNS}
    return notes


def read_prompts(path: Path, dialect: Dialect) -> list[Prompt]:
    return list(prompts_by_line(path, dialect).values())


def prompts_by_line(path: Path, dialect: Dialect) -> dict[int, Prompt]:
    """Read a script file. An id that lost its leading zeros gets them back from its recording."""
    prompts: dict[int, Prompt] = {}
    ids: set[str] = set()
    for line, row in _rows(path):
        with located(f"{path}:{line}"):
            prompt = prompts[line] = _prompt(row, dialect)
            if prompt.id.casefold() in ids:
                raise HuiyinError.tr("the id {id} is used twice.", id=quoted(prompt.id))
            ids.add(prompt.id.casefold())
    if not prompts:
        raise HuiyinError.tr("{path}: the script has no prompts.", path=path)
    padded = {id: name for id, name in _padded_names(path.parent).items() if name not in ids}
    return {line: replace(each, id=padded.get(each.id, each.id)) for line, each in prompts.items()}


def _rows(path: Path) -> Iterator[tuple[int, dict[str, str]]]:
    """Yield the line number and the non-empty cells of each row of a script file."""
    file = read_table_file(path)
    with located(str(path)):
        if not (table := find_table(file, _COLUMNS, needed=_COLUMNS[:2], is_lenient=True)):
            raise HuiyinError.tr("the script has no header with the columns id and text.")
    for row in table.rows:
        # An extra cell after a comma may be the rest of the text, so it is an error.
        # After a tab it can only be a note, so it is dropped.
        cells = row.cells[: len(table.header)] if table.delimiter == "\t" else row.cells
        with located(f"{path}:{row.line}"):
            fields = table.fields(row._replace(cells=cells))
        yield row.line, fields


def _padded_names(folder: Path) -> dict[str, str]:
    """Map ids such as 12 to the folder's file names such as 0012, where only one name fits.

    A spreadsheet drops the leading zeros of an id.
    """
    names_by_id: dict[str, set[str]] = {}
    with suppress(OSError):
        for name in (path.stem for path in folder.iterdir() if path.stem.isdecimal()):
            names_by_id.setdefault(name.lstrip("0") or "0", set()).add(name)
    return {id: names.pop() for id, names in names_by_id.items() if len(names) == 1}


def _prompt(row: dict[str, str], dialect: Dialect) -> Prompt:
    name, text = checked_file_name(row.get("id", "")), row.get("text", "")
    if not text:
        raise HuiyinError.tr("prompt {name} has no text.", name=quoted(name))
    phrases = (parse_size("phrases", size, 1, 9999) for size in row.get("phrases", "").split())
    syllables = dialect.syllables(row.get("syllables", ""))
    return Prompt(name, text, syllables, tuple(phrases), row.get("speaker", ""))
