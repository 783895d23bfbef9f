"""A labelled recording, and its stretches of usable speech."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby, pairwise
from pathlib import Path
from typing import Literal, NamedTuple

from huiyin.errors import HuiyinError
from huiyin.language.utterance import EDGE, Unit, Variant
from huiyin.recording.labels.syllables import Label
from huiyin.script.prompts import Prompt

_SHORTEST_PAUSE_SECONDS = 0.1
"""A shorter gap between two labels is a stop's closure, and belongs to the second."""


class BadTakeError(HuiyinError):
    """A recording is of no use, whatever its labels."""


class Fault(NamedTuple):
    kind: Literal["clipped", "noisy", "start", "end", "mismatch", "duration", "pitch", "banned"]
    why: str
    spoils: range | None = None
    """The labels that it keeps out of a bank, if not all."""
    flags: bool = True
    """Whether the take is bad for it, and not just those labels."""


class Fit(NamedTuple):
    """How well a take agrees with its text, by the aligner's model."""

    misfits: tuple[float, ...]
    """By how much the best of all states beats the aligned one, as log likelihood summed over
    frames. Label `n` is at `2n + 1`, and the silences lie between."""
    hurried: float
    """The share of its states that are as short as they can be."""


class Measures(NamedTuple):
    """What one look at the sound finds."""

    rate: int
    length: int
    gain: float
    """The factor that normalises its energy."""
    synthetic: str | None
    """Its speaker, if that is synthetic."""
    snr_db: float | None
    """How many dB the speech is over the silences, if there are any."""
    pitches: tuple[tuple[float, float], ...]
    """Of each label's two halves, in semitones; NaN where there is too little voice."""
    faults: tuple[Fault, ...]


@dataclass(frozen=True)
class Stretch:
    """Syllables said with no pause between."""

    variant: Variant
    cuts: tuple[int, ...]
    """The sample of the recording at which each syllable starts, and the last one stops."""
    labels: range
    """The numbers of its labels in the recording."""

    def part(self, start: int, stop: int) -> "Stretch":
        cuts, labels = self.cuts[start : stop + 1], self.labels[start:stop]
        return Stretch(self.variant.part(start, stop), cuts, labels)


@dataclass(frozen=True, eq=False)
class Recording:
    """All that a build needs to know of a recording before it cuts the sound."""

    prompt: Prompt
    path: Path
    digest: str
    labels: tuple[Label, ...]
    pauses: frozenset[int]
    """The labels that punctuation comes before."""
    measures: Measures
    fit: Fit | None = None
    """If the aligner made the labels."""
    words: tuple[str, ...] = ()
    """Its speech that is no syllable, and so stays out of a bank."""
    has_given_labels: bool = False

    def seconds_of(self, label: Label) -> float:
        return (label.stop - label.start) / self.measures.rate

    def phrases(self) -> Iterator[range]:
        """Break at every silence, and at the punctuation even if the speaker hurried on."""
        silences = (
            index
            for index, (before, after) in enumerate(pairwise(self.labels), start=1)
            if after.start - before.stop >= _SHORTEST_PAUSE_SECONDS * self.measures.rate
        )
        breaks = sorted({0, *self.pauses, *silences, len(self.labels)})
        return (range(start, stop) for start, stop in pairwise(breaks))

    def stretches(self, faults: list[Fault]) -> Iterator[Stretch]:
        """Leave out what is spoiled, and the neighbours of other speech: no code fits them."""
        everything = range(len(self.labels))
        spoiled = {n for f in faults for n in (everything if f.spoils is None else f.spoils)}
        for phrase in self.phrases():
            others = [n for n in phrase if not self.labels[n].syllable]
            unfit = spoiled | {n + step for n in others for step in (-1, 0, 1)}
            for _, group in groupby(phrase, others.__contains__):
                yield from self._parts(list(group), unfit)

    def _parts(self, run: list[int], unfit: set[int]) -> Iterator[Stretch]:
        labels = [self.labels[n] for n in run]
        unit = Unit(tuple(label.syllable for label in labels if label.syllable), EDGE, EDGE)
        cuts = (labels[0].start, *(label.stop for label in labels))
        whole = Stretch(Variant(unit, EDGE, EDGE), cuts, range(run[0], run[-1] + 1))
        for is_unfit, group in groupby(run, unfit.__contains__):
            if not is_unfit:
                kept = list(group)
                yield whole.part(kept[0] - run[0], kept[-1] + 1 - run[0])
