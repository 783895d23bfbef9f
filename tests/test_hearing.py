"""The scoring of transcripts in the intelligibility benchmark."""

import pytest

from testbed.hearing import mistakes, numerics_heard
from testbed.replies import Numeric

BID, ASK = Numeric("number", "7.7743", "七点七七四三"), Numeric("number", "120.5", "一百二十点五")


@pytest.mark.parametrize(
    ("transcript", "heard"),
    [
        ("买入7.7743，卖出120.5", [True, True]),
        ("買入七點七七四三，賣出一百二十點五", [True, True]),
        ("买入7.743，卖出120.5", [False, True]),
        ("买入17.7743，卖出120.55", [False, False]),
        ("买入120.5，卖出7.7743", [True, False]),
    ],
)
def test_a_number_counts_only_if_it_is_whole_and_in_order(transcript, heard):
    assert numerics_heard([BID, ASK], transcript) == heard


@pytest.mark.parametrize(
    ("value", "transcript", "heard"),
    [
        ("20325", "2萬0325股", True),
        ("50012", "5万零12股", True),
        ("7106", "7100零六股", True),
        ("873352", "87,3352股", True),
        ("3352", "代号87,3352股", True),
        ("20325", "2萬3250股", False),
        ("7160", "7100零六股", False),
        ("873352", "87,335股", False),
        ("873352", "87元3352股", False),
        ("127.84", "127.8角4分", False),
    ],
)
def test_a_number_may_be_written_in_any_way_that_says_its_value(value, transcript, heard):
    assert numerics_heard([Numeric("number", value, value)], transcript) == [heard]


def test_mistakes_are_the_fewest_edits():
    assert sorted(mistakes("abcde", "bcxe")) == [("a", ""), ("d", "x")]
