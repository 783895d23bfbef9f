"""A labelled recording, and its stretches of usable speech."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from pathlib import Path
from typing import Literal, NamedTuple

from huiyin.errors import HuiyinError
from huiyin.language.prompt import Prompt
from huiyin.language.syllable import Syllable
from huiyin.language.utterance import EDGE, Unit, Variant
from huiyin.messages import Message
from huiyin.recording.checks.shapes import Shapes
from huiyin.recording.labels.syllables import Label

_SHORTEST_PAUSE_SECONDS = 0.1
"""A shorter gap between two labels is a stop's closure, and counts as part of the second label."""


class BadTakeError(HuiyinError):
    """A recording's sound is unusable, so correcting its labels would not help."""


class Fault(NamedTuple):
    """Something that a check found wrong with a take."""

    kind: Literal[
        "clipped", "noisy", "start", "end", "mismatch", "duration", "pitch", "numeral", "banned"
    ]
    message: Message
    """It is translated only when read, since faults are cached."""
    excluded_labels: range | None = None
    """The indexes of the labels that the fault keeps out of a bank. `None` means all of them."""
    flags: bool = True
    """Whether the fault marks the whole take as bad, and not just those labels."""

    @property
    def why(self) -> str:
        return str(self.message)

    @property
    def is_binding(self) -> bool:
        """Whether the fault applies even to a build that keeps flagged takes."""
        return self.kind in ("banned", "numeral")

    @property
    def is_mere_doubt(self) -> bool:
        """Whether the labels may well be right, and so are not worth recording again."""
        return not self.flags and self.kind != "banned"


def worth_reporting(faults: Sequence[Fault]) -> list[Fault]:
    """Return a take's faults, without the doubts that follow from a fault of the whole take."""
    if not (whole := next((each for each in faults if each.excluded_labels is None), None)):
        return list(faults)
    return [each for each in faults if each is whole or each.kind not in ("numeral", "mismatch")]


class Slip(NamedTuple):
    """A misreading that explains a take better than its text does."""

    kind: Literal["start", "end", "omission", "numeral"]
    """Whether the take lacks the text's start, its end or one syllable, or has another numeral."""
    label: int
    """The index of the label at which the take starts, before which it ends, or that differs."""
    gain: float
    """By how much it is likelier than the text, in log likelihood."""
    heard: Syllable | None = None
    """The numeral that is said in that syllable's place."""


class Fit(NamedTuple):
    """How well a take matches its text, according to the aligner's model."""

    misfits: tuple[float, ...]
    """For each label and silence, the log likelihood by which the best state beats the aligned one.

    It is summed over frames. Label `n` is at index `2n + 1`, and the silences lie between.
    """
    hurried: float
    """The fraction of the take's states that last only their minimum number of frames."""
    slips: tuple[Slip, ...] = ()


class Measures(NamedTuple):
    """The measurements of one take, which need no comparison with other takes."""

    rate: int
    """The sample rate, in Hz."""
    length: int
    """The length of the take, in samples."""
    gain: float
    """The factor that normalises the energy of its speech."""
    synthetic: str | None
    """The description of its synthetic speaker, or `None` if it is not marked as synthetic."""
    snr_db: float | None
    """The level of the speech above the silences, or `None` if there is too little silence."""
    is_trimmed: bool
    """Whether it has no silence at either end, as in a library of clips."""
    pitches: tuple[tuple[float, float], ...]
    """The median pitch of each label's two halves, in semitones. NaN if too little is voiced."""
    shapes: Shapes
    """The spectrum and the pitch contour of each label."""
    faults: tuple[Fault, ...]


@dataclass(frozen=True)
class Stretch:
    """Syllables that were recorded with no pause between them."""

    variant: Variant
    cuts: tuple[int, ...]
    """The sample of the recording at which each syllable starts, then where the last one stops."""
    labels: range
    """The indexes of its labels in the recording."""

    def part(self, start: int, stop: int) -> "Stretch":
        cuts, labels = self.cuts[start : stop + 1], self.labels[start:stop]
        return Stretch(self.variant.part(start, stop), cuts, labels)


@dataclass(frozen=True, eq=False)
class Recording:
    """A labelled and measured take: all that a build needs to know before it cuts the sound."""

    prompt: Prompt
    path: Path
    digest: str
    """The digest of the sound file."""
    labels: tuple[Label, ...]
    pauses: frozenset[int]
    """The indexes of the labels that follow punctuation."""
    measures: Measures
    fit: Fit | None = None
    """How well the take matches its text, or `None` if the aligner didn't or can't judge that."""
    words: tuple[str, ...] = ()
    """The speech that has no known syllables, such as Latin words. It stays out of a bank."""
    has_given_labels: bool = False
    """Whether the labels come from a TextGrid by a person or another tool."""
    realigned: "Callable[[Collection[int]], Recording] | None" = None
    """A function that aligns the take again, and lets any speech stand for the given labels."""

    def order(self) -> tuple[str, list[str], int, float]:
        """Return a sort key that depends on no file's name or header, nor on the script's order."""
        spellings = [str(label.syllable) for label in self.labels]
        return self.prompt.speaker, spellings, self.measures.length, self.measures.gain

    def seconds_of(self, label: Label) -> float:
        return (label.stop - label.start) / self.measures.rate

    def phrases(self) -> Iterator[range]:
        """Return each phrase's label indexes, splitting at silences and at all punctuation."""
        silences = (
            index
            for index, (before, after) in enumerate(pairwise(self.labels), start=1)
            if after.start - before.stop >= _SHORTEST_PAUSE_SECONDS * self.measures.rate
        )
        breaks = sorted({0, *self.pauses, *silences, len(self.labels)})
        return (range(start, stop) for start, stop in pairwise(breaks))

    def stretches(self, faults: list[Fault]) -> Iterator[Stretch]:
        """Yield the usable stretches, leaving out the labels that `faults` exclude.

        Speech with no known syllables is left out too. So are the syllables on each side of it,
        because no context code describes their neighbour.
        """
        everything = range(len(self.labels))
        faulty = {
            n
            for f in faults
            for n in (everything if f.excluded_labels is None else f.excluded_labels)
        }
        for phrase in self.phrases():
            other_speech = [n for n in phrase if not self.labels[n].syllable]
            excluded = faulty | {n + step for n in other_speech for step in (-1, 0, 1)}
            for _, group in groupby(phrase, other_speech.__contains__):
                yield from self._parts(list(group), excluded)

    def _parts(self, run: list[int], excluded: set[int]) -> Iterator[Stretch]:
        """Split a run of labels around the excluded ones. Each part keeps its true context."""
        labels = [self.labels[n] for n in run]
        unit = Unit(tuple(label.syllable for label in labels if label.syllable), EDGE, EDGE)
        cuts = (labels[0].start, *(label.stop for label in labels))
        whole = Stretch(Variant(unit, EDGE, EDGE), cuts, range(run[0], run[-1] + 1))
        for is_excluded, group in groupby(run, excluded.__contains__):
            if not is_excluded:
                kept = list(group)
                yield whole.part(kept[0] - run[0], kept[-1] + 1 - run[0])
