"""The public `Grammar` class. The XML reader and the compiler are imported on first use."""

from typing import TYPE_CHECKING

from huiyin.files import StrPath
from huiyin.grammar.frames.slots import Slots
from huiyin.grammar.rules import CompiledGrammar
from huiyin.language import Dialect, dialect_named
from huiyin.language.utterance import Utterance

if TYPE_CHECKING:
    from huiyin.grammar.xml.nodes import Node


class Grammar:
    """A domain's replies. Get one from `load_grammar`."""

    def __init__(self, document: "Node") -> None:
        self._document = document
        self._compiled: dict[Dialect, CompiledGrammar] = {}

    @property
    def name(self) -> str:
        return self._document["name"]

    def realise(self, rule: str, slots: Slots, *, lang: str) -> Utterance:
        """Return the words and pronunciation of a reply. A dialect's first use compiles it."""
        dialect = dialect_named(lang)
        if dialect not in self._compiled:
            from huiyin.grammar.xml.compiler import compile_grammar

            self._compiled[dialect] = compile_grammar(self._document, dialect)
        return self._compiled[dialect].realise(rule, slots)


def load_grammar(domain: StrPath) -> Grammar:
    """Read a shipped grammar by its name, or else a grammar's XML file or its folder."""
    from huiyin.grammar.xml.document import read_document

    return Grammar(read_document(domain))
