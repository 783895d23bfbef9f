"""A grammar compiled for one dialect: rules whose every word has its pronunciation."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from huiyin.errors import HuiyinError, quoted, suggest
from huiyin.language import Dialect
from huiyin.language.utterance import Utterance, utter
from huiyin.language.verbalisers import VERBALISERS, Verbaliser
from huiyin.language.verbalisers.values import scalar_text
from huiyin.language.words import Piece

Slots = Mapping[str, object]
Pieces = tuple[Piece, ...]
Moves = Iterable[tuple[Pieces, Hashable]]
"""What a part can say next and its state after that. It starts at `None` and ends with no moves."""

_SAID = "said"


@dataclass(frozen=True)
class Fix:
    """Fixed phrases and pauses."""

    pieces: Pieces

    def moves(self, state: Hashable) -> Moves:
        return [] if state == _SAID else [(self.pieces, _SAID)]


@dataclass(frozen=True)
class Option:
    """The item of a list that a slot names, in any letter case."""

    slot: str
    list_name: str
    items: Mapping[str, Pieces]

    def moves(self, state: Hashable) -> Moves:
        return [] if state == _SAID else [(pieces, _SAID) for pieces in self.items.values()]

    def read(self, value: object) -> Sequence[Piece]:
        if isinstance(value, str) and value in self.items:
            return self.items[value]
        key = _folded(value)
        alike = self._by_folded_name.get(key, [])
        if len(alike) != 1:
            raise HuiyinError(
                f'{quoted(value)} is not in the list "{self.list_name}". {suggest(key, self.items)}'
            )
        return alike[0]

    @cached_property
    def _by_folded_name(self) -> dict[str, list[Pieces]]:
        alike: dict[str, list[Pieces]] = {}
        for name, pieces in self.items.items():
            alike.setdefault(_folded(name), []).append(pieces)
        return alike


@dataclass(frozen=True)
class Value:
    """A slot's value, through a verbaliser."""

    slot: str
    kind: str
    attributes: Mapping[str, str]
    dialect: Dialect

    @cached_property
    def verbaliser(self) -> Verbaliser[Any]:
        return VERBALISERS[self.kind](self.dialect, **self.attributes)

    def moves(self, state: Hashable) -> Moves:
        return self.verbaliser.moves(state).values()

    def read(self, value: object) -> Sequence[Piece]:
        return self.verbaliser.read(value)


Part = Fix | Option | Value


@dataclass(frozen=True)
class CompiledGrammar:
    name: str
    dialect: Dialect
    rules: Mapping[str, tuple[Part, ...]]

    def realise(self, rule: str, slots: Slots) -> Utterance:
        """Return the reply that `rule` makes of `slots`. Slots that it doesn't use are ignored."""
        if not isinstance(rule, str) or rule not in self.rules:
            raise HuiyinError(
                f'grammar "{self.name}" has no rule {quoted(rule)} in {self.dialect.name}. '
                + suggest(str(rule), self.rules)
            )
        if not isinstance(slots, Mapping):
            raise HuiyinError(f"the slots must map names to values, but are {quoted(slots)}.")
        pieces: list[Piece] = []
        for part in self.rules[rule]:
            if isinstance(part, Fix):
                pieces += part.pieces
            elif _is_blank(value := slots.get(part.slot)):
                raise HuiyinError(self._missing(rule, slots))
            else:
                try:  # Not `located`, which would cost every reply a generator for each slot.
                    pieces += part.read(value)
                except HuiyinError as error:
                    raise HuiyinError(f'slot "{part.slot}": {error}') from None
        return utter(pieces, self.dialect)

    def _missing(self, rule: str, slots: Slots) -> str:
        names = dict.fromkeys(part.slot for part in self.rules[rule] if not isinstance(part, Fix))
        missing = [f'"{name}"' for name in names if _is_blank(slots.get(name))]
        return (
            f'rule "{rule}" is missing the slot{"s" * (len(missing) > 1)} {", ".join(missing)}. '
            f"It takes {', '.join(names)}."
        )


def _is_blank(value: object) -> bool:
    return value is None or (isinstance(value, str) and not value.strip())


def _folded(value: object) -> str:
    return (str(value) if isinstance(value, bool) else scalar_text(value)).casefold()
