"""Linear regression, which gives a model of pitch the parameters that its paper leaves out."""

import numpy as np

from huiyin.audio.spectra import Track
from huiyin.prosody.contours import contours_of
from huiyin.prosody.corpus import Corpus
from huiyin.prosody.measures import DURATION, LEGENDRE, PITCH, pitch_parameters
from huiyin.prosody.model import Arrays, Targets
from huiyin.prosody.places import COLUMN, Features, answers
from huiyin.prosody.tones import spreads_by_tone

_RIDGE = 30


def fit_line(inputs: Track, outputs: Track) -> Track:
    """Return ridge regression's weights, with the intercept as their last row."""
    centre, level = inputs.mean(axis=0), outputs.mean(axis=0)
    centred = inputs - centre
    gram = centred.T @ centred + _RIDGE * np.eye(len(centre))
    weights = np.linalg.solve(gram, centred.T @ (outputs - level))
    return np.vstack([weights, level - centre @ weights])


def along(line: Track, inputs: Track) -> Track:
    return np.asarray(inputs @ line[:-1] + line[-1])


def fit_the_rest(corpus: Corpus, pitch: Track, duration: Track | None = None) -> Arrays:
    """`pitch` is a model's four coefficients for each syllable of the corpus."""
    voiced = ~np.isnan(corpus.parameters[:, LEGENDRE[0]])
    asked = answers(corpus.features)
    line = fit_line(asked[voiced], corpus.parameters[voiced])
    errors = corpus.parameters - _values(line, asked, pitch, duration)
    return {"line": line, "spreads": spreads_by_tone(corpus.features[:, COLUMN["tone"]], errors)}


def with_the_rest(
    arrays: Arrays, features: Features, pitch: Track, duration: Track | None = None
) -> Targets:
    values = _values(arrays["line"], answers(features), pitch, duration)
    return Targets(values, arrays["spreads"][features[:, COLUMN["tone"]]])


def _values(line: Track, asked: Track, pitch: Track, duration: Track | None) -> Track:
    """The range stays the line's: that of an average contour is far less than the average range."""
    values = along(line, asked)
    values[:, : PITCH.stop - 1] = pitch_parameters(contours_of(pitch))[:, :-1]
    if duration is not None:
        values[:, DURATION] = duration
    return values
