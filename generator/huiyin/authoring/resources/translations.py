"""Reading gettext's catalogues, Android's strings and Java's properties."""

import re
from collections.abc import Iterator
from pathlib import Path

import javaproperties
import polib

from huiyin.authoring.resources.nested import joined_surrogates
from huiyin.errors import HuiyinError
from huiyin.files.entries import NO_LOCALE, ResourceEntry, replaced
from huiyin.files.markup import Element, parse_xml, tag_of
from huiyin.language.characters import HAN
from huiyin.messages import tr

_MAX_NAME_WORDS, _MAX_NAME_CHARACTERS = 6, 12
_ANDROID_ESCAPE = re.compile(r'\\u([0-9a-fA-F]{4})|\\(.)|"', re.DOTALL)
_ONLY_PRINTF = re.compile(r"\s*%(?:\d+\$)?([-+,0#]*\d*(?:\.\d+)?[dfs])\s*")
_QUOTED = re.compile(r"''|'((?:[^']|'')*)'?")
"""Matches MessageFormat's quoting: a doubled apostrophe, or text between single ones."""


def gettext_entries(text: str, path: Path) -> Iterator[ResourceEntry]:
    """Yield each message's translation, or the message itself if only that is in Chinese."""
    try:
        # polib opens its argument if a file has that name, which can't end in a line break.
        catalogue = polib.pofile(f"{text}\n", encoding="utf-8")
    except (OSError, ValueError) as error:
        line = re.search(r"\(line (\d+)\)", str(error))
        cause = tr("the gettext file is malformed here. Look at its quotation marks and keywords.")
        raise HuiyinError(f"{path}:{line[1] if line else 1}: {cause}") from None
    locale = catalogue.metadata.get("Language", "")
    for message in (each for each in catalogue if not each.obsolete):
        said = message.msgstr or message.msgstr_plural.get(len(message.msgstr_plural) - 1, "")
        key, name = f"{message.msgctxt or ''}\4{message.msgid}", _name_for(message)
        entry = ResourceEntry(message.linenum or 1, key, said, locale, name=name)
        if HAN.search(message.msgid) and (message.fuzzy or not HAN.search(said)):
            yield entry._replace(text=message.msgid_plural or message.msgid, locale=NO_LOCALE)
        elif not said:
            yield entry._replace(text=message.msgid, fault=tr("it has no translation."))
        elif message.fuzzy:
            yield entry._replace(fault=tr("its translation is marked as fuzzy."))
        else:
            yield entry


def _name_for(message: polib.POEntry) -> str:
    """Name a message by its id if that is a key, or else by its first words."""
    name = message.msgid
    if not re.fullmatch(r"[-\w.]+", name, re.ASCII):
        words = re.sub(r"%(?:\(\w+\)|\d\$)?[-\d.]*l*[a-z]|\{.*?}+|'", "", name).lower()
        name = "_".join(re.findall(r"[^\W_]+", words)[:_MAX_NAME_WORDS])
        name = name[:_MAX_NAME_CHARACTERS].rstrip("_") if HAN.search(name) else name
    return ".".join(filter(None, (message.msgctxt, name or "message")))


def android_entries(text: str, path: Path) -> Iterator[ResourceEntry]:
    """Yield each string, the form of each plural that Chinese uses, and each item of an array."""
    if tag_of(root := parse_xml(text, path)) != "resources":
        raise HuiyinError.tr(
            "{path}: Android's strings are in <resources>, not <{tag}>.",
            path=path,
            tag=tag_of(root),
        )
    strings = {each.get("name"): each for each in root.iterchildren("string")}

    def entry(element: Element, key: str) -> ResourceEntry:
        written, line = (element.text or "").strip(), element.sourceline or 1
        target = (
            strings.get(written.removeprefix("@string/"), element) if "@" in written else element
        )
        if re.fullmatch(r"[@?][\w:]+/[\w.]+", (target.text or "").strip()):
            return ResourceEntry(line, key, written, fault=tr("it refers to another resource."))
        return ResourceEntry(line, key, _android_text(target))

    for element in root:
        name, items = element.get("name", ""), element.findall("item")
        if tag_of(element) == "string" or element.get("type") == "string":
            product = element.get("product", "default")
            yield entry(element, name if product == "default" else f"{name}.{product}")
        elif tag_of(element) in ("string-array", "array"):
            yield from (entry(item, f"{name}.{at}") for at, item in enumerate(items, start=1))
        elif tag_of(element) == "plurals" and items:
            used = next((item for item in items if item.get("quantity") == "other"), items[-1])
            key = f"{name}.other" if name in strings else name
            yield (other := entry(used, key))
            unused = (each for item in items if (each := entry(item, key)).text != other.text)
            yield from (
                e._replace(fault=tr('Chinese uses only the plural "other".')) for e in unused
            )


def _android_text(element: Element) -> str:
    """Return a string without its styles and escapes. An xliff:g gives its slot a name."""

    def inside(parent: Element) -> str:
        text = (parent.text or "") + "".join(inside(child) + (child.tail or "") for child in parent)
        name, printf = parent.get("id", ""), _ONLY_PRINTF.fullmatch(text)
        # One id may be on several arguments, which the program gives separately.
        is_unique = len({"".join(each.itertext()) for each in namesakes.get(name, ())}) == 1
        is_a_slot = is_unique and re.fullmatch(r"(?!\d)\w+", name)
        return f"%({name}){printf[1]}" if printf and is_a_slot else text

    def unescaped(escape: re.Match[str]) -> str:
        if escape[1]:
            return chr(int(escape[1], 16))
        return {"n": "\n", "t": " ", None: ""}.get(escape[2], escape[2])

    namesakes: dict[str, list[Element]] = {}
    for each in element.iter("{*}g"):
        namesakes.setdefault(each.get("id", ""), []).append(each)
    return joined_surrogates(
        _ANDROID_ESCAPE.sub(unescaped, re.sub(r"[ \t\n]+", " ", inside(element)))
    )


def properties_entries(text: str, path: Path) -> list[ResourceEntry]:
    entries, line = [], 1
    try:
        for each in javaproperties.parse(text):
            if isinstance(each, javaproperties.KeyValue):
                entries.append(_without_quoting(ResourceEntry(line, each.key, each.value)))
            line += each.source.count("\n")
    except javaproperties.InvalidUEscapeError:
        cause = tr("a \\u needs four hexadecimal digits after it.")
        raise HuiyinError(f"{path}:{line}: {cause}") from None
    last = {entry.key: entry for entry in entries}
    return [entry if entry is last[entry.key] else replaced(entry) for entry in entries]


def _without_quoting(entry: ResourceEntry) -> ResourceEntry:
    """Undo MessageFormat's quoting, which Java applies only to a message with an argument."""
    if not re.search(r"\{\d", entry.text):
        return entry
    if any(re.search("[{}]", quoted[0]) for quoted in _QUOTED.finditer(entry.text)):
        return entry._replace(
            fault=tr("an apostrophe makes its braces plain text. Write it twice.")
        )
    unquoted = _QUOTED.sub(lambda q: "'" if q[1] is None else q[1].replace("''", "'"), entry.text)
    return entry._replace(text=unquoted)
