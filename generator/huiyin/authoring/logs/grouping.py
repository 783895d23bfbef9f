"""Grouping a log's replies by their shape, and counting what filled each slot of each group."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import permutations, takewhile
from typing import NamedTuple

from huiyin.authoring.logs.items import FAR_COMMONER, LONGEST_ITEM, LineShape, shapes_of
from huiyin.authoring.logs.masking import ITEM, MARKS, MASKS, counted_by, masked_replies
from huiyin.authoring.logs.personal import PersonalWords
from huiyin.authoring.logs.rewording import Replacement

SLOT = re.compile(f"[{MASKS}{ITEM}]")
_CLAUSE = re.compile(f"[{MARKS}]*[^{MARKS}]+[{MARKS}]*")
_WORDS = re.compile(f"[^{MARKS}{MASKS}]+")
_FIXED_WORDS = re.compile(r"[^\W\d]+")
_MAX_GAPS = 4
"""A shape with more item slots than this is not searched for rare items, as that would be slow."""
_MAX_COMPARED = 200
"""How many of the commonest shapes a rare one is compared with."""
_MUCH_LARGER, _VASTLY_LARGER = 10, 200
"""A group is a damaged copy of a similar one that has this many times as many lines.

The first factor applies if it shows damage, such as a missing ending, and the second if it doesn't.
"""
_SHORT_LIST, _MIN_TO_DIVIDE = 4, 10
"""A group is split by a list only if that has at most this many items, each in this many lines."""


@dataclass(eq=False)
class Group:
    """The replies of one rule."""

    shape: str
    """Their common text, with a mask or `ITEM` for each slot, and without its final punctuation."""
    fillers: list[Counter[str]]
    """How often each value or item was in each slot."""
    replies: Counter[str] = field(default_factory=Counter)
    endings: Counter[str] = field(default_factory=Counter)
    omissions: list[frozenset[int]] = field(default_factory=list)
    """For each shorter form of the rule, the indexes of the clauses that the form lacks."""

    @property
    def clauses(self) -> list[str]:
        return _CLAUSE.findall(self.shape)

    @property
    def word_slots(self) -> list[int]:
        """The indexes of the slots that hold words, and not values."""
        return [at for at, slot in enumerate(SLOT.findall(self.shape)) if slot == ITEM]

    def words_around(self, at: int) -> tuple[str, str]:
        """Return the fixed words before a slot and after it, as far as the next slots."""
        before, after = SLOT.split(self.shape)[at : at + 2]
        return before, after


class _Member(NamedTuple):
    reply: str
    fillers: list[str]
    ending: str


def grouped(
    counts: Mapping[str, int],
    rewordings: Mapping[str, Sequence[Replacement]],
    personal: PersonalWords,
    least_lines: int,
) -> list[Group]:
    """Return the groups that have at least `least_lines` of the log, the largest first."""
    masked = masked_replies(counts, rewordings, personal)
    patterns = counted_by(counts, lambda reply: masked[reply].pattern)
    shapes = _with_rare_items(shapes_of(patterns), patterns, max(least_lines, 2))

    members: dict[str, list[_Member]] = defaultdict(list)
    item_counts: Counter[str] = Counter()
    for reply, (pattern, values, hidden, ending) in masked.items():
        text, items = shapes[pattern].text, _revealed(shapes[pattern].items, hidden)
        sources = iter(values), iter(items)
        fillers = [next(sources[slot == ITEM]) for slot in SLOT.findall(text)]
        members[text].append(_Member(reply, fillers, ending))
        item_counts.update(dict.fromkeys(items, counts[reply]))
    # The user's own items are no typing errors, however rare.
    item_counts.update({item: least_lines for item in item_counts if item in personal.own_items})
    groups = [
        group
        for shape, own in members.items()
        if sum(counts[each.reply] for each in own) >= least_lines
        for group in _groups(shape, own, counts, personal)
    ]
    groups.sort(key=lambda group: -group.replies.total())
    largest = groups[:_MAX_COMPARED]
    intact = [each for each in groups if not _is_damage(each, largest, item_counts, least_lines)]
    return sorted(_merged(intact), key=lambda group: -group.replies.total())


def _revealed(items: Sequence[str], hidden: Sequence[str]) -> list[str]:
    """Return a reply's items with its hidden words put back."""
    words = iter(hidden)
    return [re.sub(ITEM, lambda _: next(words), item) for item in items]


def _groups(
    shape: str, members: list[_Member], counts: Mapping[str, int], personal: PersonalWords
) -> Iterator[Group]:
    """Yield the group of a shape's replies, or several if one slot's item decides another's list.

    For example, if 地铁 always comes with some stations and 巴士 with others, each becomes fixed
    text in a group of its own. So a group is never split by personal words, or by the user's own
    items.
    """
    group = Group(shape, [Counter() for _ in SLOT.findall(shape)])
    for reply, fillers, ending in members:
        group.replies[reply] = counts[reply]
        group.endings[ending] += counts[reply]
        for seen, filler in zip(group.fillers, fillers, strict=True):
            seen[filler] += counts[reply]
    lists = [
        at
        for at in group.word_slots
        if personal.are_public(group.fillers[at], *group.words_around(at))
        and not any(item in personal.own_items for item in group.fillers[at])
    ]
    for at, other in permutations(lists, 2):
        items, others = group.fillers[at], group.fillers[other]
        if len(items) <= _SHORT_LIST and min(items.values()) >= _MIN_TO_DIVIDE:
            pairs = {(each.fillers[at], each.fillers[other]) for each in members}
            if len(pairs) == len(others) > 1 < len(items) and max(others.values()) > 2:
                start = [*SLOT.finditer(shape)][at].start()
                for item in items:
                    own = [
                        each._replace(fillers=each.fillers[:at] + each.fillers[at + 1 :])
                        for each in members
                        if each.fillers[at] == item
                    ]
                    yield from _groups(
                        shape[:start] + item + shape[start + 1 :], own, counts, personal
                    )
                return
    yield group


def _is_damage(
    group: Group, largest: Sequence[Group], item_counts: Counter[str], least_lines: int
) -> bool:
    """Return whether a group's lines are only mistyped or cut-off lines of a much larger group."""
    lines, ending = group.replies.total(), group.endings.most_common(1)[0][0]
    lists = (group.fillers[at] for at in group.word_slots)
    has_odd_items = any(
        2 * sum(n for item, n in items.items() if item_counts[item] < least_lines) > lines
        for items in lists
    )
    if has_odd_items and not SLOT.sub("", group.shape).strip(MARKS):
        return True
    for larger in takewhile(lambda each: each.replies.total() >= _MUCH_LARGER * lines, largest):
        is_unfinished = not ending and larger.endings.most_common(1)[0][0]
        if is_unfinished and larger.shape.startswith(group.shape.rstrip(ITEM + MASKS)):
            return True
        if has_odd_items and not set(_bare(group.clauses)).isdisjoint(_bare(larger.clauses)):
            return True
        if larger.replies.total() >= _VASTLY_LARGER * lines and _has_same_words(group, larger):
            return True
    return False


def _has_same_words(group: Group, larger: Group) -> bool:
    """Return whether a group's fixed words, less at most one character, begin a larger one's."""
    own, other = ("".join(_FIXED_WORDS.findall(each.shape)) for each in (group, larger))
    shortened = (own[:at] + own[at + 1 :] for at in range(len(own) + 1))
    return any(words and other.startswith(words) for words in shortened)


def _with_rare_items(
    shapes: dict[str, LineShape], counts: Mapping[str, int], least_lines: int
) -> dict[str, LineShape]:
    """Return the shapes, with a rare one replaced by a common one that its pattern also fits.

    If 到{item}下车 is common, 到坪洲下车 gets that shape, although 坪洲 was too rare to be found as
    an item.
    """
    totals = counted_by(counts, lambda pattern: shapes[pattern].text)
    known = {item for shape in shapes.values() for item in shape.items}
    by_skeleton: dict[str, list[tuple[str, re.Pattern[str]]]] = defaultdict(list)
    commonest = (text for text, _ in totals.most_common(_MAX_COMPARED))
    for text in sorted(commonest, key=lambda text: -len(text.replace(ITEM, ""))):
        has_words = bool(text.strip(ITEM))
        if has_words and totals[text] >= least_lines and 0 < text.count(ITEM) <= _MAX_GAPS:
            gaps = re.sub(f"{ITEM}+", _gap, re.escape(text))
            by_skeleton[_WORDS.sub("x", text)].append((text, re.compile(gaps)))

    def common_shape(pattern: str) -> LineShape:
        best = shapes[pattern]
        for text, regex in by_skeleton.get(_WORDS.sub("x", pattern), ()):
            own = totals[best.text]
            is_commoner = own < least_lines or FAR_COMMONER * own <= totals[text]
            if is_commoner and (found := regex.fullmatch(pattern)):
                runs = zip(found.groups(), map(len, re.findall(f"{ITEM}+", text)), strict=True)
                items = [item for words, count in runs for item in _divided(words, count, known)]
                if len(items) == text.count(ITEM):
                    best = LineShape(text, tuple(items))
        return best

    return {pattern: common_shape(pattern) for pattern in shapes}


def _gap(items: re.Match[str]) -> str:
    return f"([^{MARKS}{MASKS}]{{1,{LONGEST_ITEM * len(items[0])}}})"


def _divided(words: str, count: int, known: set[str]) -> list[str]:
    """Split text into `count` items, of which only one may be new. Return fewer if that fails.

    >>> _divided("九龙坪洲", 2, {"九龙", "沙田"})
    ['九龙', '坪洲']
    """
    if count == 1:
        return [words]
    for size in range(min(len(words) - 1, LONGEST_ITEM), 0, -1):
        if words[:size] in known:
            return [words[:size], *_divided(words[size:], count - 1, known)]
        if words[-size:] in known:
            return [*_divided(words[:-size], count - 1, known), words[-size:]]
    return []


def _merged(groups: Sequence[Group]) -> Iterator[Group]:
    """Yield the groups that are left once each is merged into any longer one with its clauses."""
    by_clause: dict[str, list[Group]] = defaultdict(list)
    for group in sorted(groups, key=lambda group: -len(group.clauses)):
        clauses = _bare(group.clauses)
        telling = max(filter(SLOT.search, clauses), key=len, default="")
        if not any(_absorbs(longer, group) for longer in by_clause.get(telling, ())):
            for clause in set(clauses):
                by_clause[clause].append(group)
            yield group


def _absorbs(longer: Group, shorter: Group) -> bool:
    """Merge `shorter` into `longer` if it fits, and return whether it did.

    It fits if `longer` has all its clauses in the same order, and at most twice as many.
    """
    clauses, wanted = _bare(longer.clauses), _bare(shorter.clauses)
    remaining = enumerate(clauses)
    kept = [next((at for at, clause in remaining if clause == each), -1) for each in wanted]
    if -1 in kept or 2 * len(kept) < len(clauses):
        return False
    owners = [at for at, clause in enumerate(clauses) for _ in SLOT.findall(clause)]
    own = [fillers for at, fillers in zip(owners, longer.fillers, strict=True) if at in kept]
    for fillers, more in zip(own, shorter.fillers, strict=True):
        fillers.update(more)
    longer.replies.update(shorter.replies)
    longer.omissions.append(frozenset(range(len(clauses))) - set(kept))
    return True


def _bare(clauses: Sequence[str]) -> list[str]:
    return [clause.strip(MARKS) for clause in clauses]
