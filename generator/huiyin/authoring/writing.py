"""Writing an outline as a grammar that a person can read and go on editing."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from itertools import chain, count, pairwise
from pathlib import Path

from lxml import etree

from huiyin.authoring.outline import Body, IfOutline, Outline, RuleOutline, SlotGuess, Wording
from huiyin.files.markup import Element
from huiyin.grammar.xml.compiler import Compiler
from huiyin.grammar.xml.nodes import Problems
from huiyin.grammar.xml.schema import node_of
from huiyin.grammar.xml.templates import doubted_marks, with_templates_expanded
from huiyin.language import DIALECTS, Dialect

_NOT_IN_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_OPENING = """<?xml version="1.0" encoding="UTF-8"?>
<?xml-model href="grammar.rng"?>
<!--
  The replies in {source}. Each slot's type and range is a guess, so read through them.
  Narrow ranges shorten the script. After a change, run in this folder:

    huiyin check .
-->
"""


def grammar_text(outline: Outline, name: str, source: str) -> str:
    """Return the XML of a grammar. `source` names the file that the outline is from."""
    root = _grammar(outline.rules)
    root.set("name", without_controls(name))
    etree.indent(root)
    for before, element in pairwise(root):
        if isinstance(before.tag, str) and (before.tag, element.tag) != ("rule", "rule"):
            before.tail = "\n\n  "
    return f"{_OPENING.format(source=_commented(source))}{etree.tostring(root, encoding=str)}\n"


def additions(rules: list[RuleOutline], taken: Collection[str]) -> Element:
    """Return a grammar of rules that declare their own slots, and of lists with unused names."""
    return _grammar(rules, taken, shares_slots=False)


def element_text(tag: str, attributes: Mapping[str, str], text: str | None = None) -> str:
    (element := etree.Element(tag, attributes)).text = text
    return etree.tostring(element, encoding=str)


def without_controls(text: str) -> str:
    """Return a text without the characters that XML can't hold."""
    return _NOT_IN_XML.sub("", text)


def problem_in(rule: RuleOutline) -> str | None:
    """Return why a rule can't be compiled or has marks in doubt, or else `None`."""
    problems, element = Problems(), _grammar([rule])
    etree.strip_tags(element, etree.Comment)
    if root := node_of(element, Path(), frozenset(DIALECTS), problems):
        document = with_templates_expanded(root, problems)
        for dialect in dict.fromkeys(_dialects(rule.body)):
            Compiler(document, dialect, problems).grammar()
        for node, cause in doubted_marks(document):
            problems.add(node.location, cause)
    return next(iter(problems.causes()), None)


def _grammar(
    rules: list[RuleOutline], taken: Collection[str] = (), *, shares_slots: bool = True
) -> Element:
    """Return the lists, the slots and the rules. A slot's commonest type is declared for all."""
    root, dialects = etree.Element("grammar"), [set(_dialects(rule.body)) for rule in rules]
    spoken = [dialect for dialect in DIALECTS if any(dialect in each for each in dialects)]
    uses = [use for rule in rules for use in rule.slots.items()]
    guesses = {(name, guess.type): guess for name, guess in reversed(uses)}
    counts = Counter((name, guess.type) for name, guess in uses)
    shared = {name: guesses[name, type] for (name, type), _ in counts.most_common()[::-1]}
    shared = {name: shared[name] for name, _ in uses if shares_slots}

    lists: dict[tuple[tuple[str, str], ...], str] = {}
    for name, guess in (*shared.items(), *uses):
        if (items := guess.type.items) and items not in lists:
            lists[items] = unused_name(name, {*taken, *lists.values()})
            _comment(root, guess.reason.in_english())
            options = _add(root, "options", {"id": lists[items]})
            for value, words in items:
                _add(options, "item", {"value": value} | {each.code: words for each in spoken})

    def declare(parent: Element, slots: Mapping[str, SlotGuess]) -> None:
        declared = etree.SubElement(parent, "slots") if slots else parent
        for name, ((tag, attributes, items), reason, _) in slots.items():
            if not items:
                _comment(declared, reason.in_english())
            _add(declared, tag, {"from": lists[items]} if items else dict(attributes)).text = name

    declare(root, {n: guess for n, guess in shared.items() if lists.get(guess.type.items) != n})
    for rule, own_dialects in zip(rules, dialects, strict=True):
        if rule.comment:
            _comment(root, rule.comment)
        element = _add(root, "rule", {"name": rule.name})
        if len(own_dialects) < len(spoken):
            element.set("lang", own_dialects.pop().code)
        slots = rule.slots.items()
        declare(
            element, {n: own for n, own in slots if n not in shared or own.type != shared[n].type}
        )
        match rule.body:
            case ([wording], *rest):
                element.attrib.update(_texts(wording))
                _add_parts(element, tuple(rest))
            case body:
                _add_parts(element, body)
    return root


def unused_name(name: str, taken: Collection[str]) -> str:
    """Return `name`, with the least number after it that makes it differ from those taken."""
    numbered = (f"{name}_{number}" for number in count(2))
    return next(each for each in chain([name], numbered) if each not in taken)


def _add_parts(parent: Element, body: Body) -> None:
    for part in body:
        if isinstance(part, IfOutline):
            value = {"is": part.value} if part.value else {}
            _add_parts(condition := _add(parent, "if", {"slot": part.slot} | value), part.parts)
            if part.otherwise:
                _add_parts(etree.SubElement(condition, "else"), part.otherwise)
        else:
            variants = etree.SubElement(parent, "variants") if len(part) > 1 else parent
            for wording in part:
                _add(variants, "say", _texts(wording))


def wordings_in(body: Body) -> Iterator[Wording]:
    for part in body:
        yield from wordings_in(part.parts + part.otherwise) if isinstance(part, IfOutline) else part


def _dialects(body: Body) -> Iterator[Dialect]:
    return (dialect for wording in wordings_in(body) for dialect in wording)


def _texts(wording: Wording) -> dict[str, str]:
    return {dialect.code: without_controls(text) for dialect, text in wording.items()}


def _add(parent: Element, tag: str, attributes: Mapping[str, str]) -> Element:
    return etree.SubElement(parent, tag, {k: without_controls(v) for k, v in attributes.items()})


def _comment(parent: Element, clause: str) -> None:
    ending = "" if clause.endswith(tuple("。！？.")) else "."
    parent.append(etree.Comment(f" {_commented(clause[0].upper() + clause[1:])}{ending} "))


def _commented(text: str) -> str:
    """Return a user's text in a form that can't end a comment."""
    return re.sub("-(?=-)", "- ", without_controls(" ".join(text.split())))
