"""Verbalisers of strings that are read a character at a time: account numbers, codes, plates."""

import re
from collections.abc import Hashable, Iterator, Sequence
from copy import copy
from functools import cached_property
from random import Random
from string import ascii_uppercase, digits
from typing import Any, NamedTuple, Self

from huiyin.errors import HuiyinError, OutOfRangeError, quoted
from huiyin.language import DIALECTS
from huiyin.language.dialect import Dialect
from huiyin.language.words import SHORT_PAUSE, Pause, Piece, Role
from huiyin.messages import tr, tr_later
from huiyin.values.scalars import parse_choice, parse_size, scalar_text
from huiyin.values.verbaliser import Terms, Verbaliser

MOST_CHARACTERS = 32
"""The most characters that a string of digits or a code can have."""
_LONGEST_IN_A_PROMPT = 12
_ALPHANUMERIC = digits + ascii_uppercase
_END = "end"
"""The symbol that follows a string's last character."""
ROUNDED_HINT = tr_later(
    " A spreadsheet has rounded it: format its column as text, and enter it again."
)
_UNPADDED_HINT = tr_later(" If a spreadsheet dropped its leading zeros, give --pad-zeros.")
_REPETITION = re.compile(
    r"(?P<set>\[(?:\w-\w|\w|\\d)+]|\\d|\w)(?:(?P<optional>\?)|\{(?P<count>\d+(?:,\d+)?)})?",
    re.ASCII,
)
"""The pattern of one element of a code's pattern: a character or a set, with any count."""

_CHECK_DIGIT = re.compile(r"(?<=[\dA-Za-z]) ?\( ?([\dA-Za-z]) ?\)$")
"""Matches the bracketed end of an identity number of Hong Kong or Macau: A123456(7)."""

PROVINCES = "京津沪渝冀豫云辽黑湘皖鲁新苏浙赣鄂桂甘晋蒙陕吉闽贵粤青藏川宁琼"
PLATE_ENDINGS = "港澳学警挂领使"
_ON_A_PLATE = _ALPHANUMERIC.translate(str.maketrans("", "", "IO"))


class Pace(NamedTuple):
    """The pauses in a string: `between` its characters, and the `gap` between its groups."""

    between: tuple[Pause, ...]
    gap: Pause

    @staticmethod
    def named(pace: str) -> "Pace":
        """Return the pace `normal`, or `slow` for a caller who writes the string down."""
        if parse_choice("pace", pace, "normal", "slow") == "normal":
            return Pace((), SHORT_PAUSE)
        return Pace((Pause("、", is_long=False, seconds=0.25),), SHORT_PAUSE._replace(seconds=0.8))


class _Repetition(NamedTuple):
    """A run in a pattern: from `least` to `most` characters, each of them one of `characters`."""

    characters: str
    least: int
    most: int


_PLATES = {
    "mainland": [
        [(PROVINCES, 1, 1), (ascii_uppercase, 1, 1), (_ON_A_PLATE, 5, 6)],
        [(PROVINCES, 1, 1), (ascii_uppercase, 1, 1), (_ON_A_PLATE, 4, 4), (PLATE_ENDINGS, 1, 1)],
    ],
    "hk": [[(_ON_A_PLATE.replace("Q", ""), 1, 8)]],
    "macau": [
        [("CEM", 1, 1), (ascii_uppercase, 0, 1), (digits, 4, 4)],
        [("A", 1, 1), (ascii_uppercase, 1, 1), (digits, 4, 4)],
    ],
}
"""The patterns of each region's plates. A Hong Kong owner may choose up to eight characters."""


class _StringState(NamedTuple):
    positions: frozenset[tuple[int, int, int]]
    """Every position that the string may have reached.

    A position is the index of a pattern, that of a run in it, and how many characters of that run
    have been read.
    """
    in_group: int = 0
    """How many characters of the current group have been read. It is 1 if there are no groups."""


class _String(Verbaliser[_StringState]):
    """A verbaliser of strings that match one of some patterns. Its symbols are the characters."""

    def __init__(
        self,
        dialect: Dialect,
        patterns: list[list[_Repetition]],
        one: str,
        pace: str,
        group: str | None,
    ) -> None:
        super().__init__(dialect)
        self._patterns, self._pace = patterns, Pace.named(pace)
        self._renamed = {"1": "yao"} if parse_choice("one", one, "yi", "yao") == "yao" else {}
        self.shortest = min(sum(run.least for run in runs) for runs in patterns)
        self._longest = max(sum(run.most for run in runs) for runs in patterns)
        if group is not None:
            self._group = parse_size("group", group, 2, MOST_CHARACTERS)
        elif self._pace.between:
            self._group = 4 if self._longest % 4 == 0 or self._longest == 7 else 3
        else:
            self._group = 0

    def value_of(self, symbols: Sequence[Any]) -> str:
        return "".join(symbols[:-1])

    def transitions(
        self, state: _StringState | None
    ) -> Iterator[tuple[Hashable, Terms, _StringState]]:
        starts = [(number, 0, 0) for number in range(len(self._patterns))]
        reached: dict[str, set[tuple[int, int, int]]] = {}
        for number, first, count in starts if state is None else sorted(state.positions):
            for index, run in enumerate(self._patterns[number][first:], first):
                for character in run.characters if count < run.most else "":
                    reached.setdefault(character, set()).add((number, index, count + 1))
                if count < run.least:
                    break
                count = 0
            else:
                if state:
                    reached[_END] = set()
        pauses, in_group = self._pauses_after(state.in_group if state else 0)
        for symbol, positions in reached.items():
            terms: Terms = [*pauses, (self._renamed.get(symbol, symbol), Role.DIGIT)]
            yield symbol, terms * (symbol != _END), _StringState(frozenset(positions), in_group)

    def read(self, value: object) -> list[Piece]:
        """Return the pieces that say a value, with a pause before a check digit in brackets.

        That pause has no move, so that scripts don't grow for it. It needs no other syllables.
        """
        pieces = super().read(value)
        if isinstance(value, str) and _CHECK_DIGIT.search(scalar_text(value)):
            start = -2 if isinstance(pieces[-2], Pause) else -1
            pieces[start:-1] = [self._pace.gap]
        return pieces

    def random_value(self, chance: Random) -> str:
        abridged, state, symbols = self._abridged, None, []
        while moves := abridged.moves(state):
            symbols.append(symbol := chance.choice(list(moves)))
            state = moves[symbol].target
        return self.value_of(symbols)

    def written_at(self, text: str, start: int) -> Iterator[tuple[str, int]]:
        """Yield each prefix that ends with a whole group: 2345 and 2345 6789, or G and G-1234."""
        pattern, stop = re.compile(r"[ -]?[\dA-Z]+", re.ASCII), start
        for _ in range(MOST_CHARACTERS):
            if not (group := pattern.match(text, stop)):
                return
            yield text[start : (stop := group.end())], stop

    def abridged(self) -> Self:
        return self._abridged

    @cached_property
    def _abridged(self) -> Self:
        if self._group:  # Shortening a run would move the pauses among the runs after it.
            return self
        abridged = copy(self)
        abridged._moves, abridged._nodes = {}, {}
        abridged._patterns = [
            [run._replace(most=max(run.least, min(run.most, _LONGEST_IN_A_PROMPT))) for run in runs]
            for runs in self._patterns
        ]
        return abridged

    def _pauses_after(self, in_group: int) -> tuple[Sequence[Pause], int]:
        """Return the pauses before the next character, and `in_group` after that character."""
        if in_group and in_group == self._group:
            return [self._pace.gap], 1
        return self._pace.between if in_group else (), in_group + 1 if self._group else 1

    def _characters(self, value: object, alphabet: str) -> str:
        """Check a value's alphabet and length, and return it in capitals with no separators."""
        text = _CHECK_DIGIT.sub(r"\1", scalar_text(value))
        if not re.fullmatch(f"[{alphabet}]+([ -][{alphabet}]+)*", text, re.ASCII | re.IGNORECASE):
            hint = ROUNDED_HINT if is_rounded(text) else ""
            kind = tr("digits") if alphabet == digits else tr("letters and digits")
            raise HuiyinError.tr(
                "{value} is not a string of {kind}.{hint}",
                value=quoted(value),
                kind=kind,
                hint=hint,
            )
        characters = re.sub("[ -]", "", text).upper()
        if not self.shortest <= len(characters) <= self._longest:
            noun = tr("digits") if alphabet == digits else tr("characters")
            span = tr(" to ").join(map(str, sorted({self.shortest, self._longest})))
            hint = _UNPADDED_HINT if alphabet == digits and len(characters) < self.shortest else ""
            raise OutOfRangeError.tr(
                "{value} has {n} {noun}, but this rule speaks {span}.{hint}",
                value=quoted(value),
                n=len(characters),
                noun=noun,
                span=span,
                hint=hint,
            )
        return characters

    def _fits(self, characters: str) -> bool:
        """Return whether the characters match one of the patterns."""
        state = None
        for symbol in (*characters, _END):
            if symbol not in self.moves(state):
                return False
            state = self.moves(state)[symbol].target
        return True


class Digits(_String):
    """A string of digits, said one by one."""

    def __init__(
        self,
        dialect: Dialect,
        *,
        length: str = f"1-{MOST_CHARACTERS}",
        one: str = "yi",
        pace: str = "normal",
        group: str | None = None,
    ) -> None:
        run = _Repetition(digits, *_lengths("length", length, "-", 1))
        super().__init__(dialect, [[run]], one, pace, group)

    def symbols(self, value: object) -> list[Hashable]:
        return [*self._characters(value, digits), _END]


class Code(_String):
    """A string of Latin letters and digits, said one by one. A pattern may restrict them."""

    def __init__(
        self,
        dialect: Dialect,
        *,
        length: str | None = None,
        pattern: str = "",
        one: str = "yi",
        pace: str = "normal",
        group: str | None = None,
    ) -> None:
        if pattern and length is not None:
            raise HuiyinError.tr("give either length or pattern, since a pattern sets the length.")
        lengths = (1, MOST_CHARACTERS) if length is None else _lengths("length", length, "-", 1)
        runs = _parse_pattern(pattern) if pattern else [_Repetition(_ALPHANUMERIC, *lengths)]
        super().__init__(dialect, [runs], one, pace, group)
        self._pattern = pattern

    def symbols(self, value: object) -> list[Hashable]:
        characters = self._characters(value, _ALPHANUMERIC)
        if not self._fits(characters):
            raise OutOfRangeError.tr(
                "{value} doesn't fit the pattern {pattern}.",
                value=quoted(value),
                pattern=self._pattern,
            )
        return [*characters, _END]


class Plate(_String):
    """A number plate of the mainland, Hong Kong or Macau: 粤B·23456, AB 1234 or MA-12-34."""

    def __init__(self, dialect: Dialect, *, region: str = "any", one: str = "yi") -> None:
        self._region = parse_choice("region", region, "any", *_PLATES)
        patterns = [
            [_Repetition(*run) for run in runs]
            for name in _PLATES
            for runs in _PLATES[name]
            if region in (name, "any")
        ]
        super().__init__(dialect, patterns, one, "normal", None)
        self._simplified = {
            ord(each.terms[key][0]): key for each in DIALECTS for key in PROVINCES + PLATE_ENDINGS
        }

    def symbols(self, value: object) -> list[Hashable]:
        text = scalar_text(value)
        characters = re.sub("[-·•・‧. ]", "", text).upper().translate(self._simplified)
        if re.fullmatch(r"\d+\.\d+", text) or not self._fits(characters):  # 1000.0 is not 10000.
            if self._region == "any":
                raise HuiyinError.tr(
                    "{value} is not a number plate. Write it like 粤B·23456, AB 1234 or MA-12-34.",
                    value=quoted(value),
                )
            raise OutOfRangeError.tr(
                '{value} is not a plate of the region "{region}".',
                value=quoted(value),
                region=self._region,
            )
        return [*characters, _END]

    def random_value(self, chance: Random) -> str:
        layouts = {"mainland": "省@·#####", "hk": "@@ ####", "macau": "M@-##-##"}
        layout = layouts.get(self._region) or chance.choice(list(layouts.values()))
        sets = {"省": PROVINCES, "@": "ABCDEFGHJK", "#": digits}
        return "".join(chance.choice(sets.get(place, place)) for place in layout)

    def written_at(self, text: str, start: int) -> Iterator[tuple[str, int]]:
        pattern = rf"[{PROVINCES}]?(?:[-·•・‧. ]?[\dA-Z]){{1,8}}[{PLATE_ENDINGS}]?"
        if found := re.compile(pattern, re.ASCII).match(text, start):
            yield from ((text[start:stop], stop) for stop in range(found.end(), start, -1))


def is_rounded(text: str) -> bool:
    """Tell whether a string of digits has become a number like 1.38E+10 in a spreadsheet."""
    return bool(re.fullmatch(r"\d(\.\d+)?E\+\d+", text, re.IGNORECASE))


def _lengths(attribute: str, text: str, separator: str, fewest: int) -> tuple[int, int]:
    """Parse a length such as "4", or a range such as "2-8", as its least and its most."""
    shortest, is_range, longest = text.partition(separator)
    least = parse_size(attribute, shortest, fewest, MOST_CHARACTERS)
    return least, parse_size(
        attribute, longest if is_range else shortest, max(least, 1), MOST_CHARACTERS
    )


def _parse_pattern(pattern: str) -> list[_Repetition]:
    """Parse a regular expression that has only sets of characters and their counts."""
    mistake = HuiyinError.tr(
        "the pattern {pattern} is not supported. Use only letters, digits and sets of them, "
        "each with an optional ? or {{least,most}}, as in [GDC]?[1-9][0-9]{{0,3}}.",
        pattern=quoted(pattern),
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
        runs.append(_Repetition(characters, *_lengths(tr("a count in the pattern"), count, ",", 0)))
    if sum(run.most for run in runs) > MOST_CHARACTERS:
        raise HuiyinError.tr("a code can have at most {most} characters.", most=MOST_CHARACTERS)
    return runs
