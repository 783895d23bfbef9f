"""A grammar's XML, read and checked as far as that needs no dictionary."""

from collections.abc import Collection, Iterator
from contextlib import AbstractContextManager
from dataclasses import dataclass
from pathlib import Path

from huiyin import shipped
from huiyin.errors import HuiyinError, located, quoted, suggest
from huiyin.files import StrPath, read_bytes
from huiyin.grammar.markup import Element, parse_xml, tag_of, text_of
from huiyin.language import DIALECTS, Dialect, dialect_named
from huiyin.language.verbalisers import VERBALISERS, attributes_of
from huiyin.language.verbalisers.values import parse_choice

_TEXTS = tuple(dialect.code for dialect in DIALECTS)


@dataclass(frozen=True)
class _Shape:
    """What an element may hold. Any element may also have `lang`."""

    required: Collection[str] = ()
    optional: Collection[str] = ()
    children: Collection[str] = ()
    has_text: bool = False


def _shapes() -> dict[str, _Shape]:
    return {
        "grammar": _Shape(optional=["name"], children=["lexicon", "phrase", "options", "rule"]),
        "lexicon": _Shape(children=["word"]),
        "word": _Shape(required=["text", "say"]),
        "phrase": _Shape(required=["id"], optional=_TEXTS),
        "options": _Shape(required=["id"], children=["item"]),
        "item": _Shape(required=["value"], optional=_TEXTS),
        "rule": _Shape(required=["name"], children=["fix", "option", "pause", *VERBALISERS]),
        "fix": _Shape(optional=_TEXTS, has_text=True),
        "option": _Shape(optional=["from"], has_text=True),
        "pause": _Shape(optional=["length"]),
        **{kind: _Shape(optional=attributes_of(kind), has_text=True) for kind in VERBALISERS},
    }


@dataclass(frozen=True)
class Document:
    path: Path
    root: Element

    @property
    def name(self) -> str:
        return self.root.get("name") or self.path.stem

    def at(self, element: Element) -> AbstractContextManager[None]:
        """Give the errors raised inside the file and line of `element`."""
        return located(self._place(element))

    def error(self, element: Element, cause: str) -> HuiyinError:
        return HuiyinError(f"{self._place(element)}: {cause}")

    def _place(self, element: Element) -> str:
        return f"{self.path}:{element.sourceline}"


def read_document(domain: StrPath) -> Document:
    """Read a shipped grammar by its name, or else a grammar's file or folder."""
    known = shipped.grammars()
    path = known[domain] if isinstance(domain, str) and domain in known else Path(domain)
    if not path.exists():
        raise HuiyinError(
            f'"{domain}" is neither a file nor a shipped grammar. {suggest(str(domain), known)}'
        )
    path = path / "grammar.xml" if path.is_dir() else path
    root = parse_xml(read_bytes(path), path)
    document = Document(path, root)
    if tag_of(root) != "grammar":
        raise document.error(root, f"a grammar starts with <grammar>, not <{tag_of(root)}>.")
    _check_shapes(document)
    if root.find("rule") is None:
        raise document.error(root, "the grammar has no <rule>.")
    for rule in root.iterfind("rule"):
        for element in rule:
            with document.at(element):
                _check_part(element, attribute(rule, "name"), root)
    return document


def attribute(element: Element, name: str) -> str:
    return element.get(name, "").strip()


def list_name(option: Element) -> str:
    return attribute(option, "from") or text_of(option)


def verbaliser_attributes(element: Element) -> dict[str, str]:
    known = attributes_of(tag_of(element))
    return {name: value.strip() for name, value in element.items() if name in known}


def in_dialect(parent: Element, path: str, dialect: Dialect) -> Iterator[Element]:
    """Yield the elements at `path` that no `lang`, on them or above, keeps from `dialect`."""
    for element in parent.iterfind(path):
        langs = (each.get("lang") for each in (element, *element.iterancestors()))
        if all(lang is None or dialect_named(lang) is dialect for lang in langs):
            yield element


def _check_shapes(document: Document) -> None:
    shapes = _shapes()
    for element in document.root.iter():
        tag, parent = tag_of(element), element.getparent()
        with document.at(element):
            if parent is not None and tag not in (allowed := shapes[tag_of(parent)].children):
                advice = suggest(tag, allowed) if allowed else "It takes no elements."
                raise HuiyinError(f"<{tag}> can't stand inside <{tag_of(parent)}>. {advice}")
            _check_attributes(element, shapes[tag])
            stray = "" if shapes[tag].has_text else text_of(element)
            if stray := stray or (element.tail or "").strip():
                raise HuiyinError(
                    f"the text {quoted(stray)} would not be spoken. "
                    'Fixed text goes in a rule as <fix cmn="…" yue="…"/>.'
                )


def _check_attributes(element: Element, shape: _Shape) -> None:
    tag = tag_of(element)
    allowed = [*shape.required, *shape.optional, "lang"]
    for name, value in element.items():
        if name == "lang":
            dialect_named(value)
        elif name not in allowed and not name.startswith("{"):  # {…} is another namespace.
            raise HuiyinError(f'<{tag}> has no attribute "{name}". {suggest(name, allowed)}')
    for name in shape.required:
        if not attribute(element, name):
            raise HuiyinError(f'<{tag}> needs the attribute "{name}".')


def _check_part(element: Element, rule: str, root: Element) -> None:
    tag, name = tag_of(element), text_of(element)
    if tag == "pause":
        parse_choice("length", element.get("length", "short"), "short", "long")
    elif tag == "fix":
        if bool(name) == any(code in element.attrib for code in _TEXTS):
            raise HuiyinError("<fix> needs either a phrase's id, or its own cmn or yue text.")
        if name:
            _check_defined(rule, "phrase", name, root.iterfind("phrase"))
    elif not name:
        raise HuiyinError(f"<{tag}> needs the name of a slot, as in <{tag}>amount</{tag}>.")
    elif tag == "option":
        _check_defined(rule, "list", list_name(element), root.iterfind("options"))
    else:
        with located(f"<{tag}>"):
            VERBALISERS[tag](DIALECTS[0], **verbaliser_attributes(element))


def _check_defined(rule: str, kind: str, name: str, definitions: Iterator[Element]) -> None:
    ids = [attribute(definition, "id") for definition in definitions]
    if name not in ids:
        raise HuiyinError(
            f'rule "{rule}" uses the {kind} "{name}", which is not defined. {suggest(name, ids)}'
        )
