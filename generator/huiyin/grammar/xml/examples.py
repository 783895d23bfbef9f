"""Reading a template as free text, with an example in each slot.

A mark beside a slot means what it would beside that slot's values. So the template is filled in
and read as any text is, and the examples are then taken out of what was said.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from huiyin.grammar.xml.nodes import Node
from huiyin.language import Dialect
from huiyin.language.characters import simplified
from huiyin.text.lexicon import Lexicon
from huiyin.text.normalise.cues import classes_leading_to_a_slot
from huiyin.text.normalise.formatting import ANCHOR
from huiyin.text.normalise.forms import text_of
from huiyin.text.normalise.numerals import cardinal, spelled
from huiyin.text.normalise.scanner import scan
from huiyin.text.normalise.tidying import APART, tidied

NUMBERS = ("number", "count", "label", "range", "digits")
_SHOWN_AS = {"percent": "{}%", "price": "{}元", "ordinal": "第{}", "duration": "{}分钟"}
_DATED = {"date": "2037年8月{}日", "time": "{}:46"}
_UNKNOWN = (("7", "46", "58"), ("98", "65", "43"))
"""Two sets of examples for numbers in a row. One rises and may be a time, and one does neither."""
_A_DATE = ("2037", "10", "29")
"""What replaces the first set after a word such as 日期."""
_ROLES = {
    "year": ("y yyyy yr 年 年份", "2037", "2037"),
    "short year": ("yy", "37", "37"),
    "month": ("m mm mon 月 月份", "10", "10"),
    "day": ("d dd 日", "29", "29"),
    "hour": ("h hh hr hours 时 小时", "7", "9"),
    "minute": ("minutes mins 分钟", "10", "57"),
    "second": ("s ss sec secs seconds 秒", "46", "53"),
    "low": ("lo min minimum least from start begin since 最低 最少 下限 起 开始", "37", "37"),
    "high": ("hi max maximum most to end stop until 最高 最多 上限 止 结束", "46", "46"),
}
"""What a number may be, with the other words for that in a slot's name, and its two examples."""
JOINING_MARK = re.compile("[-–—~～./:：．／－]")
_FIRST_MARKER = 0xE000
_MARKER = re.compile("([\ue000-\ue3ff])")


class Placed(NamedTuple):
    """A slot, by its index in the template, and how its example was said."""

    slot: int
    is_joined: bool
    """Whether it is a part of one value with other slots or digits, as in {yuan}.{fen}."""
    is_spelled: bool
    """Whether it was said digit by digit."""


class ReadTemplate(NamedTuple):
    """A template's slots in the order in which they are said, and the words around them."""

    words: list[str]
    slots: list[Placed]


def read_with_examples(
    words: Sequence[str], slots: Sequence[Node], dialect: Dialect
) -> list[ReadTemplate | None]:
    """Read a template with each of two sets of examples. A reading that lost one is `None`.

    A word that is read as it would be alone keeps its spelling.
    """
    runs = tidied((ANCHOR * 2).join(words)).split(ANCHOR * 2)
    if len(runs) != len(words):
        return [None]
    for at, run in enumerate(runs[1:-1], 1):
        # A slot has its own sign and thousands, so these marks only keep two slots apart.
        if run == "," or (run == "-" and slots[at - 1].tag not in (*NUMBERS, *_SHOWN_AS, *_DATED)):
            runs[at] = APART
    spelling_of = {_said(tidied(word), dialect): word for word in words}
    readings = (_read(runs, list(_examples(slots, runs, n)), dialect) for n in range(2))
    return [
        read and read._replace(words=[spelling_of.get(each, each) for each in read.words])
        for read in readings
    ]


def role_of(name: str, marks: str = "") -> str:
    """Return the role that a slot's name gives it, such as "month". `marks` are those beside it."""
    parts = re.findall(r"[A-Z]?[a-z]+|[A-Z]+|[^\0-\x7f]+", simplified(name))
    for part in (each.lower() for each in reversed(parts)):
        if part in ("m", "mm", "min", "分") and re.search("[:：]", marks):
            return "minute"
        for role, (words, _, _) in _ROLES.items():
            if part in (role, *words.split()):
                return role
    return ""


def _examples(slots: Sequence[Node], runs: Sequence[str], choice: int) -> Iterator[str]:
    place, row = 0, _UNKNOWN[choice]
    for index, slot in enumerate(slots):
        before, after = runs[index : index + 2]
        place = (place + 1) % 3 if index and len(before) <= 3 else 0
        if not place:
            is_dated = "date" in classes_leading_to_a_slot(before)
            is_dated &= not choice and bool(JOINING_MARK.fullmatch(after))
            row = _A_DATE if is_dated else _UNKNOWN[choice]
        role = role_of(slot.text, before[-1:] + after[:1])
        number = _ROLES[role][1 + choice] if role else row[place]
        if slot.tag in NUMBERS or slot.tag in _SHOWN_AS:
            yield _SHOWN_AS.get(slot.tag, "{}").format(number)
        else:  # A rare character stands for any words.
            yield _DATED.get(slot.tag, "").format(7 + place) or chr(0x3400 + index)


def _read(runs: Sequence[str], examples: Sequence[str], dialect: Dialect) -> ReadTemplate | None:
    # Two slots with nothing between them must not be read as one number.
    pieces = [runs[0]]
    for index, example in enumerate(examples, 1):
        pieces += [example, runs[index] or "\0" * (index < len(examples))]
    text, edges = "".join(pieces), list(accumulate(map(len, pieces)))
    spans = [range(start, stop) for start, stop in zip(edges[::2], edges[1::2], strict=False)]

    spoken, said, start, placed = "", "", 0, {}
    for part in scan(text, dialect, Lexicon(dialect)):
        said += text_of(part.said) if part.said else text[part.start : part.stop]
        if any(part.stop in span[1:] for span in spans):
            continue
        own = [n for n, span in enumerate(spans) if start <= span.start < part.stop]
        digits = sum(map(str.isdigit, text[start : part.stop]))
        for index in sorted(own, key=lambda n: -int(re.sub(r"\D", "", examples[n]) or 0)):
            is_joined = digits > sum(map(str.isdigit, examples[index])) > 0
            found = _without(said, examples[index], chr(_FIRST_MARKER + index), dialect)
            if not found:
                return None
            said, placed[index] = found[0], Placed(index, is_joined, found[1])
        spoken, said, start = spoken + said, "", part.stop
    split = _MARKER.split(spoken.replace("\0", ""))
    return ReadTemplate(split[::2], [placed[ord(each) - _FIRST_MARKER] for each in split[1::2]])


def _without(said: str, example: str, marker: str, dialect: Dialect) -> tuple[str, bool] | None:
    """Put a marker in place of an example's words, and tell whether those were its digits."""
    ways = {_said(example, dialect): False, example: False}
    if example.isdigit():
        digits = text_of(spelled(example, dialect))
        ways = {text_of(cardinal(example, dialect)): False, example: False} | {
            digits: len(example) > 1
        }
    for words, is_spelled in ways.items():
        # The seven of 17 is no example of 7.
        whole = rf"(?<![一二两兩三四五六七八九十百千]){re.escape(words)}(?![一二三四五六七八九十])"
        pattern = re.escape(words) if is_spelled or not example.isdigit() else whole
        if len(re.findall(pattern, said)) == 1:
            return re.sub(pattern, marker, said), is_spelled
    return None


def _said(text: str, dialect: Dialect) -> str:
    parts = scan(text, dialect, Lexicon(dialect))
    return "".join(
        text_of(each.said) if each.said else text[each.start : each.stop] for each in parts
    )
