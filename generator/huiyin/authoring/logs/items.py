"""Finding the words of a log that are items of lists, since they take each other's place.

This is Harris's distributional test, as in alignment-based learning (van Zaanen 2000). A gap is a
place where patterns that are otherwise equal differ: 到九龙下车 and 到沙田下车 have the gap
到…下车.

Each round takes the words of the best gap as items, and masks them in all the patterns. More
patterns are then equal, which reveals the next gap.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from itertools import compress, pairwise
from random import Random
from typing import NamedTuple

from huiyin.authoring.logs.masking import ITEM, MARKS, MASK, MASKS, counted_by
from huiyin.caches import cached
from huiyin.language.characters import simplified, word_spans
from huiyin.messages import tr, tr_later
from huiyin.progress import progress
from huiyin.text.names import is_a_likely_name

LONGEST_ITEM = 16
_MAX_PATTERNS, _MAX_ROUNDS = 5_000, 200
_IDLE_ROUNDS, _MIN_GAIN = 10, 0.03
"""The search ends when this many rounds have cut the number of shapes by less than this share."""
_SAMPLE_SIZES = (2_500, 10_000, 40_000)
"""The numbers of lines to learn items from, in the order that they are tried."""
_MAX_UNIQUE = 0.1
"""A sample is large enough if at most this share of its lines have a shape that occurs once."""
_MAX_TRIED_ALONE = 20
"""The most words of one round to test one by one. More are tested together, to save time."""
_LONG_LIST, _MANY_NAMES = 5, 10
FAR_COMMONER = 20
"""A form is taken for a typing error if a similar one is this many times as common."""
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
    """Return the shape of each pattern. `counts` has the number of lines with each pattern.

    The items are learned from the smallest sample of lines in which most shapes occur more than
    once. In a larger sample, the same typing errors recur and are mistaken for items.
    """
    lines = [*Counter(counts).elements()]
    Random(0).shuffle(lines)
    for size in _SAMPLE_SIZES:
        sample = Counter(lines[:size])
        items = _items(dict(sample.most_common(_MAX_PATTERNS)))
        unique = sum(count == 1 for count in _masked(sample, _split(sample, items)).values())
        if size >= len(lines) or unique <= _MAX_UNIQUE * size:
            break
    return _shapes(_split(counts, items))


def _items(counts: Mapping[str, int]) -> set[str]:
    """Return the items in these patterns, found a round at a time."""
    items = {ITEM}  # It stands for the hidden words, and shows the others that take their place.
    tried: set[str] = set()
    masked = _masked(counts, split := _split(counts, items))
    sizes = [len(masked)]
    # The bar has no total, since few logs need all the rounds.
    for _ in progress(iter(range(_MAX_ROUNDS)), tr_later("Finding lists"), unit=tr("round")):
        is_idle = len(sizes) > _IDLE_ROUNDS
        is_idle = is_idle and sizes[-1] > (1 - _MIN_GAIN) * sizes[-1 - _IDLE_ROUNDS]
        if is_idle or not (found := _next_items(masked, tried)):
            break
        tried |= found
        # A slip beside a true item can pass for a longer item, but that makes fewer patterns agree.
        # So a word that holds a known item must prove itself alone.
        longer = sorted(word for word in found if any(item in word for item in items))
        alone = longer if len(longer) <= _MAX_TRIED_ALONE else []
        for new in filter(None, (found.difference(alone), *({word} for word in alone))):
            changed = filter(re.compile("|".join(map(re.escape, new))).search, counts)
            trial = split | _split(changed, items | new)
            if len(after := _masked(counts, trial)) <= len(masked):
                items, split, masked = items | new, trial, after
        sizes.append(len(masked))
    return items


def _masked(counts: Mapping[str, int], split: Mapping[str, LineShape]) -> Counter[str]:
    """Return how many lines have each shape's text."""
    shapes = _shapes(split)
    return counted_by(counts, lambda pattern: shapes[pattern].text)


def _split(patterns: Iterable[str], items: Collection[str]) -> dict[str, LineShape]:
    """Replace every known item in each pattern with `ITEM`, taking the longest at each place."""
    lengths: dict[str, list[int]] = defaultdict(list)
    for first, length in sorted({(item[0], len(item)) for item in items}, reverse=True):
        lengths[first].append(length)
    split = {}
    for pattern in patterns:
        symbols, found, at = [], [], 0
        while at < len(pattern):
            words = (pattern[at : at + n] for n in lengths.get(pattern[at], ()))
            if item := next(filter(items.__contains__, words), ""):
                found.append(item)
            symbols.append(ITEM if item else pattern[at])
            at += len(item) or 1
        split[pattern] = LineShape("".join(symbols), tuple(found))
    return split


def _shapes(split: Mapping[str, LineShape]) -> dict[str, LineShape]:
    """Unmask each item that is the same in all the patterns of its shape.

    到九龙 and 到沙田 both stay 到{item}. But if 去中环 is the only pattern of the shape 去{item},
    it becomes 去中环 again. Hidden words always stay masked.
    """
    groups: dict[str, dict[str, tuple[str, ...]]] = defaultdict(dict)
    for pattern, (text, found) in split.items():
        groups[text][pattern] = found

    shapes: dict[str, LineShape] = {}
    for text, members in groups.items():
        if len(members) == 1:  # This saves time, since most lines of a varied log are alone.
            [pattern] = members
            shapes[pattern] = LineShape(pattern, (ITEM,) * pattern.count(ITEM))
            continue
        seen = [set(column) for column in zip(*members.values(), strict=True)]
        varies = [len(each) > 1 or ITEM in each for each in seen]
        middles = (ITEM if len(each) > 1 else each.pop() for each in seen)
        first, *rest = text.split(ITEM)
        text = first + "".join(map(str.__add__, middles, rest))
        shapes |= {
            p: LineShape(text, tuple(compress(found, varies))) for p, found in members.items()
        }
    return shapes


def _next_items(patterns: Mapping[str, int], known: set[str]) -> set[str]:
    """Return the new items of the gap with the most evidence, or an empty set if no gap has any.

    A word's evidence is the number of gaps that it fills, since a true item fills many. A gap's
    evidence is the sum of its words'.
    """
    gaps = {gap: words for gap, words in _gaps(patterns).items() if _is_list(gap, words)}
    evidence = Counter(word for words in gaps.values() for word in words if word != ITEM)
    for words in filter(_are_names, gaps.values()):  # A name is not a surname and another item.
        if new := words.keys() - known - {ITEM}:
            return new
    for gap in sorted(gaps, key=lambda gap: -sum(map(evidence.__getitem__, gaps[gap]))):
        found = [word for word in gaps[gap] if word != ITEM]
        if not _is_two_lists(found):
            whole = found if ITEM in gaps[gap] else _as_whole_words(gap, found)
            if new := set(whole) - known:
                return new
    return set()


def _are_names(words: Collection[str]) -> bool:
    return len(words) >= _MANY_NAMES and sum(map(is_a_likely_name, words)) >= 0.8 * len(words)


def _gaps(patterns: Mapping[str, int]) -> dict[_Gap, dict[str, int]]:
    """Return the words that fill each gap, with their numbers of lines.

    A gap starts where patterns with one beginning diverge, and ends where those with one ending do.
    """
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
    """Return, for each pattern, the indexes at which another with the same beginning diverges.

    >>> _forks(["到九龙", "到沙田", "到沙头角"])
    {'到九龙': [1], '到沙头角': [1, 2], '到沙田': [1, 2]}
    """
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
    """Return whether a gap's words are really items of two lists, side by side.

    They are if all have the same text inside, or if most have one of a few first or last words.

    >>> _is_two_lists(["九龙开往沙田", "中环开往大埔", "旺角开往上水"])
    True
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
    """Yield a gap's words, extended to the word boundaries that most of them have.

    If 今 and 聽 fill a gap before 日, the items are 今日 and 聽日.
    """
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


@cached(megabytes=8)
def _spans(text: str) -> list[range]:
    return word_spans(simplified(text))
