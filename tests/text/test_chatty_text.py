"""Text of the kinds that users of other synthesisers report. The right readings are model-labelled.

A row has the whole text that is said, or a run of syllables that must occur. `|` separates
readings that are equally right, and punctuation is ignored.
"""

import csv
import re
from functools import cache
from pathlib import Path

import pytest

import huiyin
from tests.builders import joined

with Path(__file__).with_name("chatty_text.tsv").open(encoding="utf-8") as file:
    ROWS = list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE, restval=""))


@cache
def general(lang):
    return huiyin.load_voice("general", lang=lang)


@pytest.mark.parametrize("row", ROWS, ids=[f"{n}-{row['kind']}" for n, row in enumerate(ROWS, 2)])
def test_a_voice_says_it(row):
    assert row["text"] or row["syllables"]
    utterance = general(row["lang"]).say_text(row["input"]).utterance
    if row["text"]:
        assert re.sub(r"\W", "", utterance.text) in row["text"].split("|")
    if row["syllables"]:
        said = f" {joined(utterance.syllables)} "
        assert re.search(rf" (?:{row['syllables']})\d? ", said), said
