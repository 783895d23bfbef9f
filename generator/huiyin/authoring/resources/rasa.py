"""Recognising a Rasa `domain.yml`, and reading its responses and slots for a grammar."""

import re
from collections.abc import Iterator

import yaml

from huiyin.authoring.outline import SlotGuess, SlotType
from huiyin.authoring.resources.nested import NAME_KEYS
from huiyin.files.entries import ResourceEntry, check_count
from huiyin.files.rasa import responses_in, variations_of
from huiyin.files.yaml_nodes import mapping_of, scalar_of, sequence_of
from huiyin.language.characters import HAN
from huiyin.messages import tr_later


def is_rasa_domain(document: yaml.Node) -> bool:
    """Return whether YAML has responses as Rasa writes them, and not deeper keys or records."""
    domain, responses = mapping_of(document), responses_in(document)
    if not responses:
        return any("type" in mapping_of(slot) for slot in mapping_of(domain.get("slots")).values())
    if responses == domain and not any(name.startswith("utter_") for name in responses):
        return False
    return all(
        (not mapping_of(response) or "text" in mapping_of(response))
        and all(mapping_of(each).keys().isdisjoint(NAME_KEYS) for each in sequence_of(response))
        for response in responses.values()
    ) or any(name.startswith("utter_") for name in responses)


def rasa_entries(document: yaml.Node) -> list[ResourceEntry]:
    """Return each variation of each response. `utter_fee` has the key `fee`."""
    responses = responses_in(document)
    check_count(sum(len(sequence_of(each)) or 1 for each in responses.values()))
    entries = []
    for name, response in responses.items():
        short = name.removeprefix("utter_")
        key = name if short in responses or not short else short
        entries += [each._replace(key=key) for each in variations_of(name, response)]
    return entries


def declared_slots(document: yaml.Node) -> Iterator[tuple[str, SlotGuess]]:
    """Yield the slots whose declared types tell how to say them."""
    slots = mapping_of(mapping_of(document).get("slots"))
    for name, fields in ((name, mapping_of(node)) for name, node in slots.items()):
        values = dict.fromkeys(filter(None, map(scalar_of, sequence_of(fields.get("values")))))
        values.pop("__other__", None)
        match scalar_of(fields.get("type")).lower():
            case "float":
                low, high = (scalar_of(fields.get(f"{end}_value")) for end in ("min", "max"))
                limits = {"min": _limit(low), "max": _limit(high)}
                yield (
                    name,
                    SlotGuess(
                        SlotType.of("number", **limits), tr_later("it is declared as a float")
                    ),
                )
            case "categorical" if values:
                reason = tr_later("the slot {name} is declared as categorical", name=name)
                if not all(map(HAN.search, values)):
                    reason = tr_later(
                        "{reason}. Write the words for each item, which is spelled until you do",
                        reason=reason,
                    )
                items = tuple((value, re.sub("[-_]", " ", value.upper())) for value in values)
                yield name, SlotGuess(SlotType("option", items=items), reason)


def _limit(text: str) -> str | None:
    return re.sub(r"\.0+$", "", text) if re.fullmatch(r"-?\d{1,15}(\.\d+)?", text) else None
