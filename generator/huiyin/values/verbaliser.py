"""One definition that both reads a value and lists the ways of reading every value."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import suppress
from random import Random
from typing import Any, Generic, NamedTuple, Self, TypeVar

from huiyin.errors import HuiyinError
from huiyin.language.dialect import Dialect
from huiyin.language.words import Phrase, Role

StateT = TypeVar("StateT", bound=Hashable)
Terms = list[tuple[str, Role]]
"""Meanings in a dialect's `terms`, each with the role that it plays."""

_MOST_DRAWS = 200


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

    @abstractmethod
    def random_value(self, chance: Random) -> str:
        """Return a value in the range, written as a frame would have it."""

    def written_at(self, text: str, start: int) -> Iterator[tuple[str, int]]:
        """Yield each value that may be written at `text[start]`, and the index at which it ends.

        These are the spellings that differ from the words that are said, such as 08:12 and $3.40.
        Matching finds the others by following the moves. `text` is in simplified characters and
        capital letters. A value may turn out to be outside the range.
        """
        return iter(())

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
        """Return the phrases that say a value."""
        return self._follow(self.symbols(value))

    def _follow(self, symbols: Iterable[Hashable], state: StateT | None = None) -> list[Phrase]:
        phrases: list[Phrase] = []
        for symbol in symbols:
            said, state = self.moves(state)[symbol]
            phrases += said
        return phrases

    def _first_in_range(self, draw: Callable[[], str], otherwise: str) -> str:
        """Draw values until one is in the range. If too many are not, return `otherwise`."""
        for _ in range(_MOST_DRAWS):
            with suppress(HuiyinError):
                self.symbols(value := draw())
                return value
        return otherwise
