"""The marks in a template that belong to the slots beside them, as in `¥{fee}` and `{y}-{m}`.

Read alone, such a mark would be said in the wrong place, by the wrong name, or twice.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from huiyin.errors import HuiyinError, quoted
from huiyin.grammar.xml.examples import (
    JOINING_MARK,
    NUMBERS,
    Placed,
    read_with_examples,
    role_of,
)
from huiyin.grammar.xml.nodes import Node
from huiyin.language import Dialect
from huiyin.language.characters import HAN, half_width, simplified, with_narrow_signs
from huiyin.messages import tr
from huiyin.text.normalise.cues import classes_starting
from huiyin.text.normalise.vocabulary import word_for
from huiyin.values.currencies import currency_mark_pattern, currency_marks, currency_named

_MARK = re.compile(rf"(?!{HAN.pattern})[^\d\0，。！？、；]|\d\0|\0\d")
"""Matches a character that may be read otherwise beside a slot, which is written as NUL."""
_NO_COUNTS = frozenset({"rank", "share sign"})
"""The classes of the words before which 2 is 二."""
_DECIMAL_POINT = re.compile("[.．]")
_SCALE = re.compile(r" ?[十百千]?[万萬亿億]+|\.\d+")
"""Matches what goes on with an amount after its slot, as in {a}万 or {a}.00."""


class PlacedTemplate(NamedTuple):
    """A template's slots as they are said, and one more run of words than there are slots."""

    words: list[str]
    slots: list[Node]
    doubt: str = ""
    """Why a mark can't be read with certainty. It is then a pause, or is said by its name."""


def with_signs_placed(
    written: Sequence[str], declared: Sequence[Node], dialect: Dialect
) -> PlacedTemplate:
    """Say each mark of a template as it would be said in the filled text."""
    words, slots = list(written), list(declared)
    for at, slot in enumerate(declared):
        words[at], slots[at], words[at + 1] = _without_own_signs(words, slot, at, dialect)
    if not slots or not _MARK.search("\0".join(words)):
        return PlacedTemplate(words, slots)
    first, *others = read_with_examples(words, slots, dialect)
    if not first or not all(each and each.words == first.words for each in others):
        slash = word_for("sign", "/", dialect)
        words = [slash if each.strip() in ("/", "／") else each for each in words]
        return PlacedTemplate(words, slots, _doubt(written, declared))
    # A number of one digit doesn't show whether it is said digit by digit.
    readings = [each.slots for each in (first, *others) if each]
    placed = [max(ways, key=lambda way: way.is_spelled) for ways in zip(*readings, strict=True)]
    typed = [_typed(slots[each.slot], each, first.words[at + 1]) for at, each in enumerate(placed)]
    # The whole part of -0.5 is a zero, which has no sign.
    may_lose_a_sign = any(
        slot["min"].startswith("-") and _DECIMAL_POINT.fullmatch(after)
        for slot, after in zip(slots, words[1:-1], strict=False)
    )
    return PlacedTemplate(first.words, typed, _doubt(written, declared) if may_lose_a_sign else "")


def doubt_in_elements(slot: Node, words: str, next_slot: Node | None) -> str:
    """Return why a `fix` is wrong after a slot, if it is. Elements are each said alone."""
    is_a_decimal = _DECIMAL_POINT.fullmatch(words)
    joins = JOINING_MARK.fullmatch(words.strip()) and next_slot and next_slot.tag in NUMBERS
    if slot.tag == "price" and (_SCALE.match(words) or (joins and is_a_decimal)):
        return tr(
            "{text} is said after the price's unit. Write the reply as a template.",
            text=quoted(words),
        )
    return (
        _doubt(["", words, ""], [slot, next_slot])
        if next_slot and joins and slot.tag in NUMBERS
        else ""
    )


def _doubt(words: Sequence[str], slots: Sequence[Node]) -> str:
    """Return the sentence that names the part of a template whose marks are in doubt."""
    names = [f"{{{slot.text}}}" for slot in slots]
    text = words[0] + "".join(map(str.__add__, names, words[1:]))
    found = re.search(rf"{{[^}}]*}}(?: ?{JOINING_MARK.pattern} ?{{[^}}]*}})+", text)
    if not found and re.search(r"}/\d", text):  # {score}/10 is right as it is written.
        return ""
    return tr(
        "the marks in {text} can't be read with certainty. "
        "Write the word that you mean, such as 到, 比 or 月, or use one slot for the whole value.",
        text=quoted(found[0] if found else text),
    )


def _without_own_signs(
    words: Sequence[str], slot: Node, at: int, dialect: Dialect
) -> tuple[str, Node, str]:
    """Take from around a slot the signs that it says itself: a currency, a percent sign or 第."""
    before, after = words[at], words[at + 1]
    is_a_part = (at > 0 and _DECIMAL_POINT.fullmatch(before)) or (
        at + 2 < len(words) and _DECIMAL_POINT.fullmatch(after)
    )
    if slot.tag == "ordinal":
        return re.sub("第 ?$", "", before), slot, after
    if slot.tag == "date":  # It says the year 113 as 2024.
        return re.sub("(?:中[华華])?民[国國] ?$", "", before), slot, after
    scale = _SCALE.match(after)
    if slot.tag == "price" and (is_a_part or scale):
        # It can't be said in coins, so the template's words must name its currency.
        if scale and slot["currency"]:
            before, _, rest = _without_currency(
                before, slot, after[scale.end() :].removeprefix("元")
            )
            after = scale[0] + currency_named(slot["currency"]).name(dialect) + rest
        return before, _retyped(slot, "count", decimals="0" if is_a_part else "2"), after
    if slot.tag == "price":
        return _without_currency(before, slot, after)
    if slot.tag in ("number", "count", "label", "percent") and not is_a_part:
        if share := re.match(" ?[%％]", after):
            slot, after = replace(slot, tag="percent"), after[share.end() :]
        if slot.tag == "percent":
            before = re.sub("百分之 ?$", "", before)
    if slot.tag == "range" and not _NO_COUNTS.isdisjoint(
        classes_starting(simplified(half_width(after)))
    ):
        slot = replace(slot, attributes={"ranks": "yes", **slot.attributes})
    return before, slot, after


def _without_currency(before: str, price: Node, after: str) -> tuple[str, Node, str]:
    """Take the marks of a currency from around a price, which says its currency itself."""
    mark, marks = currency_mark_pattern(), list[str]()
    # 港币十二元 is right as it stands. HKD$ is two marks.
    while (
        sign := re.search(
            f"(?<![A-Z])({mark}) ?$|(?<=[A-Z])([$¥])$", with_narrow_signs(before).upper()
        )
    ) and not HAN.match(sign[0]):
        before, marks = before[: sign.start()], [sign[1] or sign[2], *marks]
    if name := re.match(f" ?({mark})(?![A-Z])", with_narrow_signs(after).upper()):
        after, marks = after[name.end() :], [*marks, name[1]]
    for each in marks:
        codes = currency_marks()[each]
        if not price["currency"] and len(codes) == 1:
            price = replace(price, attributes={**price.attributes, "currency": codes[0]})
        if price["currency"] and currency_named(price["currency"]).code not in codes:
            raise HuiyinError.tr(
                "{{{slot}}} is in {currency}, but is marked {mark}.",
                slot=price.text,
                currency=price["currency"],
                mark=each,
            )
    return before, price, after


def _typed(slot: Node, placed: Placed, after: str) -> Node:
    """Return the element that says a slot, which may be a part of a date, a time or a decimal."""
    if not placed.is_joined or slot.tag not in NUMBERS:
        return slot
    if placed.is_spelled:
        return slot if slot.tag == "digits" else replace(slot, tag="digits", attributes={})
    classes = classes_starting(simplified(after)[:1])
    is_a_point = after.startswith(("点", "點")) and role_of(slot.text) != "hour"
    if "rank" in classes:
        return _retyped(slot, "label")
    return _retyped(slot, "count" if after and not is_a_point and after[0] != "比" else "number")


def _retyped(slot: Node, tag: str, **attributes: str) -> Node:
    """Return a slot as another kind of number, with the whole part of its limits."""
    limits = {key: slot[key].partition(".")[0] for key in ("min", "max") if slot[key]}
    return replace(slot, tag=tag, attributes=limits | attributes)
