"""Expanding a one-line template, such as `请{ticket}号到{window}号窗口。`, into elements.

A `say` gets the elements that its texts stand for as its children, each limited to one dialect.
Its fixed words become `words` nodes. Every later step thus sees an ordinary rule.
"""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import zip_longest

from huiyin.errors import HuiyinError, quoted, suggest
from huiyin.grammar.xml.names import name_of
from huiyin.grammar.xml.nodes import Node, Problems
from huiyin.grammar.xml.schema import TEXTS, language_of
from huiyin.grammar.xml.signs import doubt_in_elements, with_signs_placed
from huiyin.language import DIALECTS, Dialect
from huiyin.messages import tr

_SLOT = re.compile(r"[{｛]([^{}｛｝]*)[}｝]")
_Declarations = dict[tuple[str, Dialect], Node]
"""The element that speaks each slot, by the slot's name and the dialect."""


def with_templates_expanded(root: Node, problems: Problems) -> Node:
    return _Expander(root, problems).root()


def unused_slots(root: Node) -> Iterator[Node]:
    """Yield the declarations, in an expanded grammar's own file, that nothing uses."""
    declarations = [node for each in root.walk() if each.tag == "slots" for node in each.children]
    declared = set(declarations)
    used = {node.text for node in root.walk() if node not in declared}
    for node in declarations:
        if node.text not in used and node.location.path == root.location.path:
            yield node


def doubted_marks(root: Node) -> Iterator[tuple[Node, str]]:
    """Yield the words of an expanded grammar whose marks are in doubt, with why."""
    for node in root.walk():
        if node.tag == "words" and node["doubt"]:
            yield node, node["doubt"]
        for slot, fix, after in zip_longest(node.children, node.children[1:], node.children[2:]):
            texts = {fix[code] for code in TEXTS} if fix and fix.tag == "fix" else set()
            doubts = (doubt_in_elements(slot, words, after) for words in sorted(texts))
            yield from ((fix, doubt) for doubt in doubts if doubt)


def _foreign_parts(say: Node, texts: list[str], slots: list[Node], dialect: Dialect) -> list[Node]:
    """Return the parts of a template in another language. Its lists have their own `speak`."""
    parts, only = [], frozenset([dialect])
    for text, slot in zip_longest(texts, slots):
        if text.strip():
            attributes = {dialect.code: text, "speak": say["speak"]}
            parts.append(Node("words", attributes, say.location, only))
        if slot and slot.tag not in ("option", "fix", "tmpt"):
            raise HuiyinError.tr(
                "{{{slot}}} would be said in {dialect}, among words in another language. "
                "Write the value out, make it a list, or give it a <say> of its own.",
                slot=slot.text,
                dialect=dialect.title,
            )
        parts += [replace(slot, dialects=only)] if slot else []
    return parts


class _Expander:
    def __init__(self, root: Node, problems: Problems) -> None:
        self._root, self._problems = root, problems
        self._names = set(map(name_of, root.children))
        slots = root.find("slots")
        self._files = {
            path: self._declarations([each for each in slots if each.location.path == path])
            for path in dict.fromkeys(each.location.path for each in slots)
        }
        self._shared = {key: node for each in self._files.values() for key, node in each.items()}
        """The declarations of all the files. A template prefers those of its own file."""
        self._repeats: dict[Node, Node] = {}
        """The template that stands for each declared `repeat` in use."""

    def root(self) -> Node:
        children = [
            self._definition(node) if node.tag in ("rule", "template") else node
            for node in self._root.children
        ]
        return replace(self._root, children=(*children, *self._repeats.values()))

    def _definition(self, node: Node) -> Node:
        """Expand a rule or a template. Its own text is a `say` before its other parts."""
        texts = {code: node[code] for code in TEXTS if code in node.attributes}
        say = [Node("say", texts | {"speak": node["speak"]}, node.location, node.dialects)]
        say *= bool(texts)
        bare = replace(node, attributes={"name": node["name"]}, children=(*say, *node.children))
        return self._expanded(bare, self._declarations(node.find("slots")))

    def _declarations(self, slots: list[Node]) -> _Declarations:
        found: _Declarations = {}
        for node in (node for each in slots for node in each.children):
            if not node.text:
                self._problems.add(
                    node.location, tr("<{tag}> needs the name of a slot.", tag=node.tag)
                )
            for dialect in node.dialects if node.text else ():
                if (first := found.setdefault((node.text, dialect), node)) is not node:
                    cause = tr(
                        'the slot "{slot}" is already declared at {location}.',
                        slot=node.text,
                        location=first.location,
                    )
                    self._problems.add(node.location, cause)
        return found

    def _expanded(self, node: Node, own: _Declarations) -> Node:
        if node.tag == "slots":
            return node
        if node.tag != "say":
            return replace(node, children=tuple(self._expanded(c, own) for c in node.children))
        parts: list[Node] = []
        for dialect in (each for each in DIALECTS if each in node.dialects):
            with self._problems.at(node.location):
                parts += self._parts(node, dialect, own)
        return replace(node, children=tuple(parts))

    def _parts(self, say: Node, dialect: Dialect, own: _Declarations) -> list[Node]:
        split, only = _SLOT.split(say[dialect.code]), frozenset([dialect])
        if re.search("[{}｛｝]", "".join(split[::2])):
            raise HuiyinError.tr(
                "a brace in {text} has no partner. Write a slot as {{name}}.",
                text=quoted(say[dialect.code]),
            )
        slots = []
        for name in split[1::2]:
            with self._problems.at(say.location):
                slots.append(self._slot(name.strip(), say, dialect, own))
        if len(slots) < len(split) // 2:
            return []
        if language_of(say, dialect) is not dialect:
            return _foreign_parts(say, split[::2], slots, dialect)
        placed = with_signs_placed(split[::2], slots, dialect)
        parts = []
        # A text can't be matched by its written marks if its slots are said in another order.
        is_in_order = [each.text for each in placed.slots] == [each.text for each in slots]
        as_written = split[::2] if is_in_order else placed.words
        for at, (written, words) in enumerate(zip(as_written, placed.words, strict=True)):
            if written or words:
                attributes = {dialect.code: words, "written": written, "doubt": placed.doubt}
                parts.append(Node("words", attributes, say.location, only))
            parts += [replace(each, dialects=only) for each in placed.slots[at : at + 1]]
        return parts

    def _slot(self, name: str, say: Node, dialect: Dialect, own: _Declarations) -> Node:
        """Return the element for `{name}`: a declared slot, or else a list, template or phrase."""
        for scope in (own, self._files.get(say.location.path, {}), self._shared):
            if node := scope.get((name, dialect)):
                visible = own if scope is own else {}
                return self._repeat(node, visible) if node.tag == "repeat" else node
        if ("options", name) in self._names:
            return Node("option", {}, say.location, say.dialects, name)
        if ("template", name) in self._names:
            return Node("tmpt", {"name": name}, say.location, say.dialects)
        if ("phrase", name) in self._names:
            return Node("fix", {}, say.location, say.dialects, name)
        known = {each for each, _ in (*own, *self._shared)} - {name}
        known |= {each for tag, each in self._names if tag in ("options", "template", "phrase")}
        advice = f"{suggest(name, sorted(known))} " if known else ""
        raise HuiyinError.tr(
            "{{{name}}} is not a declared slot, a list, a template or a phrase. "
            "{advice}To declare it, put an element such as <number>{name}</number> in <slots>.",
            name=name,
            advice=advice,
        )

    def _repeat(self, repeat: Node, own: _Declarations) -> Node:
        """Return a reference to a template that holds a declared `repeat`.

        Its items may use other slots, so it needs a template's checks for cycles and size.
        """
        name = {"name": f"{repeat.text}, declared at {repeat.location}"}
        if repeat not in self._repeats:
            self._repeats[repeat] = template = Node(
                "template", name, repeat.location, repeat.dialects
            )
            self._repeats[repeat] = replace(template, children=(self._expanded(repeat, own),))
        return Node("tmpt", name, repeat.location, repeat.dialects)
