"""Dong's dependency model of breaks (2002, 4.3.7 and 4.4.2).

A tree gives the chance of a break after a word, from the four words around it and the breaks
before it. A Viterbi search then finds the likeliest sequence of breaks.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from huiyin.language.words import Gap
from huiyin.text.breaks import TaggedWord

TreeNode = float | tuple[str, int, int]
"""The chance of a break; or a fact, and the nodes to go to without it and with it."""

_LONGEST_WORD, _FARTHEST = 4, 12


class BreakTree(NamedTuple):
    nodes: tuple[TreeNode, ...]
    memory: int
    """How many syllables back it tells where the last break was. With 0 it is plain CART."""

    def chance(self, facts: set[str]) -> float:
        node = self.nodes[0]
        while not isinstance(node, float):
            fact, without, within = node
            node = self.nodes[within if fact in facts else without]
        return node

    def breaks(self, words: Sequence[TaggedWord], allowed: Sequence[bool]) -> list[bool]:
        """Tell for each word but the last whether a break follows. A state is the length so far."""
        best: dict[int, tuple[float, list[bool]]] = {0: (0.0, [])}
        for word, facts, may_break in zip(words, facts_of(words), allowed, strict=False):
            paths, best = best, {}
            for since, (cost, path) in paths.items():
                since = min(since + word.length, self.memory)
                chance = self.chance(facts | history(since)) if may_break else 0
                for state, is_break, share in ((0, True, chance), (since, False, 1 - chance)):
                    if share and (state not in best or cost - math.log(share) < best[state][0]):
                        best[state] = (cost - math.log(share), [*path, is_break])
        return min(best.values())[1]


class BreakModel(NamedTuple):
    words: BreakTree
    phrases: BreakTree

    def __call__(self, words: Sequence[TaggedWord]) -> list[Gap]:
        """A phrase can end only where a prosodic word does."""
        word_ends = self.words.breaks(words, [True] * len(words))
        phrase_ends = self.phrases.breaks(words, word_ends)
        gaps = [Gap(Gap.WORD + sum(ends)) for ends in zip(word_ends, phrase_ends, strict=True)]
        return [*gaps, Gap.PROSODIC_WORD]


def facts_of(words: Sequence[TaggedWord]) -> Iterator[set[str]]:
    """Yield what is true of the place after each word but the last."""
    ends = list(accumulate(word.length for word in words))
    for place in range(len(words) - 1):
        facts = _at_least("before", ends[place]) | _at_least("after", ends[-1] - ends[place])
        for offset in range(max(-1, -place), min(3, len(words) - place)):
            text, kind, length = words[place + offset]
            facts |= {f"word {offset} is {text}", f"kind {offset} is {kind}"}
            facts |= _at_least(f"length {offset}", min(length, _LONGEST_WORD))
        yield facts


def history(since: int) -> set[str]:
    return _at_least("since", since)


def _at_least(name: str, count: int) -> set[str]:
    return {f"{name} >= {least}" for least in range(1, min(count, _FARTHEST) + 1)}
