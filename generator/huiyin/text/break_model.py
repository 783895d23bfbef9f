"""Dong's dependency model of breaks (2002, 4.3.7 and 4.4.2).

A decision tree gives the probability of a break after a word, from the four words around that
boundary and the distance to the previous break. A Viterbi search then finds the most likely
sequence of breaks. The tree's features are "facts": strings such as "kind 0 is n".
"""

import math
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from huiyin.language.words import Gap
from huiyin.text.breaks import TaggedWord

TreeNode = float | tuple[str, int, int]
"""A leaf's probability of a break, or a fact and the next node's index if it is false and true."""

_LONGEST_WORD, _LARGEST_COUNT = 4, 12
"""The longest word length, and the largest of any count, that facts distinguish, in syllables."""


class BreakTree(NamedTuple):
    """A decision tree that predicts one level of break. Its root is `nodes[0]`."""

    nodes: tuple[TreeNode, ...]
    memory: int
    """The most syllables since the previous break that are counted. With 0 it is plain CART."""

    def probability(self, facts: set[str]) -> float:
        """Return the probability of a break at a boundary of which `facts` are true."""
        node = self.nodes[0]
        while not isinstance(node, float):
            fact, if_false, if_true = node
            node = self.nodes[if_true if fact in facts else if_false]
        return node

    def breaks(self, words: Sequence[TaggedWord], allowed: Sequence[bool]) -> list[bool]:
        """Return whether a break follows each word but the last. It can only where `allowed`.

        A state of the search is the number of syllables since the previous break, and a path's cost
        is its negative log probability.
        """
        best: dict[int, tuple[float, list[bool]]] = {0: (0.0, [])}
        for word, facts, may_break in zip(words, facts_of(words), allowed, strict=False):
            paths, best = best, {}
            for since, (cost, path) in paths.items():
                since = min(since + word.length, self.memory)
                break_probability = (
                    self.probability(facts | facts_since_break(since)) if may_break else 0
                )
                for state, is_break, probability in (
                    (0, True, break_probability),
                    (since, False, 1 - break_probability),
                ):
                    if probability and (
                        state not in best or cost - math.log(probability) < best[state][0]
                    ):
                        best[state] = (cost - math.log(probability), [*path, is_break])
        return min(best.values())[1]


class BreakModel(NamedTuple):
    """A trained `Breaker`, with one tree for prosodic words and one for prosodic phrases."""

    words: BreakTree
    phrases: BreakTree

    def __call__(self, words: Sequence[TaggedWord]) -> list[Gap]:
        """Return the break after each word. A phrase can end only where a prosodic word does."""
        word_ends = self.words.breaks(words, [True] * len(words))
        phrase_ends = self.phrases.breaks(words, word_ends)
        gaps = [Gap(Gap.WORD + sum(ends)) for ends in zip(word_ends, phrase_ends, strict=True)]
        return [*gaps, Gap.PROSODIC_WORD]


def facts_of(words: Sequence[TaggedWord]) -> Iterator[set[str]]:
    """Yield the facts about the boundary after each word but the last.

    Offset 0 is the word before the boundary, and "kind" is a part of speech. "before" and "after"
    count the syllables on each side.
    """
    ends = list(accumulate(word.length for word in words))
    for index in range(len(words) - 1):
        facts = _at_least("before", ends[index]) | _at_least("after", ends[-1] - ends[index])
        for offset in range(max(-1, -index), min(3, len(words) - index)):
            text, part_of_speech, length = words[index + offset]
            facts |= {f"word {offset} is {text}", f"kind {offset} is {part_of_speech}"}
            facts |= _at_least(f"length {offset}", min(length, _LONGEST_WORD))
        yield facts


def facts_since_break(since: int) -> set[str]:
    """Return the facts that say that the previous break was `since` syllables ago."""
    return _at_least("since", since)


def _at_least(name: str, count: int) -> set[str]:
    """Encode a count as the facts "name >= 1", "name >= 2" and so on."""
    return {f"{name} >= {least}" for least in range(1, min(count, _LARGEST_COUNT) + 1)}
