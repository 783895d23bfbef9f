"""Reading a grammar's files into one tree, with all the checks that need no dictionary."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from huiyin import shipped
from huiyin.errors import HuiyinError, suggest
from huiyin.files.access import StrPath, read_text
from huiyin.files.markup import parse_xml, tag_of
from huiyin.grammar.xml.lists import read_items
from huiyin.grammar.xml.names import check_names
from huiyin.grammar.xml.nodes import Node, Problems
from huiyin.grammar.xml.schema import node_of
from huiyin.grammar.xml.templates import with_templates_expanded
from huiyin.language import DIALECTS, Dialect
from huiyin.messages import tr

_MOST_MEGABYTES, _MOST_FILES = 16, 100


def read_document(domain: StrPath) -> Node:
    """Read a shipped grammar by its name, or else a grammar's file or folder."""
    problems = Problems()
    document = survey_document(domain, problems)
    problems.raise_first()
    return document


def survey_document(
    domain: StrPath, problems: Problems, text: str | None = None, *, may_be_empty: bool = False
) -> Node:
    """Read the valid parts of a grammar, and add its mistakes to `problems`.

    Imported definitions become children of the root, beside the grammar's own. `text` stands in
    for the file's, so that a change can be checked before it is saved. With `may_be_empty`, having
    no rule is not a mistake.
    """
    path = grammar_file(domain, Path()) if text is None else Path(domain)
    root = _Reader(problems).grammar(path, frozenset(DIALECTS), text)
    if not (root.find("rule") or may_be_empty or problems):
        problems.add(root.location, tr("the grammar has no <rule>."))
    root = with_templates_expanded(root, problems)
    check_names(root, problems)
    return replace(root, attributes={"name": root["name"] or path.stem})


def dialects_in(document: Node) -> list[Dialect]:
    """Return the dialects that a grammar has text and rules for."""
    own = [node for node in document.walk() if node.location.path == document.location.path]
    for nodes in (own, list(document.walk())):  # An imported file may have more dialects.
        if found := [d for d in DIALECTS if any(d.code in node.attributes for node in nodes)]:
            return [dialect for dialect in found if document.find("rule", dialect)] or found
    return [dialect for dialect in DIALECTS if document.find("rule", dialect)]


def grammar_file(domain: StrPath, folder: Path) -> Path:
    """Return the XML file for a shipped grammar's name, or for a path relative to `folder`."""
    known = shipped.grammars()
    path = known[domain] if isinstance(domain, str) and domain in known else folder / domain
    if not path.exists():
        raise HuiyinError.tr(
            '"{domain}" is neither a file nor a shipped grammar. {advice}',
            domain=domain,
            advice=suggest(str(domain), known),
        )
    return path / "grammar.xml" if path.is_dir() else path


class _Reader:
    """Reads a grammar file, with its imports and the tables of its lists."""

    def __init__(self, problems: Problems) -> None:
        self._problems = problems
        self._dialects_read: dict[Path, frozenset[Dialect]] = {}

    def grammar(self, path: Path, dialects: frozenset[Dialect], text: str | None = None) -> Node:
        self._dialects_read[path.resolve()] = (
            self._dialects_read.get(path.resolve(), frozenset()) | dialects
        )
        if text is None:
            text = read_text(path, most_megabytes=_MOST_MEGABYTES)
        element = parse_xml(text, path)
        if tag_of(element) != "grammar" or not (
            root := node_of(element, path, dialects, self._problems)
        ):
            cause = tr("a grammar starts with <grammar>, not <{tag}>.", tag=tag_of(element))
            raise HuiyinError(f"{path}:{element.sourceline}: {cause}")
        return replace(root, children=tuple(self._definitions(root)))

    def _definitions(self, root: Node) -> Iterator[Node]:
        folder = root.location.path.parent
        for node in root.children:
            source = node["src"].replace("\\", "/")
            with self._problems.at(node.location):
                if node.tag == "import":
                    yield from self._imported(grammar_file(source, folder), node.dialects)
                elif node.tag == "options" and source:
                    rows = read_items(folder / source, node, self._problems)
                    node = replace(node, children=(*rows, *node.children))
            if node.tag != "import":
                yield node

    def _imported(self, path: Path, dialects: frozenset[Dialect]) -> list[Node]:
        """Return a file's definitions, but not its rules. A repeated import adds nothing.

        That also ends any cycle of imports.
        """
        if len(self._dialects_read) > _MOST_FILES:
            raise HuiyinError.tr("a grammar can import at most {most} files.", most=_MOST_FILES)
        unread = dialects - self._dialects_read.get(path.resolve(), frozenset())
        nodes = self.grammar(path, unread).children if unread else ()
        return [node for node in nodes if node.tag != "rule"]
