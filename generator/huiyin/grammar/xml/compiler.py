"""Compiling a grammar's XML to rules in one dialect. This is the step that loads dictionaries."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

from huiyin.errors import HuiyinError, either, listed
from huiyin.grammar.frames.relations import check_hints, flattened, relations_in
from huiyin.grammar.parts import (
    Fix,
    FreeText,
    Hints,
    If,
    Nested,
    Option,
    Parts,
    Pieces,
    Repeat,
    Value,
    Variants,
    walk,
)
from huiyin.grammar.rules import CompiledGrammar
from huiyin.grammar.xml.names import NOUNS, Name, name_of, reference_in
from huiyin.grammar.xml.nodes import Node, Problems
from huiyin.grammar.xml.schema import (
    PARTS,
    SLOTS,
    bounds_of,
    language_of,
    pause_of,
    repeat_counts,
    settings_of,
)
from huiyin.language import DIALECTS, Dialect
from huiyin.language.words import (
    SHORT_PAUSE,
    ForeignPhrase,
    Grain,
    Pause,
    Phrase,
    Piece,
    foreign_in,
    in_grain,
    is_silent,
)
from huiyin.messages import tr
from huiyin.text.break_model import BreakModel
from huiyin.text.fixed_text import read, read_with_values
from huiyin.text.foreign import in_dialect, in_english, with_english_words
from huiyin.text.lexicon import Lexicon
from huiyin.values import VERBALISERS, Verbaliser

MOST_PARTS = 10_000
"""The most parts in a rule, with its templates expanded. A few templates could make billions."""
DEEPEST = 40
"""The deepest nesting in a rule, with its templates expanded."""


Amend = Callable[[Phrase, Lexicon], Phrase]
"""A function that may change the reading of a phrase of fixed text, given the grammar's lexicon."""
Spelling = Callable[[ForeignPhrase, bool], bool]
"""A function that says whether to spell an English phrase, given whether `speak` names it."""


def _never(*_: object) -> bool:
    return False


def compile_grammar(
    document: Node,
    dialect: Dialect,
    breaks: BreakModel | None = None,
    amend: Amend | None = None,
    spells: Spelling = _never,
) -> CompiledGrammar:
    """Compile a grammar in one dialect, or raise an error for its first mistake."""
    problems = Problems()
    grammar = Compiler(document, dialect, problems, breaks, amend, spells).grammar()
    problems.raise_first()
    return grammar


class _TooLargeError(Exception):
    """A rule is over a size limit. This abandons the rule, while a `HuiyinError` skips one part."""


class Compiler:
    """Compiles a grammar in one dialect. It adds each mistake to `problems` and skips that part."""

    def __init__(
        self,
        document: Node,
        dialect: Dialect,
        problems: Problems,
        breaks: BreakModel | None = None,
        amend: Amend | None = None,
        spells: Spelling = _never,
    ) -> None:
        self._breaks, self._amend, self._spells = breaks, amend, spells
        self._document = document
        self._dialect = dialect
        self.problems = problems
        self._names = {name_of(node) for node in document.children}
        self._definitions = self._each_once(
            (name_of(node), node) for tag in NOUNS for node in document.find(tag, dialect)
        )
        self._lists: dict[Node, dict[str, Pieces]] = {}
        self._verbalisers: dict[Hashable, Verbaliser[Any]] = {}
        self._ancestors: list[Node] = []
        """The elements that are being compiled, outermost first."""
        self._parts_left = MOST_PARTS
        self._unnamed_variants = 0
        self.texts: dict[Node, Pieces] = {}
        """The reading of each fixed text that has been compiled so far."""
        self._lexicons: dict[Dialect, Lexicon] = {}
        self.lexicon = self.lexicon_in(dialect)
        self._words = self.lexicon.entries()

    def lexicon_in(self, dialect: Dialect) -> Lexicon:
        if dialect not in self._lexicons:
            self._lexicons[dialect] = Lexicon(dialect)
            for lexicon in self._document.find("lexicon"):
                for word in lexicon.find("word", dialect):
                    with self.problems.at(word.location):
                        if len(word.dialects) > 1:
                            codes = either(f'lang="{each.code}"' for each in DIALECTS)
                            raise HuiyinError.tr("<word> needs {codes}.", codes=codes)
                        self._lexicons[dialect].add(word["text"], word["say"])
        return self._lexicons[dialect]

    def grammar(self) -> CompiledGrammar:
        document, dialect = self._document, self._dialect
        rules = {node["name"]: self._rule(node) for node in document.find("rule", dialect)}
        if document.find("rule") and not rules:
            self.problems.add(
                document.location,
                tr("the grammar has no rule in {dialect}.", dialect=dialect.title),
            )
        return CompiledGrammar(document["name"], dialect, rules, self._breaks)

    def _rule(self, rule: Node) -> Parts:
        self._ancestors, self._parts_left, self._unnamed_variants = [], MOST_PARTS, 0
        subject = tr('rule "{rule}"', rule=rule["name"])
        try:
            parts = self._parts(rule)
        except _TooLargeError as error:
            self.problems.add(
                rule.location,
                tr("with its templates expanded, {subject} {error}.", subject=subject, error=error),
            )
            return ()
        if all(map(_says_nothing, walk(parts))) and not self.problems:
            self.problems.add(
                rule.location,
                tr(
                    "{subject} says nothing in {dialect}.",
                    subject=subject,
                    dialect=self._dialect.title,
                ),
            )
        with self.problems.at(rule.location):
            relations_in(flattened(parts), implied=False)
        return parts

    def _items(self, options: Node) -> dict[str, Pieces]:
        if options not in self._lists:
            nodes = options.find("item", self._dialect)
            if not nodes and not (options["src"] and self.problems):
                cause = tr(
                    'the list "{list}" has no item in {dialect}.',
                    list=options["id"],
                    dialect=self._dialect.title,
                )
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
            with self.problems.at(node.location):
                self.texts[node] = tuple(
                    self._amend(each, self.lexicon)
                    if self._amend and isinstance(each, Phrase)
                    else each
                    for each in self._read(node)
                )
        return self.texts[node]

    def _read(self, node: Node) -> list[Piece]:
        text, dialect, lexicon = self._written(node), self._dialect, self.lexicon
        with_values = partial(
            read_with_values, dialect=dialect, lexicon=lexicon, breaker=self._breaks
        )
        if (language := language_of(node, dialect)) is None:
            pieces = in_english(text)
            is_spelled = any(self._spells(each, True) for each in foreign_in(pieces))
            return with_values(text) if is_spelled else pieces
        if language is not dialect:
            return in_dialect(text, language, self.lexicon_in(language))
        if node.tag in ("words", "item"):
            return with_english_words(
                text, with_values, lexicon, lambda phrase: not self._spells(phrase, False)
            )
        return read(text, dialect, lexicon, self._breaks)

    def _written(self, node: Node) -> str:
        if (dialect := self._dialect).code not in node.attributes:
            parent = self._ancestors[-1] if self._ancestors else node
            tag = parent.tag if parent.location == node.location and node.tag == "say" else node.tag
            raise HuiyinError.tr(
                "<{tag}> has no {dialect} text. "
                'Add {code}="…", or use lang to limit it to the other dialect.',
                tag=tag,
                dialect=dialect.title,
                code=dialect.code,
            )
        return node[dialect.code]

    def _parts(self, *parents: Node) -> Parts:
        if len(self._ancestors) >= DEEPEST:
            raise _TooLargeError(tr("is nested more than {most} deep", most=DEEPEST))
        parts: Parts = ()
        for parent in parents:
            self._ancestors.append(parent)
            for node in parent.children:
                if node.tag in (*PARTS, "words") and self._dialect in node.dialects:
                    self._parts_left -= 1
                    if self._parts_left < 0:
                        raise _TooLargeError(tr("has more than {most:,} parts", most=MOST_PARTS))
                    with self.problems.at(node.location):
                        parts += self._with_hints(self._part(node), node)
            self._ancestors.pop()
        return parts

    def _with_hints(self, parts: Parts, node: Node) -> Parts:
        """Check an element's hints, and give them to the part that it was compiled to."""
        if not any(hints := Hints.among(node.attributes)):
            return parts
        match parts:
            case [Option() | Value() | FreeText() | Nested() as part] if node.text:
                check_hints(hinted := replace(part, hints=hints), self._slot_names)
                return (hinted,)
        if not node.text:
            raise HuiyinError.tr(
                "<{tag}> needs a slot, for its {names}.",
                tag=node.tag,
                names=listed([*hints.attributes]),
            )
        return parts

    @cached_property
    def _slot_names(self) -> set[str]:
        return {node.text for node in self._document.walk() if node.tag in SLOTS} - {""}

    def _part(self, node: Node) -> Parts:
        if name := reference_in(node):
            return self._resolve(name, node.text)
        dialect, slot = self._dialect, node.text
        match node.tag:
            case "pause":
                return (Fix((pause_of(node),)),)
            case "sound":
                return (Fix((_sound(node),)),)
            case "fix":
                return (Fix(self.text(node)),)
            case "words":
                said = "".join(piece.text for piece in self.text(node))
                return (Fix(self.text(node), node["written"] if node["written"] != said else ""),)
            case "say":
                self._written(node)
                return self._parts(node)
            case "text" | "name" as kind:
                words, lexicon = self._words, self.lexicon
                return (FreeText(slot, words, dialect, self._breaks, kind, shared=lexicon),)
            case "if":
                return (self._condition(node),)
            case "variants":
                return self._variants(node)
            case "repeat":
                between = self._separator(node.find("between", dialect), (SHORT_PAUSE,))
                last = self._separator(node.find("before-last", dialect), between)
                return (Repeat(slot, *repeat_counts(node), self._parts(node), between, last),)
            case kind:
                return (Value(slot, kind, settings_of(node), dialect, shared=self._verbalisers),)

    def _condition(self, node: Node) -> If:
        values = tuple(filter(None, map(str.strip, node["is"].split("|"))))
        branches, bounds = (self._parts(node), self._parts(*node.find("else"))), bounds_of(node)
        measure = self._measure(node.text) if bounds != (None, None) else None
        return If(node.text, values, *branches, *bounds, measure)

    def _measure(self, slot: str) -> Value | None:
        """Return the nearest part that speaks a slot as a value, or else the slot's declaration."""
        path = self._ancestors[-1].location.path
        declared = sorted(self._document.find("slots"), key=lambda each: each.location.path != path)
        for scope in (*reversed(self._ancestors), *declared):
            for node in scope.walk():
                if node.text == slot and node.tag in VERBALISERS and self._dialect in node.dialects:
                    return Value(slot, node.tag, settings_of(node), self._dialect)
        return None

    def _variants(self, node: Node) -> Parts:
        """Compile `variants`. With no slot named, a rule's have the slots variant, variant2…"""
        if not (slot := node.text):
            self._unnamed_variants = number = self._unnamed_variants + 1
            slot = f"variant{number if number > 1 else ''}"
        wordings = tuple(
            self._part(each) if each.tag == "say" else self._parts(each)
            for each in node.children
            if self._dialect in each.dialects
        )
        return (Variants(slot, wordings),) if wordings else ()

    def _resolve(self, name: Name, slot: str) -> Parts:
        """Return the parts that a reference to a phrase, list or template stands for.

        An undefined or circular reference gives no parts, and `check_names` reports it.
        """
        definition = self._definitions.get(name)
        if definition is None and name in self._names:
            raise HuiyinError.tr(
                '"{name}" is not defined in {dialect}.', name=name[1], dialect=self._dialect.title
            )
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
                where = (
                    tr("on line {line}", line=line)
                    if path == node.location.path
                    else tr("at {location}", location=first.location)
                )
                noun = NOUNS.get(node.tag, node.tag)
                self.problems.add(
                    node.location,
                    tr(
                        'the {noun} "{name}" is already defined {where}.',
                        noun=noun,
                        name=name[1],
                        where=where,
                    ),
                )
        return found


def _sound(node: Node) -> Pause:
    """Return the pause that plays a `sound` element's file. It ends a sentence, and so a prompt."""
    from huiyin.audio.sound_effects import read_effect

    sound, seconds = read_effect(node.location.path.parent / node["src"].replace("\\", "/"))
    return Pause("", is_long=True, seconds=seconds, sound=sound)


def _says_nothing(part: object) -> bool:
    """Return whether a part says nothing itself, apart from any parts inside it."""
    if isinstance(part, Fix):
        return is_silent(part.pieces)
    return isinstance(part, If | Variants | Nested | Repeat)
