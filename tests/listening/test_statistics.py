"""The figures are those of Fung 2001: figure 3.7, and appendices D, E and G."""

import pytest
from scipy import stats

from huiyin.listening.analysis import votes_of
from huiyin.listening.statistics import mean_of, z_test


@pytest.mark.parametrize(
    ("figures", "t"), [("mean=1.2 sd=1.17 n=12", 3.553), ("mean=1.8 sd=1.15 n=12", 5.422)]
)
def test_fungs_t_comes_from_her_figures(report, figures, t):
    assert round(report(f"listen stats {figures}")["difference"]["t"], 3) == t


@pytest.mark.parametrize(
    ("figures", "z"),
    [
        ("better=377 worse=106 same=93", 12.33),
        ("better=177 worse=140 same=259", 2.08),
        ("better=1650 worse=525 same=300 chance=0.7", 5.97),
    ],
)
def test_fungs_z_comes_from_her_counts(report, figures, z):
    assert round(report(f"listen stats {figures}")["votes"]["preference"]["z"], 2) == z


def test_the_share_of_votes_for_the_same_is_tested_separately():
    assert votes_of(377, 106, 93).sameness.z == pytest.approx(-16.25)
    assert votes_of(0, 0, 5).preference is None


@pytest.mark.parametrize(("hits", "chi_square", "p"), [(54, 0.64, 0.424), (56, 1.44, 0.230)])
def test_chi_square_of_a_hundred_votes(hits, chi_square, p):
    test = z_test(hits, 100 - hits)
    assert (test.chi_square, test.chi_square_p) == pytest.approx((chi_square, p), abs=1e-3)


def test_a_share_has_wilsons_interval():
    assert z_test(50, 50).interval == pytest.approx((0.4038, 0.5962), abs=1e-4)


def test_the_paired_test_agrees_with_scipys():
    first, second = [4, 5, 3, 4, 4.5], [3, 3.5, 3, 4.5, 2]
    ours = mean_of([a - b for a, b in zip(first, second, strict=True)])
    theirs = stats.ttest_rel(first, second)
    assert (ours.t, ours.p) == pytest.approx((theirs.statistic, theirs.pvalue))
    assert ours.interval == pytest.approx(tuple(theirs.confidence_interval()))


def test_too_few_or_equal_values_give_no_test():
    assert mean_of([3]).t is mean_of([3, 3]).t is None


@pytest.mark.parametrize("figures", ["mean=1 sd=1 n=1", "better=-1 worse=2", "mean=nan sd=1 n=3"])
def test_impossible_figures_are_refused(huiyin, figures):
    code, _, err = huiyin(f"listen stats {figures}")
    assert code == 2
    assert "give mean" in err or "must be a number" in err
