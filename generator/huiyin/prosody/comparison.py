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
"""The fewest voiced syllables to fit on. With fewer, no model reliably beats the tones' means."""
_FEWEST_SENTENCES = 10
_MOST_SYLLABLES = 15_000
"""About the most syllables to fit on. More cost time and memory, and improve a model little."""


class ModelScore(NamedTuple):
    """A model's root-mean-square errors and correlations on held-out syllables.

    The predicted contour is compared with the tracked pitch, in semitones and as a period in ms.
    `mean` is a syllable's mean pitch.
    """

    contour_semitones: float
    contour_correlation: float
    period_ms: float
    mean_hz: float
    mean_correlation: float
    duration_ms: float
    duration_correlation: float


def has_enough_speech(corpus: Corpus) -> bool:
    """Return whether there is enough speech to fit a model. Syllables said alone don't count."""
    voiced = corpus.voiced()
    in_sentence = voiced.features[:, [COLUMN["in sentence"], COLUMN["left in sentence"]]]
    sentences = voiced.sentences[in_sentence.any(axis=1)]
    return len(sentences) >= FEWEST_SYLLABLES and len(set(sentences)) >= _FEWEST_SENTENCES


def sampled(corpus: Corpus) -> Corpus:
    """Return every nth sentence, with n chosen to leave about `_MOST_SYLLABLES` at most."""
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
    """Return the name of the model with the smallest contour error."""
    return min(scores, key=lambda name: scores[name].contour_semitones)


def best_model(corpus: Corpus) -> ProsodyModel | None:
    """Compare the models, and refit the best one with no sentences held out.

    Return None if there is too little speech, or if the baseline is best.
    """
    if not has_enough_speech(corpus):
        return None
    name = best_of(compare(corpus := sampled(corpus)))
    return None if name == BASELINE else fit(name, corpus)


def _score(values: Track, corpus: Corpus) -> ModelScore:
    is_voiced = corpus.is_voiced
    contours = contours_of(values[is_voiced][:, LEGENDRE]), corpus.contours[is_voiced]
    means = hertz(values[is_voiced, MEAN]), hertz(corpus.parameters[is_voiced, MEAN])
    durations = 1000 * values[:, DURATION], 1000 * corpus.parameters[:, DURATION]
    period, _ = _rmse_and_correlation(*(1000 / hertz(each) for each in contours))
    return ModelScore(
        *_rmse_and_correlation(*contours),
        period,
        *_rmse_and_correlation(*means),
        *_rmse_and_correlation(*durations),
    )


def _rmse_and_correlation(predicted: Track, true: Track) -> tuple[float, float]:
    covariance = np.mean((predicted - predicted.mean()) * (true - true.mean()))
    correlation = covariance / (predicted.std() * true.std() or 1)
    return float(np.sqrt(np.mean((predicted - true) ** 2))), float(correlation)
