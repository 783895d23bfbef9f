import numpy as np
import pytest

from huiyin.audio.sound import Sound
from huiyin.prosody.contours import BASIS, PLACES, POINTS, coefficients_of, contours_of
from huiyin.prosody.measures import EDGE_LEVEL, EDGE_PITCH, PARAMETERS, Tracks
from tests.voiced import RATE, voiced


def measured(samples):
    [row] = Tracks(Sound(samples, RATE)).parameters([0, len(samples)])
    return dict(zip(PARAMETERS, row, strict=True))


def test_the_basis_is_the_papers_discrete_legendre_polynomials():
    n, x = POINTS - 1, PLACES
    first = np.sqrt(12 * n / (n + 2)) * (x - 1 / 2)
    second = np.sqrt(180 * n**3 / ((n - 1) * (n + 2) * (n + 3))) * (x**2 - x + (n - 1) / (6 * n))
    assert BASIS[:3] == pytest.approx(np.array([np.ones(POINTS), first, second]))


def test_a_cubic_contour_comes_back_from_its_coefficients():
    contour = 90 + 3 * PLACES - 7 * PLACES**3
    assert contours_of(coefficients_of(contour)) == pytest.approx(contour)


def test_a_rise_of_half_an_octave_is_measured_in_semitones():
    found = measured(voiced(200 * 2 ** np.linspace(0, 0.5, 2), 0.4))
    assert found["pitch mean"] == pytest.approx(12 * np.log2(200) + 3, abs=0.2)
    assert (found["pitch start"], found["pitch end"]) == pytest.approx((-3, 3), abs=0.4)
    assert found["pitch range"] == pytest.approx(6, abs=0.6)
    assert found["duration"] == 0.4


def test_energy_is_measured_at_each_end_and_by_its_half_point():
    samples = voiced([200], 0.4)
    samples[: len(samples) // 2] /= 10
    found = measured(samples)
    assert found["energy end"] - found["energy start"] == pytest.approx(20, abs=0.5)
    assert found["energy half point"] == pytest.approx(0.75, abs=0.01)


@pytest.mark.parametrize("odd_hz", [100, 400, 61])
def test_an_octave_error_or_creak_does_not_bend_a_contour(odd_hz):
    steady = voiced([200], 0.2)
    found = measured(np.concatenate([steady, voiced([odd_hz], 0.06), steady]))
    assert found["pitch range"] < 1


def test_a_whisper_has_a_duration_and_no_pitch():
    found = measured(np.random.default_rng(0).normal(0, 0.1, RATE // 4).astype(np.float32))
    assert np.isnan(found["pitch mean"])
    assert found["duration"] == 0.25


def test_neighbours_share_what_is_measured_at_their_cut():
    samples = voiced([150, 300], 0.6)
    cuts = [RATE // 10, RATE * 3 // 10, RATE // 2]
    first, second = Tracks(Sound(samples, RATE)).edges(cuts)
    assert np.array_equal(first[1], second[0])
    assert first[1, EDGE_PITCH] == pytest.approx(12 * np.log2(150) + 6, abs=0.2)
    assert first[1, EDGE_LEVEL] == pytest.approx(20 * np.log10(samples.std()), abs=1)
