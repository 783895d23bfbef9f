"""Which slot costs a grammar the most units, and what change would save some of them."""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from huiyin.errors import HuiyinError, listed, quoted
from huiyin.grammar.frames.relations import flattened, scale_of, spoken_slots
from huiyin.grammar.graph.cases import likely_part, with_slots_changed
from huiyin.grammar.graph.replies import reply_graph, units_of
from huiyin.grammar.parts import Fix, FreeText, Option, Part, Spoken, Value, Variants
from huiyin.grammar.rules import CompiledGrammar
from huiyin.language.utterance import Unit
from huiyin.language.words import SHORT_PAUSE, Grain, in_grain
from huiyin.values import attributes_of
from huiyin.values.numbers import Number

_LEAST_SAVING = 0.05
"""A change is suggested only if it saves this share of the slot's units."""
_USUAL_DECIMALS = 2
_LONG_LIST = 200
"""The fewest items for which it is worth splicing a list's items from syllables."""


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
    return SlotCost(slot, units, _advice(grammar, slot, least_saving=_LEAST_SAVING * units))


def _advice(grammar: CompiledGrammar, slot: str, *, least_saving: float) -> str:
    """Try each remedy on the grammar, and describe the first that saves enough units.

    Slots that are alike share their units, so they are changed together.
    """
    rules = {name: flattened(parts) for name, parts in grammar.rules.items()}
    spoken = spoken_slots(sum(rules.values(), ()))
    if isinstance(part := spoken[slot], FreeText):
        return "A list of its real values would cost less. Or --fallback general can supply it."
    alike = [name for name, other in spoken.items() if replace(other, slot=slot) == part]

    def units_with(change: Callable[[Spoken], Part]) -> int:
        changed = {name: with_slots_changed(rule, alike, change) for name, rule in rules.items()}
        return len(units_of(reply_graph(replace(grammar, rules=changed), abridged=True)))

    before = units_with(lambda part: part)
    for remedy, change in _remedies(part):
        if (saved := before - units_with(change)) > least_saving:
            names = listed([quoted(name) for name in alike]) if len(alike) > 1 else "it"
            return f"With {remedy} {names}, the grammar would need {saved:,} fewer."
    narrower = "A shorter list" if isinstance(part, Option) else "A narrower range"
    return f"{narrower} would cost less, and --traffic spends a budget on its real values."


def _remedies(part: Option | Value) -> Iterator[tuple[str, Callable[[Spoken], Part]]]:
    """Yield the changes that may make a slot cheaper, beginning with the least noticeable."""
    if isinstance(part, Value):
        for attributes in _cheaper_attributes(part):
            written = " ".join(f'{name}="{value}"' for name, value in attributes.items())
            yield f"{written} on", partial(_with_attributes, part, attributes)
        return
    pause = Fix((SHORT_PAUSE,))
    yield "a pause on each side of", lambda each: Variants("", ((pause, each, pause),))
    if len(part.items) >= _LONG_LIST:
        yield 'cover="syllables" on the list of', _in_syllables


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
    """Change a part that is like `model`, unless that would leave it no values."""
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
