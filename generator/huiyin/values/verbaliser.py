"""The base class of verbalisers, each of which both says one value and enumerates all values."""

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
"""Keys of `Dialect.terms`, each with the role that it has in the value."""

_MOST_DRAWS = 200


class Move(NamedTuple):
    """A transition of a verbaliser: the phrases that it says, and the state that it leads to."""

    phrases: tuple[Phrase, ...]
    target: Any


class Verbaliser(ABC, Generic[StateT]):
    """An acyclic finite-state transducer from the symbols of a value to the phrases that say it.

    `read` follows one value's symbols, and a grammar's graph follows all the moves, so a script
    cannot miss anything that a voice must say. The start state is `None`, and a state with no moves
    is final. Every state leads to a final state.
    """

    def __init__(self, dialect: Dialect) -> None:
        self._dialect = dialect
        self._moves: dict[StateT | None, dict[Hashable, Move]] = {}

    @abstractmethod
    def symbols(self, value: object) -> Iterable[Hashable]:
        """Return the symbols that spell `value`. An invalid or out-of-range value is an error."""

    @abstractmethod
    def transitions(self, state: StateT | None) -> Iterator[tuple[Hashable, Terms, StateT]]:
        """Yield each symbol that can come next, the terms that it says, and the state after it."""

    @abstractmethod
    def random_value(self, chance: Random) -> str:
        """Return a random value in the range, written as it would be in a frame."""

    def written_at(self, text: str, start: int) -> Iterator[tuple[str, int]]:
        """Yield each value that may be written at `text[start]`, and the index at which it ends.

        This finds only notations that differ from the spoken words, such as 08:12 and $3.40.
        Matching finds a value in words by following the moves. `text` is in simplified characters
        and capital letters. The values are not checked against the range.
        """
        return iter(())

    def abridged(self) -> Self:
        """Return a verbaliser that needs the same units, without values too long for a prompt."""
        return self

    def moves(self, state: StateT | None) -> dict[Hashable, Move]:
        """Return the move for each symbol that can follow `state`. The result is cached."""
        if state not in self._moves:
            self._moves[state] = {
                symbol: Move(tuple(self._dialect.term(*term) for term in terms), next_state)
                for symbol, terms, next_state in self.transitions(state)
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
        """Draw values until one is in the range. Return `otherwise` after too many failures."""
        for _ in range(_MOST_DRAWS):
            with suppress(HuiyinError):
                self.symbols(value := draw())
                return value
        return otherwise
