"""Comparing the models on sentences that they were not fitted on."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from huiyin.audio.pitch import hertz
from huiyin.audio.spectra import Track
from huiyin.prosody.contours import contours_of
from huiyin.prosody.corpus import Corpus
from huiyin.prosody.measures import DURATION, LEGENDRE, MEAN
from huiyin.prosody.model import BASELINE, NAMES, ProsodyModel, fit
from huiyin.prosody.places import COLUMN

FEWEST_SYLLABLES = 500
"""With a pitch. On fewer, no model is reliably better than the tones' means."""
_FEWEST_SENTENCES = 10
_MOST_SYLLABLES = 15_000
"""More make a model little better, so time and memory stop growing here."""


class ModelScore(NamedTuple):
    """Errors are root mean squares. The contour is held against the pitch as it was tracked."""

    contour_semitones: float
    contour_correlation: float
    period_ms: float
    mean_hz: float
    mean_correlation: float
    duration_ms: float
    duration_correlation: float


def is_enough(corpus: Corpus) -> bool:
    """Syllables said alone don't count."""
    voiced = corpus.voiced()
    in_sentence = voiced.features[:, [COLUMN["in sentence"], COLUMN["left in sentence"]]]
    sentences = voiced.sentences[in_sentence.any(axis=1)]
    return len(sentences) >= FEWEST_SYLLABLES and len(set(sentences)) >= _FEWEST_SENTENCES


def sampled(corpus: Corpus) -> Corpus:
    return corpus.where(corpus.sentences % -(-corpus.size // _MOST_SYLLABLES) == 0)


def compare(corpus: Corpus, folds: Iterable[int] = (0,)) -> dict[str, ModelScore]:
    """Score each model on a fifth of the sentences, or on several fifths in turn."""
    splits = [corpus.split(fold) for fold in folds]
    held_out = Corpus.joined([test for _, test in splits])
    scores = {}
    for name in NAMES:
        values = [fit(name, training).predict(test.features).values for training, test in splits]
        scores[name] = _score(np.vstack(values), held_out)
    return scores


def best_of(scores: dict[str, ModelScore]) -> str:
    return min(scores, key=lambda name: scores[name].contour_semitones)


def best_model(corpus: Corpus) -> ProsodyModel | None:
    """Fit the winner on all the sentences, unless they are too few or the baseline wins."""
    if not is_enough(corpus):
        return None
    name = best_of(compare(corpus := sampled(corpus)))
    return None if name == BASELINE else fit(name, corpus)


def _score(values: Track, corpus: Corpus) -> ModelScore:
    is_voiced = corpus.is_voiced
    contours = contours_of(values[is_voiced][:, LEGENDRE]), corpus.contours[is_voiced]
    means = hertz(values[is_voiced, MEAN]), hertz(corpus.parameters[is_voiced, MEAN])
    durations = 1000 * values[:, DURATION], 1000 * corpus.parameters[:, DURATION]
    period, _ = _agreement(*(1000 / hertz(each) for each in contours))
    return ModelScore(*_agreement(*contours), period, *_agreement(*means), *_agreement(*durations))


def _agreement(found: Track, true: Track) -> tuple[float, float]:
    product = np.mean((found - found.mean()) * (true - true.mean()))
    correlation = product / (found.std() * true.std() or 1)
    return float(np.sqrt(np.mean((found - true) ** 2))), float(correlation)
