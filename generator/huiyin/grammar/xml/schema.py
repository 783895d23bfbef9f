"""What each element of a grammar may hold. `grammars/grammar.rng` is the same for XML editors."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import cache
from pathlib import Path

from huiyin.errors import HuiyinError, either, located, quoted, suggest
from huiyin.files.markup import Element, tag_of, text_of
from huiyin.grammar.parts import HINTS, MOST_ITEMS
from huiyin.grammar.xml.nodes import Location, Node, Problems
from huiyin.language import DIALECTS, Dialect, dialect_named
from huiyin.language.words import ENGLISH, LONG_PAUSE, SHORT_PAUSE, Pause
from huiyin.messages import tr
from huiyin.values import VERBALISERS, attributes_of
from huiyin.values.decimals import parse_decimal
from huiyin.values.scalars import parse_choice, parse_size

TEXTS = tuple(dialect.code for dialect in DIALECTS)
"""The attributes that hold fixed text, one for each dialect."""
_WORDS = (*TEXTS, "speak")
"""Those, and the attribute that names the language of the text."""
SLOTS = ("option", "tmpt", "repeat", "text", "name", *VERBALISERS)
"""The tags of the elements that speak a slot, and so can declare it."""
PARTS = ("say", "fix", "pause", "sound", "if", "variants", *SLOTS)
"""The tags of the elements that can be parts of a rule."""
_LONGEST_PAUSE_SECONDS = 10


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
    definitions = ["import", "lexicon", "phrase", "options", "slots", "template", "rule"]
    return {
        "grammar": Shape(optional=["name"], children=definitions),
        "import": Shape(required=["src"]),
        "lexicon": Shape(children=["word"]),
        "word": Shape(required=["text", "say"]),
        "phrase": Shape(required=["id"], optional=_WORDS),
        "options": Shape(required=["id"], optional=["src", "cover"], children=["item"]),
        "item": Shape(required=["value"], optional=_WORDS),
        "slots": Shape(children=SLOTS),
        "template": Shape(required=["name"], optional=_WORDS, children=["slots", *PARTS]),
        "rule": Shape(required=["name"], optional=_WORDS, children=["slots", *PARTS]),
        "say": Shape(optional=_WORDS),
        "sound": Shape(required=["src"]),
        "variants": Shape(optional=["slot"], children=["say", "variant"]),
        "variant": Shape(children=PARTS),
        "fix": Shape(optional=_WORDS, has_text=True),
        "option": Shape(optional=["from", *HINTS], has_text=True),
        "pause": Shape(optional=["length"]),
        "tmpt": Shape(required=["name"], optional=HINTS, has_text=True),
        "if": Shape(
            optional=["slot", "is", "above", "below"], children=[*PARTS, "else"], has_text=True
        ),
        "else": Shape(children=PARTS),
        "repeat": Shape(
            optional=["slot", "min", "max"],
            children=[*PARTS, "between", "before-last"],
            has_text=True,
        ),
        "between": Shape(children=["fix", "pause"]),
        "before-last": Shape(children=["fix", "pause"]),
        "text": Shape(optional=HINTS, has_text=True),
        "name": Shape(optional=HINTS, has_text=True),
        **{
            kind: Shape(optional=[*attributes_of(kind), *HINTS], has_text=True)
            for kind in VERBALISERS
        },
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
        problems.add(
            location,
            tr('<{tag}> has no attribute "{name}". {advice}', tag=tag, name=name, advice=advice),
        )

    text = text_of(element)
    _check_no_text("" if shape.has_text and "slot" not in attributes else text, location, problems)
    children = []
    for child in element:
        child_location = Location(path, child.sourceline or 0)
        if tag_of(child) not in shape.children:
            advice = (
                suggest(tag_of(child), shape.children)
                if shape.children
                else tr("It allows no elements.")
            )
            problems.add(
                child_location,
                tr(
                    "<{tag}> is not allowed inside <{parent}>. {advice}",
                    tag=tag_of(child),
                    parent=tag,
                    advice=advice,
                ),
            )
        elif node := node_of(child, path, dialects, problems):
            children.append(node)
        _check_no_text((child.tail or "").strip(), child_location, problems)

    if missing := [name for name in shape.required if not attributes.get(name)]:
        problems.add(
            location, tr('<{tag}> needs the attribute "{name}".', tag=tag, name=missing[0])
        )
    if missing or (unknown and tag in PARTS and not children):
        return None
    node = Node(tag, attributes, location, dialects, attributes.get("slot", text), tuple(children))
    with problems.at(location):
        _check_values(node)
    return node


def language_of(node: Node, dialect: Dialect) -> Dialect | None:
    """Return the dialect in which an element's words are spoken, or `None` for English."""
    if (name := node["speak"]).lower().split("-")[0] in (ENGLISH, "english"):
        return None
    try:
        return dialect_named(name) if name else dialect
    except HuiyinError:
        codes = either([*TEXTS, ENGLISH])
        raise HuiyinError.tr(
            "speak must be {codes}, not {name}.", codes=codes, name=quoted(name)
        ) from None


def repeat_counts(repeat: Node) -> tuple[int, int]:
    """Return the least and the most items that a `repeat` element allows."""
    least = parse_size("min", repeat.attributes.get("min", "1"), 0, MOST_ITEMS)
    most = repeat.attributes.get("max", str(MOST_ITEMS))
    return least, parse_size("max", most, max(least, 1), MOST_ITEMS)


def settings_of(value: Node) -> dict[str, str]:
    """Return the attributes of a value's element that are for its verbaliser."""
    return {name: text for name, text in value.attributes.items() if name not in HINTS}


def pause_of(node: Node) -> Pause:
    """Return the pause of a `pause` element, whose length is short, long, or like 800ms."""
    length = node.attributes.get("length", "short")
    if length in ("short", "long"):
        return LONG_PAUSE if length == "long" else SHORT_PAUSE
    if found := re.fullmatch(r"(\d{1,5}(?:\.\d{1,3})?) ?(ms|s)", length, re.ASCII):
        seconds = float(found[1]) / (1000 if found[2] == "ms" else 1)
        if 0.01 <= seconds <= _LONGEST_PAUSE_SECONDS:
            return SHORT_PAUSE._replace(seconds=seconds)
    raise HuiyinError.tr(
        "length must be short or long, or a time from 10ms to {most}s, not {length}.",
        most=_LONGEST_PAUSE_SECONDS,
        length=quoted(length),
    )


def bounds_of(condition: Node) -> tuple[Decimal | None, Decimal | None]:
    """Return the numbers that an `if` element's slot must be above and below."""
    above, below = (
        parse_decimal(condition[name]) if name in condition.attributes else None
        for name in ("above", "below")
    )
    if condition["is"] and (above, below) != (None, None):
        raise HuiyinError.tr("<if> takes either is, or above and below.")
    if above is not None and below is not None and above >= below:
        raise HuiyinError.tr(
            "no number is above {above:f} and below {below:f}.", above=above, below=below
        )
    return above, below


def _check_no_text(text: str, location: Location, problems: Problems) -> None:
    if text:
        problems.add(
            location,
            tr(
                "the text {text} would not be spoken. "
                'Fixed text goes in a rule as <say cmn="…" yue="…"/>.',
                text=quoted(text),
            ),
        )


def _check_values(node: Node) -> None:
    """Raise an error if an element's attribute values, text or order of children are invalid."""
    if node["speak"] and node.tag != "item" and not any(code in node.attributes for code in TEXTS):
        raise HuiyinError.tr("speak is for an element with its own cmn or yue text.")
    match node.tag, node.text:
        case "pause", _:
            pause_of(node)
        case "say", _ if not any(code in node.attributes for code in TEXTS):
            raise HuiyinError.tr("<say> needs its cmn or yue text.")
        case "variants", _ if not node.children:
            raise HuiyinError.tr("<variants> needs a <say> or a <variant> for each wording.")
        case "options", _:
            parse_choice("cover", node.attributes.get("cover", "items"), "items", "syllables")
        case "fix", name if bool(name) == any(code in node.attributes for code in TEXTS):
            raise HuiyinError.tr("<fix> needs either a phrase's id, or its own cmn or yue text.")
        case "if" | "repeat" as tag, "":
            raise HuiyinError.tr(
                '<{tag}> needs the name of a slot, as in <{tag} slot="stops">.', tag=tag
            )
        case tag, "" if tag in ("option", "text", "name", *VERBALISERS):
            raise HuiyinError.tr(
                "<{tag}> needs the name of a slot, as in <{tag}>amount</{tag}>.", tag=tag
            )
        case "if", _:
            bounds_of(node)
            tags = [child.tag for child in node.children]
            if "else" in tags and set(tags[tags.index("else") :]) != {"else"}:
                raise HuiyinError.tr("<else> must come last in its <if>.")
        case "repeat", _:
            repeat_counts(node)
        case tag, _ if tag in VERBALISERS:
            with located(f"<{tag}>"):
                VERBALISERS[tag](DIALECTS[0], **settings_of(node))
