"""Verbalisers of strings that are read a character at a time: account numbers, train codes."""

import re
from collections.abc import Hashable, Iterator
from copy import copy
from random import Random
from string import ascii_uppercase, digits
from typing import NamedTuple, Self

from huiyin.errors import HuiyinError, quoted
from huiyin.language.dialect import Dialect
from huiyin.language.words import Role
from huiyin.values.scalars import parse_choice, parse_size, scalar_text
from huiyin.values.verbaliser import Terms, Verbaliser

MOST_CHARACTERS = 32
"""The most characters that a string of digits or a code can have."""
_LONGEST_IN_A_PROMPT = 12
_ALPHANUMERIC = digits + ascii_uppercase
_END = "end"
"""The symbol that follows a string's last character."""
_ROUNDED_HINT = " A spreadsheet has rounded it: format its column as text, and enter it again."
_UNPADDED_HINT = " If a spreadsheet dropped its leading zeros, give --pad-zeros."
_REPETITION = re.compile(
    r"(?P<set>\[(?:\w-\w|\w|\\d)+]|\\d|\w)(?:(?P<optional>\?)|\{(?P<count>\d+(?:,\d+)?)})?",
    re.ASCII,
)
"""The pattern of one element of a code's pattern: a character or a set, with any count."""

_StringState = frozenset[tuple[int, int]]
"""Every position in the pattern that the string may have reached.

A position is the index of a run, and how many characters of that run have been read.
"""


class _Repetition(NamedTuple):
    """A run in a pattern: from `least` to `most` characters, each of them one of `characters`."""

    characters: str
    least: int
    most: int


class _String(Verbaliser[_StringState]):
    """A verbaliser of strings that match a sequence of runs. Its symbols are the characters."""

    def __init__(self, dialect: Dialect, runs: list[_Repetition], one: str) -> None:
        super().__init__(dialect)
        self._runs = runs
        self._renamed = {"1": "yao"} if parse_choice("one", one, "yi", "yao") == "yao" else {}

    def transitions(
        self, state: _StringState | None
    ) -> Iterator[tuple[Hashable, Terms, _StringState]]:
        next_states: dict[str, set[tuple[int, int]]] = {}
        for first, count in [(0, 0)] if state is None else sorted(state):
            for index, run in enumerate(self._runs[first:], first):
                for character in run.characters if count < run.most else "":
                    next_states.setdefault(character, set()).add((index, count + 1))
                if count < run.least:
                    break
                count = 0
            else:
                if state:
                    next_states[_END] = set()
        for symbol, next_state in next_states.items():
            terms = [] if symbol == _END else [(self._renamed.get(symbol, symbol), Role.DIGIT)]
            yield symbol, terms, frozenset(next_state)

    def random_value(self, chance: Random) -> str:
        abridged, state, symbols = self.abridged(), None, []
        while moves := abridged.moves(state):
            symbols.append(symbol := chance.choice(list(moves)))
            state = moves[symbol].target
        return "".join(str(symbol) for symbol in symbols if symbol != _END)

    def written_at(self, text: str, start: int) -> Iterator[tuple[str, int]]:
        """Yield each prefix that ends with a whole group: 2345 and 2345 6789, or G and G-1234."""
        pattern, stop = re.compile(r"[ -]?[\dA-Z]+", re.ASCII), start
        for _ in range(MOST_CHARACTERS):
            if not (group := pattern.match(text, stop)):
                return
            yield text[start : (stop := group.end())], stop

    def abridged(self) -> Self:
        abridged = copy(self)
        abridged._moves = {}
        abridged._runs = [
            run._replace(most=max(run.least, min(run.most, _LONGEST_IN_A_PROMPT)))
            for run in self._runs
        ]
        return abridged

    def _characters(self, value: object, alphabet: str, kind: str, noun: str) -> str:
        """Check a value's alphabet and length, and return it in capitals with no separators.

        In error messages, `kind` describes the alphabet and `noun` is the unit of length.
        """
        text = scalar_text(value)
        if not re.fullmatch(f"[{alphabet}]+([ -][{alphabet}]+)*", text, re.ASCII | re.IGNORECASE):
            hint = _ROUNDED_HINT if re.fullmatch(r"\d(\.\d+)?E\+\d+", text, re.IGNORECASE) else ""
            raise HuiyinError(f"{quoted(value)} is not a string of {kind}.{hint}")
        characters = re.sub("[ -]", "", text).upper()
        _, least, most = zip(*self._runs, strict=True)
        if not sum(least) <= len(characters) <= sum(most):
            span = " to ".join(map(str, sorted({sum(least), sum(most)})))
            hint = _UNPADDED_HINT if alphabet == digits and len(characters) < sum(least) else ""
            raise HuiyinError(
                f"{quoted(value)} has {len(characters)} {noun}, but this rule speaks {span}.{hint}"
            )
        return characters


class Digits(_String):
    """A string of digits, said one by one."""

    def __init__(
        self, dialect: Dialect, *, length: str = f"1-{MOST_CHARACTERS}", one: str = "yi"
    ) -> None:
        super().__init__(dialect, [_Repetition(digits, *_lengths("length", length, "-", 1))], one)
        self.shortest = self._runs[0].least

    def symbols(self, value: object) -> list[Hashable]:
        return [*self._characters(value, digits, "digits", "digits"), _END]


class Code(_String):
    """A string of Latin letters and digits, said one by one. A pattern may restrict them."""

    def __init__(
        self, dialect: Dialect, *, length: str | None = None, pattern: str = "", one: str = "yi"
    ) -> None:
        if pattern and length is not None:
            raise HuiyinError("give either length or pattern, since a pattern sets the length.")
        lengths = (1, MOST_CHARACTERS) if length is None else _lengths("length", length, "-", 1)
        runs = _parse_pattern(pattern) if pattern else [_Repetition(_ALPHANUMERIC, *lengths)]
        super().__init__(dialect, runs, one)
        self._pattern = pattern

    def symbols(self, value: object) -> list[Hashable]:
        characters = self._characters(value, _ALPHANUMERIC, "letters and digits", "characters")
        state = None
        for symbol in (symbols := [*characters, _END]):
            if symbol not in self.moves(state):
                raise HuiyinError(f"{quoted(value)} doesn't fit the pattern {self._pattern}.")
            state = self.moves(state)[symbol].target
        return [*symbols]


def _lengths(attribute: str, text: str, separator: str, fewest: int) -> tuple[int, int]:
    """Parse a length such as "4", or a range such as "2-8", as its least and its most."""
    shortest, is_range, longest = text.partition(separator)
    least = parse_size(attribute, shortest, fewest, MOST_CHARACTERS)
    return least, parse_size(
        attribute, longest if is_range else shortest, max(least, 1), MOST_CHARACTERS
    )


def _parse_pattern(pattern: str) -> list[_Repetition]:
    """Parse a regular expression that has only sets of characters and their counts."""
    mistake = HuiyinError(
        f"the pattern {quoted(pattern)} is not supported. Use only letters, digits and sets of "
        "them, each with an optional ? or {least,most}, as in [GDC]?[1-9][0-9]{0,3}."
    )
    if _REPETITION.sub("", pattern):
        raise mistake
    runs = []
    for run in _REPETITION.finditer(pattern):
        try:
            characters = "".join(re.findall(run["set"], _ALPHANUMERIC, re.IGNORECASE))
        except re.error:
            raise mistake from None
        if not characters:
            raise mistake
        count = "0,1" if run["optional"] else run["count"] or "1"
        runs.append(_Repetition(characters, *_lengths("a count in the pattern", count, ",", 0)))
    if sum(run.most for run in runs) > MOST_CHARACTERS:
        raise HuiyinError(f"a code can have at most {MOST_CHARACTERS} characters.")
    return runs
