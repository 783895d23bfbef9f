"""Training the model of breaks on text with `#1` to `#4` marks."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from huiyin.errors import HuiyinError
from huiyin.files import read_text
from huiyin.language import Dialect
from huiyin.language.characters import HAN
from huiyin.language.words import Gap
from huiyin.text.break_model import BreakModel, BreakTree, TreeNode, facts_of, history
from huiyin.text.breaks import Breaker, TaggedWord, breaks_by_rule, stretches
from huiyin.text.lexicon import Lexicon
from huiyin.text.reading import readings

_MARK = re.compile(r"[#＃]([1-4])")
_FEWEST_PLACES = 200
_COMMON_WORDS = 100
"""Only these are asked about by name (Dong 2002, 4.3.5)."""
_SMALLEST_LEAF = 20
_WORD_MEMORY, _PHRASE_MEMORY = 4, 10


class Marked(NamedTuple):
    """The words between two punctuation marks, and the gap after each but the last."""

    words: list[TaggedWord]
    gaps: list[Gap]


class BreakScore(NamedTuple):
    """Of the places between two words that have no punctuation."""

    places: int
    word_accuracy: float
    phrase_accuracy: float
    phrase_f1: float
    whole_stretches: float
    """The share of the stretches between punctuation whose prosodic words are all right."""


def read_marked(path: Path, dialect: Dialect) -> list[list[Marked]]:
    """Return each line's stretches. Of fields between `|` or tabs, the marked one is its text."""
    fields = (re.split(r"[|\t]", line) for line in read_text(path).splitlines())
    texts = (next(filter(_MARK.search, each), "") for each in fields)
    lines = [list(_marked(text, dialect)) for text in texts if HAN.search(text)]
    places = sum(len(stretch.gaps) for line in lines for stretch in line)
    if places < _FEWEST_PLACES:
        raise HuiyinError(
            f"{path}: its marked lines have {places} places between words, and a model needs "
            f"{_FEWEST_PLACES}. Mark them like 今天#1天气#2非常好#4。"
        )
    return lines


def _marked(line: str, dialect: Dialect) -> Iterator[Marked]:
    text, marks = "", {}
    parts = _MARK.split(line)
    for part, level in zip(parts[::2], [*parts[1::2], "4"], strict=True):
        text += "".join(filter(str.isprintable, part))
        marks[len(text)] = Gap.PROSODIC_WORD if level == "1" else Gap.PHRASE
    for words in stretches(list(readings(text, dialect, Lexicon(dialect))), dialect):
        # A word's number is the place of its first character. A mark may stand before a quote.
        spans = (range(min(a + words[a].length, b), b + 1) for a, b in pairwise(words))
        gaps = [max(marks.get(place, Gap.WORD) for place in span) for span in spans]
        yield Marked(list(words.values()), gaps)


def fit_breaks(lines: Sequence[list[Marked]], *, remembers: bool = True) -> BreakModel:
    """A model that doesn't remember its breaks is plain CART (Dong 2002, 4.3.3)."""
    marked = [stretch for line in lines for stretch in line]
    return BreakModel(
        _fit_chain(marked, Gap.PROSODIC_WORD, _WORD_MEMORY * remembers),
        _fit_chain(marked, Gap.PHRASE, _PHRASE_MEMORY * remembers),
    )


def _fit_chain(marked: Sequence[Marked], level: Gap, memory: int) -> BreakTree:
    from sklearn.feature_extraction import DictVectorizer
    from sklearn.tree import DecisionTreeClassifier

    counts = Counter(word.text for words, _ in marked for word in words)
    common = {text for text, _ in counts.most_common(_COMMON_WORDS)}
    examples, answers = [], []
    for words, gaps in marked:
        since = 0
        named = [word if word.text in common else word._replace(text="") for word in words]
        for word, facts, gap in zip(words, facts_of(named), gaps, strict=False):
            since = min(since + word.length, memory)
            if gap >= level - 1:
                examples.append({f: 1 for f in facts | history(since) if not f.endswith(" is ")})
                answers.append(gap >= level)
            since *= gap < level
    if len(set(answers)) < 2:
        return BreakTree((float(any(answers)),), memory)
    table = DictVectorizer(dtype=np.float32)
    tree = DecisionTreeClassifier(min_samples_leaf=_SMALLEST_LEAF, random_state=0, ccp_alpha=4e-5)
    fitted = tree.fit(table.fit_transform(examples).toarray(), answers).tree_

    def node(number: int) -> TreeNode:
        without, within = int(fitted.children_left[number]), int(fitted.children_right[number])
        if without >= 0:
            return table.feature_names_[fitted.feature[number]], without, within
        size = fitted.n_node_samples[number]
        return round(float((fitted.value[number, 0, 1] * size + 1) / (size + 2)), 4)

    return BreakTree(tuple(map(node, range(fitted.node_count))), memory)


def compare_breaks(lines: Sequence[list[Marked]]) -> dict[str, BreakScore]:
    """Score the rule and both models on every fifth line, having trained on the others."""
    training = [line for number, line in enumerate(lines) if number % 5 != 4]
    breakers: dict[str, Breaker] = {
        "rule": breaks_by_rule,
        "cart": fit_breaks(training, remembers=False),
        "dependency": fit_breaks(training),
    }
    return {name: score(breaker, lines[4::5]) for name, breaker in breakers.items()}


def score(breaker: Breaker, lines: Sequence[list[Marked]]) -> BreakScore:
    marked = [list(zip(gaps, breaker(w), strict=False)) for line in lines for w, gaps in line]
    pairs = [pair for stretch in marked for pair in stretch]
    whole = sum(all((a > Gap.WORD) == (b > Gap.WORD) for a, b in each) for each in marked)
    words = Counter((true > Gap.WORD, found > Gap.WORD) for true, found in pairs)
    phrases = Counter((true is Gap.PHRASE, found is Gap.PHRASE) for true, found in pairs)
    hits, misses = phrases[True, True], phrases[True, False] + phrases[False, True]
    return BreakScore(
        len(pairs),
        (words[True, True] + words[False, False]) / max(len(pairs), 1),
        1 - misses / max(len(pairs), 1),
        2 * hits / max(2 * hits + misses, 1),
        whole / max(len(marked), 1),
    )
