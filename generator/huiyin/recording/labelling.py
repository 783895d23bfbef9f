"""Labels for a take of a script: those that were given, or else the aligner's."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from pathlib import Path
from typing import NamedTuple, Self

from huiyin.errors import HuiyinError, located, quoted
from huiyin.files import read_bytes
from huiyin.language import Dialect
from huiyin.progress import in_parallel
from huiyin.recording.aligner.aligner import align
from huiyin.recording.aligner.model import AcousticModel
from huiyin.recording.aligner.problem import AlignerInput, aligner_input
from huiyin.recording.aligner.training import train
from huiyin.recording.cache import cached, digest, recall, remember
from huiyin.recording.checks.measuring import (
    TakeAudio,
    measure,
    misses_speech,
    open_take,
    require_speech,
)
from huiyin.recording.labels.montreal import is_spelled, syllable_intervals, tier_named
from huiyin.recording.labels.syllables import OTHER_SPEECH, TIER, Label, labels_of
from huiyin.recording.labels.textgrids import Interval, TextGrid
from huiyin.recording.takes import Fit, Measures, Recording
from huiyin.recording.transcript import Transcript, transcript_of
from huiyin.script.prompts import Prompt

_OVERRUN_SECONDS = 0.05
_TRAINING_SECONDS = 600
"""More speech makes the model no better, so time and memory stop growing here."""
_TAKES_FOR_EACH_CHANGE = 25
"""A folder keeps its model until more than one take in so many has changed."""


@dataclass(frozen=True)
class Source:
    prompt: Prompt
    path: Path
    digest: str
    grid: TextGrid | None
    dialect: Dialect

    @classmethod
    def of(cls, prompt: Prompt, path: Path, grid: TextGrid | None, dialect: Dialect) -> Self:
        return cls(prompt, path, digest(read_bytes(path)), grid, dialect)

    @cached_property
    def transcript(self) -> Transcript:
        with located(f"prompt {quoted(self.prompt.id)}"):
            return transcript_of(self.prompt, self.dialect)

    @property
    def content(self) -> str:
        """A digest of all that the aligner goes by."""
        items, pauses = self.transcript
        return digest(ascii((self.digest, items, sorted(pauses))).encode())

    def open(self) -> TakeAudio:
        data = read_bytes(self.path)
        with located(str(self.path)):
            return open_take(data)


class Trained(NamedTuple):
    name: str
    model: AcousticModel
    folder: frozenset[str]
    """The content of each take that was in the folder then."""


def model_for(folder: Path, sources: Sequence[Source]) -> Trained | None:
    """Train on takes from all over the folder, unless it is much as it was. None if none is fit."""
    by_content = {}
    for source in sources:
        with suppress(HuiyinError):  # This is reported when the take is aligned.
            by_content[source.content] = source
    key = ("model", folder.resolve())
    known: Trained | None = recall(key)
    if known:
        changes = max(len(known.folder - by_content.keys()), len(by_content.keys() - known.folder))
        if changes * _TAKES_FOR_EACH_CHANGE <= len(by_content):
            return known

    problems, seconds = [], 0.0
    contents = sorted(by_content)
    for problem in in_parallel(_training_problem, [by_content[each] for each in contents]):
        if problem:
            problems.append(problem)
            if (seconds := seconds + problem.seconds) >= _TRAINING_SECONDS:
                break
    if not problems:
        return None
    trained = Trained(digest("".join(contents).encode()), train(problems), frozenset(contents))
    remember(key, trained)
    return trained


def aligned_recording(source: Source, trained: Trained | None) -> Recording:
    def work() -> tuple[tuple[Label, ...], Measures, Fit]:
        take, problem = _problem(source)
        if not trained:
            raise HuiyinError(f"{source.path}: the file changed while it was being read.")
        labels, fit = align(problem, trained.model, source.dialect)
        with located(str(source.path)):
            return labels, measure(take, labels, checks_ends=True), fit

    labels, measures, fit = cached(("aligned", source.content, trained and trained.name), work)
    said = source.transcript
    return Recording(
        source.prompt, source.path, source.digest, labels, said.pauses, measures, fit, said.words
    )


def given_recording(source: Source, grid: TextGrid) -> Recording:
    def work() -> tuple[tuple[Label, ...], Measures]:
        take = source.open()
        with located(str(grid.path)):
            labels = tuple(labels_of(intervals, source.dialect, take.sound.rate))
            _check_belonging(labels, grid, take, source.path.name)
        with located(str(source.path)):
            return labels, measure(take, labels, checks_ends=False)

    with located(str(grid.path)):
        intervals = _intervals(source, grid)
    key = ("given", source.digest, source.dialect, grid.seconds, intervals)
    labels, measures = cached(key, work)
    pauses = frozenset(accumulate(source.prompt.phrase_lengths(len(labels))[:-1]))
    words = tuple(f"{OTHER_SPEECH} at {i.start:.2f} s" for i in intervals if i.text == OTHER_SPEECH)
    return Recording(
        source.prompt, source.path, source.digest, labels, pauses, measures, None, words, True
    )


def _problem(source: Source) -> tuple[TakeAudio, AlignerInput]:
    take, transcript = source.open(), source.transcript
    with located(str(source.path)):
        require_speech(take)
        return take, aligner_input(take.sound, transcript, source.dialect)


def _training_problem(source: Source) -> AlignerInput | None:
    with suppress(HuiyinError):
        return _problem(source)[1]
    return None


def _intervals(source: Source, grid: TextGrid) -> Sequence[Interval]:
    if TIER in grid.tiers:
        return grid.tiers[TIER]
    if not (words := tier_named(grid.tiers, "words")):
        raise HuiyinError(f'there is no interval tier named "{TIER}", and none named "words".')
    if is_spelled(words, source.dialect):
        return [
            word if source.dialect.parse(word.text.lower()) else word._replace(text=OTHER_SPEECH)
            for word in words
        ]
    phones = tier_named(grid.tiers, "phones")
    return list(syllable_intervals(words, phones, source.transcript.syllables, source.dialect))


def _check_belonging(labels: Sequence[Label], grid: TextGrid, take: TakeAudio, name: str) -> None:
    """Labels outlive a take that is recorded again, and would cut the new one into nonsense."""
    sound = take.sound
    lasts = f"{name} lasts {sound.seconds:.2f} s. Delete them to have it aligned."
    if labels[0].start < 0 or labels[-1].stop / sound.rate > sound.seconds + _OVERRUN_SECONDS:
        raise HuiyinError(f"the labels run to {labels[-1].stop / sound.rate:.2f} s, but {lasts}")
    has_end = grid.seconds > labels[-1].stop / sound.rate + _OVERRUN_SECONDS
    is_other = has_end and abs(grid.seconds - sound.seconds) > _OVERRUN_SECONDS
    if is_other and misses_speech(take, labels):
        raise HuiyinError(f"the labels are for a take of {grid.seconds:.2f} s, but {lasts}")
