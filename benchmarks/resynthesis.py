"""Speak a person's held-out sentences from her others, and compare them with how she said them.

Pitch is Praat's, measured in the sound, so it owes nothing to what selection went by.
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
from huiyin.building.build import Packing, wavebank_of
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

FOLDS, POINTS, BESIDE_SECONDS = 5, 10, 0.02
"""The default weights were chosen on fold 0, so it is left out."""


class Heard(NamedTuple):
    pitch: np.ndarray
    """(syllables, POINTS), in semitones."""
    cepstra: np.ndarray
    jumps: np.ndarray
    """In pitch, from just before each join to just after it, where both are voiced."""


class Sentence(NamedTuple):
    utterance: Utterance
    real: Heard


Fold = tuple[Wavebank, list[Sentence]]


def heard(sound: Sound, spans: np.ndarray, joins: np.ndarray) -> Heard:
    """`spans` are the syllables' starts and stops. They and the joins are in samples."""
    track = parselmouth.Sound(sound.samples, sound.rate).to_pitch(0.005, 75, 500)
    hertz = track.selected_array["frequency"]
    semitones = 12 * np.log2(np.where(hertz > 0, hertz, np.nan))

    def pitch(times: np.ndarray) -> np.ndarray:
        return semitones.take(np.rint((times - track.x1) / track.dx).astype(int), mode="clip")

    times = (spans[:, :1] + np.diff(spans) * (np.arange(POINTS) + 0.5) / POINTS) / sound.rate
    cepstra = mel_cepstra(sound.at_rate(RATE), depth=40)[:, 1:]
    cepstra = cepstra.take((times * FRAMES_A_SECOND).astype(int), 0, mode="clip")
    joins = joins / sound.rate
    jumps = np.abs(pitch(joins + BESIDE_SECONDS) - pitch(joins - BESIDE_SECONDS))
    return Heard(pitch(times), cepstra, jumps[~np.isnan(jumps)])


def heard_in(speech: Speech) -> Heard:
    """A join is where two takes meet that were not neighbours in their recording."""
    spans, joins, last = [], [], (None, None, None)
    for _, choice, clip, start, stop in placements_of(speech):
        cuts = np.array(clip.cuts[choice.take.start : choice.take.stop + 1])
        spans += pairwise(np.interp(cuts, cuts[[0, -1]], (start, stop)))
        if start == last[0] and (clip.recording, clip.offset + cuts[0]) != last[1:]:
            joins.append(start)
        last = (stop, clip.recording, clip.offset + cuts[-1])
    return heard(Sound(from_pcm(speech.samples), speech.rate), np.array(spans), np.array(joins))


def filled(utterance: Utterance, bank: Wavebank) -> Utterance:
    """Put some other syllable of the same tone for each that the bank lacks."""
    others = {s.tone: s for clip in bank.clips for s in clip.variant.unit.syllables}

    def token(step: Token) -> Token:
        said = (s if bank.index.takes_of((s,)) else others[s.tone] for s in step.unit.syllables)
        return step._replace(unit=step.unit._replace(syllables=tuple(said)))

    return utterance_along(token(s) if isinstance(s, Token) else s for s in steps_of(utterance))


def fold_of(review: Review, grammar: CompiledGrammar, number: int, *, fill: bool) -> Fold:
    """Keep the held-out sentences that are read with as many syllables as they were said."""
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
                real = heard(read_sound(recording.path), spans, inside)
                is_filled = list(map(ne, read.syllables, utterance.syllables))
                real.pitch[is_filled] = real.cepstra[is_filled] = np.nan
                sentences.append(Sentence(utterance, real))
    return bank, sentences


def scores(folds: list[Fold], method: Method) -> tuple[float, float, float, float]:
    """Return the errors in pitch and spectrum, the mean jump, and the joins in 100 syllables."""
    real, ours = [], []
    for bank, sentences in folds:
        speak = Pipeline([bank], method).speak
        real += (sentence.real for sentence in sentences)
        ours += (heard_in(speak(sentence.utterance)) for sentence in sentences)
    real, ours = (Heard(*map(np.concatenate, zip(*each, strict=True))) for each in (real, ours))
    return (
        np.nanmean(np.abs(ours.pitch - real.pitch)),
        CEPSTRAL_DECIBELS * np.nanmean(np.linalg.norm(ours.cepstra - real.cepstra, axis=2)),
        ours.jumps.mean(),
        100 * len(ours.jumps) / len(ours.pitch),
    )


def by_chance(folds: list[Fold], kept: int) -> tuple[float, ...]:
    """Select by the first `kept` items of the rank of `features`, and then at random."""
    rank, chance = by_features._rank, Random(2026)
    with patch.object(by_features, "_rank", lambda *take: (*rank(*take)[:kept], chance.random())):
        return tuple(np.mean([scores(folds, Method(repairs=False)) for _ in range(3)], axis=0))


def cases(folds: list[Fold], *, ablate: bool) -> Iterator[tuple[str, Callable[[], tuple]]]:
    def viterbi(weights: Weights) -> Callable[[], tuple]:
        return lambda: scores(folds, Method("viterbi", weights, repairs=False))

    bare = [(replace(bank, model=None), sentences) for bank, sentences in folds]
    yield "features", lambda: scores(folds, Method())
    yield "viterbi", lambda: scores(folds, Method("viterbi"))
    yield "viterbi, no repair", viterbi(Weights())
    yield "viterbi, no model", lambda: scores(bare, Method("viterbi"))
    if ablate:
        for name in Weights._fields:
            yield f"no repair, no {name}", viterbi(Weights(**{name: 0}))
        yield "the codes and the left tone, then chance", lambda: by_chance(folds, 2)
        yield "the codes, then chance", lambda: by_chance(folds, 1)
        yield "chance", lambda: by_chance(folds, 0)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--lang", default="cmn")
    parser.add_argument("--ablate", action="store_true", help="leave out each cost in turn")
    parser.add_argument("--fill", action="store_true", help="keep sentences that lack a syllable")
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
