"""Changes to a grammar's XML, as the studio makes them. The rest of the file is left as it is."""

import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from lxml import etree

from huiyin.authoring.outline import Outline, RuleOutline, SlotGuess, SlotType
from huiyin.authoring.sources import ReplyLine
from huiyin.authoring.templates import outline_templates
from huiyin.authoring.writing import additions, element_text, unused_name, wordings_in
from huiyin.authoring.xml_source import Written, XmlEdit, XmlSource
from huiyin.errors import HuiyinError, quoted
from huiyin.grammar.xml.document import dialects_in, survey_document
from huiyin.grammar.xml.names import name_of
from huiyin.grammar.xml.nodes import Problems
from huiyin.grammar.xml.schema import TEXTS, shapes
from huiyin.language import Dialect, dialect_named
from huiyin.messages import tr
from huiyin.values import VERBALISERS

SLOT_TAGS = (*VERBALISERS, "name", "option", "text")
"""The elements that speak a slot with a single value."""


class GrammarEditor:
    """A grammar's text. Each method that changes something returns the new text."""

    def __init__(self, text: str, path: Path, dialect: Dialect) -> None:
        """`path` is the text's file, beside which are its imports."""
        self._document = survey_document(path, Problems(), text)
        self._source, self._dialect = XmlSource(text), dialect
        self._root = self._source.root
        self._rules = {rule["name"]: rule for rule in self._own(self._root.find("rule"))}
        self._names = set(map(name_of, self._document.children))
        self._has_others = bool(set(dialects_in(self._document)) - {dialect})

    def template_of(self, rule: str) -> str | None:
        """Return a rule's template, if that is the whole of it."""
        element = self._rule(rule)
        has_parts = any(child.tag != "slots" for child in element.children)
        return None if has_parts else element[self._dialect.code]

    def slot_type(self, rule: str, slot: str) -> SlotType | None:
        """Return a slot's type, or `None` if the rule has it only through a template or an import.

        The items of a list are given if this file has them all.
        """
        if declarations := self._declarations(rule, slot):
            tag, attributes = declarations[0].tag, declarations[0].attributes
        elif self._is_in_template(rule, slot) and ("options", slot) in self._names:
            tag, attributes = "option", {}
        else:
            return None
        own_list = self._list(attributes.get("from") or slot) if tag == "option" else None
        items = ((each["value"], each[self._dialect.code]) for each in self._items(own_list))
        return SlotType(tag, tuple(attributes.items()), tuple(items))

    def is_shared(self, rule: str, slot: str) -> bool:
        """Return whether a rule has a slot from the top of the file, where other rules can too."""
        return not self._own_declarations(self._rule(rule), slot)

    def with_rules(self, outline: Outline) -> str:
        """Add an outline's rules, except those that are there already, which it then lacks."""
        code, names = self._dialect.code, {node["name"] for node in self._document.find("rule")}
        said = {each[code] for rule in self._root.find("rule") for each in rule.walk()}
        found, outline.rules = outline.rules, []
        for rule in found:
            if {wording.get(self._dialect, "") for wording in wordings_in(rule.body)} <= said | {
                ""
            }:
                outline.guesses.append(
                    tr("The grammar has {rule} already.", rule=quoted(rule.name))
                )
                continue
            numbered = (f"reply{number}" for number in range(1, len(names) + 2))
            is_numbered = re.fullmatch(r"reply\d+", rule.name)
            name = next(n for n in numbered if n not in names) if is_numbered else rule.name
            names.add(name := unused_name(name, names))
            outline.rules.append(rule._replace(name=name, slots=self._undeclared(rule.slots)))
        xml = self._xml_of(outline.rules)
        return self._source.edited([self._source.adding(self._root, f"\n{xml}")] * bool(xml))

    def without_rule(self, rule: str) -> str:
        return self._source.edited([self._source.removing(self._rule(rule))])

    def with_wording(self, rule: str, name: str, template: str | None) -> str:
        """Rename a rule, and give it another template. A new slot gets a guessed type."""
        element, source = self._rule(rule), self._source
        values: dict[str, str | None] = {"name": "_".join(name.split())}
        if template is None or template == element[self._dialect.code]:
            return source.edited(source.setting(element, values))
        outline_templates([ReplyLine(1, {self._dialect: template})], outline := Outline())
        if not outline.rules:
            raise HuiyinError(outline.left_out[0].reason)
        [(_, body, slots, _)] = outline.rules
        values[self._dialect.code] = next(wordings_in(body))[self._dialect]
        new = "\n".join(
            element_text(guess.type.tag, dict(guess.type.attributes), slot)
            for slot, guess in self._undeclared(slots).items()
            if not self._is_in_template(rule, slot) and not self._own_declarations(element, slot)
        )
        return source.edited([*source.setting(element, values), *self._declaring(element, new)])

    def with_slot_type(self, rule: str, slot: str, wanted: SlotType) -> str:
        """Change a slot's declaration, which other rules may share.

        An empty attribute is removed. One that `wanted` doesn't name stays, if the type allows it.
        """
        if wanted.tag not in SLOT_TAGS or not (old := self.slot_type(rule, slot)):
            raise HuiyinError.tr(
                "the slot {slot} can only be changed in the XML.", slot=quoted(slot)
            )
        source, edits = self._source, list[XmlEdit]()
        allowed = (*shapes()[wanted.tag].optional, "lang")
        merged = dict(old.attributes) | dict(wanted.attributes)
        values = {
            n: value if value.strip() and n in allowed else None for n, value in merged.items()
        }
        if wanted.tag == "option" and (wanted.items or old.items or old.tag != "option"):
            if not wanted.items:
                raise HuiyinError.tr("a list needs at least one item.")
            if own_list := self._list(merged.get("from") or slot) if old.items else None:
                edits += self._relisting(own_list, wanted.items)
            else:
                values["from"] = id = unused_name(slot, {name for _, name in self._names})
                items = "".join(f"\n  {self._item_text(*item)}" for item in wanted.items)
                opening = element_text("options", {"id": id}).removesuffix("/>")
                edits.append(source.adding(self._root, f"{opening}>{items}\n</options>"))
        for each in (declarations := self._declarations(rule, slot)):
            edits += [*source.renaming(each, wanted.tag), *source.setting(each, values)]
        given = {name: value for name, value in values.items() if value}
        if not declarations and (wanted.tag != "option" or given):
            edits += self._declaring(self._rule(rule), element_text(wanted.tag, given, slot))
        return source.edited(edits)

    def with_reading(self, word: str, say: str) -> str:
        """Put a word in the lexicon."""
        source, lexicons = self._source, self._own(self._root.find("lexicon"))
        for entry in self._own([entry for each in lexicons for entry in each.children]):
            if entry["text"] == word:
                return source.edited(source.setting(entry, {"say": say}))
        line = element_text("word", {"lang": self._dialect.code, "text": word, "say": say})
        if lexicons:
            return source.edited([source.adding(lexicons[0], line)])
        xml = f"<lexicon>\n  {line}\n</lexicon>\n"
        return source.edited([source.adding(self._root, xml, is_first=True)])

    def _own(self, elements: Sequence[Written]) -> list[Written]:
        """Return the elements that apply to the editor's dialect."""
        return [e for e in elements if not e["lang"] or dialect_named(e["lang"]) is self._dialect]

    def _rule(self, name: str) -> Written:
        if name not in self._rules:
            raise HuiyinError.tr("the grammar has no rule {rule}.", rule=quoted(name))
        return self._rules[name]

    def _is_in_template(self, rule: str, slot: str) -> bool:
        texts = (each[self._dialect.code] for each in self._rule(rule).walk())
        return any(re.search(rf"[{{｛]\s*{re.escape(slot)}\s*[}}｝]", text) for text in texts)

    def _own_declarations(self, parent: Written, slot: str) -> list[Written]:
        return self._own([e for e in parent.walk() if e.tag in SLOT_TAGS and e.text == slot])

    def _declarations(self, rule: str, slot: str) -> list[Written]:
        """Return the elements of this file that speak a slot in a rule."""
        own = self._own_declarations(self._rule(rule), slot)
        if own or not self._is_in_template(rule, slot):
            return own
        shared = self._own(self._root.find("slots"))
        return [each for slots in shared for each in self._own_declarations(slots, slot)]

    def _undeclared(self, slots: Mapping[str, SlotGuess]) -> dict[str, SlotGuess]:
        """Leave out each slot that the grammar defines for all rules, unless its type conflicts."""
        shared = self._document.find("slots", self._dialect)
        tags = {name: "option" for tag, name in self._names if tag == "options"}
        tags |= {node.text: node.tag for each in shared for node in each.children}
        return {
            name: guess
            for name, guess in slots.items()
            if name not in tags
            or re.fullmatch(r"value\d+", name)
            or guess.type.items
            or guess.type.tag not in (tags[name], "text")
        }

    def _declaring(self, rule: Written, xml: str) -> Iterator[XmlEdit]:
        if xml and (slots := self._own(rule.find("slots"))):
            yield self._source.adding(slots[0], xml)
        elif xml:
            lines = xml.replace("\n", "\n  ")
            yield self._source.adding(rule, f"<slots>\n  {lines}\n</slots>", is_first=True)

    def _list(self, id: str) -> Written | None:
        lists = self._own(self._root.find("options"))
        return next((each for each in lists if each["id"] == id and not each["src"]), None)

    def _items(self, own_list: Written | None) -> list[Written]:
        return self._own(own_list.children) if own_list else []

    def _item_text(self, value: str, words: str) -> str:
        lang = {"lang": self._dialect.code} if self._has_others else {}
        return element_text("item", {"value": value, self._dialect.code: words} | lang)

    def _relisting(self, own_list: Written, items: Sequence[tuple[str, str]]) -> Iterator[XmlEdit]:
        """Change, remove and add items. Another dialect's words are kept."""
        wanted, code = dict(items), self._dialect.code
        for item in self._items(own_list):
            if (words := wanted.pop(item["value"], None)) is not None:
                yield from self._source.setting(item, {code: words})
            elif other := next((c for c in TEXTS if c != code and item[c]), None):
                yield from self._source.setting(item, {code: None, "lang": other})
            else:
                yield self._source.removing(item)
        if wanted:
            lines = (self._item_text(value, words) for value, words in wanted.items())
            yield self._source.adding(own_list, "\n".join(lines))

    def _xml_of(self, rules: list[RuleOutline]) -> str:
        """Return new rules and their lists, in the dialects that the grammar has."""
        root = additions(rules, {name for _, name in self._names})
        codes = {each.code for each in (*dialects_in(self._document), self._dialect)}
        for element in root.iterchildren(etree.Element):
            etree.strip_attributes(element, *(code for code in TEXTS if code not in codes))
            written = {name for each in element.iter(etree.Element) for name in each.attrib}
            if not codes <= written:
                element.set("lang", self._dialect.code)
            etree.indent(element)
        return "\n".join(etree.tostring(each, encoding=str, with_tail=False) for each in root)
