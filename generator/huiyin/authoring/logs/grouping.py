"""Grouping a log's replies into rules, each with all that filled its slots."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from huiyin.authoring.logs.items import ITEM, LONGEST_ITEM, Shape, shapes_of
from huiyin.authoring.logs.masking import MARKS, MASKS, masked_replies

SLOT = re.compile(f"[{MASKS}{ITEM}]")
_CLAUSE = re.compile(f"[{MARKS}]*[^{MARKS}]+[{MARKS}]*")
_WORDS = re.compile(f"[^{MARKS}{MASKS}]+")
_MOST_ITEMS_GUESSED = 4
"""The most slots of one shape that are searched for new items. More would make the search slow."""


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
    """For each shorter form of the rule, the indexes of the clauses that it lacks."""

    @property
    def clauses(self) -> list[str]:
        return _CLAUSE.findall(self.shape)


def grouped(counts: Mapping[str, int], least_lines: int) -> list[Group]:
    """Return the groups that have at least `least_lines` of the log, the largest first."""
    masked = masked_replies(counts)
    patterns: Counter[str] = Counter()
    for reply, each in masked.items():
        patterns[each.pattern] += counts[reply]
    shapes = _with_rare_items(shapes_of(patterns), patterns, max(least_lines, 2))

    groups: dict[str, Group] = {}
    for reply, (pattern, values, ending) in masked.items():
        text, items = shapes[pattern]
        slots = SLOT.findall(text)
        group = groups.get(text) or groups.setdefault(text, Group(text, [Counter() for _ in slots]))
        group.replies[reply] = counts[reply]
        group.endings[ending] += counts[reply]
        next_item, next_value = iter(items), iter(values)
        for slot, fillers in zip(slots, group.fillers, strict=True):
            fillers[next(next_item if slot == ITEM else next_value)] += counts[reply]
    common = [group for group in groups.values() if group.replies.total() >= least_lines]
    return sorted(_merged(common), key=lambda group: -group.replies.total())


def _with_rare_items(
    shapes: dict[str, Shape], counts: Mapping[str, int], least_lines: int
) -> dict[str, Shape]:
    """Give a rare pattern a common shape, if it differs from that shape only in its items."""
    totals: Counter[str] = Counter()
    for pattern, shape in shapes.items():
        totals[shape.text] += counts[pattern]
    known = {item for shape in shapes.values() for item in shape.items}
    by_skeleton: dict[str, list[tuple[str, re.Pattern[str]]]] = defaultdict(list)
    for text in sorted(totals, key=lambda text: -len(text.replace(ITEM, ""))):
        if totals[text] >= least_lines and 0 < text.count(ITEM) <= _MOST_ITEMS_GUESSED:
            gaps = re.sub(f"{ITEM}+", _gap, re.escape(text))
            by_skeleton[_WORDS.sub("x", text)].append((text, re.compile(gaps)))

    def common_shape(pattern: str) -> Shape:
        for text, regex in by_skeleton.get(_WORDS.sub("x", pattern), ()):
            if found := regex.fullmatch(pattern):
                runs = zip(found.groups(), map(len, re.findall(f"{ITEM}+", text)), strict=True)
                items = [item for words, count in runs for item in _divided(words, count, known)]
                if len(items) == text.count(ITEM):
                    return Shape(text, tuple(items))
        return shapes[pattern]

    rare = [pattern for pattern, shape in shapes.items() if totals[shape.text] < least_lines]
    return shapes | {pattern: common_shape(pattern) for pattern in rare}


def _gap(items: re.Match[str]) -> str:
    return f"([^{MARKS}{MASKS}]{{1,{LONGEST_ITEM * len(items[0])}}})"


def _divided(words: str, count: int, known: set[str]) -> list[str]:
    """Divide words into `count` items, of which one may be new. Return fewer if that fails."""
    if count == 1:
        return [words]
    for size in range(min(len(words) - 1, LONGEST_ITEM), 0, -1):
        if words[:size] in known:
            return [words[:size], *_divided(words[size:], count - 1, known)]
        if words[-size:] in known:
            return [*_divided(words[:-size], count - 1, known), words[-size:]]
    return []


def _merged(groups: Sequence[Group]) -> Iterator[Group]:
    """Yield the groups, with each one that only lacks some of another's clauses merged into it."""
    by_clause: dict[str, list[Group]] = defaultdict(list)
    for group in sorted(groups, key=lambda group: -len(group.clauses)):
        clauses = _bare(group.clauses)
        telling = max(filter(SLOT.search, clauses), key=len, default="")
        if not any(_absorbs(longer, group) for longer in by_clause.get(telling, ())):
            for clause in set(clauses):
                by_clause[clause].append(group)
            yield group


def _absorbs(longer: Group, shorter: Group) -> bool:
    """Add `shorter` to `longer`, if it is at least half of that one's clauses, in their order."""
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
