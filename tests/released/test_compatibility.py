"""The comparison that the other tests rely on allows an addition, and reports a break."""

import argparse

import pytest

from tests.released.commands import describe_argument
from tests.released.compatibility import changes
from tests.released.library import describe_function
from tests.released.outputs import describe_json


@pytest.mark.parametrize(
    ("function", "is_break"),
    [
        (lambda rule, slots, *, speed=1, volume=0: None, False),
        (lambda rule, slots=None, speed=1: None, False),
        (lambda slots, rule, *, speed=1: None, True),
        (lambda rule, slots, /, *, speed=1: None, True),
        (lambda rule, slots, *, tempo=1: None, True),
        (lambda rule, slots, *, speed=2: None, True),
        (lambda rule, slots, *, speed: None, True),
        (lambda rule, slots, *, lang, speed=1: None, True),
    ],
)
def test_a_signature_may_only_accept_more_calls(function, is_break):
    recorded = describe_function(lambda rule, slots, *, speed=1: None)
    assert any(changes(recorded, describe_function(function))) == is_break


@pytest.mark.parametrize(
    ("old", "new", "is_break"),
    [
        ({"choices": "ab"}, {"choices": "cba"}, False),
        ({"choices": "ab"}, {}, False),
        ({"required": True}, {}, False),
        ({"choices": "ab"}, {"choices": "ac"}, True),
        ({}, {"choices": "ab"}, True),
        ({}, {"required": True}, True),
        ({"default": 1}, {"default": 2}, True),
        ({"action": "append"}, {}, True),
        ({"action": "store_true"}, {"default": False}, True),
    ],
)
def test_a_flag_may_only_accept_more_values(old, new, is_break):
    def described(settings):
        action = argparse.ArgumentParser().add_argument("--flag", **settings)
        return {"parameters": {"--flag": describe_argument(action)}}

    assert any(changes(described(old), described(new))) == is_break


@pytest.mark.parametrize(
    ("value", "is_break"),
    [
        ({"takes": [{"start": 2.5, "stop": 3}], "model": "trees", "rate": 1}, False),
        ({"takes": [{"begin": 1}], "model": None}, True),
        ({"takes": [{"start": "1"}], "model": None}, True),
        ({"takes": [{"start": 1}]}, True),
    ],
)
def test_json_may_only_gain_keys(value, is_break):
    recorded = describe_json({"takes": [{"start": 1}], "model": None})
    assert any(changes(recorded, describe_json(value))) == is_break
