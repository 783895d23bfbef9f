"""Reading JSON and YAML of any depth. The keys that lead to a text are its name, joined by dots."""

import json
import re
from collections.abc import Iterator
from itertools import count
from pathlib import Path
from typing import NamedTuple

import yaml

from huiyin.authoring.resources.locales import is_a_tag, is_chinese
from huiyin.errors import HuiyinError, located
from huiyin.files.entries import MAX_ENTRIES, ResourceEntry, replaced
from huiyin.language.characters import HAN
from huiyin.messages import tr

TEXT_KEYS = ("template", "text", "reply", "response", "answer", "content", "message", "msg")
NAME_KEYS = ("rule", "id", "key", "name", "intent")
_MAX_DEPTH = 64
_RECORD_TEXT_KEYS = (*TEXT_KEYS, "defaultMessage", "translation", "string")
_NOTE_KEYS = {"description", "comment", "context", "note", "meaning", "placeholders", "example"}
"""The keys of notes to a translator, which stand beside a text."""
_LOCALE_KEYS = ("language", "locale", "lang", "@@locale")
_JSON_STRING = re.compile(r'"(?:[^"\\]|\\.)*+"|\n')
_PAIR_OF_SURROGATES = re.compile("[\ud800-\udbff][\udc00-\udfff]")


class _Leaf(NamedTuple):
    line: int
    text: str
    fault: str = ""


class _KeyedNode(NamedTuple):
    """A mapping, whose keys may recur."""

    pairs: list[tuple[str, "_Tree"]]


_Tree = _Leaf | _KeyedNode | list["_Tree"] | None
"""A document, in which anything but a text, a mapping or a list is `None`."""


def json_entries(text: str, path: Path) -> list[ResourceEntry]:
    def string_lines() -> Iterator[int]:
        """Yield the line of each key and string, since the parser keeps none."""
        line = 1
        for token in _JSON_STRING.finditer(text):
            if token[0] == "\n":
                line += 1
            else:
                yield line

    def tree(value: object, depth: int) -> _Tree:
        _check_size(next(sizes), depth)
        match value:
            case str():
                return _Leaf(next(lines), value)
            case tuple():
                return _KeyedNode(
                    [(key, tree(each, depth + 1)) for key, each in value if next(lines)]
                )
            case list():
                return [tree(each, depth + 1) for each in value]
        return None

    try:
        document = json.loads(text, object_pairs_hook=tuple, parse_int=float)
    except json.JSONDecodeError as error:
        raise HuiyinError.tr(
            "{path}:{line}: the JSON is malformed: {cause}.",
            path=path,
            line=error.lineno,
            cause=error.msg,
        ) from None
    except RecursionError:
        raise HuiyinError.tr(
            "{path}: it is nested more than {most} deep.", path=path, most=_MAX_DEPTH
        ) from None
    lines, sizes = string_lines(), count()
    with located(str(path)):
        return list(_document_entries(tree(document, 0)))


def yaml_entries(documents: list[yaml.Node]) -> list[ResourceEntry]:
    def tree(node: yaml.Node, depth: int) -> _Tree:
        _check_size(next(sizes), depth)  # Aliases can make a short file endless.
        line = node.start_mark.line + 1
        if node.tag.endswith(":null") and depth:
            return _Leaf(line, "")
        if isinstance(node, yaml.ScalarNode):
            return _Leaf(line, joined_surrogates(node.value)) if node.tag.endswith(":str") else None
        if isinstance(node, yaml.SequenceNode):
            return [tree(each, depth + 1) for each in node.value]
        is_inline = isinstance(node, yaml.MappingNode) and node.flow_style
        if is_inline and node.value and all(not each.value for _, each in node.value):
            return _Leaf(
                line, "{…}", tr("it has no text. A text that starts with {{ needs quotation marks.")
            )
        pairs = [(str(key.value), tree(each, depth + 1)) for key, each in node.value]
        merged = (each for key, value in pairs if key == "<<" for each in _listed(value))
        inherited = {k: v for each in merged if isinstance(each, _KeyedNode) for k, v in each.pairs}
        own = [(key, value) for key, value in pairs if key != "<<"]
        names = {key for key, _ in own}
        return _KeyedNode([*(pair for pair in inherited.items() if pair[0] not in names), *own])

    sizes = count()
    return [entry for each in documents for entry in _document_entries(tree(each, 0))]


def joined_surrogates(text: str) -> str:
    """Return text in which each character that was escaped in two halves is whole."""
    return _PAIR_OF_SURROGATES.sub(
        lambda pair: pair[0].encode("utf-16", "surrogatepass").decode("utf-16"), text
    )


def _check_size(size: int, depth: int) -> None:
    if depth > _MAX_DEPTH:
        raise HuiyinError.tr("it is nested more than {most} deep.", most=_MAX_DEPTH)
    if size > MAX_ENTRIES:
        raise HuiyinError.tr("a file can have at most {most:,} values.", most=MAX_ENTRIES)


def _listed(tree: _Tree) -> list[_Tree]:
    return tree if isinstance(tree, list) else [tree]


def _document_entries(root: _Tree) -> Iterator[ResourceEntry]:
    """Yield a document's entries. A key such as `language` at its top gives their locale."""
    locale = ""
    if isinstance(root, _KeyedNode):
        texts = {key: value.text for key, value in root.pairs if isinstance(value, _Leaf)}
        tags = {key: texts[key] for key in _LOCALE_KEYS if is_a_tag(texts.get(key, ""))}
        root = _KeyedNode([pair for pair in root.pairs if pair[0] not in tags])
        locale = next(iter(tags.values()), "")
    return _entries(root, (), locale)


def _entries(tree: _Tree, keys: tuple[str, ...], locale: str) -> Iterator[ResourceEntry]:
    if isinstance(tree, _Leaf):
        yield ResourceEntry(tree.line, ".".join(keys), tree.text, locale, tree.fault)
    elif isinstance(tree, list):
        for number, item in enumerate(tree, start=1):
            yield from _item_entries(item, keys, number, locale)
    elif tree:
        yield from _branch_entries(tree, keys, locale)


def _branch_entries(
    branch: _KeyedNode, keys: tuple[str, ...], locale: str
) -> Iterator[ResourceEntry]:
    last = dict(branch.pairs)
    said = [key for key in last if key not in _NOTE_KEYS]
    if keys and len(said) == 1 and said[0] in _RECORD_TEXT_KEYS:  # It is one text and its notes.
        yield from _entries(last[said[0]], keys, locale)
        return
    has_locales = any(map(is_chinese, last))
    for key, value in branch.pairs:
        if has_locales and is_a_tag(key):
            entries = _entries(value, keys, key)
        elif key.startswith("@"):  # These are notes, in Flutter's and MediaWiki's files.
            continue
        else:
            entries = _entries(value, (*keys, key), locale)
        yield from entries if value is last[key] else map(replaced, entries)


def _item_entries(
    item: _Tree, keys: tuple[str, ...], number: int, locale: str
) -> Iterator[ResourceEntry]:
    """Yield the entries of a list's item. Texts are variants, unless they have their own names."""
    if not isinstance(item, _KeyedNode):
        yield from _entries(item, keys if isinstance(item, _Leaf) else (*keys, str(number)), locale)
        return
    fields = dict(item.pairs)
    texts = {key: value.text for key, value in fields.items() if isinstance(value, _Leaf)}
    name_key = next((key for key in NAME_KEYS if texts.get(key)), None)
    own = (*keys, texts[name_key]) if name_key else keys
    locale = next((texts[key] for key in _LOCALE_KEYS if is_a_tag(texts.get(key, ""))), locale)
    if not (text_key := next((key for key in _RECORD_TEXT_KEYS if fields.get(key)), None)):
        rest = _KeyedNode([pair for pair in item.pairs if pair[0] != name_key])
        is_named = name_key or len(fields) == 1
        yield from _branch_entries(rest, own if is_named else (*keys, str(number)), locale)
        return
    yield from _entries(fields[text_key], own, locale)
    for key in (key for key in fields if key not in (name_key, text_key, *_NOTE_KEYS)):
        for entry in _entries(fields[key], (*own, key), locale):
            if HAN.search(entry.text):
                yield entry._replace(
                    fault=tr(
                        'it is under "{key}", and the reply under "{other}".',
                        key=key,
                        other=text_key,
                    )
                )
