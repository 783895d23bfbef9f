"""How one slot's value depends on another's: an ask is at least its bid, and two cities differ.

A grammar declares such a relation in its `Hints`. A few more are implied, by the usual names of
slots or by two slots of one list. No frame is refused for breaking one.
"""

from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import NamedTuple

from huiyin.errors import HuiyinError, listed, located, suggest
from huiyin.grammar.parts import (
    Fix,
    Hints,
    If,
    Nested,
    Option,
    Part,
    Parts,
    Repeat,
    Spoken,
    Value,
    Variants,
    slot_names,
    walk,
)
from huiyin.messages import tr_later
from huiyin.values.scales import Scale

_LOWER_SLOTS = {"ask": "bid", "high": "low", "max": "min", "end": "start", "sunset": "sunrise"}
"""For a word in a slot's name, the word in the name of a slot that is usually below it."""


class Relation(NamedTuple):
    """The value of `slot` is at least that of `other` if `is_order`, and else differs from it."""

    slot: str
    other: str
    is_order: bool


def relations_in(parts: Parts, *, implied: bool) -> list[Relation]:
    """Return the relations among the slots of flattened parts. A senseless one is an error."""
    spoken = spoken_slots(parts)
    found = [
        Relation(part.slot, other, is_order)
        for part in walk(parts)
        if isinstance(part, Spoken)
        for other, is_order in ((part.hints.at_least, True), (part.hints.differs_from, False))
        if other in spoken
    ]
    for slot, other, _ in found:
        if not _are_comparable(spoken[slot], spoken[other]):
            raise HuiyinError.tr(
                'the slots "{slot}" and "{other}" have values that can\'t be compared.',
                slot=slot,
                other=other,
            )
    declared = {frozenset((slot, other)) for slot, other, _ in found}
    for relation in _implied(spoken.values()) if implied else ():
        found += [relation] * (frozenset((relation.slot, relation.other)) not in declared)
    return list(dict.fromkeys(found))


def spoken_slots(parts: Parts) -> dict[str, Spoken]:
    """Return the first part that says each slot of flattened parts, by the slot's name."""
    found: dict[str, Spoken] = {}
    for part in walk(parts):
        if isinstance(part, Spoken):
            found.setdefault(part.slot, part)
    return found


def flattened(parts: Parts, prefix: str = "", only: Nested | None = None) -> Parts:
    """Return parts that say the same with no `Nested`, and with a name of its own for each slot.

    A slot inside another is named like `order.count`. If the parts are those of `only`, a template
    with a single slot, that slot takes the name and the hints that the template was given.
    """

    def inner(parts: Parts) -> Parts:
        return flattened(parts, prefix, only)

    def flat(part: Part) -> Parts:
        if isinstance(part, Fix):
            return (part,)
        slot = only.slot if only else prefix + part.slot
        match part:
            case If():
                return (
                    replace(
                        part, slot=slot, parts=inner(part.parts), otherwise=inner(part.otherwise)
                    ),
                )
            case Variants():
                return (Variants(slot, tuple(map(inner, part.branches))),)
            case Repeat():
                return (replace(part, slot=slot, parts=flattened(part.parts, f"{slot}.")),)
        example, *others = part.hints
        hints = Hints(example, *(other and prefix + other for other in others))
        if only:
            hints = only.hints._replace(example=only.hints.example or example)
        if (slot, hints) != (part.slot, part.hints):
            part = replace(part, slot=slot, hints=hints)
        if not isinstance(part, Nested):
            return (part,)
        return flattened(part.parts, f"{slot}.", part if len(slot_names(part.parts)) == 1 else None)

    return tuple(each for part in parts for each in flat(part))


def scale_of(part: Spoken) -> Scale | None:
    return part.verbaliser.scale if isinstance(part, Value) else None


def check_hints(hinted: Spoken | Nested, slots: Collection[str]) -> None:
    """Raise an error if a part's hints can't be used. `slots` names the grammar's slots."""
    hints, part = hinted.hints, spoken_slots(flattened((hinted,))).get(hinted.slot)
    if not part:
        raise HuiyinError.tr(
            "a template needs to have a single value, to take {names}.",
            names=listed([*hints.attributes]),
        )
    for other in filter(None, (hints.at_least, hints.differs_from)):
        if other == part.slot or other not in slots:
            others = sorted(set(slots) - {part.slot})
            raise HuiyinError.tr(
                'there is no other slot "{other}". {advice}',
                other=other,
                advice=suggest(other, others),
            )
    if hints.at_least and not scale_of(part):
        raise HuiyinError.tr(
            "at-least is only for a number, a price, a date, a time or a duration."
        )
    for example in hints.examples:
        with located(tr_later("example")):
            part.read(example)


def _are_comparable(first: Spoken, second: Spoken) -> bool:
    """Return whether two parts can each rank the other's values, or neither has an order."""
    one, two = scale_of(first), scale_of(second)
    if not (one and two):
        return one is two
    try:
        one.rank_of(two.value_at(two.least))
        two.rank_of(one.value_at(one.least))
    except HuiyinError:
        return False
    return True


def _implied(spoken: Collection[Spoken]) -> Iterator[Relation]:
    values = {part.slot.lower(): part for part in spoken if isinstance(part, Value)}
    for name, part in values.items():
        for higher, lower in _LOWER_SLOTS.items():
            other = values.get(name.replace(higher, lower), part)
            is_alike = (other.kind, other.attributes) == (part.kind, part.attributes)
            if other is not part and is_alike and scale_of(part):
                yield Relation(part.slot, other.slot, is_order=True)
    lists: dict[str, list[Option]] = {}
    for option in spoken:
        if isinstance(option, Option) and _has_names(option):
            lists.setdefault(option.list_name, []).append(option)
    for options in lists.values():
        if len(options) == 2:
            yield Relation(options[1].slot, options[0].slot, is_order=False)


def _has_names(option: Option) -> bool:
    """Return whether a list's items are names, such as cities, and not digits or on and off."""
    texts = {"".join(piece.text for piece in pieces) for pieces in option.items.values()}
    return len(texts) > 3 and min(map(len, texts)) > 1
