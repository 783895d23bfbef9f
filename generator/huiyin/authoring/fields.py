"""Reading the inside of a placeholder: its slot's name, its format and its default."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from huiyin.errors import HuiyinError, quoted

_PATH = r"\w+(?:[-.]\w+)*"
_BRACED = re.compile(rf"\s*\$?(?P<name>(?:{_PATH})?)\s*(?:!s|,-?\d+)?\s*(?P<format>[:,].*)?")
_JINJA = re.compile(
    r"\s*(?:[$.]|- )?(?P<name>(?!\d)\w+(?:\.\w+)*)\s*(?P<format>,.*)?"
    r"(?:\|\s*(?:trim|string|safe|e|escape|lower|upper|title|capitalize)\s*)*"
    r"""(?:\|\s*d(?:efault)?\s*[(:]\s*(?P<default>'[^'{}]*'|"[^"{}]*"|\d+)"""
    r"\s*(?:,\s*[Tt]rue\s*)?\)?\s*)?"
)
"""Matches a variable, with any filters that don't change how its value is said."""
_FORMATS = {
    r"(?::.?[<>^]\d*|:\d*)?s?": "",
    r":(?:.?[<>^])?[-+ ]?[,_]?(0?)(\d*)[,_]?(\.\d+)?([dfn]?)": "python",
    r":[NFnf](\d*)": "places",
    r":[Dd](\d+)|:(0{3,})": "padded",
    r"(?::|,number,)[#,0]+(?:\.([#0]+))?": "pattern",
    r",number,integer|:D": "d",
    r",number": "f",
    r",number,currency|,currency|:[Cc]\d?": "price",
    r",date(?:,(?:short|medium|long|full))?": "date",
    r"(?::|,date,)(?:(?:%[Ymd]|y+|M+|d+)[-/.年月日]?){2,3}": "date",
    r",time(?:,(?:short|medium))?|(?::|,time,|,date,)(?:%H:%M(?::%S)?|HH?:mm(?::ss)?)": "time",
}
"""The formats of Python, .NET, Java and ICU, each with the kind of format that it is."""


class Field(NamedTuple):
    """One placeholder of a template."""

    name: str
    format: str = ""
    """`d`, `04d`, `f` or `.2f` as in printf; `price`, `date` or `time`; or an empty string."""
    default: str | None = None
    """The words that are said if the slot is not given."""
    has_dollar: bool = False
    """Whether it starts with a $, which is in none of the template's words."""
    needs_dollar: bool = False
    """Whether that $ may be part of the placeholder's notation, as it can't be in `${{ fee }}`."""


def printf_field(name: str, flags: str, conversion: str) -> Field:
    if conversion in "diu":
        return Field(name, f"{padding[0]}d" if (padding := re.match(r"0\d+", flags)) else "d")
    if conversion in "fg":
        return Field(name, f"{places[0]}f" if (places := re.search(r"\.\d+", flags)) else "f")
    return Field(name)


def braced_field(inside: str, written: str, numbers: Iterator[int]) -> Field:
    """Read what is between the braces of `written`. `numbers` counts the slots with no name."""
    if not (found := _BRACED.fullmatch(inside)) or "__" in inside:
        raise HuiyinError.tr(
            "{text} is an expression. Give its result as a slot.", text=quoted(written)
        )
    name = found["name"]
    if not name or name.isdecimal():
        name = f"value{int(name) + 1 if name else next(numbers)}"
    return Field(name.replace(".", "_"), _format(found["format"] or "", written))


def jinja_field(inside: str, written: str) -> Field:
    """Read what is between double braces, in Jinja, Mustache, i18next or Go."""
    if inside.strip().isdecimal():
        return Field(f"value{int(inside)}")
    if not (found := _JINJA.fullmatch(inside)) or "__" in inside:
        raise HuiyinError.tr(
            "{text} is a Jinja expression. Give its result as a slot.", text=quoted(written)
        )
    default = found["default"] and found["default"].strip("'\"")
    return Field(found["name"].replace(".", "_"), _format(found["format"] or "", written), default)


def _format(written: str, placeholder: str) -> str:
    """Return a format as `Field` has it. One that changes its value, as .0% does, is an error."""
    written = re.sub(r"\s*,\s*", ",", written.strip())
    for pattern, kind in _FORMATS.items():
        if found := re.fullmatch(pattern, written):
            match kind, *found.groups(""):
                case "python", zero, width, places, letter:
                    is_whole = letter == "d" or (zero and not places and letter != "f")
                    return f"{zero and zero + width}d" if is_whole else f"{places}f"
                case "places", places:
                    return f".{places or 2}f"
                case "padded", width, zeros:
                    return f"0{width or len(zeros)}d"
                case "pattern", places:
                    return f".{len(places)}f"
            return kind
    raise HuiyinError.tr(
        "{text} has an unknown format. Give its result as a slot.", text=quoted(placeholder)
    )
