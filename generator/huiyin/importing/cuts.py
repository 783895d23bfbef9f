"""An import's cuts as a TextGrid or as Audacity's labels, for a person to check and correct."""

import math
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from huiyin.errors import HuiyinError, located, quoted, suggest
from huiyin.files.access import read_text, replacing, set_aside
from huiyin.importing.names import ScriptNames
from huiyin.importing.readings import FoundReading
from huiyin.importing.sources import SourceFile
from huiyin.language import Dialect
from huiyin.language.characters import half_width
from huiyin.language.prompt import Prompt
from huiyin.messages import tr_later
from huiyin.recording.aligner.inputs import check_length
from huiyin.recording.labels.textgrids import Interval, read_grid, write_grid

_TIER = "prompts"
_UNUSED = "?"
"""A label that starts with this is not imported."""
_TEXTGRID, _AUDACITY = ".textgrid", ".txt"
_SHORTEST_SECONDS = 0.05


def cuts_paths(path: Path, sounds: Sequence[SourceFile]) -> dict[SourceFile, Path]:
    """Return the file of cuts for each sound.

    For a single sound, that is `path`. For several, `cuts.txt` becomes `cuts-NAME.txt` for each.
    """
    if path.suffix.lower() not in (_TEXTGRID, _AUDACITY):
        raise HuiyinError.tr(
            "{path}: cuts are a .TextGrid for Praat, or a .txt for Audacity.", path=path
        )
    if len(sounds) == 1:
        return {sounds[0]: path}
    paths: dict[Path, SourceFile] = {}
    for sound in sounds:
        name = re.sub(r"[^\w.-]+", "-", str(sound.inner.with_suffix("")))
        if (other := paths.setdefault(path.with_stem(f"{path.stem}-{name}"), sound)) != sound:
            raise HuiyinError.tr(
                "{sound} and {other} would share a file of cuts.",
                sound=sound.name,
                other=other.name,
            )
    return {sound: path for path, sound in paths.items()}


def write_cuts(
    path: Path, used: Sequence[FoundReading], found: Sequence[FoundReading], seconds: float
) -> None:
    """Write all the readings that were found in one recording. An older file is kept as .old."""
    texts = {each.start: f"{each.prompt.id} {each.prompt.text}" for each in used}
    intervals: list[Interval] = []
    for reading in found:
        fault = reading.doubt or reading.flaw
        why = fault.in_english() if fault else "another reading is used."
        text = texts.get(reading.start, f"{_UNUSED}{reading.prompt.id} ({why})")
        start = max(reading.start, intervals[-1].stop if intervals else 0)
        if start < reading.stop:
            intervals.append(Interval(start, reading.stop, " ".join(text.split())))
    set_aside(path)
    if path.suffix.lower() == _TEXTGRID:
        write_grid(path, {_TIER: intervals}, seconds)
    else:
        with replacing(path) as file:
            lines = (f"{start:.6f}\t{stop:.6f}\t{text}\n" for start, stop, text in intervals)
            file.write("".join(lines).encode(errors="replace"))


def read_cuts(
    path: Path, source: SourceFile, seconds: float, prompts: Sequence[Prompt], dialect: Dialect
) -> Iterator[FoundReading]:
    """Yield the readings that a file marks in a recording, which lasts `seconds`.

    A label starts with a prompt's id, or else is its row number or its text.
    """
    names = ScriptNames(prompts, dialect)
    for start, stop, label in sorted(_intervals(path)):
        if not (label := label.strip()) or label.startswith((_UNUSED, "？")):
            continue
        with located(tr_later("{path}: at {start:.2f} s", path=path, start=start)):
            if start < 0 or start + _SHORTEST_SECONDS > seconds or stop > seconds + 1:
                raise HuiyinError.tr(
                    "{source} lasts only {seconds:.2f} s.", source=source.name, seconds=seconds
                )
            if stop - start < _SHORTEST_SECONDS:
                raise HuiyinError.tr("the label is a point. Give it the length of the reading.")
            check_length(stop - start)
            yield FoundReading(
                _prompt_for(label, prompts, names), source, start, min(stop, seconds)
            )


def _prompt_for(label: str, prompts: Sequence[Prompt], names: ScriptNames) -> Prompt:
    first = label.split()[0]
    hints = (names.of(first), names.of(label))
    for named, is_explicit in hints:
        if len({prompt.text for prompt in named}) == 1 and (is_explicit or label.isdecimal()):
            return min(named, key=prompts.index)
    nearest = suggest(first, (prompt.id for prompt in prompts))
    raise HuiyinError.tr(
        "{label} is no prompt's id, row or text. "
        '{nearest} Put "{unused}" before a label that is only a note.',
        label=quoted(label),
        nearest=nearest,
        unused=_UNUSED,
    )


def _intervals(path: Path) -> Sequence[Interval]:
    if path.suffix.lower() == _TEXTGRID:
        tiers = read_grid(path).tiers
        if _TIER not in tiers and len(tiers) != 1:
            raise HuiyinError.tr(
                '{path}: there is no interval tier named "{tier}".', path=path, tier=_TIER
            )
        return tiers.get(_TIER, next(iter(tiers.values())))
    intervals = []
    for number, line in enumerate(read_text(path).splitlines(), start=1):
        if line.strip() and not line.startswith("\\"):  # Such a line is a label's frequencies.
            cells = half_width(line).split("\t" if "\t" in line else None, maxsplit=2)
            *times, label = (cell.strip().strip('"') for cell in [*cells, "", ""][:3])
            try:
                start, stop = (float(time.replace(",", ".")) for time in times)
            except ValueError:
                start = stop = math.nan
            if not math.isfinite(start + stop):
                raise HuiyinError.tr(
                    "{path}:{line}: a line must be a start, an end and a label.",
                    path=path,
                    line=number,
                )
            intervals.append(Interval(start, stop, label))
    return intervals
