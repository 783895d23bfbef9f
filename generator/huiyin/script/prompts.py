"""The script file: a table of `id`, `text`, `syllables`, `phrases`, `speaker` and `speak`."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from huiyin.errors import HuiyinError, located, quoted
from huiyin.files.access import checked_file_name, updating
from huiyin.files.tables import find_table, read_table_file, write_records
from huiyin.language import DIALECTS, Dialect, dialect_named
from huiyin.language.prompt import Prompt
from huiyin.language.utterance import EDGE, Utterance
from huiyin.language.words import ENGLISH, ForeignPhrase
from huiyin.messages import tr
from huiyin.values.scalars import parse_choice, parse_size

_COLUMNS = ("id", "text", "syllables", "phrases", "speaker", "speak")


def prompt_for(name: str, sentence: Utterance) -> Prompt:
    lengths = [0]
    for unit in sentence.units:
        lengths[-1] += len(unit.syllables)
        if unit.right == EDGE:
            lengths.append(0)
    return Prompt(name, sentence.text, tuple(sentence.syllables), tuple(lengths[:-1]))


def in_own_dialect(prompt: Prompt) -> tuple[Prompt, Dialect] | None:
    """Return a prompt in the other dialect as an ordinary one of that dialect, or else `None`."""
    if not prompt.foreign or prompt.foreign.language == ENGLISH:
        return None
    dialect = dialect_named(prompt.foreign.language)
    syllables = dialect.syllables(prompt.foreign.reading)
    return replace(prompt, syllables=syllables, foreign=None), dialect


def language_name(prompt: Prompt) -> str:
    """Return the name of a prompt's language, or "" if that is the voice's dialect."""
    if own := in_own_dialect(prompt):
        return str(own[1].title)
    return tr("English") if prompt.foreign else ""


def write_prompts(
    prompts: Collection[Prompt], path: Path, new_notes: Mapping[str, dict[str, str]] | None = None
) -> None:
    """Write a script file. If one exists, its extra columns are kept, with `new_notes` added."""
    notes = read_notes(path)
    for id, cells in (new_notes or {}).items():
        notes[id] = notes.get(id, {}) | cells

    def record(prompt: Prompt) -> dict[str, str]:
        syllables, phrases = (
            " ".join(map(str, each)) for each in (prompt.syllables, prompt.phrases)
        )
        _, language, reading = prompt.foreign or ("", "", syllables)
        cells = prompt.id, prompt.text, reading, phrases, prompt.speaker, language
        return dict(zip(_COLUMNS, cells, strict=True))

    records = list(map(record, prompts))
    columns = [n for n in _COLUMNS if n in _COLUMNS[:4] or any(each[n] for each in records)]
    rows = [{n: each[n] for n in columns} | notes.get(each["id"], {}) for each in records]
    write_records(path, columns, rows, tabs=path.suffix.lower() != ".csv")


def read_notes(path: Path) -> dict[str, dict[str, str]]:
    """Return the cells of a script's extra columns by id, as far as the file can be read."""
    notes = {}
    with suppress(HuiyinError), updating(path):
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
    if (language := row.get("speak", dialect.code)) != dialect.code:
        parse_choice("speak", language, ENGLISH, *(each.code for each in DIALECTS))
        reading = "" if language == ENGLISH else row.get("syllables", "")
        foreign = ForeignPhrase(text, language, reading)
        prompt = Prompt(name, text, (), (), row.get("speaker", ""), foreign)
        in_own_dialect(prompt)  # This checks the reading.
        return prompt
    phrases = (parse_size("phrases", size, 1, 9999) for size in row.get("phrases", "").split())
    syllables = dialect.syllables(row.get("syllables", ""))
    return Prompt(name, text, syllables, tuple(phrases), row.get("speaker", ""))
