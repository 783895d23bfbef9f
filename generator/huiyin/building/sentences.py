"""Training data for prosody: each recorded syllable's linguistic features and measurements."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from difflib import SequenceMatcher
from typing import NamedTuple

import numpy as np

from huiyin.audio.sound import Sound, read_sound
from huiyin.errors import HuiyinError
from huiyin.grammar.matching.reader import TextReader
from huiyin.grammar.rules import CompiledGrammar
from huiyin.language.words import Gap
from huiyin.messages import tr_later
from huiyin.progress import in_parallel
from huiyin.prosody.corpus import Corpus
from huiyin.prosody.measures import Tracks
from huiyin.prosody.places import COLUMN, Place, features_of, places_of
from huiyin.recording.cache import cached
from huiyin.recording.takes import Recording, Stretch
from huiyin.wavebank.bank import Acoustics


class Sentences(NamedTuple):
    """The prosody of a folder's usable syllables, with a row for each syllable."""

    corpus: Corpus
    """The features and measurements to train on, with each speaker's pitch normalised."""
    acoustics: Acoustics
    """The measurements of the same syllables, without that normalisation."""
    rows: dict[tuple[Recording, int], int]
    """The row of each syllable, by its recording and the index of its label."""


def sentences_of(usable: Mapping[Recording, list[Stretch]], grammar: CompiledGrammar) -> Sentences:
    """Compute the features and measurements of every usable syllable.

    Texts are analysed just as the voice will analyse them, so that a model is trained on the same
    kind of features that it will later be given.
    """
    reader = TextReader(grammar)
    places = {recording: _places(recording, reader) for recording in usable}
    texts = {text: n for n, text in enumerate(sorted(set(map(_spelling, places.values()))))}

    def measured(recording: Recording) -> tuple[Corpus, Acoustics]:
        parameters, contours, edges = _measures(recording, usable[recording])
        rows = {label: row for row, label in enumerate(places[recording])}
        kept = [rows[label] for stretch in usable[recording] for label in stretch.labels]
        first_gap = Gap.PAUSE if recording.prompt.is_continuation else Gap.SENTENCE
        features = features_of(list(places[recording].values()), grammar.dialect, first_gap)[kept]
        text = np.full(len(kept), texts[_spelling(places[recording])])
        speaker = np.full(len(kept), recording.prompt.speaker)
        gaps = features[:, [COLUMN["gap before"], COLUMN["gap after"]]].astype(np.uint8)
        return (
            Corpus(features, parameters, contours, text, speaker),
            Acoustics(parameters.astype(np.float16), edges.astype(np.float16), gaps),
        )

    corpora, acoustics = zip(
        *in_parallel(measured, list(usable), tr_later("Measuring")), strict=True
    )
    labels = [(r, label) for r in usable for stretch in usable[r] for label in stretch.labels]
    rows = {label: row for row, label in enumerate(labels)}
    return Sentences(Corpus.joined(corpora).normalised(), Acoustics.joined(acoustics), rows)


def _measures(recording: Recording, stretches: Sequence[Stretch]) -> list[np.ndarray]:
    """Return the `parameters`, `contours` and `edges` of `Tracks` for the stretches' syllables."""

    def measure() -> list[np.ndarray]:
        sound = read_sound(recording.path)
        tracks = Tracks(Sound(sound.samples * np.float32(gain), sound.rate))
        methods = (tracks.parameters, tracks.contours, tracks.edges)
        return [np.concatenate(list(map(method, cuts))) for method in methods]

    gain, cuts = recording.measures.gain, [stretch.cuts for stretch in stretches]
    return cached(("prosody", recording.digest, gain, cuts), measure)


def _spelling(places: Mapping[int, Place]) -> str:
    """Return a recording's syllables as one string, which identifies takes of the same text."""
    return " ".join(str(place.syllable) for place in places.values())


def _places(recording: Recording, reader: TextReader) -> dict[int, Place]:
    """Return each syllable's place in its sentence, by the index of its label.

    The syllables and pauses come from the labels. The words come from the text, wherever it lines
    up with the labels.
    """
    said = {n: label.syllable for n, label in enumerate(recording.labels) if label.syllable}
    read: Sequence[Place] = ()
    with suppress(HuiyinError):  # Then each syllable is a word with no part of speech.
        read = places_of(reader.read(recording.prompt.text)) if len(said) > 1 else ()
    places, labels = {n: Place(syllable, "", Gap.WORD) for n, syllable in said.items()}, list(said)
    toneless = (
        [(each.onset, each.rime) for each in said.values()],
        [(each.syllable.onset, each.syllable.rime) for each in read],
    )
    for _, start, stop, first, last in SequenceMatcher(None, *toneless, False).get_opcodes():
        if stop - start == last - first:
            for label, place in zip(labels[start:stop], read[first:last], strict=True):
                places[label] = place._replace(syllable=said[label])
    for phrase in recording.phrases():
        if (last := phrase[-1]) in places:
            is_end = last == len(recording.labels) - 1 and not recording.prompt.is_unfinished
            gap = Gap.SENTENCE if is_end else Gap.PAUSE
            places[last] = places[last]._replace(gap=max(places[last].gap, gap))
    return places
