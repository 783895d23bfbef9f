"""Readings that other programs for Chinese get wrong. The expected ones are model-labelled."""

import csv
from pathlib import Path

import pytest

from tests.builders import spoken, written

with Path(__file__).with_name("readings.tsv").open(encoding="utf-8") as file:
    ROWS = list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE, restval=""))


@pytest.mark.parametrize("row", ROWS, ids=lambda row: f"{row['lang']}-{row['rule']}-{row['v']}")
def test_reading(row):
    assert row["text"] or row["syllables"]
    if row["text"]:
        assert written(row["rule"], row["lang"], v=row["v"]) in row["text"].split("|")
    if row["syllables"]:
        assert spoken(row["rule"], row["lang"], v=row["v"]) in row["syllables"].split("|")
