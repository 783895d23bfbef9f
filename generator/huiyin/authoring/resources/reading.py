"""Telling a resource file's format, and reading one file or a folder of them."""

import json
import os
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from huiyin.authoring.outline import LeftOut, Outline
from huiyin.authoring.placeholders import has_placeholder
from huiyin.authoring.resources.locales import is_chinese, locale_in, namespace_of, usual_tag
from huiyin.authoring.resources.nested import (
    NAME_KEYS,
    TEXT_KEYS,
    json_entries,
    yaml_entries,
)
from huiyin.authoring.resources.rasa import declared_slots, is_rasa_domain, rasa_entries
from huiyin.authoring.resources.translations import (
    android_entries,
    gettext_entries,
    properties_entries,
)
from huiyin.errors import HuiyinError, listed, located
from huiyin.files.access import read_bytes
from huiyin.files.decoding import decode_text
from huiyin.files.entries import MAX_CHARACTERS, NO_LOCALE, ResourceEntry
from huiyin.files.yaml_nodes import yaml_documents
from huiyin.language.characters import HAN
from huiyin.messages import tr

_FORMATS = {
    ".json": "json",
    ".arb": "json",
    ".yml": "yaml",
    ".yaml": "yaml",
    ".po": "gettext",
    ".pot": "gettext",
    ".xml": "android",
    ".properties": "properties",
}
_TELLTALES = {
    "gettext": r'(?m)^msg(?:id|str)\s+"',
    "android": r"(?s)\A\s*(?:<[?!].*?>\s*)?<resources[\s>]",
    "yaml": r"(?m)^responses: *$",
    "properties": r"(?m)\A(?=[\0-\x7f]*+\Z)(?s:.*?)^[-\w.]+ *[=:][^\n\"]{0,200}\\u[4-9]\w{3}",
}
"""What shows the format of text that was typed, or saved under another suffix."""
_MAX_FILES, _MAX_FOLDER_MEGABYTES = 5_000, 64
_MAX_SAMPLED = 200
_OTHERS_FOLDERS = ("node_modules", "build", "dist", "target", "venv", "__pycache__")
_ESCAPED_HAN = re.compile(r"\\u[4-9][0-9A-Fa-f]{3}|&#x?[0-9A-Fa-f]{4,5};")
_MIN_CHINESE_SHARE = 0.1
"""The share of its texts that must be Chinese, for a file with no locale to be read in a folder."""


class Resource(NamedTuple):
    """One file's entries, each with its locale in the usual spelling, or with none."""

    entries: list[ResourceEntry]
    format: str
    file: str = ""
    """Its path in the folder that was given, if one was."""
    namespace: str = ""


def format_of(text: str, path: Path) -> str | None:
    """Return a file's format, or `None` if it is lines of text, a table or a list of records."""
    format = _FORMATS.get(path.suffix.lower())
    if format in (None, "json") and re.match(r"\s*[{[]", text):
        return "json" if _has_keys(text, is_named_json=bool(format)) else None
    start = text[:20_000]
    return format or next((f for f, sign in _TELLTALES.items() if re.search(sign, start)), None)


def _has_keys(text: str, *, is_named_json: bool) -> bool:
    """Return whether text is one document of JSON, and no log with a record for each reply."""
    with suppress(ValueError, RecursionError):
        if isinstance(whole := json.loads(text), dict):
            has_a_reply = any(isinstance(whole.get(key), str) for key in TEXT_KEYS)
            return not has_a_reply or (is_named_json and "rule" not in whole)
        first = whole[0] if whole and isinstance(whole[0], dict) else {}
        return not first.keys().isdisjoint(NAME_KEYS) and any(map(_has_slots, whole[:_MAX_SAMPLED]))
    return is_named_json and not re.match(r"\s*\{.*}\s*\n\s*\{", text)


def _has_slots(record: object) -> bool:
    values = record.values() if isinstance(record, dict) else ()
    return any(isinstance(value, str) and has_placeholder(value) for value in values)


def resource_in(text: str, path: Path, format: str, outline: Outline) -> Resource:
    """Read one file. The types that it declares for slots go in `outline`."""
    resource = _resource(text, path, format, locale_in(Path(*path.parts[-3:])), outline)
    if any(not each.locale or is_chinese(each.locale) for each in resource.entries):
        return resource
    # The user has named this file, so its Chinese is wanted, whatever its locale seems to be.
    return resource._replace(entries=[each._replace(locale="") for each in resource.entries])


def resources_under(folder: Path, outline: Outline) -> list[Resource]:
    """Read a folder's resource files that are in Chinese, and name its other files in `outline`."""
    resources, others, spare_bytes = [], [], _MAX_FOLDER_MEGABYTES << 20
    for path in _files_under(folder):
        inner = path.relative_to(folder)
        if not (format := _FORMATS.get(path.suffix.lower())):
            others.append(inner.as_posix())
            continue
        data = read_bytes(path, most_megabytes=_MAX_FOLDER_MEGABYTES)
        if (spare_bytes := spare_bytes - len(data)) < 0:
            raise HuiyinError.tr(
                "{folder}: its resource files can have at most {most} MB in all. "
                "Name the folder or the file that has the Chinese replies.",
                folder=folder,
                most=_MAX_FOLDER_MEGABYTES,
            )
        locale = locale_in(Path(folder.resolve().name, inner))
        try:
            resource = _chinese_resource(decode_text(data, inner), inner, format, locale, outline)
        except HuiyinError as error:
            outline.left_out.append(LeftOut(1, inner.as_posix(), str(error)))
            continue
        if resource:
            resources.append(
                resource._replace(file=inner.as_posix(), namespace=namespace_of(inner))
            )
        else:
            others.append(inner.as_posix())
    if not (resources or outline.left_out):
        raise HuiyinError.tr(
            "{folder}: no file in it has Chinese replies. "
            "In a folder, only these are read: {formats}.",
            folder=folder,
            formats=", ".join(_FORMATS),
        )
    if others:
        outline.guesses.append(
            tr("These files are not read as Chinese replies: {others}.", others=listed(others))
        )
    return resources


def _files_under(folder: Path) -> Iterator[Path]:
    paths: list[Path] = []
    for parent, folders, names in os.walk(folder):
        folders[:] = sorted(f for f in folders if f[0] != "." and f not in _OTHERS_FOLDERS)
        paths += (Path(parent, name) for name in sorted(names) if name[0] != ".")
        if len(paths) > _MAX_FILES:
            raise HuiyinError.tr(
                "{folder}: a folder can have at most {most:,} files. "
                "Name the folder or the file that has the Chinese replies.",
                folder=folder,
                most=_MAX_FILES,
            )
    return filter(Path.is_file, paths)


def _chinese_resource(
    text: str, path: Path, format: str, locale: str, outline: Outline
) -> Resource | None:
    is_other_xml = format == "android" and "<resources" not in text
    is_wanted = HAN.search(text) or _ESCAPED_HAN.search(text) or re.search("(?m)^slots:", text)
    if is_other_xml or not is_wanted:
        return None
    entries = (resource := _resource(text, path, format, locale, outline)).entries
    chinese = sum(bool(HAN.search(each.text)) for each in entries if not each.locale)
    is_labelled = any(is_chinese(each.locale) for each in entries)
    return resource if is_labelled or chinese > _MIN_CHINESE_SHARE * len(entries) else None


def _resource(text: str, path: Path, format: str, locale: str, outline: Outline) -> Resource:
    """`locale` is that of the file's path, for the entries that have none of their own."""
    if len(text) > MAX_CHARACTERS:
        raise HuiyinError.tr(
            "{path}: this kind of file can have at most {most:,} characters.",
            path=path,
            most=MAX_CHARACTERS,
        )
    if format == "yaml":
        documents = yaml_documents(text, path)
        with located(str(path)):
            if len(documents) == 1 and is_rasa_domain(documents[0]):
                outline.declared.update(declared_slots(documents[0]))
                entries = rasa_entries(documents[0])
            else:
                entries = yaml_entries(documents)
    else:
        readers = {
            "json": json_entries,
            "gettext": gettext_entries,
            "android": android_entries,
            "properties": properties_entries,
        }
        entries = list(readers[format](text, path))
    empty = tr("it has no text.")
    entries = [e if e.text.strip() else e._replace(text=e.key, fault=empty) for e in entries]
    tags = {NO_LOCALE: "", "": usual_tag(locale)}
    entries = [e._replace(locale=tags.get(e.locale, usual_tag(e.locale))) for e in entries]
    return Resource(entries, format)
