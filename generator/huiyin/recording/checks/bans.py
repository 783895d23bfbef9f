"""Syllables that a person has ruled out of the bank: a folder's `bans.csv`."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from huiyin.errors import HuiyinError
from huiyin.recording.takes import Fault, Recording
from huiyin.tables import read_records, write_records

BANS_NAME = "bans.csv"


class Ban(NamedTuple):
    id: str
    start: float
    stop: float
    """In seconds. A syllable is banned if its middle lies between, so its edges may move."""
    sound: str
    """The digest of the take, so that a ban lapses when the prompt is recorded again."""


def read_bans(folder: Path) -> list[Ban]:
    path, bans = folder / BANS_NAME, []
    for line, row in (read_records(path, Ban._fields) if path.exists() else {}).items():
        try:
            start, stop = (float(row[name].replace(",", ".")) for name in ("start", "stop"))
        except ValueError:
            raise HuiyinError(f"{path}:{line}: start and stop must be seconds.") from None
        bans.append(Ban(row["id"], start, stop, row["sound"]))
    return bans


def write_bans(folder: Path, bans: Sequence[Ban]) -> None:
    write_records(folder / BANS_NAME, Ban._fields, [ban._asdict() for ban in bans])


def banned(recording: Recording, bans: Sequence[Ban]) -> Iterator[Fault]:
    middles = [(each.start + each.stop) / 2 / recording.measures.rate for each in recording.labels]
    for _, start, stop, sound in bans:
        inside = [n for n, middle in enumerate(middles) if start <= middle <= stop]
        if inside and sound == recording.digest:
            why = f"what is said from {start:.2f} to {stop:.2f} s is banned."
            yield Fault("banned", why, range(inside[0], inside[-1] + 1), flags=False)
