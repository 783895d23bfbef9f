"""Finding the slots in templates that were written for other programs. Nothing in them is run."""

import re
from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

from huiyin.errors import HuiyinError, quoted
from huiyin.text.normalise.tidying import tidied

_PLACEHOLDER = re.compile(
    r"\{\{-?(?P<jinja>.*?)-?}}|[$#]?[{｛](?P<braced>[^{}｛｝]*)[}｝]"
    r"|(?<![\d}])%(?:\((?P<keyed>\w+)\)|(?P<position>\d)\$)?(?P<printf>0?\d?(?:\.\d+)?[dfs])(?![A-Za-z])",
    re.DOTALL,
)
_STATEMENT = re.compile(r"\{%.*?%}|\{#.*?#}|<%.*?%>|</?[A-Za-z][^<>]*>", re.DOTALL)
_FIELD = re.compile(
    r"\s*(?P<name>(?:\w+(?:[-.]\w+)*)?)\s*(?:!s)?(?::(?P<format>[,_]?0?\d*(?:\.\d+)?[dfs]?))?"
)


class SlotUse(NamedTuple):
    """A slot in a template, with the words on each side of it as far as the next slots."""

    name: str
    format: str
    """Its format, such as `.2f` or `d`, or an empty string."""
    before: str
    after: str


class Template(NamedTuple):
    text: str
    """The template in a grammar's own notation."""
    uses: list[SlotUse]


def has_placeholder(text: str) -> bool:
    return bool(_PLACEHOLDER.search(text)) or "{%" in text


def plain(text: str) -> str:
    """Return a reply as one line, without emoji and Markdown's marks."""
    return re.sub("(?<=[，。！？；：、]) ", "", tidied(text, kept="{}｛｝"))


def parse_template(written: str) -> Template:
    """Read `{x}`, `{{ x }}`, `${x}`, `{0}`, `{x:.2f}`, `%s` and `%(x)d` as slots.

    A slot with no name is called value1, value2 and so on. Anything that computes is an error.
    """
    if statement := _STATEMENT.search(written):
        kind = "a Jinja statement" if statement[0][0] == "{" else "markup"
        raise HuiyinError(f"{quoted(statement[0])} is {kind}, which a template can't hold.")
    text, numbers = plain(written), count(1)
    found = list(_PLACEHOLDER.finditer(text))
    # Where another slot has plain braces, the $ of ${fee} is a currency's sign.
    has_plain_braces = any(each[0][0] in "{｛" for each in found)
    starts = [each.start() + (each[0][0] in "$#" and has_plain_braces) for each in found]
    ends = [0, *(each.end() for each in found)]
    words = [text[start:stop] for start, stop in zip(ends, [*starts, len(text)], strict=True)]
    words = [each.replace("%%", "%") for each in words]
    uses = [
        SlotUse(*_name_and_format(each, numbers), words[at], words[at + 1])
        for at, each in enumerate(found)
    ]
    return Template(words[0] + "".join(f"{{{use.name}}}{use.after}" for use in uses), uses)


def _name_and_format(found: re.Match[str], numbers: Iterator[int]) -> tuple[str, str]:
    if found["printf"]:
        return found["keyed"] or f"value{found['position'] or next(numbers)}", found["printf"]
    is_jinja = found["jinja"] is not None
    field = _FIELD.fullmatch(found["jinja"] if is_jinja else found["braced"])
    if (
        not field
        or "__" in found[0]
        or (is_jinja and not re.fullmatch(r"(?!\d)[\w.]+", field["name"]))
    ):
        kind = "a Jinja expression" if is_jinja else "an expression"
        raise HuiyinError(f"{quoted(found[0])} is {kind}. Give its result as a slot.")
    name = field["name"]
    if not name or name.isdecimal():
        name = f"value{int(name) + 1 if name else next(numbers)}"
    return name.replace(".", "_"), field["format"] or ""
