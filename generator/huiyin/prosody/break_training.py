"""Training the model of breaks on text with `#1` to `#4` marks."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from huiyin.errors import HuiyinError
from huiyin.files.access import read_text
from huiyin.language import Dialect
from huiyin.language.characters import HAN
from huiyin.language.words import Gap
from huiyin.text.break_model import BreakModel, BreakTree, TreeNode, facts_of, facts_since_break
from huiyin.text.breaks import Breaker, TaggedWord, breaks_by_rule, tagged_runs
from huiyin.text.lexicon import Lexicon
from huiyin.text.reading import readings

_MARK = re.compile(r"[#＃]([1-4])")
_FEWEST_BOUNDARIES = 200
"""The fewest word boundaries on which a model is trained."""
_COMMON_WORDS = 100
"""How many of the most frequent words are features in their own right (Dong 2002, 4.3.5)."""
_SMALLEST_LEAF = 20
_WORD_MEMORY, _PHRASE_MEMORY = 4, 10
"""How far each tree counts the syllables since its last break."""


class MarkedRun(NamedTuple):
    """The words between two punctuation marks, and the gap after each but the last."""

    words: list[TaggedWord]
    gaps: list[Gap]


class BreakScore(NamedTuple):
    """How well breaks are predicted at the word boundaries that have no punctuation."""

    places: int
    """The number of those boundaries."""
    word_accuracy: float
    """The share of them that are rightly classed as ending a prosodic word or not."""
    phrase_accuracy: float
    phrase_f1: float
    whole_stretches: float
    """The share of the stretches between punctuation whose prosodic words are all right."""


def read_marked(path: Path, dialect: Dialect) -> list[list[MarkedRun]]:
    """Read a file of marked text, and return the stretches between punctuation of each line.

    If a line has several fields, separated by `|` or tabs, the first that has a mark is its text.
    """
    fields = (re.split(r"[|\t]", line) for line in read_text(path).splitlines())
    texts = (next(filter(_MARK.search, each), "") for each in fields)
    lines = [list(_marked_stretches(text, dialect)) for text in texts if HAN.search(text)]
    boundaries = sum(len(stretch.gaps) for line in lines for stretch in line)
    if boundaries < _FEWEST_BOUNDARIES:
        raise HuiyinError.tr(
            "{path}: the marked lines have only {n} word boundaries, and a model needs {least}. "
            "Add more lines. Mark them like 今天#1天气#2非常好#4。",
            path=path,
            n=boundaries,
            least=_FEWEST_BOUNDARIES,
        )
    return lines


def _marked_stretches(line: str, dialect: Dialect) -> Iterator[MarkedRun]:
    text, marks = "", {}
    parts = _MARK.split(line)
    for part, level in zip(parts[::2], [*parts[1::2], "4"], strict=True):
        text += "".join(filter(str.isprintable, part))
        marks[len(text)] = Gap.PROSODIC_WORD if level == "1" else Gap.PHRASE
    for words in tagged_runs(list(readings(text, dialect, Lexicon(dialect))), dialect):
        # Each word's key is the index of its first character. A mark may come before a closing
        # quote, so look for one anywhere from the end of a word to the start of the next.
        spans = (range(min(a + words[a].length, b), b + 1) for a, b in pairwise(words))
        gaps = [max(marks.get(index, Gap.WORD) for index in span) for span in spans]
        yield MarkedRun(list(words.values()), gaps)


def fit_breaks(lines: Sequence[list[MarkedRun]], *, remembers: bool = True) -> BreakModel:
    """Fit the trees for prosodic words and for phrases.

    Without `remembers`, they ignore earlier breaks, which is plain CART (Dong 2002, 4.3.3).
    """
    marked = [stretch for line in lines for stretch in line]
    return BreakModel(
        _fit_tree(marked, Gap.PROSODIC_WORD, _WORD_MEMORY * remembers),
        _fit_tree(marked, Gap.PHRASE, _PHRASE_MEMORY * remembers),
    )


def _fit_tree(marked: Sequence[MarkedRun], level: Gap, memory: int) -> BreakTree:
    """Fit a tree for the breaks of `level`, at the boundaries of the level below it or higher."""
    from sklearn.feature_extraction import DictVectorizer
    from sklearn.tree import DecisionTreeClassifier

    counts = Counter(word.text for words, _ in marked for word in words)
    common = {text for text, _ in counts.most_common(_COMMON_WORDS)}
    examples, labels = [], []
    for words, gaps in marked:
        since_break = 0
        # A rare word's text is blanked, and the facts that end up empty are dropped below.
        named = [word if word.text in common else word._replace(text="") for word in words]
        for word, facts, gap in zip(words, facts_of(named), gaps, strict=False):
            since_break = min(since_break + word.length, memory)
            if gap >= level - 1:
                examples.append(
                    {f: 1 for f in facts | facts_since_break(since_break) if not f.endswith(" is ")}
                )
                labels.append(gap >= level)
            since_break *= gap < level
    if len(set(labels)) < 2:
        return BreakTree((float(any(labels)),), memory)
    vectoriser = DictVectorizer(dtype=np.float32)
    tree = DecisionTreeClassifier(min_samples_leaf=_SMALLEST_LEAF, random_state=0, ccp_alpha=4e-5)
    fitted = tree.fit(vectoriser.fit_transform(examples).toarray(), labels).tree_

    def node(number: int) -> TreeNode:
        """Convert one of scikit-learn's nodes. A leaf's probability has add-one smoothing."""
        if_false, if_true = int(fitted.children_left[number]), int(fitted.children_right[number])
        if if_false >= 0:
            return vectoriser.feature_names_[fitted.feature[number]], if_false, if_true
        size = fitted.n_node_samples[number]
        return round(float((fitted.value[number, 0, 1] * size + 1) / (size + 2)), 4)

    return BreakTree(tuple(map(node, range(fitted.node_count))), memory)


def compare_breaks(lines: Sequence[list[MarkedRun]]) -> dict[str, BreakScore]:
    """Score the rule and both models on every fifth line, having trained on the others."""
    training = [line for number, line in enumerate(lines) if number % 5 != 4]
    breakers: dict[str, Breaker] = {
        "rule": breaks_by_rule,
        "cart": fit_breaks(training, remembers=False),
        "dependency": fit_breaks(training),
    }
    return {name: score(breaker, lines[4::5]) for name, breaker in breakers.items()}


def score(breaker: Breaker, lines: Sequence[list[MarkedRun]]) -> BreakScore:
    """Compare the breaks that `breaker` predicts with those that are marked."""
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
