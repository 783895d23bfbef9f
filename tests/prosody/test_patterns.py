import numpy as np
import pytest

from huiyin.prosody.isodata import isodata, nearest
from huiyin.prosody.rough_sets import reduct


def test_isodata_finds_classes_that_are_well_apart_and_drops_an_outlier():
    chance, true = np.random.default_rng(0), np.array([[-4, 0, 0], [4, 0, 0], [0, 5, 1]])
    points = np.repeat(true, 200, axis=0) + chance.normal(0, 0.2, (600, 3))
    centres = isodata(np.vstack([points, [0, -9, 9]]), expected=3, smallest=10)
    assert centres[nearest(true, centres)] == pytest.approx(true, abs=0.3)
    assert set(nearest(centres, true)) == {0, 1, 2}
    assert np.linalg.norm(centres - true[nearest(centres, true)], axis=1).max() < 1


def test_a_reduct_keeps_columns_that_decide_only_together_and_drops_noise_and_copies():
    table = np.random.default_rng(0).integers(2, size=(400, 4))
    kept = reduct(np.column_stack([table, table[:, 3]]), table[:, 1] ^ table[:, 3])
    assert kept in ([1, 3], [1, 4])
