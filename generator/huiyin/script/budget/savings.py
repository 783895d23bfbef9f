"""Finding the slot that needs the most recording, and suggesting how to make it need less."""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import NamedTuple

from huiyin.errors import HuiyinError, listed, quoted
from huiyin.grammar.frames.relations import flattened, scale_of, spoken_slots
from huiyin.grammar.graph.cases import likely_part, with_conditions_agreeing, with_slots_changed
from huiyin.grammar.graph.contexts import ContextFinder
from huiyin.grammar.parts import Fix, FreeText, Option, Part, Spoken, Value, Variants
from huiyin.grammar.rules import CompiledGrammar
from huiyin.language.utterance import Unit
from huiyin.language.words import SHORT_PAUSE, Grain, in_grain
from huiyin.messages import tr
from huiyin.values import attributes_of
from huiyin.values.numbers import Number

_MIN_SAVING = 0.05
"""A change is suggested only if it saves this share of the slot's units."""
_USUAL_DECIMALS = 2
_LONG_LIST = 200
"""Splicing a list's items from syllables is suggested only if it has at least this many items."""


class SlotCost(NamedTuple):
    slot: str
    units: int
    """How many units the slot needs. For free text, these are the units of likely values."""
    advice: str
    """A sentence on what would make it cheaper."""


def costliest_slot(
    grammar: CompiledGrammar, units_by_slot: Mapping[str, Collection[Unit]]
) -> SlotCost | None:
    """Return the slot whose units have the most syllables, or `None` if there are no slots."""
    syllables = {s: sum(len(u.syllables) for u in units) for s, units in units_by_slot.items() if s}
    if not syllables:
        return None
    slot = max(syllables, key=syllables.__getitem__)
    units = len(units_by_slot[slot])
    return SlotCost(slot, units, _advice(grammar, slot, least_saving=_MIN_SAVING * units))


def _advice(grammar: CompiledGrammar, slot: str, *, least_saving: float) -> str:
    """Try each remedy on the grammar, and describe the first that saves over `least_saving` units.

    Slots that differ only in name share their units, so they are changed together.
    """
    rules = list(map(flattened, grammar.rules.values()))
    spoken = spoken_slots(tuple(chain.from_iterable(rules)))
    if isinstance(part := spoken[slot], FreeText):
        return tr("A list of its real values would cost less.")
    alike = [name for name, other in spoken.items() if replace(other, slot=slot) == part]
    finder, changing = ContextFinder(grammar.dialect), set(alike)
    users = [rule for rule in rules if not changing.isdisjoint(spoken_slots(rule))]
    others = (rule for rule in rules if changing.isdisjoint(spoken_slots(rule)))
    needed_anyway = finder.units(map(with_conditions_agreeing, others))

    def units_with(change: Callable[[Spoken], Part]) -> int:
        changed = (with_slots_changed(rule, changing, change) for rule in users)
        return len(finder.units(map(with_conditions_agreeing, changed)) - needed_anyway)

    before = units_with(lambda part: part)
    names = listed([quoted(name) for name in alike]) if len(alike) > 1 else tr("it")
    for remedy, change in _remedies(part, names):
        if (saved := before - units_with(change)) > least_saving:
            return tr("With {remedy}, the grammar would need {n:,} fewer.", remedy=remedy, n=saved)
    less = tr("A shorter list") if isinstance(part, Option) else tr("A narrower range")
    return tr(
        "{less} would cost less, and --traffic spends a budget on its real values.", less=less
    )


def _remedies(part: Option | Value, slots: str) -> Iterator[tuple[str, Callable[[Spoken], Part]]]:
    """Yield the changes that may make a slot cheaper, beginning with the least noticeable."""
    if isinstance(part, Value):
        for attributes in _cheaper_attributes(part):
            written = " ".join(f'{name}="{value}"' for name, value in attributes.items())
            remedy = tr("{setting} on {slots}", setting=written, slots=slots)
            yield remedy, partial(_with_attributes, part, attributes)
        return
    pause = Fix((SHORT_PAUSE,))
    remedy = tr("a pause on each side of {slots}", slots=slots)
    yield remedy, lambda each: Variants("", ((pause, each, pause),))
    if len(part.items) >= _LONG_LIST:
        yield tr('cover="syllables" on the list of {slots}', slots=slots), _in_syllables


def _cheaper_attributes(part: Value) -> Iterator[dict[str, str]]:
    if isinstance(likely := likely_part(part), Value) and likely != part:
        yield dict(sorted(likely.attributes.items() - part.attributes.items(), reverse=True))
    if part.kind == "plate" and "region" not in part.attributes:
        yield {"region": "mainland"}
    if part.kind == "duration" and "unit" not in part.attributes and (scale := scale_of(part)):
        yield {"unit": "minutes", "round": "yes", "min": "0", "max": str(scale.most // 60)}
    if part.kind == "time" and not {"min", "max"} & part.attributes.keys():
        yield {"min": "8:00", "max": "18:00"}
    if "pace" in attributes_of(part.kind):
        yield {"pace": "slow"}
    if isinstance(number := part.verbaliser, Number) and (scale := scale_of(part)):
        if number.decimals > _USUAL_DECIMALS:
            yield {"decimals": str(_USUAL_DECIMALS)}
        if number.most >= 100:
            yield {"max": scale.value_at(scale.most // 10)}


def _with_attributes(model: Value, attributes: Mapping[str, str], part: Spoken) -> Spoken:
    """Set attributes on a part of the same type as `model`, unless it would then have no values."""
    if not (isinstance(part, Value) and part.kind == model.kind):
        return part
    changed = replace(part, attributes={**part.attributes, **attributes})
    try:
        _ = changed.verbaliser
    except HuiyinError:
        return part
    return changed


def _in_syllables(part: Spoken) -> Spoken:
    if not isinstance(part, Option):
        return part
    items = {name: in_grain(pieces, Grain.SYLLABLES) for name, pieces in part.items.items()}
    return replace(part, items=items)
