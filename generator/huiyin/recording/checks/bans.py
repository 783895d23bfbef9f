"""A folder's `bans.csv`, which lists the syllables that a person has excluded from the bank."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from huiyin.errors import HuiyinError
from huiyin.recording.takes import Fault, Recording
from huiyin.tables import read_records, write_records

BANS_NAME = "bans.csv"


class Ban(NamedTuple):
    """A span of one take that must stay out of the bank. The fields are the file's columns."""

    id: str
    """The id of the take's prompt."""
    start: float
    stop: float
    """The span, in seconds. It bans each syllable whose midpoint is inside, so cuts may move."""
    sound: str
    """The digest of the sound file, so that the ban ends when the prompt is recorded again."""


def read_bans(folder: Path) -> list[Ban]:
    path, bans = folder / BANS_NAME, []
    for line, row in (read_records(path, Ban._fields) if path.exists() else {}).items():
        try:
            start, stop = (float(row[name].replace(",", ".")) for name in ("start", "stop"))
        except ValueError:
            raise HuiyinError(f"{path}:{line}: start and stop must be times in seconds.") from None
        bans.append(Ban(row["id"], start, stop, row["sound"]))
    return bans


def write_bans(folder: Path, bans: Sequence[Ban]) -> None:
    write_records(folder / BANS_NAME, Ban._fields, [ban._asdict() for ban in bans])


def banned(recording: Recording, bans: Sequence[Ban]) -> Iterator[Fault]:
    """Yield a fault for each ban that covers syllables of this recording."""
    middles = [(each.start + each.stop) / 2 / recording.measures.rate for each in recording.labels]
    for ban in bans:
        inside = [n for n, middle in enumerate(middles) if ban.start <= middle <= ban.stop]
        if inside and ban.sound == recording.digest:
            why = f"the speech from {ban.start:.2f} to {ban.stop:.2f} s is banned."
            yield Fault("banned", why, range(inside[0], inside[-1] + 1), flags=False)
