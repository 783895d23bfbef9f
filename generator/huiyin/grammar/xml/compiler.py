"""Compiling a grammar's XML to rules in one dialect. This is the step that loads dictionaries."""

from collections.abc import Iterable

from huiyin.errors import HuiyinError
from huiyin.grammar.parts import (
    Fix,
    FreeText,
    If,
    Nested,
    Option,
    Parts,
    Pieces,
    Repeat,
    Value,
    walk,
)
from huiyin.grammar.rules import CompiledGrammar
from huiyin.grammar.xml.names import NOUNS, Name, name_of, reference_in
from huiyin.grammar.xml.nodes import Node, Problems
from huiyin.grammar.xml.schema import PARTS, repeat_counts
from huiyin.language import DIALECTS, Dialect
from huiyin.language.words import LONG_PAUSE, SHORT_PAUSE, Grain, Pause, in_grain
from huiyin.text.break_model import BreakModel
from huiyin.text.fixed_text import read
from huiyin.text.lexicon import Lexicon

MOST_PARTS = 10_000
"""The most parts in a rule, with its templates expanded. A few templates could make billions."""
DEEPEST = 40
"""The deepest nesting in a rule, with its templates expanded."""


def compile_grammar(
    document: Node, dialect: Dialect, breaks: BreakModel | None = None
) -> CompiledGrammar:
    """Compile a grammar in one dialect, or raise an error for its first mistake."""
    problems = Problems()
    grammar = Compiler(document, dialect, problems, breaks).grammar()
    problems.raise_first()
    return grammar


class _TooLargeError(Exception):
    """A rule is over a size limit. This abandons the rule, while a `HuiyinError` skips one part."""


class Compiler:
    """Compiles a grammar in one dialect. It adds each mistake to `problems` and skips that part."""

    def __init__(
        self, document: Node, dialect: Dialect, problems: Problems, breaks: BreakModel | None = None
    ) -> None:
        self._breaks = breaks
        self._document = document
        self._dialect = dialect
        self.problems = problems
        self._names = {name_of(node) for node in document.children}
        self._definitions = self._each_once(
            (name_of(node), node) for tag in NOUNS for node in document.find(tag, dialect)
        )
        self._lists: dict[Node, dict[str, Pieces]] = {}
        self._ancestors: list[Node] = []
        """The elements that are being compiled, outermost first."""
        self._parts_left = MOST_PARTS
        self.texts: dict[Node, Pieces] = {}
        """The reading of each fixed text that has been compiled so far."""
        self.lexicon = Lexicon(dialect)
        for lexicon in document.find("lexicon"):
            for word in lexicon.find("word", dialect):
                with problems.at(word.location):
                    if len(word.dialects) > 1:
                        codes = " or ".join(f'lang="{each.code}"' for each in DIALECTS)
                        raise HuiyinError(f"<word> needs {codes}.")
                    self.lexicon.add(word["text"], word["say"])

    def grammar(self) -> CompiledGrammar:
        document, dialect = self._document, self._dialect
        rules = {node["name"]: self._rule(node) for node in document.find("rule", dialect)}
        if document.find("rule") and not rules:
            self.problems.add(document.location, f"the grammar has no rule in {dialect.name}.")
        return CompiledGrammar(document["name"], dialect, rules, self._breaks)

    def _rule(self, rule: Node) -> Parts:
        self._ancestors, self._parts_left = [], MOST_PARTS
        subject = f'rule "{rule["name"]}"'
        try:
            parts = self._parts(rule)
        except _TooLargeError as error:
            self.problems.add(rule.location, f"with its templates expanded, {subject} {error}.")
            return ()
        if all(map(_is_silent, walk(parts))) and not self.problems:
            self.problems.add(rule.location, f"{subject} says nothing in {self._dialect.name}.")
        return parts

    def _items(self, options: Node) -> dict[str, Pieces]:
        if options not in self._lists:
            nodes = options.find("item", self._dialect)
            if not nodes and not (options["src"] and self.problems):
                cause = f'the list "{options["id"]}" has no item in {self._dialect.name}.'
                self.problems.add(options.location, cause)
            grain = Grain.SYLLABLES if options["cover"] == "syllables" else Grain.WHOLE
            items = self._each_once((("item", item["value"]), item) for item in nodes)
            self._lists[options] = {
                value: in_grain(self.text(item), grain) for (_, value), item in items.items()
            }
        return self._lists[options]

    def text(self, node: Node) -> Pieces:
        """Return the reading of an element's fixed text, which is empty if that has a mistake."""
        if node not in self.texts:
            self.texts[node] = ()
            dialect = self._dialect
            with self.problems.at(node.location):
                if dialect.code not in node.attributes:
                    raise HuiyinError(
                        f"<{node.tag}> has no {dialect.name} text. "
                        f'Add {dialect.code}="…", or use lang to limit it to the other dialect.'
                    )
                self.texts[node] = tuple(
                    read(node[dialect.code], dialect, self.lexicon, self._breaks)
                )
        return self.texts[node]

    def _parts(self, *parents: Node) -> Parts:
        if len(self._ancestors) >= DEEPEST:
            raise _TooLargeError(f"is nested more than {DEEPEST} deep")
        parts: Parts = ()
        for parent in parents:
            self._ancestors.append(parent)
            for node in parent.children:
                if node.tag in PARTS and self._dialect in node.dialects:
                    self._parts_left -= 1
                    if self._parts_left < 0:
                        raise _TooLargeError(f"has more than {MOST_PARTS:,} parts")
                    with self.problems.at(node.location):
                        parts += self._part(node)
            self._ancestors.pop()
        return parts

    def _part(self, node: Node) -> Parts:
        if name := reference_in(node):
            return self._resolve(name, node.text)
        dialect, slot = self._dialect, node.text
        match node.tag:
            case "pause":
                return (Fix((LONG_PAUSE if node["length"] == "long" else SHORT_PAUSE,)),)
            case "fix":
                return (Fix(self.text(node)),)
            case "text":
                return (FreeText(slot, self.lexicon.entries(), dialect, self._breaks),)
            case "if":
                values = tuple(filter(None, map(str.strip, node["is"].split("|"))))
                return (If(slot, values, self._parts(node), self._parts(*node.find("else"))),)
            case "repeat":
                between = self._separator(node.find("between", dialect), (SHORT_PAUSE,))
                last = self._separator(node.find("before-last", dialect), between)
                return (Repeat(slot, *repeat_counts(node), self._parts(node), between, last),)
            case kind:
                return (Value(slot, kind, node.attributes, dialect),)

    def _resolve(self, name: Name, slot: str) -> Parts:
        """Return the parts that a reference to a phrase, list or template stands for.

        An undefined or circular reference gives no parts, and `check_names` reports it.
        """
        definition = self._definitions.get(name)
        if definition is None and name in self._names:
            raise HuiyinError(f'"{name[1]}" is not defined in {self._dialect.name}.')
        if definition is None or definition in self._ancestors:
            return ()
        match definition.tag:
            case "phrase":
                return (Fix(self.text(definition)),)
            case "options":
                return (Option(slot, name[1], self._items(definition)),)
            case _:
                parts = self._parts(definition)
                return (Nested(slot, name[1], parts),) if slot else parts

    def _separator(self, nodes: list[Node], default: Pieces) -> Pieces:
        """Return what `between` or `before-last` elements say, or `default` if there are none."""
        fixes = (part for part in self._parts(*nodes) if isinstance(part, Fix))
        return tuple(piece for fix in fixes for piece in fix.pieces) if nodes else default

    def _each_once(self, named: Iterable[tuple[Name, Node]]) -> dict[Name, Node]:
        """Return the first definition of each name, and report any later ones."""
        found: dict[Name, Node] = {}
        for name, node in named:
            if (first := found.setdefault(name, node)) is not node:
                path, line = first.location
                where = f"on line {line}" if path == node.location.path else f"at {first.location}"
                noun = NOUNS.get(node.tag, node.tag)
                self.problems.add(
                    node.location, f'the {noun} "{name[1]}" is already defined {where}.'
                )
        return found


def _is_silent(part: object) -> bool:
    """Return whether a part says nothing itself, apart from any parts inside it."""
    if isinstance(part, Fix):
        return all(isinstance(piece, Pause) for piece in part.pieces)
    return isinstance(part, If | Nested | Repeat)
