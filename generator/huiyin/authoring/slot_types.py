"""Deciding each slot's type, from all its uses in a file of templates."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from huiyin.authoring.cues import (
    AMOUNT,
    DATE,
    LABEL,
    NUMBER,
    PRICE,
    TEXT,
    Cue,
    Strength,
    cues_for,
    is_scaled,
)
from huiyin.authoring.outline import SlotGuess, SlotType
from huiyin.authoring.placeholders import SlotUse
from huiyin.grammar.xml.examples import JOINING_MARK, role_of
from huiyin.language.characters import simplified
from huiyin.messages import tr_later
from huiyin.text.normalise.cues import classes_leading_to_a_slot, classes_starting

_WITH_DECIMALS = ("number", "count", "percent")
_WITH_A_RANGE = (*_WITH_DECIMALS, "label", "ordinal", "price", "duration")
_WORDS = ("text", "name")
_LINK = re.compile(" ?[-–—~～到至] ?")
_LOCAL_NAME = re.compile(r"[A-Za-z]\d?|(?:value|val|arg|param|var|num|number)_?\d*")
"""Matches a name that stands for something else in each rule."""
_BY_FORMAT = {"price": PRICE, "date": DATE, "time": SlotType("time")}
_WHOLE, _DECIMALS = SlotType.of("number", max=9999999), SlotType.of("digits", length="1-6")
_OF_NUMBERS = {"score", "result", "proportion", "date", "when", "version"}
"""The classes of the cues that show the slots beside them to be numbers."""
_BY_ROLE = {
    "year": SlotType.of("digits", length=4),
    "short year": SlotType.of("digits", length=2),
    "month": SlotType.of("label", min=1, max=12),
    "day": SlotType.of("label", min=1, max=31),
    "hour": SlotType.of("count", max=24),
    "minute": SlotType.of("count", max=59),
    "second": SlotType.of("count", max=59),
}
_UNKNOWN = SlotGuess(TEXT, tr_later("nothing shows its type, so it is read as free text"))


class SlotTyper:
    """Types the slots of a file's rules.

    A rule's own strong cues come first, so `{n}` can be a count in one rule and an ordinal in
    another. Where a rule has none, the slot's other uses decide. One doubtful character counts only
    if most uses have one, and never against a stronger cue elsewhere.
    """

    def __init__(
        self, rules: Sequence[tuple[str, Sequence[SlotUse]]], declared: Mapping[str, SlotGuess]
    ) -> None:
        """`rules` has each rule's name and uses, and `declared` the types that the file gives."""
        self._declared = declared
        found: dict[str, list[tuple[str, Cue | None]]] = {}
        for rule, uses in rules:
            for use in (use for use in uses if not _LOCAL_NAME.fullmatch(use.name)):
                found.setdefault(use.name, []).append((rule, _best_cue([use])))
        self._usual = {name: _usual_cue(cues) for name, cues in found.items()}

    def slots(self, uses: Sequence[SlotUse]) -> dict[str, SlotGuess]:
        """Return the type of each slot in one rule."""
        slots = {}
        for name in dict.fromkeys(use.name for use in uses):
            own = [use for use in uses if use.name == name]
            highs = [b for a, b in pairwise(uses) if a in own and _LINK.fullmatch(a.after)]
            guess = self._guess(own, highs)
            if name in self._declared:
                guess = _as_declared(guess, self._declared[name])
            guess = _as_formatted(guess, next((use.format for use in own if use.format), ""))
            if guess.type.tag == "price" and any(is_scaled(use.after) for use in (*own, *highs)):
                guess = SlotGuess(
                    AMOUNT, tr_later("it is in thousands or more, which have no coins")
                )
            slots[name] = guess
        joined = {use.name: guess for use, guess in _parts_of_values(uses, slots)}
        return slots | {name: each for name, each in joined.items() if name not in self._declared}

    def _guess(self, own: Sequence[SlotUse], highs: Sequence[SlotUse]) -> SlotGuess:
        """`highs` are the uses at which a range ends, if the slot starts one."""
        cue, high = _best_cue(own), _best_cue(highs)
        if cue and cue.strength >= Strength.LIKELY_NAME:
            return cue.guess
        if high and high.strength and high.guess.type.tag in (*_WITH_A_RANGE, "date", "time"):
            return high.guess._replace(reason=tr_later("it starts a range"))
        if own[0].name not in self._usual:
            is_number = own[0].format or (cue and cue.strength)
            return cue.guess if cue and is_number else _UNKNOWN
        if not (usual := self._usual[own[0].name]):
            return _UNKNOWN
        is_a_number = usual.guess.type.tag in _WITH_A_RANGE
        is_own_surer = cue and (
            cue.strength >= usual.strength or cue.strength is Strength.CHARACTER
        )
        return cue.guess if cue and is_a_number and is_own_surer else usual.guess


def _parts_of_values(
    uses: Sequence[SlotUse], slots: Mapping[str, SlotGuess]
) -> Iterator[tuple[SlotUse, SlotGuess]]:
    """Yield a type for each slot that a mark joins to another as a number, as in {y}-{m}-{d}."""
    starts = [n for n, use in enumerate(uses) if not (n and JOINING_MARK.fullmatch(use.before))]
    for row in (uses[a:b] for a, b in pairwise([*starts, len(uses)]) if b - a > 1):
        guesses = [slots[use.name] for use in row]
        if not _is_one_value(row, guesses):
            continue
        is_a_decimal = len(row) == 2 and row[0].after in ".．"
        for use, guess in zip(row, guesses, strict=True):
            type = _BY_ROLE.get(role_of(use.name, use.before[-1:] + use.after[:1]))
            if is_a_decimal and not type:
                type = _WHOLE if use is row[0] else _DECIMALS
            if type or guess == _UNKNOWN:
                yield use, SlotGuess(type or _WHOLE, tr_later("a mark joins it to another number"))


def _is_one_value(row: Sequence[SlotUse], guesses: Sequence[SlotGuess]) -> bool:
    """Tell whether slots with marks between them are numbers, and not such as {from}-{to}."""
    tags = {guess.type.tag for guess in guesses if guess != _UNKNOWN}
    if not tags.issubset((*_WITH_A_RANGE, "digits")):
        return False
    cues = classes_leading_to_a_slot(row[0].before)
    cues |= classes_starting(simplified(row[-1].after))
    return bool(tags or cues & _OF_NUMBERS) or any(
        _LOCAL_NAME.fullmatch(use.name) or role_of(use.name) in _BY_ROLE or use.after == "."
        for use in row
    )


def _best_cue(uses: Sequence[SlotUse]) -> Cue | None:
    """Return the strongest cue in some uses of one slot."""
    cues = [cue for use in uses for cue in cues_for(use.name, use.before, use.after)]
    best = max(cues, key=lambda cue: cue.strength, default=None)
    if best and best.strength is Strength.VAGUE_NAME and best.guess.type == NUMBER:
        # It is a number, so a measure word is one even if it could start a longer word.
        return best._replace(guess=cues[0].guess)
    return best


def _usual_cue(found: Sequence[tuple[str, Cue | None]]) -> Cue | None:
    """Return the type that most of a slot's telling uses show, given each use's rule and cue."""
    cues = [(rule, cue) for rule, cue in found if cue and cue.strength]
    strong = [(rule, cue) for rule, cue in cues if cue.strength >= Strength.LIKELY_NAME]
    if not (voters := strong or (cues if 2 * len(cues) > len(found) else [])):
        return None
    [(type, _)] = Counter(cue.guess.type for _, cue in voters).most_common(1)
    rule, (strength, guess) = next(each for each in voters if each[1].guess.type == type)
    # An ordinal would say a 第 that the other uses don't have.
    type = LABEL if type.tag == "ordinal" else type
    return Cue(
        strength, SlotGuess(type, tr_later("in {rule}, {reason}", rule=rule, reason=guess.reason))
    )


def _as_declared(guess: SlotGuess, declared: SlotGuess) -> SlotGuess:
    """Return a declared list or number, as the kind of number that was guessed if there is one."""
    if declared.type.tag == "number" and guess.type.tag in _WITH_A_RANGE:
        limits = {k: v for k, v in declared.type.attributes if k in ("min", "max")}
        return SlotGuess(
            guess.type.but(**limits),
            tr_later("{guessed}, and {declared}", guessed=guess.reason, declared=declared.reason),
        )
    if declared.type.tag == "number":
        is_identifier = guess.type.tag in ("digits", "code", "phone")
        return (
            guess
            if is_identifier
            else declared._replace(type=NUMBER.but(**dict(declared.type.attributes)))
        )
    if declared.type.items and guess.type.tag in _WITH_A_RANGE:
        return guess if all(value.isdecimal() for value, _ in declared.type.items) else declared
    return declared


def _as_formatted(guess: SlotGuess, format: str) -> SlotGuess:
    """Apply a format such as `d`, `04d`, `.1f` or `date` to a guess."""
    type, reason = guess.type, guess.reason
    if not format:
        return guess
    if format in _BY_FORMAT:
        return SlotGuess(_BY_FORMAT[format], tr_later("its format is {format}", format=format))
    if type.tag in (*_WORDS, "date", "time"):
        type, reason = NUMBER, tr_later("its format is {format}", format=format)
    if (padded := re.fullmatch(r"0(\d+)d?", format)) and int(padded[1]) > 2:
        return SlotGuess(
            SlotType.of("digits", length=padded[1]),
            tr_later("its format is {format}", format=format),
        )
    if places := re.search(r"\.(\d+)", format):
        decimals = places[1] if type.tag in _WITH_DECIMALS else None
        type = (
            type.but(decimals=decimals, round="yes")
            if type.tag in (*_WITH_DECIMALS, "price")
            else type
        )
    elif format.endswith("d") and type.tag in _WITH_DECIMALS:
        type = type.but(decimals=None)
    return SlotGuess(type, reason)
