"""Parsing the XML of grammars and frames."""

import re
from pathlib import Path

from lxml import etree

from huiyin.errors import HuiyinError
from huiyin.messages import Message

Element = etree._Element

_DECLARATION = re.compile(r"\A\s*<\?xml\s[^>]*\?>")


def parse_xml(text: str, path: Path | str | Message) -> Element:
    """Return a file's root element, without comments. Nothing outside the file is loaded."""
    parser = etree.XMLParser(
        resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True
    )
    # The text is already decoded, so drop the declaration, which may name another encoding.
    # Keep its line breaks, so that errors have the right line numbers.
    text = _DECLARATION.sub(lambda found: "\n" * found[0].count("\n"), text)
    try:
        root = etree.fromstring(text.encode(errors="replace"), parser)
    except etree.XMLSyntaxError as error:
        cause = error.msg.partition(", line ")[0].rstrip(".\n")
        raise HuiyinError.tr(
            "{path}:{line}: the XML is malformed: {cause}.",
            path=path,
            line=error.lineno,
            cause=cause,
        ) from None
    if root.getroottree().docinfo.doctype:
        raise HuiyinError.tr(
            "{path}: a DOCTYPE is not supported. Remove it, and spell out entities.", path=path
        )
    return root


def tag_of(element: Element) -> str:
    return str(element.tag)


def text_of(element: Element) -> str:
    return (element.text or "").strip()
