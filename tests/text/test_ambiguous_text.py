"""Numbers and marks that have several readings, as phone lines send them.

The cases are model-labelled, and were written without sight of the code. About one in five is a
near miss, in which the same shape has the other meaning. A row's pattern must be found in what is
said, in simplified characters and capitals, with 一 for 幺 and no punctuation.
"""

import csv
import re
from pathlib import Path

import pytest

from huiyin.language import dialect_named
from huiyin.language.characters import simplified
from tests.text.free_text_cases import said

with Path(__file__).with_name("ambiguous_text.tsv").open(encoding="utf-8") as file:
    ROWS = list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))


def words_of(row):
    spoken = simplified(said(row["input"], dialect_named(row["lang"])))
    return re.sub(r"[\W_]", "", spoken).upper().replace("幺", "一")


@pytest.mark.parametrize("kind", sorted({row["kind"] for row in ROWS}))
def test_each_case_is_said_rightly(kind):
    cases = [(row, words_of(row)) for row in ROWS if row["kind"] == kind]
    assert [words for row, words in cases if not re.search(row["pattern"], words)] == []
