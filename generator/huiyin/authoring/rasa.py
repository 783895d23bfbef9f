"""Outlining a grammar from the responses and slots in a Rasa `domain.yml`."""

import re
from collections.abc import Iterator
from pathlib import Path

import yaml

from huiyin.authoring.outline import LeftOut, Outline, SlotGuess, SlotType
from huiyin.authoring.sources import LONGEST_REPLY, ReplyLine
from huiyin.authoring.templates import MOST_TEMPLATES, Conditions, outline_templates
from huiyin.errors import HuiyinError, located
from huiyin.files import read_text
from huiyin.language import Dialect
from huiyin.language.characters import HAN

_MOST_CHARACTERS, _MOST_CONDITIONS = 2_000_000, 8


def is_rasa_domain(text: str, path: Path) -> bool:
    return path.suffix.lower() in (".yml", ".yaml") or bool(re.search("(?m)^responses: *$", text))


def outline_rasa(text: str, path: Path, dialect: Dialect, outline: Outline) -> None:
    """Add a rule for each response to `outline`. `utter_fee` is the rule `fee`.

    The YAML is only parsed, so no tag in it makes an object. A file with no `responses` is taken
    to map names to templates.
    """
    domain, responses = _parsed(text, path)
    replies: list[ReplyLine] = []
    conditions: dict[int, Conditions] = {}
    with located(str(path)):
        for name, response in responses.items():
            short = name.removeprefix("utter_")
            rule = name if short in responses or not short else short
            for line, template, tests in _variations(name, response, outline.left_out):
                conditions[len(replies)] = tests
                replies.append(ReplyLine(line, {dialect: template}, rule))
            if len(replies) + len(outline.left_out) > MOST_TEMPLATES:
                raise HuiyinError(f"a file can have at most {MOST_TEMPLATES:,} templates.")
        outline_templates(replies, outline, dict(_declared(domain.get("slots"))), conditions)


def response_texts(path: Path) -> dict[str, list[tuple[str, Conditions]]]:
    """Return the variations of each response in a domain's file: their texts and conditions."""
    _, responses = _parsed(read_text(path), path)
    if not responses:
        raise HuiyinError(f'{path}: there are no "responses" in it.')
    if sum(len(_sequence(each)) or 1 for each in responses.values()) > MOST_TEMPLATES:
        raise HuiyinError(f"{path}: a file can have at most {MOST_TEMPLATES:,} templates.")
    return {
        name: [(text, tests) for _, text, tests in _variations(name, response, [])]
        for name, response in responses.items()
    }


def _parsed(text: str, path: Path) -> tuple[dict[str, yaml.Node], dict[str, yaml.Node]]:
    """Return a domain's sections, and its responses."""
    if len(text) > _MOST_CHARACTERS:
        raise HuiyinError(f"{path}: a YAML file can have at most {_MOST_CHARACTERS:,} characters.")
    try:
        domain = _mapping(yaml.compose(text, yaml.SafeLoader))
    except (yaml.YAMLError, RecursionError) as error:
        mark, cause = getattr(error, "problem_mark", None), getattr(error, "problem", "unreadable")
        where = f"{path}:{mark.line + 1}" if mark else path
        raise HuiyinError(f"{where}: the YAML is malformed: {cause}.") from None
    if domain.keys().isdisjoint(("version", "intents", "slots", "responses", "templates")):
        return domain, domain
    return domain, _mapping(domain.get("responses") or domain.get("templates"))


def _variations(
    name: str, response: yaml.Node, left_out: list[LeftOut]
) -> Iterator[tuple[int, str, Conditions]]:
    """Yield the line, the text and the conditions of each variation that a voice should say."""
    nodes = _sequence(response) or [response]
    variations = [_mapping(node) or {"text": node} for node in nodes]
    has_default = any("text" in fields and "channel" not in fields for fields in variations)
    conditional = 0
    for node, fields in zip(nodes, variations, strict=True):
        line, text = fields.get("text", node).start_mark.line + 1, _scalar(fields.get("text"))
        tests = [_mapping(test) for test in _sequence(fields.get("condition"))]
        conditions = tuple((_scalar(t.get("name")), _scalar(t.get("value"))) for t in tests)
        conditional += len(conditions)
        if not text:
            advice = " A text that starts with { needs quotation marks." * ("text" in fields)
            reason = f"it has no text.{advice}"
        elif len(text) > LONGEST_REPLY:
            reason = f"it has over {LONGEST_REPLY} characters."
        elif has_default and "channel" in fields:
            reason = f"it is only for the channel {_scalar(fields['channel'])}."
        elif not all(slot and value for slot, value in conditions) or (
            "condition" in fields and not conditions
        ):
            reason = "its condition is not that a slot has a value."
        elif conditions and conditional > _MOST_CONDITIONS:
            reason = f"its response has over {_MOST_CONDITIONS} conditions."
        else:
            yield line, text, conditions
            continue
        left_out.append(LeftOut(line, text[:LONGEST_REPLY] or name, reason))


def _declared(slots: yaml.Node | None) -> Iterator[tuple[str, SlotGuess]]:
    """Yield the slots whose declared types tell how to say them."""
    for name, fields in ((name, _mapping(node)) for name, node in _mapping(slots).items()):
        values = dict.fromkeys(filter(None, map(_scalar, _sequence(fields.get("values")))))
        values.pop("__other__", None)
        match _scalar(fields.get("type")).lower():
            case "float":
                low, high = (_scalar(fields.get(f"{end}_value")) for end in ("min", "max"))
                limits = {"min": _limit(low), "max": _limit(high)}
                yield name, SlotGuess(SlotType.of("number", **limits), "it is declared as a float")
            case "categorical" if values:
                reason = f"the slot {name} is declared as categorical"
                if not all(map(HAN.search, values)):
                    reason += ". Write the words for each item, which is spelled until you do"
                items = tuple((value, re.sub("[-_]", " ", value.upper())) for value in values)
                yield name, SlotGuess(SlotType("option", items=items), reason)


def _limit(text: str) -> str | None:
    return re.sub(r"\.0+$", "", text) if re.fullmatch(r"-?\d{1,15}(\.\d+)?", text) else None


def _mapping(node: yaml.Node | None) -> dict[str, yaml.Node]:
    return {_scalar(k): v for k, v in node.value} if isinstance(node, yaml.MappingNode) else {}


def _sequence(node: yaml.Node | None) -> list[yaml.Node]:
    return node.value if isinstance(node, yaml.SequenceNode) else []


def _scalar(node: yaml.Node | None) -> str:
    is_text = isinstance(node, yaml.ScalarNode) and not node.tag.endswith(":null")
    return str(node.value).strip() if node and is_text else ""
