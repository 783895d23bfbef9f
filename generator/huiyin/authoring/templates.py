"""Outlining a grammar from templates, whose slots are marked but have no types."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from huiyin.authoring.cues import NUMBER, TEXT, guesses_for
from huiyin.authoring.outline import (
    Body,
    IfOutline,
    LeftOut,
    Outline,
    RuleOutline,
    SlotGuess,
    SlotType,
    Wording,
)
from huiyin.authoring.placeholders import SlotUse, Template, parse_template
from huiyin.authoring.sources import ReplyLine
from huiyin.authoring.writing import problem_in, unused_name
from huiyin.errors import HuiyinError
from huiyin.language import Dialect
from huiyin.language.characters import HAN

MOST_TEMPLATES = 5_000
_WITH_DECIMALS = ("number", "count", "percent")
_WITH_A_RANGE = (*_WITH_DECIMALS, "label", "ordinal", "price", "duration")
_LINK = re.compile(" ?[-–—~～到至] ?")

Conditions = tuple[tuple[str, str], ...]
"""The slots that choose a wording, each with the value that it must have."""


class _Parsed(NamedTuple):
    reply: ReplyLine
    templates: dict[Dialect, Template]

    @property
    def uses(self) -> list[SlotUse]:
        return [use for template in self.templates.values() for use in template.uses]

    @property
    def wording(self) -> Wording:
        return {dialect: template.text for dialect, template in self.templates.items()}


def outline_templates(
    replies: Sequence[ReplyLine],
    outline: Outline,
    declared: Mapping[str, SlotGuess],
    conditions: Mapping[int, Conditions],
) -> None:
    """Add a rule for each name to `outline`. Templates with one name are its variants.

    `declared` has the types that the file gives its slots, and `conditions` is by reply's index.
    """
    if len(replies) > MOST_TEMPLATES:
        raise HuiyinError(f"a file can have at most {MOST_TEMPLATES:,} templates.")
    names = {reply.name for reply in replies}
    rules: dict[str, list[tuple[_Parsed, Conditions]]] = {}
    elsewhere: dict[str, SlotGuess] = {}
    for index, reply in enumerate(replies):
        try:
            parsed = _Parsed(reply, {d: _parsed(text) for d, text in reply.texts.items()})
        except HuiyinError as error:
            outline.left_out.append(_left_out(reply, str(error)))
            continue
        name = reply.name or unused_name(f"reply{len(rules) + 1}", names)
        rules.setdefault(name, []).append((parsed, conditions.get(index, ())))
        for use in parsed.uses:
            if not re.fullmatch(r"value\d+", use.name) and (guess := _guess([use])):
                elsewhere.setdefault(use.name, guess._replace(reason=f"in {name}, {guess.reason}"))

    for name, wordings in rules.items():
        slots = _slots([use for each, _ in wordings for use in each.uses], declared, elsewhere)
        kept = list(_speakable(wordings, slots, outline))
        used = {use.name for each, _ in kept for use in each.uses}
        if body := _body([(each.wording, tests) for each, tests in kept]):
            slots = {slot: guess for slot, guess in slots.items() if slot in used}
            outline.rules.append(RuleOutline(name, body, slots))


def _parsed(text: str) -> Template:
    template = parse_template(text)
    if not HAN.search(text) and re.search("[a-z]{2}", re.sub(r"\{.*?}", "", template.text)):
        raise HuiyinError("it is not in Chinese.")
    return template


def _left_out(reply: ReplyLine, reason: str) -> LeftOut:
    return LeftOut(reply.line, next(iter(reply.texts.values())), reason)


def _speakable(
    wordings: list[tuple[_Parsed, Conditions]], slots: Mapping[str, SlotGuess], outline: Outline
) -> Iterator[tuple[_Parsed, Conditions]]:
    """Yield the wordings that compile, and that have the same dialects as the first of those."""
    dialects = None
    for each, tests in wordings:
        if problem := problem_in(RuleOutline("reply", ([each.wording],), slots)):
            outline.left_out.append(_left_out(each.reply, problem))
        elif each.wording.keys() != (dialects := dialects or each.wording.keys()):
            outline.left_out.append(_left_out(each.reply, "its rule has other dialects."))
        else:
            yield each, tests


def _body(wordings: list[tuple[Wording, Conditions]]) -> Body:
    """Return the parts that say a wording whose conditions hold, or else one that has none."""
    tested = next((tests[0] for _, tests in wordings if tests), None)
    if not tested:
        distinct = {tuple(wording.items()): wording for wording, _ in wordings}
        return ([*distinct.values()],) if distinct else ()
    holding = [
        (w, tuple(t for t in tests if t != tested)) for w, tests in wordings if tested in tests
    ]
    others = [(wording, tests) for wording, tests in wordings if tested not in tests]
    if all(tests for _, tests in holding):  # None of these need hold, so the others may be said.
        holding += others
    return (IfOutline(*tested, _body(holding), _body(others)),)


def _slots(
    uses: list[SlotUse], declared: Mapping[str, SlotGuess], elsewhere: Mapping[str, SlotGuess]
) -> dict[str, SlotGuess]:
    """Return the type of each slot in one rule."""
    slots = {}
    for name in dict.fromkeys(use.name for use in uses):
        own = [use for use in uses if use.name == name]
        linked = [high for low, high in pairwise(uses) if low in own and _LINK.fullmatch(low.after)]
        guess = _guess(own) or _as_range_end(_guess(linked)) or elsewhere.get(name)
        guess = guess or SlotGuess(TEXT, "nothing shows its type, so it is read as free text")
        guess = _as_declared(guess, declared[name]) if name in declared else guess
        slots[name] = _as_formatted(guess, next((use.format for use in own if use.format), "s"))
    return slots


def _guess(uses: Iterable[SlotUse]) -> SlotGuess | None:
    return next((g for use in uses for g in guesses_for(use.name, use.before, use.after)), None)


def _as_range_end(high: SlotGuess | None) -> SlotGuess | None:
    """Return the guess for the low end of a range, such as {low}到{high}度, from its high end's."""
    if high and high.type.tag in (*_WITH_A_RANGE, "date", "time"):
        return high._replace(reason="it starts a range")
    return None


def _as_declared(guess: SlotGuess, declared: SlotGuess) -> SlotGuess:
    """Return a declared list or number, as the kind of number that was guessed if there is one."""
    if declared.type.tag == "number" and guess.type.tag in _WITH_A_RANGE:
        limits = {k: v for k, v in declared.type.attributes if k in ("min", "max")}
        return SlotGuess(guess.type.but(**limits), f"{guess.reason}, and {declared.reason}")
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
    """Apply a format such as `d`, `04d` or `.1f` to a guess."""
    type, reason = guess
    if format == "s":
        return guess
    if type.tag in ("text", "name"):
        type, reason = NUMBER, f"its format is {format}"
    if (padded := re.fullmatch(r"0(\d+)d?", format)) and int(padded[1]) > 2:
        return SlotGuess(SlotType.of("digits", length=padded[1]), f"its format is {format}")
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
