"""Speak a person's held-out sentences from her other ones, and compare them with her recordings.

Praat measures the pitch in the sound, so it is independent of the pitch that selection used.
"""

import argparse
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise
from operator import ne
from pathlib import Path
from random import Random
from typing import NamedTuple
from unittest.mock import patch

import numpy as np
import parselmouth

from huiyin import HuiyinError, Speech
from huiyin.audio.sound import Sound, from_pcm, read_sound
from huiyin.audio.spectra import CEPSTRAL_DECIBELS, FRAMES_A_SECOND, RATE, mel_cepstra
from huiyin.building.build import wavebank_of
from huiyin.building.clips import Packing
from huiyin.grammar.matching.reader import TextReader
from huiyin.grammar.rules import CompiledGrammar
from huiyin.language import dialect_named
from huiyin.language.utterance import Token, Utterance, steps_of, utterance_along
from huiyin.recording.review import Review, review_folder
from huiyin.synthesis.pipeline import Pipeline
from huiyin.synthesis.selection import by_features
from huiyin.synthesis.settings import Method, Weights
from huiyin.synthesis.speech import placements_of
from huiyin.wavebank.bank import Wavebank

FOLDS = 5
"""The number of folds. Fold 0 is not scored, because the default weights were tuned on it."""
POINTS = 10
"""The number of times at which each syllable is measured."""
BESIDE_SECONDS = 0.02
"""How far before and after a join the pitch is measured."""


class Measurements(NamedTuple):
    """The pitch and spectrum of a sentence's syllables, and the pitch jumps at its joins."""

    pitch: np.ndarray
    """The pitch in semitones, of shape (syllables, POINTS). NaN is unvoiced or not scored."""
    cepstra: np.ndarray
    """The mel cepstra without c0, of shape (syllables, POINTS, coefficients)."""
    jumps: np.ndarray
    """The size of the pitch step at each join that is voiced on both sides, in semitones."""


class Sentence(NamedTuple):
    utterance: Utterance
    real: Measurements


Fold = tuple[Wavebank, list[Sentence]]
"""A bank built from the training sentences, and the sentences that were held out of it."""


def measure(sound: Sound, spans: np.ndarray, joins: np.ndarray) -> Measurements:
    """Measure a sound, given its syllables' starts and stops and its joins, all in samples."""
    track = parselmouth.Sound(sound.samples, sound.rate).to_pitch(0.005, 75, 500)
    hertz = track.selected_array["frequency"]
    semitones = 12 * np.log2(np.where(hertz > 0, hertz, np.nan))

    def pitch(times: np.ndarray) -> np.ndarray:
        return semitones.take(np.rint((times - track.x1) / track.dx).astype(int), mode="clip")

    times = (spans[:, :1] + np.diff(spans) * (np.arange(POINTS) + 0.5) / POINTS) / sound.rate
    cepstra = mel_cepstra(sound.at_rate(RATE), floor_db=40)[:, 1:]
    cepstra = cepstra.take((times * FRAMES_A_SECOND).astype(int), 0, mode="clip")
    joins = joins / sound.rate
    jumps = np.abs(pitch(joins + BESIDE_SECONDS) - pitch(joins - BESIDE_SECONDS))
    return Measurements(pitch(times), cepstra, jumps[~np.isnan(jumps)])


def measure_speech(speech: Speech) -> Measurements:
    """Measure a reply. Two takes that were adjacent in their recording don't count as a join."""
    spans, joins, last = [], [], (None, None, None)
    for _, choice, clip, start, stop, _ in placements_of(speech):
        cuts = np.array(clip.cuts[choice.take.start : choice.take.stop + 1])
        spans += pairwise(np.interp(cuts, cuts[[0, -1]], (start, stop)))
        if start == last[0] and (clip.recording, clip.offset + cuts[0]) != last[1:]:
            joins.append(start)
        last = (stop, clip.recording, clip.offset + cuts[-1])
    return measure(Sound(from_pcm(speech.samples), speech.rate), np.array(spans), np.array(joins))


def filled(utterance: Utterance, bank: Wavebank) -> Utterance:
    """Replace each syllable that the bank lacks with another of the same tone."""
    others = {s.tone: s for clip in bank.clips for s in clip.variant.unit.syllables}

    def token(step: Token) -> Token:
        said = (s if bank.index.takes_of((s,)) else others[s.tone] for s in step.unit.syllables)
        return step._replace(unit=step.unit._replace(syllables=tuple(said)))

    return utterance_along(token(s) if isinstance(s, Token) else s for s in steps_of(utterance))


def fold_of(review: Review, grammar: CompiledGrammar, number: int, *, fill: bool) -> Fold:
    """Build one fold's bank, and measure its held-out sentences.

    A sentence is kept if it has no faults, and Huiyin reads as many syllables as the speaker said.
    Unless `fill` is set, the bank must also have all its syllables.
    """
    texts = sorted({recording.prompt.text for recording in review.faults})[number::FOLDS]
    training = {r: faults for r, faults in review.faults.items() if r.prompt.text not in texts}
    bank = wavebank_of(Review(review.folder, training), grammar, Packing("flac")).bank
    reader, sentences = TextReader(grammar), []
    for recording in (r for r, faults in review.faults.items() if r not in training and not faults):
        with suppress(HuiyinError):
            read, labels = reader.read(recording.prompt.text), recording.labels
            utterance = filled(read, bank)
            if len(read.syllables) == len(labels) and (fill or utterance == read):
                spans = np.array([(label.start, label.stop) for label in labels])
                inside = spans[1:, 0][spans[1:, 0] == spans[:-1, 1]]
                real = measure(read_sound(recording.path), spans, inside)
                is_filled = list(map(ne, read.syllables, utterance.syllables))
                real.pitch[is_filled] = real.cepstra[is_filled] = np.nan
                sentences.append(Sentence(utterance, real))
    return bank, sentences


def scores(folds: list[Fold], method: Method) -> tuple[float, float, float, float]:
    """Return the mean pitch error, spectral error and pitch jump, and the rate of voiced joins.

    They are in semitones, dB, semitones, and joins per 100 syllables.
    """
    real, ours = [], []
    for bank, sentences in folds:
        speak = Pipeline([bank], method).speak
        real += (sentence.real for sentence in sentences)
        ours += (measure_speech(speak(sentence.utterance)) for sentence in sentences)
    real, ours = (
        Measurements(*map(np.concatenate, zip(*each, strict=True))) for each in (real, ours)
    )
    return (
        np.nanmean(np.abs(ours.pitch - real.pitch)),
        CEPSTRAL_DECIBELS * np.nanmean(np.linalg.norm(ours.cepstra - real.cepstra, axis=2)),
        ours.jumps.mean(),
        100 * len(ours.jumps) / len(ours.pitch),
    )


def random_scores(folds: list[Fold], criteria: int) -> tuple[float, ...]:
    """Score `features` with only its first few ranking criteria, and ties broken at random."""
    rank, rng = by_features._rank, Random(2026)
    with patch.object(by_features, "_rank", lambda *take: (*rank(*take)[:criteria], rng.random())):
        return tuple(np.mean([scores(folds, Method(repairs=False)) for _ in range(3)], axis=0))


def cases(folds: list[Fold], *, ablate: bool) -> Iterator[tuple[str, Callable[[], tuple]]]:
    def viterbi(weights: Weights) -> Callable[[], tuple]:
        return lambda: scores(folds, Method("viterbi", weights, repairs=False))

    without_model = [(replace(bank, model=None), sentences) for bank, sentences in folds]
    yield "features", lambda: scores(folds, Method())
    yield "viterbi", lambda: scores(folds, Method("viterbi"))
    yield "viterbi, no repair", viterbi(Weights())
    yield "viterbi, no model", lambda: scores(without_model, Method("viterbi"))
    if ablate:
        for name in Weights._fields:
            yield f"no repair, no {name}", viterbi(Weights(**{name: 0}))
        yield "the codes and the left tone, then chance", lambda: random_scores(folds, 2)
        yield "the codes, then chance", lambda: random_scores(folds, 1)
        yield "chance", lambda: random_scores(folds, 0)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--lang", default="cmn")
    parser.add_argument("--ablate", action="store_true", help="leave out each cost in turn")
    parser.add_argument(
        "--fill",
        action="store_true",
        help="keep the sentences with a syllable that the bank lacks, and replace that syllable",
    )
    options = parser.parse_args()
    grammar = CompiledGrammar("", dialect_named(options.lang), {})
    review = review_folder(options.corpus, grammar.dialect)
    folds = [fold_of(review, grammar, number, fill=options.fill) for number in range(1, FOLDS)]
    real = [sentence.real for _, sentences in folds for sentence in sentences]
    print(f"{len(real)} sentences, {sum(len(each.pitch) for each in real)} syllables")
    print(f"her own jumps between syllables: {np.concatenate([r.jumps for r in real]).mean():.2f}")
    print("pitch, st  spectrum, dB  jump, st  voiced joins in 100")
    for name, run in cases(folds, ablate=options.ablate):
        print("{:9.2f} {:13.2f} {:9.2f} {:10.1f}  {}".format(*run(), name), flush=True)


if __name__ == "__main__":
    main()
