"""Changing parts of an XML file's text, so that its comments and layout stay as they were."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple
from xml.parsers import expat
from xml.sax.saxutils import escape, quoteattr

_TAG = re.compile(rb"""<(?:[^>"']|"[^"]*"|'[^']*')*>""")
_ATTRIBUTE = re.compile(rb"""(\s+)([^\s=]+)\s*=\s*(?:"[^"]*"|'[^']*')""")


@dataclass(eq=False)
class Written:
    """An element, with the offsets in bytes of its start tag and its end tag."""

    tag: str
    attributes: dict[str, str]
    opening: range
    closing: range = range(0)
    """An element such as `<pause/>` has no end tag. This is then empty, at the element's end."""
    text: str = ""
    children: list["Written"] = field(default_factory=list)

    def __getitem__(self, attribute: str) -> str:
        return self.attributes.get(attribute, "").strip()

    def find(self, tag: str) -> list["Written"]:
        return [child for child in self.children if child.tag == tag]

    def walk(self) -> Iterator["Written"]:
        yield self
        for child in self.children:
            yield from child.walk()


class XmlEdit(NamedTuple):
    """The bytes of a file to replace, and the text to put in their place."""

    span: range
    text: str


class XmlSource:
    """Well-formed XML. Its methods return the edits for a change, and `edited` makes it."""

    def __init__(self, text: str) -> None:
        self._data = data = text.encode()
        parser, open_elements = expat.ParserCreate("utf-8"), [Written("", {}, range(0))]

        def tag_here() -> range:
            found = _TAG.match(data, parser.CurrentByteIndex)
            return range(*found.span()) if found else range(0)

        def start(tag: str, attributes: dict[str, str]) -> None:
            open_elements[-1].children.append(element := Written(tag, attributes, tag_here()))
            open_elements.append(element)

        def add_text(characters: str) -> None:
            open_elements[-1].text += characters

        def end(_: str) -> None:
            element = open_elements.pop()
            stop, element.text = element.opening.stop, element.text.strip()
            element.closing = range(stop, stop) if data[stop - 2 : stop] == b"/>" else tag_here()

        parser.StartElementHandler, parser.EndElementHandler = start, end
        parser.CharacterDataHandler = add_text
        parser.Parse(data, True)
        [self.root] = open_elements[0].children

    def edited(self, edits: Iterable[XmlEdit]) -> str:
        """Return the text after some edits, which must not overlap."""
        parts, done = [], 0
        for span, text in sorted(edits, key=lambda each: (each.span.start, each.span.stop)):
            parts += [self._data[done : span.start].decode(), text]
            done = span.stop
        return "".join([*parts, self._data[done:].decode()])

    def setting(self, element: Written, values: Mapping[str, str | None]) -> Iterator[XmlEdit]:
        """Set some attributes. One whose value is `None` is removed."""
        new, end = dict(values), element.opening.start + 1 + len(element.tag.encode())
        for found in _ATTRIBUTE.finditer(self._data, end, element.opening.stop):
            name, end = found[2].decode(), found.end()
            if name in new and (value := new.pop(name)) != element.attributes[name]:
                text = "" if value is None else f"{found[1].decode()}{name}={quoteattr(value)}"
                yield XmlEdit(range(*found.span()), text)
        added = "".join(f" {n}={quoteattr(value)}" for n, value in new.items() if value is not None)
        yield XmlEdit(range(end, end), added)

    def renaming(self, element: Written, tag: str) -> Iterator[XmlEdit]:
        for span, offset in ((element.opening, 1), (element.closing, 2)):
            if span:
                start = span.start + offset
                yield XmlEdit(range(start, start + len(element.tag.encode())), tag)

    def excerpt(self, element: Written, edits: Iterable[XmlEdit] = ()) -> str:
        """Return an element's own XML, after any edits inside it."""
        around = range(element.opening.start), range(element.closing.stop, len(self._data))
        return self.edited([XmlEdit(around[0], ""), *edits, XmlEdit(around[1], "")])

    def retexting(self, element: Written, text: str) -> XmlEdit:
        """Replace the text with which an element starts."""
        end = element.children[0].opening.start if element.children else element.closing.start
        start = max(self._data.find(element.text.encode(), element.opening.stop, end), 0)
        span = range(start, start + len(element.text.encode()))
        return XmlEdit(span if start else range(element.opening.stop, end), escape(text))

    def replacing(self, element: Written, xml: str) -> XmlEdit:
        span = range(element.opening.start, element.closing.stop)
        return XmlEdit(span, xml.replace("\n", self._margin(element)))

    def following(self, element: Written, xml: str) -> XmlEdit:
        """Add some lines of XML after an element."""
        stop = element.closing.stop
        return XmlEdit(range(stop, stop), f"\n{xml}".replace("\n", self._margin(element)))

    def removing(self, element: Written) -> XmlEdit:
        """Remove an element, and its line if it has that to itself."""
        start, stop = element.opening.start, element.closing.stop
        line = self._data.rfind(b"\n", 0, start)
        is_alone = not self._data[line:start].strip() and self._data[stop : stop + 1] == b"\n"
        return XmlEdit(range(line if is_alone else start, stop), "")

    def adding(self, parent: Written, xml: str, *, is_first: bool = False) -> XmlEdit:
        """Add some lines of XML inside an element, at its end or else at its start."""
        margin = self._margin(parent)
        lines = "".join(f"{margin}  {each}" if each else "\n" for each in xml.split("\n"))
        stop = parent.opening.stop
        if not parent.closing:
            return XmlEdit(range(stop - 2, stop), f">{lines}{margin}</{parent.tag}>")
        if not is_first:
            stop += len(self._data[stop : parent.closing.start].rstrip())
        return XmlEdit(range(stop, stop), lines + margin * (stop == parent.closing.start))

    def _margin(self, element: Written) -> str:
        """Return a line break, and the indentation of the line on which an element starts."""
        start = element.opening.start
        line = self._data[self._data.rfind(b"\n", 0, start) + 1 : start]
        return "\n" + line[: len(line) - len(line.lstrip())].decode()
