"""Changes to a grammar's XML, as the studio makes them. The rest of the file is left as it is."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path

from lxml import etree

from huiyin.authoring.outline import Outline, RuleOutline, SlotGuess, SlotType
from huiyin.authoring.renaming import mentions, renamed_in, renaming
from huiyin.authoring.rule_parts import OWN_TEXT, RulePart, RuleParts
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
        self._source, self._path, self._dialect = XmlSource(text), path, dialect
        self._root = self._source.root
        self._rules = {rule["name"]: rule for rule in self._own(self._root.find("rule"))}
        self._names = set(map(name_of, self._document.children))
        self._has_others = bool(set(dialects_in(self._document)) - {dialect})

    def wording_of(self, rule: str) -> tuple[str | None, list[RulePart]]:
        """Return a rule's own template, if it has one, and then its other parts."""
        element = self._rule(rule)
        return element.attributes.get(self._dialect.code), self._parts_of(element).read()

    def xml_of(self, rule: str) -> str:
        return self._source.excerpt(self._rule(rule))

    def readings(self) -> dict[str, str]:
        """Return the words of this file's lexicon, each with its syllables."""
        return {entry["text"]: entry["say"] for entry in self._entries()}

    def slot_type(self, rule: str, slot: str) -> SlotType | None:
        """Return a slot's type, or `None` if the rule has it only through a template or an import.

        The items of a list are given if this file has them all.
        """
        if declarations := self._declarations(rule, slot):
            tag, attributes = declarations[0].tag, declarations[0].attributes
        elif mentions(self._rule(rule), slot) and ("options", slot) in self._names:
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

    def with_wording(
        self, rule: str, name: str, template: str | None, parts: Sequence[RulePart] = ()
    ) -> str:
        """Rename a rule, and change its template and its parts.

        A slot that only has a new name in its braces keeps its settings. A new slot gets a guessed
        type.
        """
        element, code = self._rule(rule), self._dialect.code
        own = RulePart("say", OWN_TEXT, template or "", {"speak": element["speak"]})
        everything = [each for top in (own, *parts) for each in top.walk()]
        says = [each for each in everything[template is None :] if each.tag == "say"]
        renamed, guesses = self._read_changes(element, says)
        values: dict[str, str | None] = {"name": (name := "_".join(name.split()))}
        if any(each.at == OWN_TEXT for each in everything[1:]):
            values |= dict.fromkeys((*TEXTS, "speak"))
        elif template is not None:
            values[code] = own.text
        if name != rule and name in self._rules:
            raise HuiyinError.tr("the grammar has {rule} already.", rule=quoted(name))
        edits = [*self._source.setting(element, values), *self._parts_of(element).edits(parts)]
        editor = self._after(edits)
        for old, new in renamed.items():
            editor = editor._after(editor._renaming([editor._rule(name)], old, new))
        xml = "\n".join(
            element_text(guess.type.tag, dict(guess.type.attributes), slot)
            for slot, guess in self._undeclared(guesses).items()
            if slot not in renamed.values() and not self._has_slot(element, slot)
        )
        return editor._source.edited(editor._declaring(editor._rule(name), xml))

    def with_slot_name(self, rule: str, old: str, new: str) -> str:
        """Rename a slot in a rule, and in the others that share its declaration."""
        users = self._users_of(old) if self.is_shared(rule, old) else [self._rule(rule)]
        if not re.fullmatch(r"[^\W\d]\w*", new):
            raise HuiyinError.tr("a slot's name can have only letters, digits and _.")
        is_taken = self.is_shared(rule, old) and new in self._known_names()
        if is_taken or any(self._has_slot(each, new) for each in users):
            raise HuiyinError.tr("the name {name} is taken.", name=quoted(new))
        return self._source.edited(self._renaming(users, old, new))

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

    def with_reading(self, word: str, say: str | None) -> str:
        """Put a word in the lexicon or, with no syllables, take it out."""
        source, lexicons = self._source, self._own(self._root.find("lexicon"))
        entries = [entry for entry in self._entries() if entry["text"] == word]
        if say is None:
            return source.edited(map(source.removing, entries))
        if entries:
            return source.edited(source.setting(entries[0], {"say": say}))
        line = element_text("word", {"lang": self._dialect.code, "text": word, "say": say})
        if lexicons:
            return source.edited([source.adding(lexicons[0], line)])
        xml = f"<lexicon>\n  {line}\n</lexicon>\n"
        return source.edited([source.adding(self._root, xml, is_first=True)])

    def _after(self, edits: Iterable[XmlEdit]) -> "GrammarEditor":
        return GrammarEditor(self._source.edited(edits), self._path, self._dialect)

    def _entries(self) -> list[Written]:
        lexicons = self._own(self._root.find("lexicon"))
        return self._own([entry for each in lexicons for entry in each.children])

    def _parts_of(self, rule: Written) -> RuleParts:
        return RuleParts(
            self._source, rule, self._dialect, bool(rule["lang"]) or not self._has_others
        )

    def _read_changes(
        self, rule: Written, says: Sequence[RulePart]
    ) -> tuple[dict[str, str], dict[str, SlotGuess]]:
        """Put each changed template in Huiyin's notation. Return its renamed and its new slots."""
        old_texts = [each[self._dialect.code] for each in rule.walk()]
        renamed, guesses = dict[str, str](), dict[str, SlotGuess]()
        for say in says:
            old = old_texts[say.at] if say.at is not None and say.at < len(old_texts) else ""
            if say.text == old or say.settings.get("speak"):
                continue
            outline_templates([ReplyLine(1, {self._dialect: say.text})], outline := Outline())
            if not outline.rules:
                raise HuiyinError(outline.left_out[0].reason)
            [(_, body, slots, _)] = outline.rules
            say.text, guesses = next(wordings_in(body))[self._dialect], {**slots, **guesses}
            for was, now in renamed_in(old, say.text).items():
                if now not in self._known_names() and not self._has_slot(rule, now):
                    renamed[was] = now
        return renamed, guesses

    def _renaming(self, users: Sequence[Written], old: str, new: str) -> Iterator[XmlEdit]:
        """Rename a slot in some rules. If others use its declaration too, these get a copy."""
        source = self._source
        for user in users:
            yield from renaming(source, user, old, new)
        if all(self._own_declarations(user, old) for user in users):
            return
        shared = [each for slots in self._root.find("slots") for each in slots.children]
        if any(each.text == old for each in shared) and set(self._users_of(old)) <= set(users):
            for each in shared:
                yield from renaming(source, each, old, new)
            return
        for user in users:
            copies = [
                source.excerpt(each, renaming(source, each, old, new))
                for each in shared
                if each.text == old
                or (
                    old in (each["at-least"], each["differs-from"])
                    and self._shares(user, each.text)
                )
            ]
            if not any(each.text == old for each in shared):
                copies.append(self._declaration_elsewhere(old, new))
            yield from self._declaring(user, "\n".join(copies))

    def _declaration_elsewhere(self, old: str, new: str) -> str:
        """Return a declaration of `new` like that of an imported slot, or of a list's own."""
        imported = (node for each in self._document.find("slots") for node in each.children)
        if node := next((each for each in imported if each.text == old), None):
            default = {"from": old} if node.tag == "option" else {}
            return element_text(node.tag, {**default, **node.attributes}, new)
        if ("options", old) not in self._names:
            raise HuiyinError.tr(
                "the slot {slot} can only be changed in the XML.", slot=quoted(old)
            )
        return element_text("option", {"from": old}, new)

    def _users_of(self, slot: str) -> list[Written]:
        """Return the rules and templates that have a slot from the top of the file."""
        found = (*self._root.find("rule"), *self._root.find("template"))
        return [each for each in found if self._shares(each, slot)]

    def _shares(self, rule: Written, slot: str) -> bool:
        return mentions(rule, slot) and not self._own_declarations(rule, slot)

    def _has_slot(self, rule: Written, slot: str) -> bool:
        return mentions(rule, slot) or bool(self._own_declarations(rule, slot))

    def _known_names(self) -> set[str]:
        """Return the names that any template may have in braces."""
        declared = {node.text for each in self._document.find("slots") for node in each.children}
        return declared | {name for tag, name in self._names if tag != "rule"}

    def _own(self, elements: Sequence[Written]) -> list[Written]:
        """Return the elements that apply to the editor's dialect."""
        return [e for e in elements if not e["lang"] or dialect_named(e["lang"]) is self._dialect]

    def _rule(self, name: str) -> Written:
        if name not in self._rules:
            raise HuiyinError.tr("the grammar has no rule {rule}.", rule=quoted(name))
        return self._rules[name]

    def _own_declarations(self, parent: Written, slot: str) -> list[Written]:
        return self._own([e for e in parent.walk() if e.tag in SLOT_TAGS and e.text == slot])

    def _declarations(self, rule: str, slot: str) -> list[Written]:
        """Return the elements of this file that speak a slot in a rule."""
        own = self._own_declarations(self._rule(rule), slot)
        if own or not mentions(self._rule(rule), slot):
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
