"""The pitch mean and shape models of Chen, Lai and Wang (2005), and their hybrid predictor (V)."""

import numpy as np

from huiyin.audio.spectra import Track
from huiyin.language.words import Gap
from huiyin.prosody.additive import Additive, fit_additive
from huiyin.prosody.corpus import Corpus
from huiyin.prosody.measures import LEGENDRE
from huiyin.prosody.model import Arrays, Targets
from huiyin.prosody.places import CLASSES, COLUMN, COUNTS, Features, answers, questions_about
from huiyin.prosody.regression import along, fit_line, fit_the_rest, with_the_rest

STATES = 16
MEAN_FACTORS = ("tone", "tone before", "tone after", "onset", "vowel", "coda")
_SHAPE_FACTORS = ("onset", "vowel", "coda")
_ABOVE_THE_SYLLABLE = questions_about([*COUNTS, "kind", "kind before", "kind after"])
_TONES = CLASSES["tone"]
_FEWEST_OF_A_COMBINATION = 20
_MINOR_RESET, _MAJOR_RESET = 4, 10


def fit(corpus: Corpus) -> Arrays:
    voiced = corpus.voiced()
    combinations = _combinations(voiced.features)
    mean = fit_mean(voiced)
    factors = _shape_factors(voiced.features, combinations)
    sizes = [combinations.max() + 1, *(CLASSES[name] for name in _SHAPE_FACTORS)]
    shape = fit_additive(voiced.parameters[:, LEGENDRE[1:]], factors, sizes, STATES)
    states = np.hstack([each.states[each.chances.argmax(axis=1)] for each in (mean, shape)])
    arrays = {
        "combinations": combinations,
        "mean": np.append(mean.mean, shape.mean),
        "states": fit_line(answers(voiced.features)[:, _ABOVE_THE_SYLLABLE], states),
        **{f"mean {n}": effect for n, effect in enumerate(mean.effects)},
        **{f"shape {n}": effect for n, effect in enumerate(shape.effects)},
    }
    return {**arrays, **fit_the_rest(corpus, _pitch(arrays, corpus.features))}


def predict(arrays: Arrays, features: Features) -> Targets:
    return with_the_rest(arrays, features, _pitch(arrays, features))


def fit_mean(voiced: Corpus) -> Additive:
    """Equation 6, in semitones. The paper's effects are on the period, and have the other sign."""
    factors = [voiced.features[:, COLUMN[name]] for name in MEAN_FACTORS]
    sizes = [CLASSES[name] for name in MEAN_FACTORS]
    return fit_additive(voiced.parameters[:, LEGENDRE[:1]], factors, sizes, STATES)


def boundaries(corpus: Corpus) -> np.ndarray:
    """Return the gap that the states show after each syllable, within its sentence."""
    features = corpus.features.copy()
    # As a neighbouring tone, a pause would take the credit for the reset that comes with it.
    for side, step in (("before", 1), ("after", -1)):
        is_pause = features[:, COLUMN[f"gap {side}"]] == Gap.PAUSE
        beside = np.roll(features[:, COLUMN["tone"]], step)
        features[is_pause, COLUMN[f"tone {side}"]] = beside[is_pause]
    states = fit_mean(corpus._replace(features=features).voiced()).chances.argmax(axis=1)
    rows = np.flatnonzero(corpus.is_voiced)
    gaps = np.full(corpus.size, Gap.NONE)
    gaps[rows[:-1]] = resets(states)
    goes_on = corpus.features[:, COLUMN["gap after"]] < Gap.SENTENCE
    goes_on[rows[:-1]] &= np.diff(rows) == 1
    return np.where(goes_on, gaps, Gap.NONE)


def resets(states: np.ndarray) -> np.ndarray:
    """Return the gap after each syllable but the last, by how far the pitch resets (eq. 25)."""
    rise = -np.diff(states)
    return np.select(
        [rise >= _MAJOR_RESET, rise >= _MINOR_RESET], [Gap.PAUSE, Gap.PHRASE], Gap.NONE
    )


def _pitch(arrays: Arrays, features: Features) -> Track:
    """Look the factors' effects up, and take those of the states from their regression."""
    pitch = arrays["mean"] + along(arrays["states"], answers(features)[:, _ABOVE_THE_SYLLABLE])
    for number, name in enumerate(MEAN_FACTORS):
        pitch[:, :1] += arrays[f"mean {number}"][features[:, COLUMN[name]]]
    for number, values in enumerate(_shape_factors(features, arrays["combinations"])):
        pitch[:, 1:] += arrays[f"shape {number}"][values]
    return np.asarray(pitch)


def _shape_factors(features: Features, combinations: np.ndarray) -> list[np.ndarray]:
    others = (features[:, COLUMN[name]] for name in _SHAPE_FACTORS)
    return [combinations[_three_tones(features)], *others]


def _three_tones(features: Features) -> tuple[np.ndarray, ...]:
    return tuple(features[:, COLUMN[name]] for name in ("tone", "tone before", "tone after"))


def _combinations(features: Features) -> np.ndarray:
    """Number each run of three tones. A rare one counts as its first two, or as its own tone."""
    counts = np.zeros((_TONES,) * 3, int)
    np.add.at(counts, _three_tones(features), 1)
    tone, before, after = np.indices(counts.shape)
    is_common = counts >= _FEWEST_OF_A_COMBINATION
    has_pair = (counts * ~is_common).sum(axis=2, keepdims=True) >= _FEWEST_OF_A_COMBINATION
    keys = (tone, np.where(is_common | has_pair, before, -1), np.where(is_common, after, -1))
    _, numbers = np.unique(np.reshape(keys, (3, -1)), axis=1, return_inverse=True)
    numbers = numbers.reshape(counts.shape)
    heard = np.bincount(numbers.ravel(), counts.ravel())
    commonest = [own.flat[heard[own].argmax()] for own in numbers]
    return np.where(heard[numbers] > 0, numbers, np.reshape(commonest, (-1, 1, 1)))
