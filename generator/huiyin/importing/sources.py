"""Finding the sound files and tables in the files, folders and ZIPs that a user names."""

import os
import re
import shutil
import zipfile
import zlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory
from typing import NamedTuple

from huiyin.audio.decoders import SOUND_EXTENSIONS, Block, decoded_blocks
from huiyin.errors import HuiyinError, reason_of
from huiyin.files.decoding import decode_text
from huiyin.importing.names import order_of
from huiyin.messages import tr, tr_later
from huiyin.progress import progress
from huiyin.recording.folder import EARLIER_NAME, TABLE_EXTENSIONS

MAX_FILES = 20_000
_MAX_UNPACKED_MEGABYTES = 4_000
_NAMES_ARE_UTF8 = 0x800
"""The flag that a ZIP's entry has if its name is UTF-8. Chinese Windows leaves it out."""


class SourceFile(NamedTuple):
    """One of the files to import from."""

    name: str
    """Its path as the user knows it. A file in a ZIP is `takes.zip/day1/5.wav`."""
    inner: PurePosixPath
    """Its path from the folder or ZIP that the user named, or else its bare name."""
    path: Path
    """Where it can be read."""

    def blocks(self) -> Iterator[Block]:
        return decoded_blocks(self.path, self.inner.suffix)


@dataclass(frozen=True)
class SourceFiles:
    """All that an import was given."""

    sounds: list[SourceFile] = field(default_factory=list)
    """The sound files, in the order in which they were most likely recorded."""
    tables: dict[SourceFile, bool] = field(default_factory=dict)
    """The files that may say what the sounds are, and whether the user named each itself."""
    skipped: dict[str, str] = field(default_factory=dict)
    """Why each other file that may have been meant is not used, by its name."""

    def add(self, files: Iterable[SourceFile]) -> None:
        """Add the contents of one folder or ZIP. Of a sound in several formats, add the best."""
        sounds: dict[PurePosixPath, list[SourceFile]] = {}
        for file in sorted(files, key=lambda file: order_of(file.inner)):
            if (extension := file.inner.suffix.lower()) in SOUND_EXTENSIONS:
                sounds.setdefault(file.inner.with_suffix(""), []).append(file)
            elif extension in TABLE_EXTENSIONS:
                self.tables.setdefault(file, False)
            elif extension in (".zip", ".rar", ".7z", ".raw", ".pcm", ".silk"):
                self.skipped[file.name] = tr(
                    "this kind of file is not read from a folder or a ZIP."
                )
        self.sounds.extend(min(formats, key=_preference) for formats in sounds.values())


@contextmanager
def source_files(
    paths: Sequence[Path], folder: Path, scratch_in: Path | None = None
) -> Iterator[SourceFiles]:
    """Find what `paths` hold, leaving out the earlier takes of `folder`.

    ZIPs are unpacked inside `scratch_in`, or else in the system's temporary folder.
    """
    found = SourceFiles()
    with TemporaryDirectory(prefix=".huiyin-", dir=scratch_in) as scratch:
        for number, path in enumerate(dict.fromkeys(paths)):
            file = SourceFile(str(path), PurePosixPath(path.name), path)
            if path.is_dir():
                found.add(_walked(path, (folder / EARLIER_NAME).resolve()))
            elif not path.is_file():
                raise HuiyinError.tr("{path}: there is no such file or folder.", path=path)
            elif path.suffix.lower() == ".zip":
                found.add(_unpacked(path, Path(scratch, str(number))))
            elif path.suffix.lower() == ".textgrid":
                raise HuiyinError.tr("{path}: give a file of cuts with --cuts.", path=path)
            elif path.suffix.lower() in TABLE_EXTENSIONS:
                found.tables[file] = True
            else:
                found.sounds.append(file)
        found.sounds[:] = {file.path.resolve(): file for file in found.sounds}.values()
        yield found


def _preference(file: SourceFile) -> int:
    return SOUND_EXTENSIONS.index(file.inner.suffix.lower())


def _is_hidden(name: str) -> bool:
    return name == "__MACOSX" or (name.startswith((".", "~$")) and name not in (".", ".."))


def _walked(top: Path, left_out: Path) -> Iterator[SourceFile]:
    count = 0
    for parent, folders, names in os.walk(top):
        folders[:] = (
            f for f in folders if not _is_hidden(f) and Path(parent, f).resolve() != left_out
        )
        if (count := count + len(names)) > MAX_FILES:
            raise HuiyinError.tr(
                "{path}: a folder to import can have at most {most:,} files.",
                path=top,
                most=MAX_FILES,
            )
        for path in (Path(parent, name) for name in names if not _is_hidden(name)):
            if path.is_file():
                yield SourceFile(str(path), PurePosixPath(*path.relative_to(top).parts), path)


def _unpacked(path: Path, scratch: Path) -> Iterator[SourceFile]:
    """Unpack a ZIP's sounds and tables.

    They are saved under numbers, so no name in the ZIP can lead anywhere. `zipfile` stops at the
    size that an entry declares, so the sum of those sizes is a true limit.
    """
    scratch.mkdir()
    try:
        with zipfile.ZipFile(path) as archive:
            entries = [entry for entry in archive.infolist() if not entry.is_dir()]
            size = sum(entry.file_size for entry in entries)
            if len(entries) > MAX_FILES or size > _MAX_UNPACKED_MEGABYTES << 20:
                raise HuiyinError.tr(
                    "{path}: a ZIP can hold at most {files:,} files and {size:,} MB. "
                    "Unpack it, and import the folder.",
                    path=path,
                    files=MAX_FILES,
                    size=_MAX_UNPACKED_MEGABYTES,
                )
            named = list(zip(entries, _names(entries), strict=True))
            for number, (entry, inner) in enumerate(
                progress(named, tr_later("Unpacking"), unit=tr("file"))
            ):
                if inner.name and not any(map(_is_hidden, inner.parts)):
                    with archive.open(entry) as packed, (scratch / str(number)).open("wb") as file:
                        shutil.copyfileobj(packed, file)
                    yield SourceFile(f"{path}/{inner}", inner, scratch / str(number))
    except (RuntimeError, NotImplementedError):
        raise HuiyinError.tr(
            "{path}: this ZIP has a password or an unusual compression. "
            "Unpack it, and import the folder.",
            path=path,
        ) from None
    except (zipfile.BadZipFile, zlib.error, EOFError, ValueError):
        raise HuiyinError.tr("{path}: this is not a ZIP, or it is damaged.", path=path) from None
    except OSError as error:
        raise HuiyinError.tr(
            "{path}: can't be unpacked: {reason}.", path=path, reason=reason_of(error)
        ) from None


def _names(entries: Sequence[zipfile.ZipInfo]) -> list[PurePosixPath]:
    """Return the entries' paths, in the encoding that fits them all, without any `..`."""
    # `orig_filename` keeps the byte of a backslash, which is half of some Chinese characters.
    names = [entry.orig_filename for entry in entries]
    legacy = [n for n, entry in enumerate(entries) if not entry.flag_bits & _NAMES_ARE_UTF8]
    with suppress(HuiyinError, ValueError):
        decoded = decode_text("\n".join(names[n] for n in legacy).encode("cp437"), "").split("\n")
        for index, name in list(zip(legacy, decoded, strict=True)):
            names[index] = name
    parts = (re.split(r"[/\\]", re.sub(r"[\0-\x1f]", "", name)) for name in names)
    return [PurePosixPath(*(part for part in each if part != "..")) for each in parts]
