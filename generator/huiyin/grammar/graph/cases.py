"""Dividing a rule into cases, within each of which every part is independent of the others.

A graph chooses each part's words on their own. Two conditions on one slot could then disagree, and
a high could be below its low. So the parts from a slot's first use to its last are replaced by
`Variants`, with one wording for each case: its conditions are decided, and its values narrowed.
"""

from collections.abc import Callable, Collection, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from functools import partial
from itertools import groupby, pairwise
from random import Random
from typing import NamedTuple

from huiyin.errors import HuiyinError
from huiyin.grammar.frames.relations import Relation, flattened, scale_of, spoken_slots
from huiyin.grammar.frames.samples import likely_value
from huiyin.grammar.parts import Fix, If, Option, Part, Parts, Repeat, Spoken, Value, Variants, walk
from huiyin.values.scales import Scale

_MOST_ADDED_PARTS = 3_000
"""The most parts that cases may add to a rule. Past that, its other slots stay independent."""
_MOST_EXACT_VALUES, _INTERVALS = 128, 24
"""A related slot with few values has a case for each. Any other is divided into intervals."""
_MOST_PAIRS = 8_192
"""The most list items in all the cases of two slots that differ."""

_Answers = tuple[bool, ...]
"""Whether each of a slot's conditions holds."""


class _Case(NamedTuple):
    narrowed: Callable[[Spoken | Repeat], Sequence[Part]]
    """A function that returns the alternatives of a part. It has none if it can't be spoken."""
    holds: Callable[[If], bool] | None = None
    """A function that decides a condition, if the case does."""


_Cases = Callable[[Parts], list[_Case]]


def with_conditions_agreeing(parts: Parts) -> Parts:
    """Return flattened parts in which the conditions and the uses of each slot agree."""
    parts = flattened(parts)
    slots = dict.fromkeys(part.slot for part in walk(parts) if isinstance(part, If))
    return _divided(parts, [((slot,), partial(_condition_cases, slot)) for slot in slots])


def with_relations_holding(parts: Parts, relations: Iterable[Relation]) -> Parts:
    """Return flattened parts that say only values between which the relations hold."""
    return _divided(parts, [((r.slot, r.other), partial(_relation_cases, r)) for r in relations])


def with_slots_changed(
    parts: Parts, slots: Collection[str], change: Callable[[Spoken], Part]
) -> Parts:
    """Return flattened parts in which each part that says one of `slots` is changed."""
    case = _Case(lambda part: [part if isinstance(part, Repeat) else change(part)])
    return _within(parts, slots, case) or parts


def likely_part(part: Spoken) -> Spoken:
    """Return a part with only its likely values, such as this decade's dates, if it has others."""
    if isinstance(part, Value) and (scale := scale_of(part)):
        return _with_ranks(part, *scale.likely(part.hints.examples))[0]
    return part


def _divided(parts: Parts, links: Iterable[tuple[Collection[str], _Cases]]) -> Parts:
    most = _size(parts) + _MOST_ADDED_PARTS
    for slots, cases_of in links:
        if (divided := _in_cases(parts, slots, cases_of)) and _size(divided) <= most:
            parts = divided
    return parts


def _in_cases(parts: Parts, slots: Collection[str], cases_of: _Cases) -> Parts | None:
    """Replace the shortest run that has all uses of `slots` by its cases, if any is possible."""
    uses = [n for n, part in enumerate(parts) if any(_uses(p, slots) for p in walk((part,)))]
    if not uses:
        return parts
    before, run, after = parts[: uses[0]], parts[uses[0] : uses[-1] + 1], parts[uses[-1] + 1 :]
    if len(run) == 1 and not _uses(run[0], slots):
        inside = _with_branches(run[0], lambda branch: _in_cases(branch, slots, cases_of))
        return None if inside is None else (*before, *inside, *after)
    if not 0 < len(cases := cases_of(run)) * _size(run) <= _MOST_ADDED_PARTS:
        return parts
    either = _either([_within(run, slots, case) for case in cases])
    return None if either is None else (*before, *either, *after)


def _within(parts: Parts, slots: Collection[str], case: _Case) -> Parts | None:
    """Return what parts say in one case, or `None` if no frame of that case can say them."""
    said: Parts = ()
    for part in parts:
        if isinstance(part, If) and part.slot in slots and case.holds:
            own = _within(part.parts if case.holds(part) else part.otherwise, slots, case)
        elif isinstance(part, Spoken | Repeat) and part.slot in slots:
            own = _either([(each,) for each in case.narrowed(part)])
        else:
            own = _with_branches(part, lambda branch: _within(branch, slots, case))
        if own is None:
            return None
        said += own
    return said


def _with_branches(part: Part, change: Callable[[Parts], Parts | None]) -> Parts | None:
    """Change each run of parts inside a part, and drop those for which `change` gives `None`."""
    match part:
        case If():
            held, otherwise = map(change, part.branches)
            if held is None or otherwise is None:
                return _either([held, otherwise])
            return (replace(part, parts=held, otherwise=otherwise),)
        case Variants():
            return _either(list(map(change, part.branches)))
        case Repeat():
            return (replace(part, parts=change(part.parts) or part.parts),)
    return (part,)


def _either(wordings: Sequence[Parts | None]) -> Parts | None:
    possible = tuple(wording for wording in wordings if wording is not None)
    return (Variants("", possible),) if len(possible) > 1 else next(iter(possible), None)


def _condition_cases(slot: str, parts: Parts) -> list[_Case]:
    """Return a case for each way in which one value can answer all of a slot's conditions."""
    conditions = [part for part in walk(parts) if isinstance(part, If) and part.slot == slot]
    spoken = [part for part in walk(parts) if isinstance(part, Spoken) and part.slot == slot]
    is_specific = any(each.has_bounds or each.values for each in conditions)
    if len(conditions) < 2 and not (is_specific and spoken):
        return []

    def answers(value: object) -> _Answers | None:
        with suppress(HuiyinError):
            return tuple(condition.holds(value) for condition in conditions)
        return None

    def narrowed(value: object, part: Spoken | Repeat) -> Sequence[Part]:
        wanted = answers(value)
        if isinstance(part, Option):
            # A frame may name the item 05 as 5, which a condition takes for another value.
            spellings = ((n, n.lstrip("0") if n.isdecimal() else n) for n in part.items)
            return _with_items(part, {n[0] for n in spellings if wanted in map(answers, n)})
        if isinstance(part, Value) and (steps := _steps(part, conditions)):
            runs = groupby(steps, lambda step: answers(step.value))
            ranges = (list(run) for found, run in runs if found == wanted)
            return [each for r in ranges for each in _with_ranks(part, r[0].first, r[-1].last)]
        is_optional = isinstance(part, Repeat) and not part.least
        return [part] * (value is not None or is_optional)

    bounds = sorted(b for each in conditions for b in (each.above, each.below) if b is not None)
    values = [
        *(example for each in conditions for example in each.examples()),
        *(f"{(low + high) / 2:f}" for low, high in pairwise(bounds)),
        *(name for part in spoken if isinstance(part, Option) for name in part.items),
        *(s.value for p in spoken if isinstance(p, Value) for s in _steps(p, conditions)),
        "\N{REPLACEMENT CHARACTER}",  # This stands for any other value.
        None,
    ]
    witnesses: dict[_Answers | None, object] = {}
    for value in values:
        witnesses.setdefault(answers(value), value)
    return [
        _Case(partial(narrowed, value), partial(If.holds, value=value))
        for found, value in witnesses.items()
        if found is not None
    ]


class _Interval(NamedTuple):
    """Consecutive ranks, with the value at the first."""

    first: int
    last: int
    value: str


def _steps(part: Value, conditions: Sequence[If]) -> list[_Interval]:
    """Divide an amount's range wherever a condition's answer may change.

    The result is empty if a condition could tell apart two values that are said alike, as
    `is="0"` does 0 and 0%, or 0 and a 0.3 that is rounded.
    """
    if not (part.verbaliser.is_amount and (scale := scale_of(part))):
        return []
    is_literal = part.kind not in ("percent", "duration") and "round" not in part.attributes
    cuts = {scale.least, scale.most + 1}
    for each in conditions:
        measure = each.measure and (each.measure.kind, each.measure.attributes)
        if not (measure == (part.kind, part.attributes) if measure else is_literal):
            return []
        bounds = (f"{b:f}" for b in (each.above, each.below) if isinstance(b, Decimal))
        for edge in (*each.values, *bounds):
            with suppress(HuiyinError):
                cuts.update(range(scale.rank_of(edge) - 1, scale.rank_of(edge) + 2))
    inside = sorted(cut for cut in cuts if scale.least <= cut <= scale.most + 1)
    return [_Interval(first, stop - 1, scale.value_at(first)) for first, stop in pairwise(inside)]


def _relation_cases(relation: Relation, parts: Parts) -> list[_Case]:
    """Return a case for each group of the other slot's values, with the values that suit all."""
    spoken = spoken_slots(parts)
    if not (relation.slot in spoken and (other := spoken.get(relation.other))):
        return []
    if isinstance(other, Value) and (scale := scale_of(other := _widest(other, parts))):
        ends = _interval_ends(other, scale)
        return [_Case(partial(_in_order, relation, scale, *each)) for each in pairwise(ends)]
    if not isinstance(other, Option):
        return []

    def narrowed(names: Collection[str], part: Spoken | Repeat) -> Sequence[Part]:
        if not isinstance(part, Option):
            return [part]
        return _with_items(part, names if part.slot == other.slot else part.items.keys() - names)

    every = [
        n for p in walk(parts) if isinstance(p, Option) and p.slot == other.slot for n in p.items
    ]
    names = list(dict.fromkeys(every))
    count = min(len(names), max(_MOST_PAIRS // len(names), 2))
    return [_Case(partial(narrowed, set(names[n::count]))) for n in range(count)]


def _widest(value: Value, parts: Parts) -> Value:
    """Return a part whose range spans those of all its slot's parts, which cases have narrowed."""
    scales = [
        s
        for p in walk(parts)
        if isinstance(p, Value) and p.slot == value.slot and (s := scale_of(p))
    ]
    if len(scales) < 2:
        return value
    rank_of = scales[0].rank_of
    ends = sorted((s.value_at(end) for s in scales for end in (s.least, s.most)), key=rank_of)
    return replace(value, attributes={**value.attributes, "min": ends[0], "max": ends[-1]})


def _interval_ends(part: Spoken, scale: Scale) -> list[int]:
    """Return the ranks that divide a slot's range into intervals, which are about equally likely.

    An interval begins after one and ends on the next. The least value is an interval of its own.
    """
    if scale.most - scale.least < _MOST_EXACT_VALUES:
        return list(range(scale.least - 1, scale.most + 1))
    chance = Random(0)
    likely = sorted(scale.rank_of(likely_value(part, chance)) for _ in range(10 * _INTERVALS))
    return sorted({scale.least - 1, scale.least, *likely[5::10], scale.most - 1, scale.most})


def _in_order(
    relation: Relation, scale: Scale, after: int, last: int, part: Spoken | Repeat
) -> Sequence[Part]:
    """Narrow a part to the case in which the other slot's rank is above `after`, up to `last`."""
    if not (isinstance(part, Value) and (own := scale_of(part))):
        return [part]

    def least_from(rank: int) -> int:
        """Return the part's first rank whose value is not below the other slot's `rank`."""
        if rank > scale.most:
            return own.rank_of(scale.value_at(scale.most)) + 1
        found = own.rank_of(scale.value_at(rank))
        return found + (scale.rank_of(own.value_at(found)) < rank)

    if part.slot == relation.other:
        return _with_ranks(part, least_from(after + 1), least_from(last + 1) - 1)
    if relation.is_order:
        return _with_ranks(part, least_from(last), own.most)
    below = _with_ranks(part, own.least, least_from(after + 1) - 1)
    return [*below, *_with_ranks(part, least_from(last + 1), own.most)]


def _with_items(option: Option, names: Collection[str]) -> list[Option]:
    items = {name: pieces for name, pieces in option.items.items() if name in names}
    return [replace(option, items=items)] if items else []


def _with_ranks(part: Value, first: int, last: int) -> list[Value]:
    """Return a part that has only the values between two ranks, or no part if there are none."""
    limits = {}
    if scale := scale_of(part):
        if max(first, scale.least) > min(last, scale.most):
            return []
        limits = {"min": scale.value_at(first)} if first > scale.least else {}
        limits |= {"max": scale.value_at(last)} if last < scale.most else {}
    return [replace(part, attributes={**part.attributes, **limits}) if limits else part]


def _uses(part: Part, slots: Collection[str]) -> bool:
    return not isinstance(part, Fix | Variants) and part.slot in slots


def _size(parts: Parts) -> int:
    return sum(1 for _ in walk(parts))
