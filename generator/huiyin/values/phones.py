"""The verbaliser of telephone numbers."""

import re
from collections.abc import Hashable, Iterator, Sequence
from copy import copy
from random import Random
from string import digits
from typing import Any, NamedTuple, Self

from huiyin.errors import HuiyinError, quoted
from huiyin.language.dialect import Dialect
from huiyin.language.words import Role
from huiyin.messages import tr
from huiyin.values.scalars import LONGEST_NUMBER, parse_choice, scalar_text
from huiyin.values.strings import ROUNDED_HINT, Pace, is_rounded
from huiyin.values.verbaliser import Terms, Verbaliser

_LONGEST_GROUP, _MOST_GROUPS, _MOST_GROUPS_IN_A_PROMPT = 5, 8, 3
_FEWEST_DIGITS, _MOST_DIGITS = 3, 20
_PLUS, _GAP, _EXTENSION, _END = "+", " ", "x", "end"
"""The symbols other than digits."""

_FROM_WORDS = str.maketrans("零〇一幺二三四五六七八九加", "001123456789+")
_EXTENSION_MARK = r"(?:EXT\.?|X|#|[转轉]|分[机機]|[内內][线線])"
_SEPARATOR = "[-—.,、 ()]"
_WRITTEN = re.compile(
    rf"\(?(\+?)(\d(?:{_SEPARATOR}{{0,3}}\d)*)\)?(?:[ ,]*{_EXTENSION_MARK}[ :]*(\d{{1,5}}))?",
    re.ASCII,
)
_GROUP_IN_A_TEXT = re.compile(
    rf"(?:[-—.,，、 ()+加]{{0,3}}|[ ,，]*{_EXTENSION_MARK} ?)[\d零一二三四五六七八九]+", re.ASCII
)
_FIRST_GROUP = re.compile(
    r"(?:1[3-9]\d(?=\d{8}$)|[48]00(?=\d{7}$)|0(?:10|2\d|[3-9]\d\d)(?=\d{7,8}$))"
)
"""Matches the first group of a mainland mobile, 400 or 800 number, or an area code."""
_COUNTRY_CODE = re.compile(r"[17]|2[07]|3[0-469]|4[013-9]|5[1-8]|6[0-6]|8[1246]|9[0-58]|\d{1,3}")


class _Dialled(NamedTuple):
    """The state of `Phone`."""

    groups: int
    """The number of groups begun. It is `_MOST_GROUPS` in an extension, after which none follow."""
    length: int = 0
    """The number of digits read of this group."""
    shortest: int = 1
    """The fewest digits that this group can have. It is 2 after a group of one digit."""
    has_ended: bool = False


class Phone(Verbaliser[_Dialled]):
    """Says a telephone number digit by digit, with a pause between its groups.

    The groups are those that are written, except that a long one is divided as it usually is.
    """

    is_matched_by_moves = False

    def __init__(self, dialect: Dialect, *, one: str = "yao", pace: str = "normal") -> None:
        super().__init__(dialect)
        self._renamed = {"1": "yao"} if parse_choice("one", one, "yi", "yao") == "yao" else {}
        self._pace, self._most_groups = Pace.named(pace), _MOST_GROUPS

    def symbols(self, value: object) -> list[Hashable]:
        text = scalar_text(value).upper().translate(_FROM_WORDS)
        found = _WRITTEN.fullmatch(text) if len(text) <= LONGEST_NUMBER else None
        was_float = isinstance(value, float) or re.fullmatch(r"\d+\.0", text)
        if not found or was_float or is_rounded(text):
            hint = ROUNDED_HINT if is_rounded(text) else tr(" Write it like 021-5555 0123.")
            raise HuiyinError.tr(
                "{value} is not a telephone number.{hint}", value=quoted(value), hint=hint
            )
        plus, number, extension = found.groups()
        groups = _grouped(re.findall(r"\d+", number), has_country_code=bool(plus))
        if (
            not _FEWEST_DIGITS <= len("".join(groups)) <= _MOST_DIGITS
            or len(groups) >= _MOST_GROUPS
        ):
            raise HuiyinError.tr(
                "{value} is not a telephone number, "
                "which has {least} to {most} digits in at most {groups} groups.",
                value=quoted(value),
                least=_FEWEST_DIGITS,
                most=_MOST_DIGITS,
                groups=_MOST_GROUPS - 1,
            )
        return [*plus, *_GAP.join(groups), *(_EXTENSION + extension if extension else ""), _END]

    def value_of(self, symbols: Sequence[Any]) -> str:
        return "".join(symbols[:-1])

    def transitions(self, state: _Dialled | None) -> Iterator[tuple[Hashable, Terms, _Dialled]]:
        if state is None:
            yield _PLUS, [("plus", Role.PLAIN)], _Dialled(1)
        groups, length, shortest, has_ended = state or _Dialled(1)
        for digit in digits if length < _LONGEST_GROUP and not has_ended else "":
            terms: Terms = [
                *self._pace.between * (length > 0),
                (self._renamed.get(digit, digit), Role.DIGIT),
            ]
            yield digit, terms, _Dialled(groups, length + 1, shortest)
        if length < shortest:
            return
        if groups < self._most_groups:
            yield _GAP, [self._pace.gap], _Dialled(groups + 1, shortest=2 if length == 1 else 1)
        if groups > 1 or length >= _FEWEST_DIGITS:
            yield _END, [], _Dialled(0, has_ended=True)
            if groups < _MOST_GROUPS:
                terms = [self._pace.gap, ("extension", Role.PLAIN)]
                yield _EXTENSION, terms, _Dialled(_MOST_GROUPS)

    def random_value(self, chance: Random) -> str:
        layout = chance.choice(["13# #### ####", "021 6### ####", "2### ####", "400 ### ####"])
        return re.sub("#", lambda _: chance.choice(digits), layout)

    def written_at(self, text: str, start: int) -> Iterator[tuple[str, int]]:
        """Yield each prefix that ends with a whole group, in digits or in words."""
        stop = start
        while stop - start < LONGEST_NUMBER and (group := _GROUP_IN_A_TEXT.match(text, stop)):
            yield text[start : (stop := group.end())], stop

    def abridged(self) -> Self:
        abridged = copy(self)
        abridged._moves, abridged._nodes = {}, {}
        abridged._most_groups = _MOST_GROUPS_IN_A_PROMPT
        return abridged


def _grouped(written: list[str], *, has_country_code: bool) -> list[str]:
    """Return the groups to say. A long one is divided."""
    written = _with_lone_digits_joined(written)
    code: list[str] = []
    if has_country_code and len(written[0]) > 3 and (found := _COUNTRY_CODE.match(written[0])):
        code = [found[0]]
        written = _with_lone_digits_joined([written[0][found.end() :], *written[1:]])
    return code + [part for group in written for part in _divided(group)]


def _with_lone_digits_joined(groups: list[str]) -> list[str]:
    """Make one group of lone digits in a row, which spell a number out: 1 3 8 is 138."""
    return re.sub(r"(?<=\b\d) (?=\d\b)", "", " ".join(groups)).split()


def _divided(group: str) -> list[str]:
    """Divide a long group as its kind of number is, or else into threes and then fours."""
    if len(group) <= _LONGEST_GROUP:
        return [group]
    first = _FIRST_GROUP.match(group)
    length = first.end() if first else 3 if len(group) % 4 else 4
    return [group[:length], *_divided(group[length:])]
