"""Describing a rule's slots, for a client or a form that has to fill them."""

from collections.abc import Iterator
from itertools import chain
from typing import Any

from huiyin.grammar.parts import Fix, FreeText, If, Nested, Option, Parts, Repeat, Value, Variants

SlotDescription = dict[str, Any]


def describe_slots(parts: Parts) -> list[SlotDescription]:
    """Describe each slot once: its name, its kind, whether it is required, and its values."""
    slots: dict[str, SlotDescription] = {}
    for slot in _described(parts, is_required=True):
        known = slots.setdefault(slot["name"], slot)
        is_required = known["required"] or slot["required"]
        if known["kind"] == "if" != slot["kind"]:
            slots[slot["name"]] = slot
        elif known["kind"] == "if" and known is not slot:
            known["values"] = list(dict.fromkeys(known["values"] + slot["values"]))
        slots[slot["name"]]["required"] = is_required
    return list(slots.values())


def _described(parts: Parts, *, is_required: bool) -> Iterator[SlotDescription]:
    """Yield a description for each use of a slot, so the same slot may come more than once."""
    for part in parts:
        if isinstance(part, Fix):
            continue
        slot = {"name": part.slot, "required": is_required}
        match part:
            case Option():
                yield slot | {"kind": "option", "list": part.list_name}
            case Value():
                yield slot | {"kind": part.kind, **part.attributes}
            case FreeText():
                yield slot | {"kind": part.kind}
            case Nested():
                yield slot | {"kind": "tmpt", "slots": describe_slots(part.parts)}
            case Repeat():
                counts = {"min": part.least, "max": part.most, "slots": describe_slots(part.parts)}
                yield slot | {
                    "kind": "repeat",
                    "required": is_required and part.least > 0,
                    **counts,
                }
            case If():
                bounds = {"above": part.above, "below": part.below}
                yield (
                    slot
                    | {"kind": "if", "required": False, "values": list(part.values)}
                    | {name: f"{bound:f}" for name, bound in bounds.items() if bound is not None}
                )
                yield from _described(part.parts + part.otherwise, is_required=False)
            case Variants():
                uses = [list(_described(each, is_required=is_required)) for each in part.branches]
                needs = ({use["name"] for use in each if use["required"]} for each in uses)
                always = set.intersection(*needs)
                yield from (use | {"required": use["name"] in always} for use in chain(*uses))
                yield slot | {"kind": "variants", "required": False, "values": part.examples()}
