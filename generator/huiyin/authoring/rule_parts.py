"""A rule's parts as a tree that a form can change, and the edits that save those changes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from textwrap import indent

from huiyin.authoring.writing import element_text
from huiyin.authoring.xml_source import Written, XmlEdit, XmlSource
from huiyin.errors import HuiyinError
from huiyin.grammar.xml.schema import TEXTS
from huiyin.language import Dialect, dialect_named

_HOLDERS = ("if", "else", "variants", "variant", "repeat")
_SETTINGS = {"say": ("speak",), "fix": ("speak",), "if": ("slot", "is", "above", "below")}
"""The attributes that the form has for each element, besides its text."""
OWN_TEXT = 0
"""The index that stands for a rule's own template, when that becomes one of several wordings."""


@dataclass
class RulePart:
    """An element inside a rule, or a new one."""

    tag: str
    """`say`, `fix`, one of those that hold parts, or "" for one that the form only shows."""
    at: int | None = None
    """Its index in the rule's `walk`, or `None` if it is new."""
    text: str = ""
    settings: dict[str, str] = field(default_factory=dict)
    parts: list["RulePart"] = field(default_factory=list)
    is_removed: bool = False

    def walk(self) -> Iterator["RulePart"]:
        if not self.is_removed:
            yield self
            for part in self.parts:
                yield from part.walk()


class RuleParts:
    """The parts of one rule in one dialect. Comments and the other dialect's words are kept."""

    def __init__(self, source: XmlSource, rule: Written, dialect: Dialect, is_alone: bool) -> None:
        """`is_alone` tells whether the rule is in no other dialect."""
        self._source, self._rule, self._dialect = source, rule, dialect
        self._elements = list(rule.walk())
        self._lang = {} if is_alone else {"lang": dialect.code}

    def read(self, parent: Written | None = None) -> list[RulePart]:
        parts = []
        for element in (parent or self._rule).children:
            is_others = element["lang"] and dialect_named(element["lang"]) is not self._dialect
            if element.tag == "slots" or is_others:
                continue
            at, tag = self._elements.index(element), element.tag
            settings = {name: element[name] for name in _SETTINGS.get(tag, ())}
            if element.text or tag not in (*_HOLDERS, *_SETTINGS):
                parts.append(RulePart("", at, self._source.excerpt(element)))
            else:
                text = element[self._dialect.code]
                parts.append(RulePart(tag, at, text, settings, self.read(element)))
        return parts

    def edits(self, parts: Sequence[RulePart], parent: Written | None = None) -> Iterator[XmlEdit]:
        """Yield the edits that give an element these parts. A new part may wrap an old `say`."""
        parent, first_ones = parent or self._rule, []
        before = next(iter(parent.find("slots")), None)
        for part in parts:
            if part.at is not None:
                yield from self._changing(before := self._element(part.at), part)
            elif wrapped := next((each.at for each in part.parts if each.at), None):
                before = self._element(wrapped)
                yield self._source.replacing(before, self._xml(part))
            elif xml := self._xml(part):
                if before:
                    yield self._source.following(before, xml)
                else:
                    first_ones.append(xml)
        if first_ones:
            yield self._source.adding(parent, "\n".join(first_ones), is_first=True)

    def _changing(self, element: Written, part: RulePart) -> Iterator[XmlEdit]:
        others = [code for code in TEXTS if code != self._dialect.code]
        kept = next((code for code in others if any(each[code] for each in element.walk())), None)
        if part.is_removed and kept:
            yield from self._source.setting(element, {self._dialect.code: None, "lang": kept})
        elif part.is_removed:
            yield self._source.removing(element)
        elif part.tag:
            yield from self._source.setting(element, self._attributes(part))
            yield from self.edits(part.parts, element)

    def _xml(self, part: RulePart) -> str:
        """Return a new part, or an old `say` that moves into a new one."""
        if part.tag not in (*_HOLDERS, "say"):
            raise HuiyinError.tr("this part can only be changed in the XML.")
        given: dict[str, str | None] = dict(self._lang) if part.tag == "say" else {}
        if part.at is not None:
            old = self._element(part.at).attributes
            given = {n: old[n] for n in old if part.at != OWN_TEXT or n in (*TEXTS, "speak")}
        if part.is_removed:
            kept = next((c for c in TEXTS if c != self._dialect.code and given.get(c)), None)
            return element_text("say", {kept: given[kept] or "", "lang": kept}) if kept else ""
        attributes = {n: text for n, text in (given | self._attributes(part)).items() if text}
        inner = "\n".join(filter(None, map(self._xml, part.parts)))
        xml = element_text(part.tag, attributes)
        return f"{xml[:-2]}>\n{indent(inner, '  ')}\n</{part.tag}>" if inner else xml

    def _attributes(self, part: RulePart) -> dict[str, str | None]:
        names = _SETTINGS.get(part.tag, ())
        settings = {n: part.settings[n].strip() or None for n in names if n in part.settings}
        return ({self._dialect.code: part.text} if part.tag in ("say", "fix") else {}) | settings

    def _element(self, at: int) -> Written:
        if not 0 <= at < len(self._elements):
            raise HuiyinError.tr("this part can only be changed in the XML.")
        return self._elements[at]
