"""Labels: Praat TextGrids with an interval tier `syllables`."""

from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from praatio import textgrid

from huiyin.errors import HuiyinError, located
from huiyin.files import replacing
from huiyin.language import Dialect
from huiyin.language.syllable import Syllable

TIER = "syllables"
_SILENCES = {"", "sil", "sp", "sp1", "sp2", "pau", "<eps>", "<sil>"}
_SHORTEST_SECONDS = 0.01


class Label(NamedTuple):
    """A syllable in its spoken tone, and its samples in a recording."""

    syllable: Syllable
    start: int
    stop: int


def read_labels(path: Path, dialect: Dialect, rate: int) -> list[Label]:
    try:
        grid = textgrid.openTextgrid(str(path), False, "silence", "rename")
    except Exception:  # praatio passes on whatever its parser happens to trip over.
        raise HuiyinError(f"{path}: this is not a TextGrid that can be read.") from None
    tiers = [tier for tier in grid.tiers if tier.name.strip().casefold() == TIER]
    if not tiers or not isinstance(tiers[0], textgrid.IntervalTier):
        raise HuiyinError(f'{path}: there is no interval tier named "{TIER}".')
    labels = []
    for start, stop, text in tiers[0].entries:
        if text.strip().casefold() not in _SILENCES:
            with located(f"{path}: at {start:.3f} s"):
                if stop - start < _SHORTEST_SECONDS:
                    raise HuiyinError(f'"{text}" is too short to be a syllable.')
                syllable = dialect.syllable(text.strip())
            labels.append(Label(syllable, round(start * rate), round(stop * rate)))
    if not labels:
        raise HuiyinError(f'{path}: the tier "{TIER}" has no syllables.')
    return labels


def write_labels(path: Path, labels: Iterable[Label], *, length: int, rate: int) -> None:
    intervals = [(start / rate, stop / rate, str(syllable)) for syllable, start, stop in labels]
    grid = textgrid.Textgrid()
    grid.addTier(textgrid.IntervalTier(TIER, intervals, 0, length / rate))
    with replacing(path) as file:
        grid.save(file.name, "long_textgrid", includeBlankSpaces=True)
