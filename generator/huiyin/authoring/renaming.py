"""Renaming a slot in a grammar's XML, with its type, its list and all that refers to it."""

import re
from collections.abc import Iterator

from huiyin.authoring.xml_source import Written, XmlEdit, XmlSource
from huiyin.grammar.xml.schema import SLOTS, TEXTS

_BRACED = re.compile(r"[{｛]\s*([^{}｛｝]*?)\s*[}｝]")
_REFERENCES = ("slot", "at-least", "differs-from")
"""The attributes that name a slot."""


def slots_in(template: str) -> list[str]:
    return _BRACED.findall(template)


def renamed_in(old: str, new: str) -> dict[str, str]:
    """Return the slots that two templates have under different names, beside the same words.

    >>> renamed_in("请到{a}，共{b}元。", "请去{a}，一共{fee}元。")
    {'b': 'fee'}
    >>> renamed_in("共{fee}元。", "欢迎{name}。")
    {}
    """

    def changed(template: str, other: str) -> list[tuple[str, str, str]]:
        """Return each slot that `other` lacks, with the characters before and after it."""
        padded, kept = f"^{template}$", slots_in(other)
        found = (each for each in _BRACED.finditer(padded) if each[1] not in kept)
        return [(each[1], padded[each.start() - 1], padded[each.end()]) for each in found]

    gone, come = changed(old, new), changed(new, old)
    return {
        was[0]: now[0]
        for was, now in zip(gone, come, strict=False)
        if was[1:] == now[1:] or (len(gone) == len(come) and (was[1] == now[1] or was[2] == now[2]))
    }


def mentions(element: Written, slot: str) -> bool:
    """Return whether a template inside an element has a slot in its braces."""
    return any(slot in slots_in(each[code]) for each in element.walk() for code in TEXTS)


def renaming(source: XmlSource, top: Written, old: str, new: str) -> Iterator[XmlEdit]:
    """Rename a slot in an element, and in all those inside it."""

    def braced(found: re.Match[str]) -> str:
        return f"{{{new}}}" if found[1] == old else found[0]

    for element in top.walk():
        values = {name: new for name in _REFERENCES if element[name] == old}
        if element.tag in ("rule", "template", "say"):
            texts = (code for code in TEXTS if old in slots_in(element[code]))
            values |= {code: _BRACED.sub(braced, element.attributes[code]) for code in texts}
        if element.tag in (*SLOTS, "if") and element.text == old:
            yield source.retexting(element, new)
            if element.tag == "option" and not element["from"]:
                values["from"] = old
        yield from source.setting(element, values)
