"""Labelling the takes of a script, from a given TextGrid or else with the aligner."""

from collections.abc import Collection, Mapping, Sequence, Set
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import accumulate
from pathlib import Path
from statistics import median_low
from typing import NamedTuple, Self

from huiyin.errors import HuiyinError, located, quoted
from huiyin.files.access import read_bytes
from huiyin.language import Dialect
from huiyin.language.prompt import Prompt
from huiyin.language.syllable import Syllable
from huiyin.messages import tr, tr_later
from huiyin.progress import in_parallel
from huiyin.recording.aligner.aligner import align
from huiyin.recording.aligner.inputs import AlignerInput, aligner_input
from huiyin.recording.aligner.model import AcousticModel
from huiyin.recording.aligner.seed import seed_model
from huiyin.recording.aligner.slips import SHORT_SHARE
from huiyin.recording.aligner.training import train, train_from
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
from huiyin.recording.takes import BadTakeError, Fit, Measures, Recording
from huiyin.recording.transcript import Transcript, transcript_of

_OVERRUN_SECONDS = 0.05
"""How far a TextGrid's times may differ from the length of its take."""
_TRAINING_SECONDS = 600
"""The amount of speech to train on. More costs time and memory, and makes the model no better."""
_FEWEST_SYLLABLES = 130
"""With fewer syllables than this, training starts from the synthetic voice's model."""
_FEWEST_TO_JUDGE = 3
"""The fewest syllables whose fit is checked. With fewer, mean normalisation erases the vowels."""
_TAKES_FOR_EACH_CHANGE = 25
"""A folder's model is reused until more than one take in this many has changed."""


@dataclass(frozen=True)
class Source:
    """A prompt and its sound file, before they are labelled."""

    prompt: Prompt
    path: Path
    digest: str
    """The digest of the sound file."""
    grid: TextGrid | None
    """The labels that a person or another tool gave, or `None` if the take is to be aligned."""
    dialect: Dialect

    @classmethod
    def of(cls, prompt: Prompt, path: Path, grid: TextGrid | None, dialect: Dialect) -> Self:
        return cls(prompt, path, digest(read_bytes(path)), grid, dialect)

    @cached_property
    def transcript(self) -> Transcript:
        with located(tr_later("prompt {id}", id=quoted(self.prompt.id))):
            return transcript_of(self.prompt, self.dialect)

    @cached_property
    def lone_syllable(self) -> Syllable | None:
        """The prompt's syllable, if it has only one."""
        with suppress(HuiyinError):  # This is reported when the take is aligned.
            if len(self.transcript.items) == 1 and self.transcript.syllables:
                return self.transcript.syllables[0]
        return None

    @property
    def input_digest(self) -> str:
        """A digest of the aligner's inputs for this take: the sound and the transcript."""
        items, pauses = self.transcript
        return digest(ascii((self.digest, items, sorted(pauses))).encode())

    def open(self) -> TakeAudio:
        data = read_bytes(self.path)
        with located(str(self.path)):
            return open_take(data, self.path.suffix)


class TrainedModel(NamedTuple):
    """The aligner's acoustic model for a folder, and the takes that the folder held at training."""

    name: str
    """A digest that identifies the model in cache keys."""
    model: AcousticModel
    input_digests: frozenset[str]
    """The `Source.input_digest` of each take."""


def model_for(folder: Path, sources: Sequence[Source]) -> TrainedModel | None:
    """Train a model on takes from all over the folder. Return `None` if no take is usable.

    The cached model is returned instead if few takes have changed since it was trained. The same
    takes then get that model wherever they are, so a copy of the folder is labelled alike.
    """
    by_digest = {}
    for source in sources:
        with suppress(HuiyinError):  # This is reported when the take is aligned.
            by_digest[source.input_digest] = source
    content = digest("".join(sorted(by_digest)).encode())
    keys = ("model of", content), ("model of", folder.resolve())
    trained = next(filter(None, (_recalled(key, by_digest.keys()) for key in keys)), None)
    if trained := trained or _trained(content, by_digest):
        for key in keys:
            remember(key, trained.name)
    return trained


def _recalled(key: object, now: Set[str]) -> TrainedModel | None:
    known: TrainedModel | None = recall(("model", recall(key)))
    if not known:
        return None
    changes = max(len(known.input_digests - now), len(now - known.input_digests))
    return known if changes * _TAKES_FOR_EACH_CHANGE <= len(now) else None


def _trained(name: str, by_digest: Mapping[str, Source]) -> TrainedModel | None:
    inputs, seconds = [], 0.0
    # The takes are shuffled by their texts, since a file's digest changes with its header.
    shuffled = sorted(
        by_digest.values(), key=lambda each: digest(ascii(each.transcript.items).encode())
    )
    for take_input in in_parallel(_training_input, shuffled):
        if take_input:
            inputs.append(take_input)
            if (seconds := seconds + take_input.seconds) >= _TRAINING_SECONDS:
                break
    if not inputs:
        return None
    if sum(len(each.transcript.items) for each in inputs) < _FEWEST_SYLLABLES:
        rate = median_low(each.rate for each in inputs)
        model = train_from(seed_model(shuffled[0].dialect, rate), inputs)
    else:
        model = train(inputs)
    remember(("model", name), trained := TrainedModel(name, model, frozenset(by_digest)))
    return trained


def aligned_recording(source: Source, trained: TrainedModel | None) -> Recording:
    """Label a take with the aligner, and measure it."""
    labels, measures, fit = _aligned(source, trained, source.transcript)
    prompt, path, transcript = source.prompt, source.path, source.transcript
    first = Recording(
        prompt, path, source.digest, labels, transcript.pauses, measures, fit, transcript.words
    )
    return replace(first, realigned=partial(_realigned, first, source, trained))


def _realigned(
    first: Recording, source: Source, trained: TrainedModel | None, doubted: Collection[int]
) -> Recording:
    """Align a take again, with an unknown word in the place of each doubted label."""
    items = (str(each) if n in doubted else each for n, each in enumerate(source.transcript.items))
    try:
        labels, measures, fit = _aligned(
            source, trained, source.transcript._replace(items=(*items,))
        )
    except BadTakeError:  # An unknown word needs more frames than a syllable does.
        return first
    if fit and first.fit:
        # A numeral that the first alignment heard still counts. So does an omission, unless the
        # unknown word has now found some speech.
        lengths = [label.stop - label.start for label in labels]
        empty = {n for n in doubted if lengths[n] < SHORT_SHARE * median_low(lengths)}
        places = {"numeral": doubted, "omission": empty}
        slips = (each for each in first.fit.slips if each.label in places.get(each.kind, ()))
        misfits = (0 if n % 2 and n // 2 in doubted else m for n, m in enumerate(fit.misfits))
        fit = Fit(tuple(misfits), first.fit.hurried, (*fit.slips, *slips))
    said = (
        new._replace(syllable=old.syllable) for old, new in zip(first.labels, labels, strict=True)
    )
    return replace(first, labels=tuple(said), measures=measures, fit=fit)


def _aligned(
    source: Source, trained: TrainedModel | None, transcript: Transcript
) -> tuple[tuple[Label, ...], Measures, Fit | None]:
    def compute() -> tuple[tuple[Label, ...], Measures, Fit | None]:
        audio, take_input = _audio_and_input(source, transcript)
        if not trained:
            raise HuiyinError.tr(
                "{path}: the file changed while it was being read.", path=source.path
            )
        labels, fit = align(take_input, trained.model, source.dialect)
        with located(str(source.path)):
            measures = measure(audio, labels, checks_ends=True)
        return labels, measures, fit if len(labels) >= _FEWEST_TO_JUDGE else None

    key = ("aligned", source.input_digest, transcript.items, trained and trained.name)
    return cached(key, compute)


def given_recording(source: Source, grid: TextGrid) -> Recording:
    """Label a take from its TextGrid, and measure it."""

    def compute() -> tuple[tuple[Label, ...], Measures]:
        audio = source.open()
        with located(str(grid.path)):
            labels = tuple(labels_of(intervals, source.dialect, audio.sound.rate))
            _check_labels_match(labels, grid, audio, source.path.name)
        with located(str(source.path)):
            return labels, measure(audio, labels, checks_ends=False)

    with located(str(grid.path)):
        intervals = _intervals(source, grid)
    key = ("given", source.digest, source.dialect, grid.seconds, intervals)
    labels, measures = cached(key, compute)
    pauses = frozenset(accumulate(source.prompt.phrase_lengths(len(labels))[:-1]))
    starts = (label.start / measures.rate for label in labels if not label.syllable)
    words = tuple(
        tr("{syllable} at {start:.2f} s", syllable=OTHER_SPEECH, start=start) for start in starts
    )
    return Recording(
        source.prompt, source.path, source.digest, labels, pauses, measures, None, words, True
    )


def _audio_and_input(source: Source, transcript: Transcript) -> tuple[TakeAudio, AlignerInput]:
    audio = source.open()
    with located(str(source.path)):
        require_speech(audio)
        return audio, aligner_input(audio.sound, transcript, source.dialect)


def _training_input(source: Source) -> AlignerInput | None:
    """Return the aligner's input for a take, or `None` if the take is unusable."""
    with suppress(HuiyinError):
        return _audio_and_input(source, source.transcript)[1]
    return None


def _intervals(source: Source, grid: TextGrid) -> Sequence[Interval]:
    """Return the syllable tier, or derive one from the Montreal Forced Aligner's tiers."""
    if TIER in grid.tiers:
        return grid.tiers[TIER]
    if not (words := tier_named(grid.tiers, "words")):
        raise HuiyinError.tr(
            'there is no interval tier named "{tier}", and none named "words".', tier=TIER
        )
    if is_spelled(words, source.dialect):
        return [
            word if source.dialect.parse(word.text.lower()) else word._replace(text=OTHER_SPEECH)
            for word in words
        ]
    phones = tier_named(grid.tiers, "phones")
    said, text = source.transcript.syllables, source.prompt.text
    return list(syllable_intervals(words, phones, said, source.dialect, text))


def _check_labels_match(
    labels: Sequence[Label], grid: TextGrid, audio: TakeAudio, name: str
) -> None:
    """Refuse labels that were made for a different take.

    A TextGrid stays when its prompt is recorded again, and would cut the new take in wrong places.
    """
    sound = audio.sound
    lasts = tr(
        "{name} lasts {seconds:.2f} s. Delete this TextGrid to have the take aligned.",
        name=name,
        seconds=sound.seconds,
    )
    if labels[0].start < 0 or labels[-1].stop / sound.rate > sound.seconds + _OVERRUN_SECONDS:
        raise HuiyinError.tr(
            "the labels run to {seconds:.2f} s, but {lasts}",
            seconds=labels[-1].stop / sound.rate,
            lasts=lasts,
        )
    has_own_length = grid.seconds > labels[-1].stop / sound.rate + _OVERRUN_SECONDS
    lengths_differ = has_own_length and abs(grid.seconds - sound.seconds) > _OVERRUN_SECONDS
    if lengths_differ and misses_speech(audio, labels):
        raise HuiyinError.tr(
            "the labels are for a take of {seconds:.2f} s, but {lasts}",
            seconds=grid.seconds,
            lasts=lasts,
        )
