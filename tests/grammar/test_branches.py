"""Variants of wording, and conditions on a number's size."""

from decimal import Decimal

import pytest

from huiyin import HuiyinError
from tests.builders import written

WORDINGS = '<say cmn="甲"/><say cmn="乙"/><variant><fix cmn="丙"/></variant>'


def test_a_slot_counts_through_the_variants():
    body = f'<variants slot="turn">{WORDINGS}</variants>'
    assert [written(body, turn=turn) for turn in (1, "2", 3, 4)] == list("甲乙丙甲")


def test_a_frame_always_gets_the_same_variant_and_frames_get_them_all():
    body = f"<variants>{WORDINGS}</variants>"
    said = [written(body, call=n, fee="1.50") for n in range(30)]
    assert said == [written(body, fee=Decimal("1.5"), call=str(n)) for n in range(30)]
    assert set(said) == set("甲乙丙")


def test_a_variant_whose_slot_is_absent_is_not_chosen():
    body = '<variants><say cmn="你好"/><variant><name>who</name></variant></variants>'
    assert {written(body, call=n) for n in range(30)} == {"你好"}


@pytest.mark.parametrize(
    ("element", "bounds", "inside", "outside"),
    [
        ("count", 'above="0"', ["1"], ["0", None]),
        ("number", 'above="1" below="2"', ["1.5"], ["1", "2.0"]),
        ("duration", 'above="59"', ["0:01:00", "PT2M"], ["59"]),
        ("percent", 'below="50"', ["49%"], ["50%"]),
        ("price", 'above="5"', ["¥5.01"], ["5元"]),
    ],
)
def test_a_bound_is_exclusive_and_reads_a_value_as_its_slot_does(element, bounds, inside, outside):
    body = f'<if slot="v" {bounds}><fix cmn="是"/><else><fix cmn="否"/></else></if>'
    slots = f"<slots><{element}>v</{element}></slots>"
    said = "".join(written(body, "cmn", slots, v=value) for value in inside + outside)
    assert said == "是" * len(inside) + "否" * len(outside)


@pytest.mark.parametrize(
    ("attributes", "value", "cause"),
    [
        ('above="0"', "many", 'slot "v": "many" is not a number'),
        ('above="2" below="1"', 1, "no number is above 2 and below 1"),
        ('above="2" is="3"', 1, "either is, or above and below"),
    ],
)
def test_a_bad_condition_is_explained(attributes, value, cause):
    with pytest.raises(HuiyinError, match=cause):
        written(f'<if slot="v" {attributes}><fix cmn="是"/></if>', v=value)
