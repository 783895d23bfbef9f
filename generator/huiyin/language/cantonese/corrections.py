"""Corrections to the dictionary's readings in running Cantonese, which are learned from examples.

A correction changes one reading of one character in one context (Brill 1995). Where several match,
the last one wins. `tools/learn_cantonese.py` writes the table.
"""

import re
from collections import defaultdict
from collections.abc import Container, Iterator
from functools import cache
from pathlib import Path
from typing import cast

from huiyin.language.characters import (
    DIGITS,
    HAN,
    NUMERAL,
    simplified,
    straddles,
    word_of_each_character,
)

TABLE = Path(__file__).with_name("corrections.tsv")
_LONGEST_WORD = 4
_NUMERALS = f"一二两三四五六七八九十百千万几半{NUMERAL}"

_Corrections = dict[tuple[str, str], list[tuple[str, str]]]
"""Maps a character and the dictionary's spelling to each context and its spelling, in order."""


def corrected(text: str, words: list[range], spellings: list[str]) -> list[str]:
    """Return the dictionary's spellings of traditional text, with the corrections applied."""
    corrections, verbs = _table()
    said = []
    for character, usual, contexts in uses_in(text, words, spellings, verbs):
        rules = corrections.get((character, usual), ())
        said.append([usual, *(spelling for context, spelling in rules if context in contexts)][-1])
    return said


def uses_in(
    text: str, words: list[range], spellings: list[str], verbs: Container[str]
) -> Iterator[tuple[str, str, list[str]]]:
    """Yield each character of traditional text, simplified, with its usual spelling and contexts.

    `spellings` are ToJyutping's, and `verbs` are the simplified characters that end verbs.
    """
    folded, word_at = simplified(text), word_of_each_character(words)
    listed = _listed_words(text, word_at)
    usual = _with_listed_phrases(text, listed, spellings)
    return zip(folded, usual, _contexts(folded, word_at, listed, verbs), strict=True)


def _contexts(
    folded: str, word_at: list[range], listed: dict[int, range], verbs: Container[str]
) -> Iterator[list[str]]:
    """Yield the contexts of each character of simplified text, the most general first.

    A character in a listed word has that word as its only context, so that nothing learned from
    other words can change it.
    """
    padded = "||" + re.sub(f"(?!{HAN.pattern})[^{NUMERAL}]", "|", folded) + "|"
    for index, word in enumerate(word_at):
        if span := listed.get(index):
            yield [f"as {index - span.start + 1} of {folded[span.start : span.stop]}"]
            continue
        earlier, before, after = padded[index], padded[index + 1], padded[index + 3]
        contexts = {
            "alone": len(word) == 1,
            "after a verb": before in verbs,
            "after a verb and 唔 or 得": earlier in verbs and before in "唔得",
            "before a verb": after in verbs,
            "after a number": before in _NUMERALS,
            "before a number": after in _NUMERALS,
            f"after {before}": before != NUMERAL,
            f"before {after}": after != NUMERAL,
        }
        yield [context for context, holds in contexts.items() if holds]


def _with_listed_phrases(text: str, listed: dict[int, range], spellings: list[str]) -> list[str]:
    """Return the spellings with rime-cantonese's for its phrases, which ToJyutping may lack.

    Those phrases have slips, so a character only takes a reading that ToJyutping knows it to have.
    """
    import ToJyutping

    spellings = spellings.copy()
    for index, span in listed.items():
        theirs = _rime_words()[text[span.start : span.stop]].split()
        if len(theirs) == len(span) > 2 and HAN.match(text[index]) and text[index] not in DIGITS:
            [(_, known)] = ToJyutping.get_jyutping_candidates(text[index])
            if (spelling := theirs[index - span.start]) in known:
                spellings[index] = spelling
    return spellings


def is_listed(word: str) -> bool:
    """Return whether rime-cantonese lists a traditional word of two or more characters."""
    return len(word) > 1 and word in _rime_words()


@cache
def _rime_words() -> dict[str, str]:
    from pycantonese.data.rime_cantonese import CHARS_TO_JYUTPING

    return cast(dict[str, str], CHARS_TO_JYUTPING)


def _listed_words(text: str, word_at: list[range]) -> dict[int, range]:
    """Map each character's index to the span of the longest listed word around it."""
    spans = (
        range(start, start + length)
        for length in range(2, _LONGEST_WORD + 1)
        for start in range(len(text) - length + 1)
        if is_listed(text[start : start + length])
    )
    return {index: span for span in spans if not straddles(span, word_at) for index in span}


@cache
def _table() -> tuple[_Corrections, frozenset[str]]:
    """Return the corrections, and the characters that end verbs."""
    lines = TABLE.read_text(encoding="utf-8").splitlines()
    (verbs,), *rows = (line.split("\t") for line in lines if not line.startswith("#"))
    corrections: _Corrections = defaultdict(list)
    for character, usual, context, spelling in rows:
        corrections[character, usual].append((context, spelling))
    return corrections, frozenset(verbs)
