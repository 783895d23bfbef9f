import numpy as np
import pytest

from huiyin.language.words import Gap
from huiyin.prosody.additive import fit_additive
from huiyin.prosody.factors import resets

EFFECTS = [np.array([2.5, -1, -3, 1.5]), np.array([0.4, 0, -0.4])]
STATES = np.array([4.5, 1.5, -1.5, -4.5])


def simulated(columns, noise):
    chance, scale = np.random.default_rng(1), np.array([1, -0.5, 0.2][:columns])
    factors = [chance.integers(len(effect), size=6000) for effect in EFFECTS]
    states = chance.integers(len(STATES), size=6000)
    clean = 90 + STATES[states] + sum(e[f] for e, f in zip(EFFECTS, factors, strict=True))
    observed = clean[:, None] * scale + chance.normal(0, noise, (6000, columns))
    return fit_additive(observed, factors, [4, 3], len(STATES)), scale, states


@pytest.mark.parametrize("columns", [1, 3])
def test_em_recovers_the_parameters_of_data_simulated_from_it(columns):
    found, scale, states = simulated(columns, noise=0.5)
    assert found.mean == pytest.approx(90 * scale, abs=0.15)
    for effect, true in zip([*found.effects, found.states], [*EFFECTS, STATES], strict=True):
        assert effect == pytest.approx(np.outer(true, scale), abs=0.15)
    assert found.covariance == pytest.approx(0.25 * np.eye(columns), abs=0.02)
    assert np.mean(found.posteriors.argmax(axis=1) == states) > 0.99


@pytest.mark.parametrize("columns", [1, 3])
def test_the_likelihood_never_falls_even_where_states_overlap(columns):
    gains = np.diff(simulated(columns, noise=1.6)[0].likelihoods)
    assert len(gains) > 3
    assert gains.min() >= 0


def test_a_larger_pitch_reset_gives_a_stronger_boundary():
    none, minor, major = Gap.NONE, Gap.PHRASE, Gap.PAUSE
    found = resets(np.array([15, 12, 8, 15, 6, 12, 2]))
    assert list(found) == [none, minor, none, minor, none, major]
