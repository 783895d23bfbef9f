"""A folder of recordings: a script, and a sound file and a TextGrid for each prompt."""

from pathlib import Path

from huiyin.errors import HuiyinError

SCRIPT_NAME = "prompts.tsv"
SYNTHETIC = "Synthetic speech"
"""How the comment in a synthetic speaker's sound file begins."""

_SOUND_ENDINGS = (".wav", ".flac", ".mp3", ".ogg", ".opus")


def sound_paths(folder: Path) -> dict[str, Path]:
    """Return the sound file of each id. Where there are several, the lossless one."""
    return _paths(folder, _SOUND_ENDINGS)


def label_paths(folder: Path) -> dict[str, Path]:
    return _paths(folder, (".textgrid",))


def _paths(folder: Path, endings: tuple[str, ...]) -> dict[str, Path]:
    try:
        paths = sorted(folder.iterdir())
    except OSError as error:
        raise HuiyinError(f"{folder}: the folder can't be read: {error.strerror}.") from None
    return {
        path.stem: path
        for ending in reversed(endings)
        for path in paths
        if path.suffix.lower() == ending
    }
