"""From a grammar's XML to its rules in one dialect. This is the step that loads dictionaries."""

from collections.abc import Iterable

from huiyin.errors import HuiyinError
from huiyin.grammar.document import (
    Document,
    attribute,
    in_dialect,
    list_name,
    verbaliser_attributes,
)
from huiyin.grammar.markup import Element, tag_of, text_of
from huiyin.grammar.rules import CompiledGrammar, Fix, Option, Part, Pieces, Value
from huiyin.language import DIALECTS, Dialect
from huiyin.language.lexicon import Lexicon
from huiyin.language.reading import read
from huiyin.language.words import LONG_PAUSE, SHORT_PAUSE, Pause


def compile_grammar(document: Document, dialect: Dialect) -> CompiledGrammar:
    return _Compiler(document, dialect).grammar()


class _Compiler:
    def __init__(self, document: Document, dialect: Dialect) -> None:
        self._document = document
        self._dialect = dialect
        self._phrases = self._by_name(document.root, "phrase", "id")
        self._lists = self._by_name(document.root, "options", "id")
        self._items: dict[str, dict[str, Pieces]] = {}
        self._lexicon = Lexicon(dialect)
        for word in in_dialect(document.root, "lexicon/word", dialect):
            with document.at(word):
                if not any(each.get("lang") for each in (word, *word.iterancestors())):
                    codes = " or ".join(f'lang="{each.code}"' for each in DIALECTS)
                    raise HuiyinError(f"<word> needs {codes}.")
                self._lexicon.add(attribute(word, "text"), attribute(word, "say"))

    def grammar(self) -> CompiledGrammar:
        root = self._document.root
        rules = {
            name: self._rule(rule) for name, rule in self._by_name(root, "rule", "name").items()
        }
        if not rules:
            raise self._document.error(root, f"the grammar has no rule in {self._dialect.name}.")
        return CompiledGrammar(self._document.name, self._dialect, rules)

    def _rule(self, rule: Element) -> tuple[Part, ...]:
        parts = tuple(map(self._part, in_dialect(rule, "*", self._dialect)))
        if all(isinstance(part, Fix) and _is_silent(part.pieces) for part in parts):
            name = attribute(rule, "name")
            raise self._document.error(rule, f'rule "{name}" says nothing in {self._dialect.name}.')
        return parts

    def _part(self, element: Element) -> Part:
        match tag_of(element), text_of(element):
            case "pause", _:
                return Fix((LONG_PAUSE if element.get("length") == "long" else SHORT_PAUSE,))
            case "fix", "":
                return Fix(self._text(element))
            case "fix", name:
                return Fix(self._text(self._definition(element, name, self._phrases)))
            case "option", slot:
                return Option(slot, list_name(element), self._list(element))
            case kind, slot:
                return Value(slot, kind, verbaliser_attributes(element), self._dialect)

    def _list(self, option: Element) -> dict[str, Pieces]:
        name = list_name(option)
        if name not in self._items:
            options = self._definition(option, name, self._lists)
            items = self._by_name(options, "item", "value")
            if not items:
                raise self._document.error(
                    options, f'the list "{name}" has no item in {self._dialect.name}.'
                )
            self._items[name] = {value: self._text(item) for value, item in items.items()}
        return self._items[name]

    def _text(self, element: Element) -> Pieces:
        code = self._dialect.code
        with self._document.at(element):
            text = element.get(code)
            if text is None:
                raise HuiyinError(
                    f"<{tag_of(element)}> has no {self._dialect.name} text. "
                    f'Add {code}="…", or keep it to the other dialect with lang.'
                )
            return tuple(read(text, self._dialect, self._lexicon))

    def _definition(self, use: Element, name: str, definitions: dict[str, Element]) -> Element:
        if name not in definitions:
            raise self._document.error(use, f'"{name}" is not defined in {self._dialect.name}.')
        return definitions[name]

    def _by_name(self, parent: Element, tag: str, key: str) -> dict[str, Element]:
        found: dict[str, Element] = {}
        for element in in_dialect(parent, tag, self._dialect):
            name = attribute(element, key)
            if (first := found.setdefault(name, element)) is not element:
                cause = f'<{tag} {key}="{name}"> is already defined on line {first.sourceline}.'
                raise self._document.error(element, cause)
        return found


def _is_silent(pieces: Iterable[object]) -> bool:
    return all(isinstance(piece, Pause) for piece in pieces)
