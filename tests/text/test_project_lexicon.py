"""The project's lexicons, tested by reading fixed text.

The readings in domain_words.tsv are model-labelled. Some of its rows hold a lexicon word by
accident, like 上调 in 马上调查, and check that the word does not match there.
"""

import csv
from importlib.resources import files
from pathlib import Path

import pytest

from huiyin.language import DIALECTS, MANDARIN, Dialect, dialect_named
from huiyin.language.characters import HAN, simplified
from huiyin.language.utterance import utter
from huiyin.text.fixed_text import read

each_dialect = pytest.mark.parametrize("dialect", DIALECTS, ids=lambda dialect: dialect.code)


def spoken(text: str, dialect: Dialect) -> list[str]:
    return [str(syllable) for syllable in utter(read(text, dialect), dialect).syllables]


def domain_words() -> list:
    with Path(__file__).with_name("domain_words.tsv").open(encoding="utf-8", newline="") as file:
        return [
            pytest.param(row["lang"], row["text"], row["syllables"], id=f"{row['lang']}-{line}")
            for line, row in enumerate(csv.DictReader(file, delimiter="\t"), start=2)
        ]


def entries(dialect: Dialect) -> list[list[str]]:
    path = files("huiyin.text") / "lexicons" / f"{dialect.code}.tsv"
    lines = path.read_text(encoding="utf-8").splitlines()
    return [line.split("\t") for line in lines if line and not line.startswith("#")]


def with_sandhi(syllables: list[str], dialect: Dialect) -> list[str]:
    """Raise each Mandarin third tone that comes before another."""
    if dialect is not MANDARIN:
        return syllables
    return [
        f"{syllable[:-1]}2" if syllable.endswith("3") and after.endswith("3") else syllable
        for syllable, after in zip(syllables, [*syllables[1:], ""], strict=True)
    ]


@pytest.mark.parametrize(("lang", "text", "syllables"), domain_words())
def test_domain_words_are_read_correctly(lang: str, text: str, syllables: str) -> None:
    assert spoken(text, dialect_named(lang)) == syllables.split(), text


@each_dialect
def test_an_entry_read_alone_gives_its_own_syllables(dialect: Dialect) -> None:
    misread = {
        text: spoken(text, dialect)
        for word, syllables in entries(dialect)
        for text in {word, simplified(word)}
        if spoken(text, dialect) != with_sandhi(syllables.split(), dialect)
    }
    assert misread == {}


@each_dialect
def test_entries_are_distinct_words_of_two_or_more_characters(dialect: Dialect) -> None:
    words = [simplified(word) for word, _ in entries(dialect)]
    assert [word for word in words if len(word) < 2 or not all(map(HAN.match, word))] == []
    assert len(set(words)) == len(words)
