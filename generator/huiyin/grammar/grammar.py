"""The public `Grammar` class. The XML reader and the compiler are imported on first use."""

from typing import TYPE_CHECKING

from huiyin.files.access import StrPath
from huiyin.grammar.frames.slots import Slots
from huiyin.grammar.rules import CompiledGrammar
from huiyin.language import Dialect, dialect_named
from huiyin.language.utterance import Utterance, warned

if TYPE_CHECKING:
    from huiyin.grammar.matching.frames import RuleMatch
    from huiyin.grammar.matching.reader import TextReader
    from huiyin.grammar.xml.nodes import Node


class Grammar:
    """A domain's replies. Get one from `load_grammar`.

    >>> grammar = load_grammar("forex")
    >>> slots = {"currency": "USD", "base": "HKD", "bid": "7.8", "ask": "7.9"}
    >>> grammar.realise("quote", slots, lang="yue").text
    '美元匯價對港元，買入七點八，賣出七點九。'
    """

    def __init__(self, document: "Node") -> None:
        self._document = document
        self._compiled: dict[Dialect, CompiledGrammar] = {}
        self._readers: dict[Dialect, TextReader] = {}

    @property
    def name(self) -> str:
        return self._document["name"]

    def realise(self, rule: str, slots: Slots, *, lang: str) -> Utterance:
        """Return the words and pronunciation of a reply. A dialect's first use compiles it."""
        return warned(self._in(dialect_named(lang)).realise(rule, slots))

    def match(self, text: str, *, lang: str) -> "RuleMatch | None":
        """Return the rule and slots that say the whole of `text`, or `None` if no rule does.

        Punctuation, the script and the notation of each value may differ from the rule's.
        """
        from huiyin.grammar.matching.reader import TextReader

        if (dialect := dialect_named(lang)) not in self._readers:
            self._readers[dialect] = TextReader(self._in(dialect))
        return self._readers[dialect].match(text)

    def _in(self, dialect: Dialect) -> CompiledGrammar:
        if dialect not in self._compiled:
            from huiyin.grammar.xml.compiler import compile_grammar

            self._compiled[dialect] = compile_grammar(self._document, dialect)
        return self._compiled[dialect]


def load_grammar(domain: StrPath) -> Grammar:
    """Read a shipped grammar by its name, or else a grammar's XML file or its folder.

    >>> load_grammar("forex").name
    'forex'
    """
    from huiyin.grammar.xml.document import read_document

    return Grammar(read_document(domain))
