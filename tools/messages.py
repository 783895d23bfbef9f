"""Bring the Chinese catalogue up to date with the source, and compile it.

    python -m tools.messages

It lists the messages that are still to be translated in `locales/zh-Hans.po`, and then fails.
"""

import ast
import json
import sys
from collections.abc import Iterator
from io import BytesIO
from pathlib import Path

from babel.messages import Catalog
from babel.messages.extract import extract_from_dir
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po, write_po
from opencc import OpenCC

from huiyin.messages import LOCALES, SIMPLIFIED, TRADITIONAL

SOURCE, CATALOGUE = LOCALES.parent, LOCALES / f"{SIMPLIFIED}.po"
_EXTRACTORS = [("**.py", "python"), ("**.js", "javascript")]
_MARKERS = {"tr": None, "tr_later": None, "tr_n": (1, 2), "t": None}
_OF_OTHERS = (
    "Is a directory",
    "No space left on device",
    "No such file or directory",
    "Permission denied",
    "positional arguments",
    "options",
    "show this help message and exit",
    "argument %(argument_name)s: %(message)s",
    "expected one argument",
    "ignored explicit argument %r",
    "invalid %(type)s value: %(value)r",
    "invalid choice: %(value)r (choose from %(choices)s)",
    "the following arguments are required: %s",
    "unrecognized arguments: %s",
)
"""The messages of the system and of argparse that users often see. Python translates none."""


def marked_messages() -> Catalog:
    """Return every message of the source, with the files that have it."""
    found = Catalog()
    options = {"**.js": {"jsx": False, "parse_template_string": True}}
    for file, _, english, *_ in extract_from_dir(SOURCE, _EXTRACTORS, options, _MARKERS):
        found.add(english, locations=[(file, 0)])
    for path in sorted(SOURCE.glob("cli/*.py")):
        if "\nEXAMPLE = " in (code := path.read_text("utf-8")):  # The docstring is its summary.
            found.add(ast.get_docstring(ast.parse(code)) or "", locations=[(f"cli/{path.name}", 0)])
    for english in _OF_OTHERS:
        found.add(english)
    return found


def read_catalogue() -> Catalog:
    with CATALOGUE.open("rb") as file:
        return read_po(file, abort_invalid=True)


def compiled_files() -> Iterator[tuple[Path, bytes]]:
    """Yield each script's file for Python's gettext, and its file for the pages."""
    for language, convert in (SIMPLIFIED, str), (TRADITIONAL, OpenCC("s2hk").convert):
        catalogue, of_pages = read_catalogue(), {}
        for message in (each for each in catalogue if each.id):
            if isinstance(chinese := message.string or "", str):
                message.string = convert(chinese)
            else:
                message.string = tuple(map(convert, chinese))
            is_of_page = any(file.endswith(".js") for file, _ in message.locations)
            if is_of_page and chinese and not message.fuzzy:
                of_pages[message.id] = message.string
        write_mo(compiled := BytesIO(), catalogue)
        yield LOCALES / f"zh/LC_MESSAGES/{language}.mo", compiled.getvalue()
        text = json.dumps(of_pages, ensure_ascii=False, indent=0)
        yield SOURCE / f"studio/static/{language}.json", f"{text}\n".encode()


def untranslated(catalogue: Catalog) -> list[object]:
    return [each.id for each in catalogue if each.id and (each.fuzzy or not any(each.string or ""))]


def main() -> int:
    catalogue = read_catalogue()
    catalogue.update(marked_messages(), update_creation_date=False)
    with CATALOGUE.open("wb") as file:
        write_po(file, catalogue, width=0, include_lineno=False, ignore_obsolete=True)
    for path, content in compiled_files():
        path.write_bytes(content)
    for english in (lacking := untranslated(catalogue)):
        print(f"To translate: {english!r}")
    print(f"{CATALOGUE.name}: {len(catalogue):,} messages, {len(lacking):,} to translate")
    return 1 if lacking else 0


if __name__ == "__main__":
    sys.exit(main())
