"""The pitch mean and shape models of Chen, Lai and Wang (2005), and their hybrid predictor (V)."""

import numpy as np

from huiyin.audio.spectra import Track
from huiyin.language.words import Gap
from huiyin.prosody.additive import Additive, fit_additive
from huiyin.prosody.corpus import Corpus
from huiyin.prosody.measures import LEGENDRE
from huiyin.prosody.model import Arrays, Targets
from huiyin.prosody.places import CLASSES, COLUMN, COUNTS, Features, answers, questions_about
from huiyin.prosody.regression import apply_linear, complete_targets, fit_linear, fit_the_rest

STATES = 16
"""The number of hidden prosodic states in each of the two models."""
MEAN_FACTORS = ("tone", "tone before", "tone after", "onset", "vowel", "coda")
_SHAPE_FACTORS = ("onset", "vowel", "coda")
_STATE_QUESTIONS = questions_about([*COUNTS, "kind", "kind before", "kind after"])
"""The inputs of the regression that predicts the states: breaks, positions and parts of speech."""
_TONES = CLASSES["tone"]
_FEWEST_OF_A_COMBINATION = 20
"""The fewest examples with which a combination of tones gets an effect of its own."""
_MINOR_RESET, _MAJOR_RESET = 4, 10
"""By how many states the pitch must rise to show a minor boundary, and a major one."""


def fit(corpus: Corpus) -> Arrays:
    """Fit the mean and shape models, and a regression that predicts their states' effects."""
    voiced = corpus.voiced()
    combinations = _combinations(voiced.features)
    mean = fit_mean(voiced)
    factors = _shape_factors(voiced.features, combinations)
    sizes = [combinations.max() + 1, *(CLASSES[name] for name in _SHAPE_FACTORS)]
    shape = fit_additive(voiced.parameters[:, LEGENDRE[1:]], factors, sizes, STATES)
    states = np.hstack([each.states[each.posteriors.argmax(axis=1)] for each in (mean, shape)])
    arrays = {
        "combinations": combinations,
        "mean": np.append(mean.mean, shape.mean),
        "states": fit_linear(answers(voiced.features)[:, _STATE_QUESTIONS], states),
        **{f"mean {n}": effect for n, effect in enumerate(mean.effects)},
        **{f"shape {n}": effect for n, effect in enumerate(shape.effects)},
    }
    pitch = _pitch_coefficients(arrays, corpus.features, answers(corpus.features))
    return {**arrays, **fit_the_rest(corpus, pitch)}


def predict(arrays: Arrays, features: Features) -> Targets:
    answered = answers(features)
    return complete_targets(
        arrays, features, answered, _pitch_coefficients(arrays, features, answered)
    )


def fit_mean(voiced: Corpus) -> Additive:
    """Fit the model of mean pitch (equation 6), in semitones.

    The paper's effects are on the pitch period, so they have the opposite sign.
    """
    factors = [voiced.features[:, COLUMN[name]] for name in MEAN_FACTORS]
    sizes = [CLASSES[name] for name in MEAN_FACTORS]
    return fit_additive(voiced.parameters[:, LEGENDRE[:1]], factors, sizes, STATES)


def boundaries(corpus: Corpus) -> np.ndarray:
    """Return the gap after each syllable, as the pitch resets within its sentence show it."""
    features = corpus.features.copy()
    # Use the real tone across a pause, or the pause's own effect would absorb the reset there.
    for side, step in (("before", 1), ("after", -1)):
        is_pause = features[:, COLUMN[f"gap {side}"]] == Gap.PAUSE
        neighbour_tones = np.roll(features[:, COLUMN["tone"]], step)
        features[is_pause, COLUMN[f"tone {side}"]] = neighbour_tones[is_pause]
    states = fit_mean(corpus._replace(features=features).voiced()).posteriors.argmax(axis=1)
    rows = np.flatnonzero(corpus.is_voiced)
    gaps = np.full(corpus.size, Gap.NONE)
    gaps[rows[:-1]] = resets(states)
    has_next = corpus.features[:, COLUMN["gap after"]] < Gap.SENTENCE
    has_next[rows[:-1]] &= np.diff(rows) == 1
    return np.where(has_next, gaps, Gap.NONE)


def resets(states: np.ndarray) -> np.ndarray:
    """Return the gap after each syllable but the last, by how far the pitch resets (eq. 25).

    The states are numbered from the highest pitch down, so a lower number is a rise.
    """
    rise = -np.diff(states)
    return np.select(
        [rise >= _MAJOR_RESET, rise >= _MINOR_RESET], [Gap.PAUSE, Gap.PHRASE], Gap.NONE
    )


def _pitch_coefficients(arrays: Arrays, features: Features, answered: Track) -> Track:
    """Predict the Legendre coefficients, (syllables, 4).

    The factors' effects are looked up, and the states' effects come from their regression.
    """
    pitch = arrays["mean"] + apply_linear(arrays["states"], answered.take(_STATE_QUESTIONS, 1))
    means = (features[:, COLUMN[name]] for name in MEAN_FACTORS)
    shapes = _shape_factors(features, arrays["combinations"])
    pitch[:, :1] += sum(arrays[f"mean {n}"].take(values, 0) for n, values in enumerate(means))
    pitch[:, 1:] += sum(arrays[f"shape {n}"].take(values, 0) for n, values in enumerate(shapes))
    return np.asarray(pitch)


def _shape_factors(features: Features, combinations: np.ndarray) -> list[np.ndarray]:
    others = (features[:, COLUMN[name]] for name in _SHAPE_FACTORS)
    return [combinations[_three_tones(features)], *others]


def _three_tones(features: Features) -> tuple[np.ndarray, ...]:
    return tuple(features[:, COLUMN[name]] for name in ("tone", "tone before", "tone after"))


def _combinations(features: Features) -> np.ndarray:
    """Return a table of class numbers, indexed by [tone, tone before, tone after].

    Rare triples are pooled by their tone and the tone before or, if that pool is rare too, by their
    tone alone. A class with no examples is replaced by the commonest class of its tone.
    """
    counts = np.zeros((_TONES,) * 3, int)
    np.add.at(counts, _three_tones(features), 1)
    tone, before, after = np.indices(counts.shape)
    is_common = counts >= _FEWEST_OF_A_COMBINATION
    has_pair = (counts * ~is_common).sum(axis=2, keepdims=True) >= _FEWEST_OF_A_COMBINATION
    keys = (tone, np.where(is_common | has_pair, before, -1), np.where(is_common, after, -1))
    _, numbers = np.unique(np.reshape(keys, (3, -1)), axis=1, return_inverse=True)
    numbers = numbers.reshape(counts.shape)
    class_sizes = np.bincount(numbers.ravel(), counts.ravel())
    commonest = [of_tone.flat[class_sizes[of_tone].argmax()] for of_tone in numbers]
    return np.where(class_sizes[numbers] > 0, numbers, np.reshape(commonest, (-1, 1, 1)))
