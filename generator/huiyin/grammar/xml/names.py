"""How a grammar's rules and templates refer to phrases, lists and templates."""

from collections.abc import Iterator

from huiyin.errors import suggest
from huiyin.grammar.xml.nodes import Node, Problems
from huiyin.messages import tr, tr_later

Name = tuple[str, str]
"""A definition's tag, and its id or name."""

NOUNS = {
    "phrase": tr_later("phrase"),
    "options": tr_later("list"),
    "template": tr_later("template"),
    "rule": tr_later("rule"),
}
"""What messages call each kind of definition, by its tag."""


def name_of(definition: Node) -> Name:
    return definition.tag, definition["name"] or definition["id"]


def reference_in(part: Node) -> Name | None:
    """Return the name of the definition that a part refers to, or `None` if it refers to none."""
    match part.tag:
        case "fix" if part.text:
            return "phrase", part.text
        case "option" if part.text:
            return "options", part["from"] or part.text
        case "tmpt":
            return "template", part["name"]
    return None


def check_names(root: Node, problems: Problems) -> None:
    """Report the names that no dialect defines, and the templates that use themselves."""
    defined = _definitions(root)
    for (tag, name), definitions in defined.items():
        for part, (kind, used) in _references(definitions):
            if (kind, used) not in defined:
                advice = suggest(used, (other for each, other in defined if each == kind))
                cause = tr(
                    '{owner} "{name}" uses the {kind} "{used}", which is not defined. {advice}',
                    owner=tag if tag == "options" else NOUNS[tag],
                    name=name,
                    kind=NOUNS[kind],
                    used=used,
                    advice=advice,
                )
                problems.add(part.location, cause)
    for dialect in root.dialects:
        spoken = {
            name: [(part, used) for part, used in _references(nodes) if dialect in part.dialects]
            for name, nodes in defined.items()
        }
        for part, cycle in _cycles(spoken):
            names = " → ".join(name for _, name in cycle)
            problems.add(
                part.location,
                tr("the templates form a cycle, which never ends: {names}.", names=names),
            )


def unused(root: Node) -> list[Node]:
    """Return the definitions that no rule reaches, other than imported ones."""
    defined = _definitions(root)
    reached = [name for name in defined if name[0] == "rule"]
    unreached = dict(defined)
    while reached:
        reached += (used for _, used in _references(unreached.pop(reached.pop(), [])))
    return [
        node
        for nodes in unreached.values()
        for node in nodes
        if node.location.path == root.location.path
    ]


def _definitions(root: Node) -> dict[Name, list[Node]]:
    """Return the definitions of each name. Each dialect may have its own."""
    defined: dict[Name, list[Node]] = {}
    for node in root.children:
        if node.tag in NOUNS:
            defined.setdefault(name_of(node), []).append(node)
    return defined


def _references(definitions: list[Node]) -> Iterator[tuple[Node, Name]]:
    for definition in definitions:
        for child in definition.children:
            for part in child.walk() if child.tag != "slots" else ():
                if name := reference_in(part):
                    yield part, name


def _cycles(uses: dict[Name, list[tuple[Node, Name]]]) -> Iterator[tuple[Node, list[Name]]]:
    """Yield each reference that closes a cycle in a depth-first search, with that cycle."""
    unvisited = dict(uses)
    for first in uses:
        trail = {first: iter(unvisited.pop(first, []))}
        while trail:
            for part, used in trail[next(reversed(trail))]:
                if used in trail:
                    names = list(trail)
                    yield part, [*names[names.index(used) :], used]
                elif used in unvisited:
                    trail[used] = iter(unvisited.pop(used))
                    break
            else:
                trail.popitem()
