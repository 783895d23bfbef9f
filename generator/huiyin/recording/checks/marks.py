"""What a person has decided about syllables: `bans.csv` and `confirmed.csv` in a folder.

A ban keeps a syllable out of the bank. A confirmation says that the person listened to a numeral,
and that it is right.
"""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from huiyin.errors import HuiyinError
from huiyin.files.tables import read_records, write_records
from huiyin.messages import tr_later
from huiyin.recording.takes import Fault, Recording

BANS_NAME, CONFIRMED_NAME = "bans.csv", "confirmed.csv"


class Mark(NamedTuple):
    """A span of one take. The fields are the columns of its file."""

    id: str
    """The id of the take's prompt."""
    start: float
    stop: float
    """The span, in seconds. It covers each syllable whose midpoint is inside, so cuts may move."""
    sound: str
    """The digest of the sound file, so that the mark ends when the prompt is recorded again."""
    syllable: str = ""
    """The syllable that was confirmed, so that a new spelling ends the mark. A ban has none."""

    def labels_in(self, recording: Recording) -> list[int]:
        """Return the indexes of the labels that the mark covers."""
        if self.sound != recording.digest:
            return []
        middles = ((each.start + each.stop) / 2 for each in recording.labels)
        rate = recording.measures.rate
        return [n for n, middle in enumerate(middles) if self.start <= middle / rate <= self.stop]


_COLUMNS = {BANS_NAME: Mark._fields[:-1], CONFIRMED_NAME: Mark._fields}


def read_marks(path: Path) -> list[Mark]:
    """Return the marks in either file, which need not exist."""
    marks = []
    for line, row in (read_records(path, _COLUMNS[path.name]) if path.exists() else {}).items():
        try:
            start, stop = (float(row[name].replace(",", ".")) for name in ("start", "stop"))
        except ValueError:
            raise HuiyinError.tr(
                "{path}:{line}: start and stop must be times in seconds.", path=path, line=line
            ) from None
        marks.append(Mark(row["id"], start, stop, row["sound"], row.get("syllable", "")))
    return marks


def write_marks(path: Path, marks: Iterable[Mark]) -> None:
    columns = _COLUMNS[path.name]
    write_records(path, columns, [dict(zip(columns, mark, strict=False)) for mark in marks])


def banned(recording: Recording, bans: Sequence[Mark]) -> Iterator[Fault]:
    """Yield a fault for each ban that covers syllables of this recording."""
    for ban in bans:
        if inside := ban.labels_in(recording):
            why = tr_later(
                "the speech from {start:.2f} to {stop:.2f} s is banned.",
                start=ban.start,
                stop=ban.stop,
            )
            yield Fault("banned", why, range(inside[0], inside[-1] + 1), flags=False)


def confirmed(recording: Recording, confirmations: Sequence[Mark]) -> set[int]:
    """Return the indexes of the labels that a person has confirmed."""
    return {
        label
        for mark in confirmations
        for label in mark.labels_in(recording)
        if str(recording.labels[label].syllable) == mark.syllable
    }
