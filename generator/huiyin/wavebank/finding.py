"""Finding and opening a wavebank by a shipped voice's name, or by a path."""

import zipfile
from collections.abc import Container, Iterable
from pathlib import Path

from huiyin import shipped
from huiyin.errors import HuiyinError, either, suggest
from huiyin.files.access import StrPath
from huiyin.language import Dialect
from huiyin.wavebank.bank import Wavebank
from huiyin.wavebank.storage import load_wavebank


def is_shipped(voice: StrPath) -> bool:
    return names_one_of(voice, shipped.voices())


def names_one_of(voice: StrPath, names: Container[str]) -> bool:
    """Return whether `voice` is one of the shipped `names`, and not the path of a user's bank.

    A user's file comes first, so it still opens if a later release ships something of that name.
    """
    return isinstance(voice, str) and voice in names and not zipfile.is_zipfile(voice)


def open_wavebank(voice: StrPath, dialect: Dialect | None) -> Wavebank:
    """Load a voice's bank, and check that it speaks `dialect` unless that is None."""
    bank = load_wavebank(path := wavebank_path(voice, dialect))
    if dialect and dialect != (spoken := bank.grammar.dialect):
        raise HuiyinError.tr(
            "{path}: this voice speaks {spoken}, not {wanted}.",
            path=path,
            spoken=spoken.title,
            wanted=dialect.title,
        )
    return bank


def wavebank_path(voice: StrPath, dialect: Dialect | None) -> Path:
    if not is_shipped(voice):
        return existing_path(voice, shipped.voices())
    paths = shipped.voices()[str(voice)]
    if dialect is None or dialect.code not in paths:
        raise needs_language(voice, paths)
    return paths[dialect.code]


def existing_path(voice: StrPath, names: Iterable[str]) -> Path:
    """Return `voice` as a path. If it doesn't exist, the error suggests one of `names`."""
    if not Path(voice).exists():
        known = suggest(str(voice), names)
        raise HuiyinError.tr(
            '"{voice}" is neither a file nor a shipped voice. {known}', voice=voice, known=known
        )
    return Path(voice)


def needs_language(voice: StrPath, codes: Iterable[str]) -> HuiyinError:
    """Return the error for a voice that needs one of these dialect codes to be chosen."""
    return HuiyinError.tr(
        'voice "{voice}" needs a language: {codes}.', voice=voice, codes=either(codes)
    )
