"""Labels, which locate each syllable in a recording, and their TextGrid tier `syllables`."""

from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from huiyin.errors import HuiyinError, located
from huiyin.language import Dialect
from huiyin.language.syllable import Syllable
from huiyin.messages import tr_later
from huiyin.recording.labels.textgrids import Interval, write_grid

TIER = "syllables"
OTHER_SPEECH = "spn"
"""The label for speech with no known syllables, as in Kaldi and the Montreal Forced Aligner."""
UNKNOWN_WORD = "<unk>"
"""The Montreal Forced Aligner's label for a word that is not in its dictionary."""
_SILENCES = {"", "sil", "sp", "sp1", "sp2", "pau", "<eps>", "<sil>"}
_SHORTEST_SECONDS = 0.01


class Label(NamedTuple):
    """Where a syllable lies in a recording. `start` and `stop` are in samples."""

    syllable: Syllable | None
    """The syllable with its spoken tone, or `None` for other speech."""
    start: int
    stop: int


def spoken(intervals: Iterable[Interval]) -> list[Interval]:
    """Return the intervals that are not silence, with the spaces around their texts removed."""
    trimmed = (each._replace(text=each.text.strip()) for each in intervals)
    return [each for each in trimmed if each.text.casefold() not in _SILENCES]


def labels_of(intervals: Iterable[Interval], dialect: Dialect, rate: int) -> list[Label]:
    """Convert a tier's intervals, in seconds, to labels at the sample rate `rate`."""
    labels = []
    for start, stop, text in spoken(intervals):
        with located(tr_later("at {start:.3f} s", start=start)):
            if round(stop - start, 6) < _SHORTEST_SECONDS:
                raise HuiyinError.tr('"{text}" is too short to be a syllable.', text=text)
            syllable = None if text in (OTHER_SPEECH, UNKNOWN_WORD) else dialect.syllable(text)
        labels.append(Label(syllable, round(start * rate), round(stop * rate)))
    if not labels:
        raise HuiyinError.tr('the tier "{tier}" has no syllables.', tier=TIER)
    return labels


def write_labels(
    path: Path, labels: Iterable[Label], *, length: int, rate: int, sealed: bool = False
) -> None:
    """Write the TextGrid of a take of `length` samples. `sealed` marks it as the aligner's."""
    intervals = [
        Interval(start / rate, stop / rate, str(syllable or OTHER_SPEECH))
        for syllable, start, stop in labels
    ]
    write_grid(path, {TIER: intervals}, length / rate, sealed=sealed)
