import numpy as np
import pytest

from huiyin.audio.energy import CEILING, energy_gain


def test_the_gain_is_fungs_factor():
    # A square wave of amplitude 0.1 has power 0.01, and needs sqrt(0.04 / 0.01).
    assert energy_gain(np.float32([0.1, -0.1] * 50), target_power=0.04) == pytest.approx(2)


def test_the_gain_stops_short_of_clipping():
    quiet_with_a_peak = np.float32([0.001, -0.001] * 5000 + [0.5])
    assert 0.5 * energy_gain(quiet_with_a_peak) == pytest.approx(CEILING)
