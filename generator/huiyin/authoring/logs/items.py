"""Finding the words of a log that are items of lists: those that take each other's place.

This is Harris's distributional test, as in alignment-based learning (van Zaanen 2000). Each round
finds the best set of words that fill one gap in otherwise equal patterns, and masks them in all the
patterns. More patterns then agree, which shows the next set.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from functools import lru_cache
from itertools import compress, pairwise
from random import Random
from typing import NamedTuple

from huiyin.authoring.logs.masking import MARKS, MASK, MASKS, counted_by
from huiyin.language.characters import simplified, word_spans
from huiyin.text.names import is_a_likely_name

ITEM = "\ue004"
"""The character that stands for an item in a pattern."""
LONGEST_ITEM = 16
_MOST_PATTERNS, _MOST_ROUNDS = 5_000, 200
_SAMPLE_SIZES = (2_500, 10_000, 40_000)
"""The numbers of lines to learn items from, in the order that they are tried."""
_MOST_UNIQUE = 0.1
"""The largest share of a sample's lines that may have a shape of their own."""
_MOST_TRIED_ALONE = 20
"""The most words of one round to test one by one. More are tested together, to save time."""
_LONG_LIST, _MANY_NAMES = 5, 10
FAR_COMMONER = 20
"""How many times commoner a form must be, for a similar one to be taken as a typing error."""
_NOT_IN_AN_ITEM = re.compile(f"[{MARKS}{MASKS}{ITEM}]")


class _Gap(NamedTuple):
    """The text on each side of a place where patterns differ."""

    before: str
    after: str


class LineShape(NamedTuple):
    """A pattern with `ITEM` in place of each item, and those items."""

    text: str
    items: tuple[str, ...]


def shapes_of(counts: Mapping[str, int]) -> dict[str, LineShape]:
    """Return the shape of each pattern.

    The items are learned from the smallest sample of lines that shows most shapes more than once.
    In a larger one, typing errors recur and pass for items.
    """
    lines = [*Counter(counts).elements()]
    Random(0).shuffle(lines)
    for size in _SAMPLE_SIZES:
        sample = Counter(lines[:size])
        items = _items(dict(sample.most_common(_MOST_PATTERNS)))
        unique = sum(count == 1 for count in _masked(sample, items).values())
        if size >= len(lines) or unique <= _MOST_UNIQUE * size:
            break
    return _shapes(counts, items)


def _items(counts: Mapping[str, int]) -> set[str]:
    """Return the items in these patterns, found a round at a time."""
    items: set[str] = set()
    tried: set[str] = set()
    masked = _masked(counts, items)
    for _ in range(_MOST_ROUNDS):
        if not (found := _next_items(masked, tried)):
            break
        tried |= found
        # A slip beside a true item can pass for a longer item, but that makes fewer patterns agree.
        # So a word that holds a known item must prove itself alone.
        longer = sorted(word for word in found if any(item in word for item in items))
        alone = longer if len(longer) <= _MOST_TRIED_ALONE else []
        for new in (found.difference(alone), *({word} for word in alone)):
            if len(after := _masked(counts, items | new)) <= len(masked):
                items, masked = items | new, after
    return items


def _masked(counts: Mapping[str, int], items: Collection[str]) -> Counter[str]:
    """Return how many lines have each shape's text."""
    shapes = _shapes(counts, items)
    return counted_by(counts, lambda pattern: shapes[pattern].text)


def _shapes(patterns: Iterable[str], items: Collection[str]) -> dict[str, LineShape]:
    """Mask the items in each pattern, except where all that then agree have the same item."""
    lengths: dict[str, list[int]] = defaultdict(list)
    for first, length in sorted({(item[0], len(item)) for item in items}, reverse=True):
        lengths[first].append(length)
    groups: dict[str, dict[str, list[str]]] = defaultdict(dict)
    for pattern in patterns:
        symbols, found, at = [], [], 0
        while at < len(pattern):
            words = (pattern[at : at + n] for n in lengths.get(pattern[at], ()))
            if item := next(filter(items.__contains__, words), ""):
                found.append(item)
            symbols.append(ITEM if item else pattern[at])
            at += len(item) or 1
        groups["".join(symbols)][pattern] = found

    shapes: dict[str, LineShape] = {}
    for text, members in groups.items():
        seen = [set(column) for column in zip(*members.values(), strict=True)]
        varies = [len(each) > 1 for each in seen]
        middles = (ITEM if len(each) > 1 else each.pop() for each in seen)
        first, *rest = text.split(ITEM)
        text = first + "".join(map(str.__add__, middles, rest))
        shapes |= {
            p: LineShape(text, tuple(compress(found, varies))) for p, found in members.items()
        }
    return shapes


def _next_items(patterns: Mapping[str, int], known: set[str]) -> set[str]:
    """Return new items from the gap with the most evidence, or none if no gap is a list.

    A word's evidence is the number of gaps that it fills. A true item fills many.
    """
    gaps = {gap: words for gap, words in _gaps(patterns).items() if _is_list(gap, words)}
    evidence = Counter(word for words in gaps.values() for word in words if word != ITEM)
    for words in filter(are_names, gaps.values()):  # A name is not a surname and another item.
        if new := words.keys() - known - {ITEM}:
            return new
    for gap in sorted(gaps, key=lambda gap: -sum(map(evidence.__getitem__, gaps[gap]))):
        found = [word for word in gaps[gap] if word != ITEM]
        if not _is_two_lists(found):
            whole = found if ITEM in gaps[gap] else _as_whole_words(gap, found)
            if new := set(whole) - known:
                return new
    return set()


def are_names(words: Collection[str]) -> bool:
    return len(words) >= _MANY_NAMES and sum(map(is_a_likely_name, words)) >= 0.8 * len(words)


def _gaps(patterns: Mapping[str, int]) -> dict[_Gap, dict[str, int]]:
    """Return each gap's words with their counts. Patterns diverge at both ends of a gap."""
    starts, ends = _forks(patterns), _forks([pattern[::-1] for pattern in patterns])
    gaps: dict[_Gap, dict[str, int]] = defaultdict(dict)
    for pattern, count in patterns.items():
        stops = [len(pattern) - length for length in ends[pattern[::-1]]]
        for start in starts[pattern]:
            for stop in (stop for stop in stops if 0 < stop - start <= LONGEST_ITEM):
                if (word := pattern[start:stop]) == ITEM or not _NOT_IN_AN_ITEM.search(word):
                    gaps[_Gap(pattern[:start], pattern[stop:])][word] = count
    return gaps


def _forks(patterns: Collection[str]) -> dict[str, list[int]]:
    """Return, for each pattern, the lengths of its prefixes that another continues differently."""
    ordered = sorted(patterns)
    forks = {_common_prefix(*pair) for pair in pairwise(ordered)}
    lengths = sorted(set(map(len, forks)))
    return {p: [n for n in lengths if n < len(p) and p[:n] in forks] for p in ordered}


def _common_prefix(first: str, second: str) -> str:
    differing = (
        at for at, pair in enumerate(zip(first, second, strict=False)) if pair[0] != pair[1]
    )
    return first[: next(differing, len(second))]


def _is_list(gap: _Gap, words: Mapping[str, int]) -> bool:
    """Return whether a gap's words are items, and not typing errors or different replies."""
    if len(words) < 2 or any(len({word[end] for word in words}) == 1 for end in (0, -1)):
        return False
    around = gap.before + gap.after
    size = len(re.sub(f"[{MARKS}]", "", around)) + 2 * len(MASK.findall(around))
    length = sum(map(len, words)) / len(words)
    if size < (max(length, 2) if len(words) < _LONG_LIST else max(length / 2, 2)):
        return False
    counts = sorted(words.values())
    if ITEM in words or counts[-1] <= len(words):
        return True
    return counts[-2] > 1 and FAR_COMMONER * counts[-2] >= counts[-1]


def _is_two_lists(words: list[str]) -> bool:
    """Return whether the words have two parts that vary apart from each other.

    They do if all have the same text inside, or if most have one of a few first or last words.
    """
    inner = ({*pairwise(word[1:-1])} for word in words)
    if len(words) > 2 and set.intersection(*inner):
        return True
    for end in (0, -1):
        shared = Counter(text[_spans(text)[end].start : _spans(text)[end].stop] for text in words)
        repeated = [count for count in shared.values() if count > 1]
        if len(repeated) > 1 and sum(repeated) >= 0.8 * len(words) >= 1.6 * len(shared):
            return True
    return False


def _as_whole_words(gap: _Gap, words: list[str]) -> Iterator[str]:
    """Yield a gap's words with any characters beside it that most of them form a word with."""
    before = _NOT_IN_AN_ITEM.split(gap.before)[-1][-4:]
    after = _NOT_IN_AN_ITEM.split(gap.after)[0][:4]
    lefts, rights = Counter[int](), Counter[int]()
    for word in words:
        spans, stop = _spans(before + word + after), len(before) + len(word)
        lefts[next(span.start for span in spans if len(before) in span)] += 1
        rights[next(span.stop for span in spans if stop - 1 in span) - stop] += 1
    if all(len(word) == 1 for word in words):  # Prefer 今日 and 聽日 to 今 and 聽.
        for counts, none in ((lefts, len(before)), (rights, 0)):
            counts[none] //= 3
    left, right = (max(sorted(each), key=each.__getitem__) for each in (lefts, rights))
    return (before[left:] + word + after[:right] for word in words)


@lru_cache(1 << 14)
def _spans(text: str) -> list[range]:
    return word_spans(simplified(text))
