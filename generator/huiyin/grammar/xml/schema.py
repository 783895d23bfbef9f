"""What each element of a grammar may hold. `grammars/grammar.rng` is the same for XML editors."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from huiyin.errors import HuiyinError, located, quoted, suggest
from huiyin.grammar.parts import MOST_ITEMS
from huiyin.grammar.xml.nodes import Location, Node, Problems
from huiyin.language import DIALECTS, Dialect, dialect_named
from huiyin.markup import Element, tag_of, text_of
from huiyin.values import VERBALISERS, attributes_of
from huiyin.values.scalars import parse_choice, parse_size

TEXTS = tuple(dialect.code for dialect in DIALECTS)
"""The attributes that hold fixed text, one for each dialect."""
PARTS = ("fix", "option", "pause", "tmpt", "if", "repeat", "text", *VERBALISERS)
"""The tags of the elements that can be parts of a rule."""


@dataclass(frozen=True)
class Shape:
    """The attributes, children and text that an element may have. `lang` is always allowed too."""

    required: Collection[str] = ()
    optional: Collection[str] = ()
    children: Collection[str] = ()
    has_text: bool = False


@cache
def shapes() -> Mapping[str, Shape]:
    """Return the shape of each element, by tag."""
    definitions = ["import", "lexicon", "phrase", "options", "template", "rule"]
    return {
        "grammar": Shape(optional=["name"], children=definitions),
        "import": Shape(required=["src"]),
        "lexicon": Shape(children=["word"]),
        "word": Shape(required=["text", "say"]),
        "phrase": Shape(required=["id"], optional=TEXTS),
        "options": Shape(required=["id"], optional=["src", "cover"], children=["item"]),
        "item": Shape(required=["value"], optional=TEXTS),
        "template": Shape(required=["name"], children=PARTS),
        "rule": Shape(required=["name"], children=PARTS),
        "fix": Shape(optional=TEXTS, has_text=True),
        "option": Shape(optional=["from"], has_text=True),
        "pause": Shape(optional=["length"]),
        "tmpt": Shape(required=["name"], has_text=True),
        "if": Shape(optional=["slot", "is"], children=[*PARTS, "else"], has_text=True),
        "else": Shape(children=PARTS),
        "repeat": Shape(
            optional=["slot", "min", "max"],
            children=[*PARTS, "between", "before-last"],
            has_text=True,
        ),
        "between": Shape(children=["fix", "pause"]),
        "before-last": Shape(children=["fix", "pause"]),
        "text": Shape(has_text=True),
        **{kind: Shape(optional=attributes_of(kind), has_text=True) for kind in VERBALISERS},
    }


def node_of(
    element: Element, path: Path, dialects: frozenset[Dialect], problems: Problems
) -> Node | None:
    """Convert an element to a node, and add its mistakes to `problems`.

    Invalid children are left out. The result is `None` if the element itself is unusable.
    """
    tag, location = tag_of(element), Location(path, element.sourceline or 0)
    shape = shapes()[tag]
    attributes = {name: value.strip() for name, value in element.items() if name[0] != "{"}
    if "lang" in attributes:
        with problems.at(location):
            dialects &= {dialect_named(attributes.pop("lang"))}
    unknown = [name for name in attributes if name not in (*shape.required, *shape.optional)]
    for name in unknown:
        advice = suggest(name, [*shape.required, *shape.optional, "lang"])
        problems.add(location, f'<{tag}> has no attribute "{name}". {advice}')

    text = text_of(element)
    _check_no_text("" if shape.has_text and "slot" not in attributes else text, location, problems)
    children = []
    for child in element:
        child_location = Location(path, child.sourceline or 0)
        if tag_of(child) not in shape.children:
            advice = (
                suggest(tag_of(child), shape.children)
                if shape.children
                else "It allows no elements."
            )
            problems.add(
                child_location, f"<{tag_of(child)}> is not allowed inside <{tag}>. {advice}"
            )
        elif node := node_of(child, path, dialects, problems):
            children.append(node)
        _check_no_text((child.tail or "").strip(), child_location, problems)

    if missing := [name for name in shape.required if not attributes.get(name)]:
        problems.add(location, f'<{tag}> needs the attribute "{missing[0]}".')
    if missing or (unknown and tag in PARTS and not children):
        return None
    node = Node(tag, attributes, location, dialects, attributes.get("slot", text), tuple(children))
    with problems.at(location):
        _check_values(node)
    return node


def repeat_counts(repeat: Node) -> tuple[int, int]:
    """Return the least and the most items that a `repeat` element allows."""
    least = parse_size("min", repeat.attributes.get("min", "1"), 0, MOST_ITEMS)
    most = repeat.attributes.get("max", str(MOST_ITEMS))
    return least, parse_size("max", most, max(least, 1), MOST_ITEMS)


def _check_no_text(text: str, location: Location, problems: Problems) -> None:
    if text:
        advice = 'Fixed text goes in a rule as <fix cmn="…" yue="…"/>.'
        problems.add(location, f"the text {quoted(text)} would not be spoken. {advice}")


def _check_values(node: Node) -> None:
    """Raise an error if an element's attribute values, text or order of children are invalid."""
    match node.tag, node.text:
        case "pause", _:
            parse_choice("length", node.attributes.get("length", "short"), "short", "long")
        case "options", _:
            parse_choice("cover", node.attributes.get("cover", "items"), "items", "syllables")
        case "fix", name if bool(name) == any(code in node.attributes for code in TEXTS):
            raise HuiyinError("<fix> needs either a phrase's id, or its own cmn or yue text.")
        case "if" | "repeat" as tag, "":
            raise HuiyinError(f'<{tag}> needs the name of a slot, as in <{tag} slot="stops">.')
        case tag, "" if tag in ("option", "text", *VERBALISERS):
            raise HuiyinError(f"<{tag}> needs the name of a slot, as in <{tag}>amount</{tag}>.")
        case "if", _:
            tags = [child.tag for child in node.children]
            if "else" in tags and set(tags[tags.index("else") :]) != {"else"}:
                raise HuiyinError("<else> must come last in its <if>.")
        case "repeat", _:
            repeat_counts(node)
        case tag, _ if tag in VERBALISERS:
            with located(f"<{tag}>"):
                VERBALISERS[tag](DIALECTS[0], **node.attributes)
