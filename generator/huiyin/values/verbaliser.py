"""One definition that both reads a value and lists the ways of reading every value."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable, Iterator
from typing import Any, Generic, NamedTuple, Self, TypeVar

from huiyin.language.dialect import Dialect
from huiyin.language.words import Phrase, Role

StateT = TypeVar("StateT", bound=Hashable)
Terms = list[tuple[str, Role]]
"""Meanings in a dialect's `terms`, each with the role that it plays."""


class Move(NamedTuple):
    phrases: tuple[Phrase, ...]
    target: Any


class Verbaliser(ABC, Generic[StateT]):
    """An acyclic transducer from the symbols of a value to the phrases that speak it.

    `read` follows one value's symbols, and a grammar's graph follows all the moves, so a script
    cannot miss what a voice must say. The state `None` is the start, and a state with no moves is
    an end. Every state leads to an end.
    """

    def __init__(self, dialect: Dialect) -> None:
        self._dialect = dialect
        self._moves: dict[StateT | None, dict[Hashable, Move]] = {}

    @abstractmethod
    def symbols(self, value: object) -> Iterable[Hashable]:
        """Return the symbols that spell `value`, or say why it is outside the range."""

    @abstractmethod
    def transitions(self, state: StateT | None) -> Iterator[tuple[Hashable, Terms, StateT]]:
        """Yield each symbol that can come next, what it says, and the state after it."""

    def abridged(self) -> Self:
        """Return a verbaliser that needs the same units, less any values too long to read aloud."""
        return self

    def moves(self, state: StateT | None) -> dict[Hashable, Move]:
        if state not in self._moves:
            self._moves[state] = {
                symbol: Move(tuple(self._dialect.term(*term) for term in terms), target)
                for symbol, terms, target in self.transitions(state)
            }
        return self._moves[state]

    def read(self, value: object) -> list[Phrase]:
        phrases: list[Phrase] = []
        state = None
        for symbol in self.symbols(value):
            said, state = self.moves(state)[symbol]
            phrases += said
        return phrases
