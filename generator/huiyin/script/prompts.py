"""The script file: a table of `id`, `text`, `syllables`, `phrases` and `speaker`."""

import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise
from pathlib import Path

from huiyin.errors import HuiyinError, located, quoted
from huiyin.files import file_name, read_text
from huiyin.language import Dialect
from huiyin.language.characters import HAN, LONG_MARKS, SHORT_MARKS
from huiyin.language.syllable import Syllable
from huiyin.language.utterance import EDGE, Unit, Utterance, Variant
from huiyin.tables import find_table, write_records
from huiyin.values.scalars import parse_size

_COLUMNS = ("id", "text", "syllables", "phrases", "speaker")


@dataclass(frozen=True)
class Prompt:
    id: str
    """The name of its recording, without an ending."""
    text: str
    syllables: tuple[Syllable, ...]
    """In their spoken tones. Empty if the script doesn't give them."""
    phrases: tuple[int, ...] = ()
    """How many syllables there are from each pause to the next, if the script says."""
    speaker: str = ""

    def variants(self) -> list[Variant]:
        """Return its phrases, each between pauses."""
        stops = accumulate(self.phrase_lengths(len(self.syllables)), initial=0)
        phrases = (self.syllables[start:stop] for start, stop in pairwise(stops))
        return [Variant(Unit(phrase, EDGE, EDGE), EDGE, EDGE) for phrase in phrases]

    def phrase_lengths(self, syllables: int) -> tuple[int, ...]:
        """Divide a reading of so many syllables at the prompt's pauses, if it fits the prompt."""
        texts = re.split(f"[{SHORT_MARKS}{LONG_MARKS}]", self.text)
        by_character = [len(HAN.findall(text)) for text in texts]
        with_erhua = [len(HAN.findall(re.sub("(?<=.)[儿兒]", "", text))) for text in texts]
        for lengths in (self.phrases, by_character, with_erhua):
            if sum(lengths) == syllables:
                return tuple(filter(None, lengths))
        return (syllables,)


def prompt_for(name: str, sentence: Utterance) -> Prompt:
    lengths = [0]
    for unit in sentence.units:
        lengths[-1] += len(unit.syllables)
        if unit.right == EDGE:
            lengths.append(0)
    return Prompt(name, sentence.text, tuple(sentence.syllables), tuple(lengths[:-1]))


def write_prompts(prompts: Collection[Prompt], path: Path) -> None:
    """Any further columns of the script that is there, such as notes, stay with their ids."""
    columns = _COLUMNS if any(prompt.speaker for prompt in prompts) else _COLUMNS[:-1]
    notes = {}
    with suppress(HuiyinError):
        for _, row in _rows(path) if path.is_file() else ():
            notes[row.get("id")] = {key: row[key] for key in row if key and key not in _COLUMNS}

    def record(prompt: Prompt) -> dict[str, str]:
        lists = (" ".join(map(str, items)) for items in (prompt.syllables, prompt.phrases))
        cells = zip(columns, (prompt.id, prompt.text, *lists, prompt.speaker), strict=False)
        return dict(cells) | notes.get(prompt.id, {})

    write_records(path, columns, list(map(record, prompts)), tabs=path.suffix.lower() != ".csv")


def read_prompts(path: Path, dialect: Dialect) -> list[Prompt]:
    prompts: dict[str, Prompt] = {}
    for line, row in _rows(path):
        with located(f"{path}:{line}"):
            prompt = _prompt(row, dialect)
            if prompts.setdefault(prompt.id.casefold(), prompt) is not prompt:
                raise HuiyinError(f"the id {quoted(prompt.id)} is used twice.")
    if not prompts:
        raise HuiyinError(f"{path}: the script has no prompts.")
    padded = {id: name for id, name in _padded_names(path.parent).items() if name not in prompts}
    return [replace(each, id=padded.get(each.id, each.id)) for each in prompts.values()]


def _rows(path: Path) -> Iterator[tuple[int, dict[str, str]]]:
    text = read_text(path)
    with located(str(path)):
        if not (table := find_table(text, _COLUMNS, needed=_COLUMNS[:2], is_lenient=True)):
            raise HuiyinError("the script has no header with the columns id and text.")
    for row in table.rows:
        # Only a comma is also in texts. After a tab, a further cell is somebody's note.
        cells = row.cells[: len(table.header)] if table.delimiter == "\t" else row.cells
        with located(f"{path}:{row.line}"):
            fields = table.fields(row._replace(cells=cells))
        yield row.line, fields


def _padded_names(folder: Path) -> dict[str, str]:
    """Return the files' names such as 0012, by the id 12 that a spreadsheet makes of them."""
    alike: dict[str, set[str]] = {}
    with suppress(OSError):
        for name in (path.stem for path in folder.iterdir() if path.stem.isdecimal()):
            alike.setdefault(name.lstrip("0") or "0", set()).add(name)
    return {id: names.pop() for id, names in alike.items() if len(names) == 1}


def _prompt(row: dict[str, str], dialect: Dialect) -> Prompt:
    name, text = file_name(row.get("id", "")), row.get("text", "")
    if not text:
        raise HuiyinError(f"prompt {quoted(name)} has no text.")
    phrases = (parse_size("phrases", size, 1, 9999) for size in row.get("phrases", "").split())
    syllables = dialect.syllables(row.get("syllables", ""))
    return Prompt(name, text, syllables, tuple(phrases), row.get("speaker", ""))
