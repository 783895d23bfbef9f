"""Likely frames for any rule, at random: to try a voice, and to weigh what a script covers."""

import re
from collections.abc import Callable
from contextlib import suppress
from random import Random
from typing import NamedTuple

from huiyin.errors import HuiyinError
from huiyin.grammar.frames.relations import (
    Relation,
    flattened,
    relations_in,
    scale_of,
    spoken_slots,
)
from huiyin.grammar.parts import (
    FreeText,
    If,
    Nested,
    Option,
    Parts,
    Repeat,
    Spoken,
    Value,
    Variants,
    pieces_of,
    walk,
)
from huiyin.language.words import Piece, is_silent
from huiyin.messages import tr, tr_later
from huiyin.text.likely import likely_name, likely_word
from huiyin.text.names import is_a_likely_name

Fields = dict[str, object]

_MOST_DRAWS, _TYPICAL_DRAWS = 50, 20
_MOST_EXTRA_ITEMS = 3
"""The most items that a random list has beyond its minimum."""
_PERSON = re.compile(
    r"(?i)(?:^|\.)(?:(?:full|real|user|patient|customer|doctor)?[-_]?name|patient|customer|doctor"
    r"|guest|caller|driver|user|person|who|姓名|名字|患者|[客顾顧][户戶客])$"
)
"""Matches the name of a `text` slot that is likely to hold a person's name."""


class Sample(NamedTuple):
    """A random frame, and what it says."""

    slots: Fields
    pieces: list[Piece]


def random_frame(parts: Parts, chance: Random) -> Fields:
    """Return likely slots for which `parts` say something."""
    return Sampler(parts).sample(chance).slots


def typical_sample(parts: Parts, seed: str) -> Sample:
    """Return a fairly short frame with each slot's first example, to show what a rule says."""
    sampler, chance = Sampler(parts, example_share=1, most_examples=1), Random(seed)
    samples = [sampler.sample(chance) for _ in range(_TYPICAL_DRAWS)]
    samples.sort(key=lambda sample: sum(len(piece.text) for piece in sample.pieces))
    return samples[_TYPICAL_DRAWS // 10]


def holds_names(part: FreeText) -> bool:
    """Return whether a slot is for people's names, by its element, examples or own name."""
    if part.kind == "name" or (examples := part.hints.examples):
        return part.kind == "name" or all(map(is_a_likely_name, examples))
    return bool(_PERSON.search(part.slot))


def likely_value(part: Spoken, chance: Random) -> str:
    """Return a likely value of one slot. If its values have an order, it is near an example."""
    match part:
        case Option():
            return chance.choice(part.names)
        case FreeText():
            return (likely_name if holds_names(part) else likely_word)(part.dialect, chance)
    if part.hints.example and (scale := scale_of(part)):
        return scale.between(*scale.likely([chance.choice(part.hints.examples)]), chance)
    return part.verbaliser.random_value(chance)


class Sampler:
    """Draws frames for a rule. A slot takes one of its examples in `example_share` of them.

    `preferred` may choose a slot's value instead. Such frames need not be likely, so they keep no
    relations between slots.
    """

    def __init__(
        self,
        parts: Parts,
        *,
        example_share: float = 0,
        most_examples: int | None = None,
        preferred: Callable[[Spoken], str | None] | None = None,
    ) -> None:
        self.parts, self.example_share, self.most_examples = parts, example_share, most_examples
        self.spoken, self.preferred = spoken_slots(flat := flattened(parts)), preferred
        self.relations = [] if preferred else relations_in(flat, implied=True)
        self._inner: dict[int, Sampler] = {}

    def sample(self, chance: Random) -> Sample:
        """Draw frames until one says something. If none does, raise the last one's error."""
        why = tr("it says nothing.")
        for _ in range(_MOST_DRAWS):
            try:
                slots = _Draw(self, chance, {}).frame()
                if not is_silent(pieces := pieces_of(self.parts, slots, tr_later("it"))):
                    return Sample(slots, pieces)
            except HuiyinError as error:
                why = str(error)  # The error itself would keep its callers' variables alive.
        raise HuiyinError.tr("no random frame fits it: {why}", why=why)

    def inside(self, part: Nested | Repeat) -> "Sampler":
        if id(part) not in self._inner:
            self._inner[id(part)] = Sampler(
                part.parts,
                example_share=self.example_share,
                most_examples=self.most_examples,
                preferred=self.preferred,
            )
        return self._inner[id(part)]


class _Draw:
    """One attempt at a frame. A slot is decided once, so all its conditions and uses agree."""

    def __init__(self, sampler: Sampler, chance: Random, slots: Fields) -> None:
        self._sampler, self._chance, self._slots = sampler, chance, slots
        self._absent: set[str] = set()

    def frame(self) -> Fields:
        self._fill(self._sampler.parts)
        for relation in self._sampler.relations:
            if not self._holds(relation):
                raise HuiyinError.tr(
                    '"{slot}" does not suit "{other}".', slot=relation.slot, other=relation.other
                )
        return self._slots

    def _fill(self, parts: Parts) -> None:
        slots, chance = self._slots, self._chance
        for part in parts:
            match part:
                case Option() | Value() | FreeText():
                    self._value(part)
                case Nested():
                    slots[part.slot] = self._inner_frame(part, self._known_inside(part))
                case Repeat():
                    slots[part.slot] = self._items(part)
                case Variants():
                    slots.setdefault(part.slot, chance.choice(part.examples()))
                    self._fill(part.branches[part.branch(slots)])
                case If():
                    if part.slot not in slots and part.slot not in self._absent:
                        self._decide(part)
                    self._fill(part.branches[part.branch(slots)])

    def _decide(self, condition: If) -> None:
        """Give a value, or none, to a slot that a condition is the first to need."""
        slot, chance = condition.slot, self._chance
        uses = spoken_slots(flattened(condition.parts + condition.otherwise))
        spoken = uses.get(slot) or self._sampler.spoken.get(slot)
        is_specific = condition.has_bounds or bool(condition.values)
        if is_specific and (chance.random() < 0.5 or (condition.has_bounds and not spoken)):
            self._slots[slot] = chance.choice(condition.examples())
        elif not is_specific and chance.random() < 0.5:
            self._absent.add(slot)
        elif spoken:
            self._value(spoken)
        elif not is_specific:
            self._slots[slot] = "true"
        else:
            others = (p for p in walk(self._sampler.parts) if isinstance(p, If) and p.slot == slot)
            values = [value for other in others for value in other.values]
            if (value := chance.choice([None, *values])) is None:
                self._absent.add(slot)
            else:
                self._slots[slot] = value

    def _items(self, part: Repeat) -> list[Fields]:
        """Return the frames of a short list. None comes twice, unless the minimum needs it."""
        least, items = max(part.least, 1), list[Fields]()
        for _ in range(self._chance.randint(least, min(least + _MOST_EXTRA_ITEMS, part.most))):
            item = self._inner_frame(part, {})
            items += [item] * (len(items) < least or item not in items)
        return items

    def _known_inside(self, part: Nested) -> Fields:
        """Return what is already decided of a nested frame. A single value is decided here."""
        if isinstance(known := self._slots.get(part.slot), dict):
            return known
        spoken = self._sampler.spoken.get(part.slot)
        return {part.names[0]: self._value(spoken)} if spoken else {}

    def _inner_frame(self, part: Nested | Repeat, known: Fields) -> Fields:
        return _Draw(self._sampler.inside(part), self._chance, known).frame()

    def _value(self, part: Spoken) -> object:
        if part.slot not in self._slots:
            examples = part.hints.examples[: self._sampler.most_examples]
            is_example = examples and self._chance.random() < self._sampler.example_share
            self._slots[part.slot] = (
                self._chance.choice(examples) if is_example else self._drawn(part)
            )
        return self._slots[part.slot]

    def _drawn(self, part: Spoken) -> str:
        """Return a likely value, which is just beside that of a slot that it has an order with.

        A date or a time that has an example stays near that instead.
        """
        if self._sampler.preferred and (value := self._sampler.preferred(part)):
            return value
        for slot, other, is_order in self._sampler.relations if self._slots else ():
            if is_order and (scale := scale_of(part)) and not (scale.spread and part.hints.example):
                if slot == part.slot and other in self._slots:
                    return scale.beside(self._scalar(other), 1, self._chance)
                if other == part.slot and slot in self._slots:
                    return scale.beside(self._scalar(slot), -1, self._chance)
        return likely_value(part, self._chance)

    def _holds(self, relation: Relation) -> bool:
        slot, other, is_order = relation
        with suppress(KeyError):  # One of the two is not in this frame.
            part, values = self._sampler.spoken[slot], (self._scalar(slot), self._scalar(other))
            if scale := scale_of(part):
                own, others = map(scale.rank_of, values)
                return own >= others if is_order else own != others
            return values[0] != values[1]
        return True

    def _scalar(self, slot: str) -> object:
        """Return a slot's value, from inside any templates that have no other slot."""
        value = self._slots[slot]
        while isinstance(value, dict) and value:
            value = next(iter(value.values()))
        return value
