"""Outlining a grammar from templates, whose slots are marked but have no types."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from huiyin.authoring.dollars import DollarHabit, refuse_numbered, with_dollars_settled
from huiyin.authoring.outline import (
    Body,
    IfOutline,
    Outline,
    RuleOutline,
    SlotGuess,
    Wording,
)
from huiyin.authoring.placeholders import SlotUse, Template, parse_template
from huiyin.authoring.slot_types import SlotTyper
from huiyin.authoring.sources import ReplyLine
from huiyin.authoring.writing import problem_in, unused_name
from huiyin.errors import HuiyinError
from huiyin.files.entries import Conditions, check_count
from huiyin.language import Dialect
from huiyin.language.characters import HAN
from huiyin.messages import tr

_MAX_DEFAULTS = 3
"""The most slots with a default in one template, since each doubles its wordings."""


class _Parsed(NamedTuple):
    reply: ReplyLine
    templates: dict[Dialect, Template]

    @property
    def uses(self) -> list[SlotUse]:
        return [use for template in self.templates.values() for use in template.uses]

    @property
    def wording(self) -> Wording:
        return {dialect: template.text for dialect, template in self.templates.items()}

    @property
    def optional(self) -> list[str]:
        """The slots that have a default in each dialect."""
        first, *others = (
            [field.name for field in template.fields if field.default is not None]
            for template in self.templates.values()
        )
        return [name for name in dict.fromkeys(first) if all(name in each for each in others)]

    def wordings(self) -> Iterator[tuple[Wording, Conditions]]:
        """Yield the wording for each choice of its optional slots, with its conditions."""
        if not (optional := self.optional):
            yield self.wording, self.reply.conditions
            return
        slot, reply = optional[0], self.reply
        given = reply._replace(conditions=(*reply.conditions, (slot, "")))
        yield from _Parsed(
            given, {d: t.requiring(slot) for d, t in self.templates.items()}
        ).wordings()
        yield from _Parsed(
            reply, {d: t.with_default(slot) for d, t in self.templates.items()}
        ).wordings()


def outline_templates(replies: Sequence[ReplyLine], outline: Outline) -> None:
    """Add a rule for each name to `outline`. Templates with one name are its variants."""
    by_dialect = Counter(dialect for reply in replies for dialect in reply.texts)
    check_count(max(by_dialect.values(), default=0))
    names = {reply.name for reply in replies}
    rules: dict[str, list[_Parsed]] = {}
    for parsed in _all_parsed(replies, outline):
        name = parsed.reply.name or unused_name(f"reply{len(rules) + 1}", names)
        rules.setdefault(name, []).append(parsed)

    uses = {name: [use for each in own for use in each.uses] for name, own in rules.items()}
    typer = SlotTyper(list(uses.items()), outline.declared)
    for name, own in rules.items():
        slots = typer.slots(uses[name])
        for kept in _by_dialects(_paired(list(_speakable(own, slots, outline))), outline):
            used = {use.name for each in kept for use in each.uses}
            body = _body([wording for each in kept for wording in each.wordings()])
            own_slots = {slot: guess for slot, guess in slots.items() if slot in used}
            outline.rules.append(RuleOutline(name, body, own_slots))


def _all_parsed(replies: Sequence[ReplyLine], outline: Outline) -> Iterator[_Parsed]:
    """Yield the replies that are templates, and leave out the others."""
    found = []
    for reply in replies:
        try:
            found.append(_Parsed(reply, {d: _parsed(text) for d, text in reply.texts.items()}))
        except HuiyinError as error:
            outline.left_out.append(reply.left_out(str(error)))
    habit = DollarHabit.of(template for each in found for template in each.templates.values())
    for reply, templates in found:
        yield _Parsed(reply, {d: with_dollars_settled(t, habit) for d, t in templates.items()})


def _parsed(text: str) -> Template:
    template = parse_template(text)
    if not HAN.search(text) and re.search("[a-z]{2}", "".join(template.words)):
        raise HuiyinError.tr("it is not in Chinese.")
    if sum(field.default is not None for field in template.fields) > _MAX_DEFAULTS:
        raise HuiyinError.tr("it has over {most} slots with a default.", most=_MAX_DEFAULTS)
    refuse_numbered(template)
    return template


def _speakable(
    wordings: list[_Parsed], slots: Mapping[str, SlotGuess], outline: Outline
) -> Iterator[_Parsed]:
    """Yield the wordings that compile."""
    for each in wordings:
        own = {use.name: slots[use.name] for use in each.uses}
        if problem := problem_in(RuleOutline("reply", _body(list(each.wordings())), own)):
            outline.left_out.append(each.reply.left_out(problem))
        else:
            yield each


def _paired(wordings: list[_Parsed]) -> list[_Parsed]:
    """Join a rule's only two wordings, if they are its translations into two dialects."""
    match wordings:
        case [first, second] if first.templates.keys().isdisjoint(second.templates):
            if (first.reply.conditions, first.optional) == (
                second.reply.conditions,
                second.optional,
            ):
                return [_Parsed(first.reply, first.templates | second.templates)]
    return wordings


def _by_dialects(wordings: list[_Parsed], outline: Outline) -> list[list[_Parsed]]:
    """Divide a rule's wordings by their dialects. Each dialect can be in only one group."""
    groups: dict[frozenset[Dialect], list[_Parsed]] = {}
    for each in wordings:
        dialects = frozenset(each.templates)
        if dialects in groups or all(map(dialects.isdisjoint, groups)):
            groups.setdefault(dialects, []).append(each)
        else:
            outline.left_out.append(each.reply.left_out(tr("its rule has other dialects.")))
    return list(groups.values())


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
