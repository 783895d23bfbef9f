"""A float is spoken only if it can hold all the digits that would be said."""

from decimal import Decimal

import numpy as np
import pytest

from huiyin import HuiyinError
from huiyin.grammar.frames.frame import json_value
from tests.builders import written


def from_json(text):
    return json_value(text, "the test")


@pytest.mark.parametrize("tag", ["digits", "phone", "code", "number", "price", "duration", "text"])
@pytest.mark.parametrize(
    "value",
    [
        1.2345678901234567e19,
        from_json("1.2345678901234567e19"),
        from_json("1.2345678901234568E+16"),
        Decimal("1.2345678901234567e19"),
        float(9007199254740993),
        np.float32(123456789),
    ],
    ids=repr,
)
def test_a_float_that_has_lost_whole_digits_is_refused(tag, value):
    with pytest.raises(HuiyinError, match=r"floating-point number.* as text"):
        written(f"<{tag}>v</{tag}>", v=value)


@pytest.mark.parametrize("amount", ["99999999999999.99", "900719925474099.04"])
def test_a_float_that_has_lost_its_cents_is_refused(amount):
    with pytest.raises(HuiyinError, match="floating-point number"):
        written("<price>v</price>", v=float(amount))
    assert written("<price>v</price>", v=from_json(amount)).endswith(("九角九分", "零四分"))


@pytest.mark.parametrize(
    ("body", "value", "text"),
    [
        ("<digits>v</digits>", from_json("12345678901234567890"), "一二三四五六七八九零" * 2),
        ("<price>v</price>", from_json("1.38E7"), "一千三百八十万元"),
        ("<price>v</price>", 1e12, "一万亿元"),
        ('<price round="yes">v</price>', 0.1 + 0.2, "三角"),
        ('<number decimals="15">v</number>', 123.456, "一百二十三点四五六"),
    ],
)
def test_a_number_that_has_all_its_digits_is_spoken(body, value, text):
    assert written(body, v=value) == text


@pytest.mark.parametrize(
    ("tag", "value"), [("phone", float("2345.6780")), ("plate", 1000.0), ("plate", "1000.0")]
)
def test_a_floats_point_is_not_taken_for_a_gap_between_groups(tag, value):
    with pytest.raises(HuiyinError, match=r"is not a (telephone number|number plate)"):
        written(f"<{tag}>v</{tag}>", v=value)


def test_a_slot_that_the_rule_does_not_use_may_hold_any_float():
    assert written("<number>v</number>", v=3, trace=from_json("1.2e19")) == "三"
