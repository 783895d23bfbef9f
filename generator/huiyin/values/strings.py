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

LONGEST = 32
_LONGEST_IN_A_PROMPT = 12
_ALPHANUMERIC = digits + ascii_uppercase
_END = "end"
_ROUNDED = " A spreadsheet has rounded it: format its column as text, and enter it again."
_UNPADDED = " If a spreadsheet dropped zeros in front, give --pad-zeros."
_RUN = re.compile(
    r"(?P<set>\[(?:\w-\w|\w|\\d)+]|\\d|\w)(?:(?P<optional>\?)|\{(?P<count>\d+(?:,\d+)?)})?",
    re.ASCII,
)

_StringState = frozenset[tuple[int, int]]
"""Each run that the string may have reached, with how many of its characters are read."""


class _Repetition(NamedTuple):
    characters: str
    least: int
    most: int


class _String(Verbaliser[_StringState]):
    def __init__(self, dialect: Dialect, runs: list[_Repetition], one: str) -> None:
        super().__init__(dialect)
        self._runs = runs
        self._renamed = {"1": "yao"} if parse_choice("one", one, "yi", "yao") == "yao" else {}

    def transitions(
        self, state: _StringState | None
    ) -> Iterator[tuple[Hashable, Terms, _StringState]]:
        targets: dict[str, set[tuple[int, int]]] = {}
        for first, count in [(0, 0)] if state is None else sorted(state):
            for index, run in enumerate(self._runs[first:], first):
                for character in run.characters if count < run.most else "":
                    targets.setdefault(character, set()).add((index, count + 1))
                if count < run.least:
                    break
                count = 0
            else:
                if state:
                    targets[_END] = set()
        for symbol, target in targets.items():
            terms = [] if symbol == _END else [(self._renamed.get(symbol, symbol), Role.DIGIT)]
            yield symbol, terms, frozenset(target)

    def random_value(self, chance: Random) -> str:
        abridged, state, symbols = self.abridged(), None, []
        while moves := abridged.moves(state):
            symbols.append(symbol := chance.choice(list(moves)))
            state = moves[symbol].target
        return "".join(str(symbol) for symbol in symbols if symbol != _END)

    def written_at(self, text: str, start: int) -> Iterator[tuple[str, int]]:
        """Yield the string up to the end of each of its groups, as in 2345 6789 or G-1234."""
        pattern, stop = re.compile(r"[ -]?[\dA-Z]+", re.ASCII), start
        for _ in range(LONGEST):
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
        """Return a value less the spaces and hyphens that group it, if its length is right."""
        text = scalar_text(value)
        if not re.fullmatch(f"[{alphabet}]+([ -][{alphabet}]+)*", text, re.ASCII | re.IGNORECASE):
            cause = _ROUNDED if re.fullmatch(r"\d(\.\d+)?E\+\d+", text, re.IGNORECASE) else ""
            raise HuiyinError(f"{quoted(value)} is not a string of {kind}.{cause}")
        characters = re.sub("[ -]", "", text).upper()
        _, least, most = zip(*self._runs, strict=True)
        if not sum(least) <= len(characters) <= sum(most):
            span = " to ".join(map(str, sorted({sum(least), sum(most)})))
            cause = _UNPADDED if alphabet == digits and len(characters) < sum(least) else ""
            raise HuiyinError(
                f"{quoted(value)} has {len(characters)} {noun}, but this rule speaks {span}.{cause}"
            )
        return characters


class Digits(_String):
    """Digits one by one."""

    def __init__(self, dialect: Dialect, *, length: str = f"1-{LONGEST}", one: str = "yi") -> None:
        super().__init__(dialect, [_Repetition(digits, *_lengths("length", length, "-", 1))], one)
        self.shortest = self._runs[0].least

    def symbols(self, value: object) -> list[Hashable]:
        return [*self._characters(value, digits, "digits", "digits"), _END]


class Code(_String):
    """Latin letters and digits one by one. A pattern says which may stand where."""

    def __init__(
        self, dialect: Dialect, *, length: str | None = None, pattern: str = "", one: str = "yi"
    ) -> None:
        if pattern and length is not None:
            raise HuiyinError("give either length or pattern, since a pattern sets the length.")
        lengths = (1, LONGEST) if length is None else _lengths("length", length, "-", 1)
        runs = _runs_of(pattern) if pattern else [_Repetition(_ALPHANUMERIC, *lengths)]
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
    shortest, is_range, longest = text.partition(separator)
    least = parse_size(attribute, shortest, fewest, LONGEST)
    return least, parse_size(attribute, longest if is_range else shortest, max(least, 1), LONGEST)


def _runs_of(pattern: str) -> list[_Repetition]:
    """Parse a regular expression that has only sets of characters and their counts."""
    mistake = HuiyinError(
        f"the pattern {quoted(pattern)} is not like [GDC]?[1-9][0-9]{{0,3}}: "
        "letters, digits and sets of them, each with an optional ? or {least,most}."
    )
    if _RUN.sub("", pattern):
        raise mistake
    runs = []
    for run in _RUN.finditer(pattern):
        try:
            characters = "".join(re.findall(run["set"], _ALPHANUMERIC, re.IGNORECASE))
        except re.error:
            raise mistake from None
        if not characters:
            raise mistake
        count = "0,1" if run["optional"] else run["count"] or "1"
        runs.append(_Repetition(characters, *_lengths("a count in the pattern", count, ",", 0)))
    if sum(run.most for run in runs) > LONGEST:
        raise HuiyinError(f"a code can have at most {LONGEST} characters.")
    return runs
