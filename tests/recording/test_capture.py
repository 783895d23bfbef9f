import numpy as np
import pytest

from huiyin import HuiyinError
from huiyin.recording.capture import trimmed
from tests.voiced import RATE, voiced


def room(seconds):
    return np.random.default_rng(0).normal(0, 1e-4, round(seconds * RATE)).astype(np.float32)


def with_click(samples, seconds):
    click = 0.6 * np.random.default_rng(1).uniform(-1, 1, 320) * np.linspace(1, 0, 320)
    samples[round(seconds * RATE) :][:320] += click
    return samples


def take():
    """Return a take of 3 s, with speech from 1 to 2 s."""
    return np.hstack([room(1), voiced([220, 180], 1), room(1)])


def test_the_speech_is_kept_sample_for_sample_with_a_margin():
    [kept] = trimmed((samples := take())[None], RATE)
    assert len(kept) / RATE == pytest.approx(1.6, abs=0.05)
    assert kept.tobytes() in samples.tobytes()


@pytest.mark.parametrize(("before", "after"), [(0.2, 2.7), (0.8, 2.15)])
def test_key_clicks_are_cut_off_however_near_the_speech(before, after):
    [kept] = trimmed(with_click(with_click(take(), before), after)[None], RATE)
    assert abs(kept).max() == abs(take()).max()
    assert take()[RATE : 2 * RATE].tobytes() in kept.tobytes()


def test_a_take_with_only_a_click_is_refused():
    with pytest.raises(HuiyinError, match="no speech"):
        trimmed(with_click(room(2), 1)[None], RATE)
