"""Reading the responses in a Rasa `domain.yml`, for a server to say or to make a grammar from."""

from collections.abc import Iterator
from pathlib import Path

import yaml

from huiyin.errors import HuiyinError, located
from huiyin.files.access import read_text
from huiyin.files.entries import LONGEST_REPLY, Conditions, ResourceEntry, check_count
from huiyin.files.yaml_nodes import mapping_of, scalar_of, sequence_of, yaml_documents
from huiyin.messages import tr

_MAX_CONDITIONS = 8
_SECTIONS = ("version", "intents", "slots", "responses", "templates")


def response_texts(path: Path) -> dict[str, list[tuple[str, Conditions]]]:
    """Return the variations of each response in a domain's file: their texts and conditions."""
    documents = yaml_documents(read_text(path), path)
    if not (responses := responses_in(documents[0]) if documents else {}):
        raise HuiyinError.tr('{path}: there are no "responses" in it.', path=path)
    with located(str(path)):
        check_count(sum(len(sequence_of(each)) or 1 for each in responses.values()))
    return {
        name: [(e.text, e.conditions) for e in variations_of(name, response) if not e.fault]
        for name, response in responses.items()
    }


def responses_in(document: yaml.Node) -> dict[str, yaml.Node]:
    """Return a domain's responses. A file with none of its sections holds only responses."""
    if (domain := mapping_of(document)).keys().isdisjoint(_SECTIONS):
        return domain
    return mapping_of(domain.get("responses") or domain.get("templates"))


def variations_of(name: str, response: yaml.Node) -> Iterator[ResourceEntry]:
    """Yield each variation of a response. One that a voice should not say has a fault."""
    nodes = sequence_of(response) or [response]
    variations = [mapping_of(node) or {"text": node} for node in nodes]
    has_default = any("text" in fields and "channel" not in fields for fields in variations)
    conditional = 0
    for node, fields in zip(nodes, variations, strict=True):
        line, text = fields.get("text", node).start_mark.line + 1, scalar_of(fields.get("text"))
        tests = [mapping_of(test) for test in sequence_of(fields.get("condition"))]
        conditions = tuple((scalar_of(t.get("name")), scalar_of(t.get("value"))) for t in tests)
        conditional += len(conditions)
        if not text:
            advice = tr(" A text that starts with {{ needs quotation marks.") * ("text" in fields)
            reason = tr("it has no text.{advice}", advice=advice)
        elif len(text) > LONGEST_REPLY:
            reason = tr("it has over {most} characters.", most=LONGEST_REPLY)
        elif has_default and "channel" in fields:
            reason = tr(
                "it is only for the channel {channel}.", channel=scalar_of(fields["channel"])
            )
        elif not all(slot and value for slot, value in conditions) or (
            "condition" in fields and not conditions
        ):
            reason = tr("its condition is not that a slot has a value.")
        elif conditions and conditional > _MAX_CONDITIONS:
            reason = tr("its response has over {most} conditions.", most=_MAX_CONDITIONS)
        else:
            reason = ""
        yield ResourceEntry(line, name, text or name, fault=reason, conditions=conditions)
