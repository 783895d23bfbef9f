"""Each value type in a rule, with its right text and syllables. Those are model-labelled."""

import csv
import re
from pathlib import Path

import pytest

from huiyin import HuiyinError
from tests.builders import spoken, written

with Path(__file__).with_name("cases.tsv").open(encoding="utf-8") as file:
    ROWS = list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE, restval=""))


@pytest.mark.parametrize("row", ROWS, ids=lambda row: f"{row['lang']}-{row['rule']}-{row['v']}")
def test_a_value_is_said_rightly(row):
    text = written(row["rule"], row["lang"], v=row["v"])
    assert re.sub("[，、。]", "", text) in row["text"].split("|")
    assert row["syllables"] in spoken(row["rule"], row["lang"], v=row["v"])


@pytest.mark.parametrize(
    ("element", "value", "text"),
    [
        ("<phone>v</phone>", "13800138000", "幺三八，零零幺三，八零零零"),
        ("<phone>v</phone>", "\u202a+86 21 5555 0123\u202c", "加八六，二幺，五五五五，零幺二三"),
        ('<digits length="6" pace="slow">v</digits>', "120045", "一、二、零，零、四、五"),
        ('<code length="4" group="2">v</code>', "AB12", "AB，一二"),
    ],
)
def test_a_long_string_is_said_in_groups(element, value, text):
    assert written(element, v=value) == text


@pytest.mark.parametrize(
    ("element", "value", "cause"),
    [
        ('<price currency="HKD">v</price>', "US$5", r"marked US\$, but this rule speaks HKD"),
        ('<price currency="HKD">v</price>', "¥5", "marked ¥"),
        ('<price currency="JPY">v</price>', "5.5", "too many decimal places"),
        ("<price>v</price>", "€5", 'currency="EUR"'),
        ('<price currency="HKG">v</price>', "5", "is not an ISO 4217 code"),
        ('<number max="9" round="yes">v</number>', "9.5", "10 is above"),
        ("<label>v</label>", "2.5", "too many decimal places"),
        ("<range>v</range>", "9~0", "the low end .* is above the high end"),
        ('<range max="40">v</range>', [30, 41], "41 is above"),
        ("<duration>v</duration>", "1:25", "is not a duration"),
        ("<duration>v</duration>", "-5", "negative"),
        ("<duration>v</duration>", "P1M", "is not a duration"),
        ('<duration max="60">v</duration>', "PT2M", "120 seconds is above"),
        ("<phone>v</phone>", "1.38E+10", "spreadsheet has rounded"),
        ("<phone>v</phone>", "12", "is not a telephone number"),
        ("<plate>v</plate>", "粤B2345", "is not a number plate"),
        ('<plate region="mainland">v</plate>', "AB 1234", "is not a plate of the region"),
        ("<name>v</name>", "李3", "is not a name"),
        ('<date weekday="yes">v</date>', "2026年12月24日星期五", "wrong weekday"),
    ],
)
def test_a_wrong_value_is_refused(element, value, cause):
    with pytest.raises(HuiyinError, match=cause):
        written(element, v=value)
