"""Linear regression, which predicts the parameters that a model's own paper leaves out."""

import numpy as np

from huiyin.audio.spectra import Track
from huiyin.prosody.contours import contours_of
from huiyin.prosody.corpus import Corpus
from huiyin.prosody.measures import DURATION, LEGENDRE, PITCH, pitch_parameters
from huiyin.prosody.model import Arrays, Targets
from huiyin.prosody.places import COLUMN, Features, answers
from huiyin.prosody.tones import spreads_by_tone

_RIDGE = 30
"""The weight of the L2 penalty."""


def fit_linear(inputs: Track, outputs: Track) -> Track:
    """Return ridge regression's weights, with the intercept as their last row."""
    input_mean, output_mean = inputs.mean(axis=0), outputs.mean(axis=0)
    centred = inputs - input_mean
    gram = centred.T @ centred + _RIDGE * np.eye(len(input_mean))
    weights = np.linalg.solve(gram, centred.T @ (outputs - output_mean))
    return np.vstack([weights, output_mean - input_mean @ weights])


def apply_linear(weights: Track, inputs: Track) -> Track:
    """Return the outputs of a linear map whose last row of `weights` is the intercept."""
    return np.asarray(inputs @ weights[:-1] + weights[-1])


def fit_the_rest(corpus: Corpus, pitch: Track, duration: Track | None = None) -> Arrays:
    """Fit the regression, and the spreads of the errors, that `complete_targets` needs.

    `pitch` is the model's four Legendre coefficients for each syllable of the corpus, and
    `duration` is its durations if it predicts any.
    """
    is_voiced = ~np.isnan(corpus.parameters[:, LEGENDRE[0]])
    answered = answers(corpus.features)
    weights = fit_linear(answered[is_voiced], corpus.parameters[is_voiced])
    errors = corpus.parameters - _values(weights, answered, pitch, duration)
    return {"line": weights, "spreads": spreads_by_tone(corpus.features[:, COLUMN["tone"]], errors)}


def complete_targets(
    arrays: Arrays, features: Features, answered: Track, pitch: Track, duration: Track | None = None
) -> Targets:
    """Return targets with a model's own pitch and any duration, and the rest by regression.

    `answered` is the `answers` of the features.
    """
    values = _values(arrays["line"], answered, pitch, duration)
    return Targets(values, arrays["spreads"][features[:, COLUMN["tone"]]])


def _values(weights: Track, answered: Track, pitch: Track, duration: Track | None) -> Track:
    """Return the regression's parameters, with the model's pitch and any duration put in.

    The pitch range is still the regression's, because the range of an average contour is far less
    than the average range.
    """
    values = apply_linear(weights, answered)
    values[:, : PITCH.stop - 1] = pitch_parameters(contours_of(pitch))[:, :-1]
    if duration is not None:
        values[:, DURATION] = duration
    return values
