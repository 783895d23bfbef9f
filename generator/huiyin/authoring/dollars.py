"""Deciding whether the $ of `${x}` is a currency's sign, or only part of the placeholder."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from huiyin.authoring.cues import is_money
from huiyin.authoring.placeholders import SlotUse, Template
from huiyin.errors import HuiyinError
from huiyin.language.characters import simplified
from huiyin.values.currencies import currency_mark_pattern, currency_marks

_OTHER_DOLLARS = ("NTD", "RMB", "R", "MX", "RM")
"""The letters that people put before a $, although they are no code or sign that we know."""
_ABOUT_MONEY = re.compile("[共付缴费价额款收找值欠存扣退赚省俾畀租薪]|[合总小]计")


class DollarHabit(NamedTuple):
    """How a file's templates write their placeholders."""

    has_dollars: bool
    """Whether a $ starts some placeholder that can't be money."""
    has_others: bool
    """Whether some placeholder has no $."""

    @staticmethod
    def of(templates: Iterable[Template]) -> "DollarHabit":
        pairs = [pair for each in templates for pair in zip(each.fields, each.uses, strict=True)]
        return DollarHabit(
            any(f.needs_dollar and not _letters(use) and not _is_amount(use) for f, use in pairs),
            any(not field.needs_dollar for field, _ in pairs),
        )


def with_dollars_settled(template: Template, habit: DollarHabit) -> Template:
    """Return a template whose words have each $ that is a sign. `habit` is that of its file.

    A lone `${fee}` is no evidence either way. Its $ is dropped, so a price says the dialect's own
    元 or 蚊. That suits any dollar, while 美元 might name a currency that nobody wrote.
    """
    own, words = DollarHabit.of([template]), list(template.words)
    habit = own if any(own) else habit
    for at, (field, use) in enumerate(zip(template.fields, template.uses, strict=True)):
        is_foreign = not field.needs_dollar or (habit.has_others and not habit.has_dollars)
        is_sign = _letters(use) or (is_foreign and _is_amount(use) and not _has_currency(use))
        words[at] += "$" if field.has_dollar and is_sign else ""
    return template._replace(words=words)


def _letters(use: SlotUse) -> bool:
    """Return whether the letters before a $ make a sign with it, as in HK$.

    They don't in the flight `CA${number}`, and one letter, as in `A${x}`, needs more evidence.
    """
    if not (found := re.search(r"(?<![A-Za-z])([A-Za-z]{1,3}) ?$", use.before)):
        return False
    letters = found[1].upper()
    is_known = letters in _OTHER_DOLLARS or {letters, f"{letters}$"} & currency_marks().keys()
    if len(letters) == 1:
        return bool(is_known) and _is_amount(use)
    return (
        bool(is_known) and is_money(use.name, use.before[: found.start()], use.after) is not False
    )


def _is_amount(use: SlotUse) -> bool:
    """Return whether a slot is money, by its name, by its unit or else by its clause."""
    if (verdict := is_money(use.name, use.before, use.after)) is not None:
        return verdict
    return _is_about_money(use.before)


def _is_about_money(before: str) -> bool:
    return bool(_ABOUT_MONEY.search(simplified(re.split("[，。！？；,;]", before)[-1][-6:])))


def _has_currency(use: SlotUse) -> bool:
    """Return whether the currency is written beside the slot already, as in `${fee}港元`."""
    mark = currency_mark_pattern()
    return bool(re.search(f"{mark} ?$", use.before) or re.match(f" ?[万萬亿億]*{mark}", use.after))


def refuse_numbered(template: Template) -> None:
    """Raise an error for a $1 that may be the first of some numbered placeholders."""
    text = template.text
    for found in re.finditer(r"(?<![A-Za-z])\$1(?!\d|[.,]\d)", text):
        before, after = text[: found.start()], text[found.end() :]
        if not _is_amount(SlotUse("", "", before, after)):
            raise HuiyinError.tr(
                '"$1" may be money or a placeholder. Write 1元, or a slot as {{name}}.'
            )
