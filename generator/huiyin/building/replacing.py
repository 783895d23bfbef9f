"""Saving a new bank over an old one, which is neither lost nor replaced by one that says less."""

from contextlib import suppress
from pathlib import Path

from huiyin.errors import HuiyinError
from huiyin.files.access import name_for_old, read_bytes, replacing, updating
from huiyin.messages import tr
from huiyin.synthesis.gaps import Example
from huiyin.synthesis.losses import lost_replies, refusal_of
from huiyin.wavebank.bank import Wavebank
from huiyin.wavebank.storage import wavebank_bytes, wavebank_from_bytes


class LostRepliesError(HuiyinError):
    """A new bank can't say some replies that the one in its place can."""

    def __init__(self, path: Path, lost: list[Example]) -> None:
        super().__init__(
            tr(
                "{path} is not replaced: {cause} Record what it lacks, build to another file, "
                "or give --force.",
                path=path,
                cause=refusal_of(lost),
            )
        )
        self.lost = lost


def replace_bank(bank: Wavebank, path: Path, *, force: bool) -> Path | None:
    """Save a bank, and return where the file that it replaces is kept, if that was different."""
    with updating(path):
        old = read_bytes(path) if path.is_file() else b""
    if (new := wavebank_bytes(bank)) == old:
        path.touch()
        return None
    lost = []
    with suppress(HuiyinError):  # A file that is no bank has no replies to lose.
        lost = lost_replies(wavebank_from_bytes(old), bank) if old and not force else []
    if lost:
        raise LostRepliesError(path, lost)
    # The old file is copied and not renamed, so a server never finds the path empty.
    copy = name_for_old(path) if old else None
    for target, data in ((copy, old), (path, new)):
        if target:
            with replacing(target) as file:
                file.write(data)
    return copy
