"""The signs in a template that belong to the slot beside them, as in `¥{fee}` and `{share}%`.

Read alone, such a sign would be said in the wrong place, by the wrong name, or twice.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from huiyin.errors import HuiyinError
from huiyin.grammar.xml.nodes import Node
from huiyin.language import Dialect
from huiyin.language.characters import HAN, simplified, with_narrow_signs
from huiyin.language.words import SHORT_PAUSE, Role
from huiyin.text.normalise.forms import DASH
from huiyin.text.normalise.vocabulary import CURRENCY, CURRENCY_NAME, UNIT, word_for
from huiyin.values.currencies import currency_mark_pattern, currency_marks, currency_named

_NUMBERS = ("number", "count", "label", "range")
_AMOUNTS = (*_NUMBERS, "percent", "price")
_ENDS_OF_A_SPAN = (*_AMOUNTS, "ordinal", "date", "time", "duration")


def with_signs_placed(
    words: Sequence[str], slots: Sequence[Node], dialect: Dialect
) -> Iterator[str | Node]:
    """Yield a template's words and slots in turn. `words` has one more item than `slots`."""
    before = words[0]
    for index, slot in enumerate(slots):
        before, slot, after = _placed(before, slot, words[index + 1], dialect)
        following = slots[index + 1].tag if index + 1 < len(slots) else ""
        if slot.tag in _ENDS_OF_A_SPAN and following in _ENDS_OF_A_SPAN:
            after = _as_a_span(after, dialect)
        elif following and re.fullmatch(DASH, after):  # The hyphen of {zone}-{bay} is no minus.
            after = SHORT_PAUSE.text
        yield before
        yield slot
        before = after
    yield before


def _placed(before: str, slot: Node, after: str, dialect: Dialect) -> tuple[str, Node, str]:
    """Return a slot and the words on each side of it, with their signs said as words."""
    if slot.tag == "ordinal":
        return re.sub("第 ?$", "", before), slot, after
    if slot.tag not in _AMOUNTS:
        return before, slot, after
    if slot.tag == "price":
        before, slot, after = _without_currency(before, slot, after)
    elif share := re.match(" ?[%％]", after):
        after = after[share.end() :]
        if slot.tag == "range":
            before += dialect.term("percent", Role.PLAIN).text
        else:
            slot = replace(slot, tag="percent")
    elif sign := re.search(f"(?<![A-Za-z])({CURRENCY}) ?$", with_narrow_signs(before)):
        before = before[: sign.start()]
        scale = re.match("[万萬亿億]*", after)
        rest = after[len(scale[0]) :] if scale else after
        if not re.match(f" ?{CURRENCY_NAME}", simplified(rest)):
            after = after.removesuffix(rest) + word_for("currency", sign[1], dialect) + rest
    if slot.tag == "percent":
        before = re.sub("百分之 ?$", "", before)
    before = re.sub("(?<![-A-Za-z0-9])[-−－]$", dialect.term("minus", Role.PLAIN).text, before)
    return before, slot, _with_unit_said(after, dialect)


def _without_currency(before: str, price: Node, after: str) -> tuple[str, Node, str]:
    """Take the marks of a currency from around a price, which says its currency itself."""
    marks = []
    sign = re.search(f"(?<![A-Z])({currency_mark_pattern()}) ?$", with_narrow_signs(before).upper())
    if sign and not HAN.match(sign[1]):  # 港币十二元 is right as it stands.
        before, marks = before[: sign.start()], [sign[1]]
    if name := re.match(
        f" ?({currency_mark_pattern()})(?![A-Z])", with_narrow_signs(after).upper()
    ):
        after, marks = after[name.end() :], [*marks, name[1]]
    for mark in marks:
        codes = currency_marks()[mark]
        if not price["currency"] and len(codes) == 1:
            price = replace(price, attributes={**price.attributes, "currency": codes[0]})
        if price["currency"] and currency_named(price["currency"]).code not in codes:
            raise HuiyinError(f"{{{price.text}}} is in {price['currency']}, but is marked {mark}.")
    return before, price, after


def _with_unit_said(after: str, dialect: Dialect) -> str:
    """Put the words for a unit, such as km/h, in place of its symbols at the start of a text."""
    found = re.match(rf" ?(?:({UNIT})|({CURRENCY})(?![A-Za-z]))?(?:( ?/ ?)({UNIT})?)?", after)
    if not found:
        return after
    unit, currency, slash, per_unit = found.groups()
    is_rate = per_unit or (slash and HAN.match(after, found.end()))
    return (
        (word_for("unit", unit, dialect) if unit else "")
        + (word_for("currency", currency, dialect) if currency else "")
        + (word_for("link", "per", dialect) if is_rate else slash or "")
        + (word_for("unit", per_unit, dialect) if per_unit else "")
        + after[found.end() :]
    )


def _as_a_span(between: str, dialect: Dialect) -> str:
    """Say the dash of `{low}-{high}` or `{low}度~{high}度` as 到."""
    found = re.fullmatch(f"({HAN.pattern}{{0,3}}) ?(?:{DASH}|[～〜－]) ?", between)
    return found[1] + word_for("link", "to", dialect) if found else between
