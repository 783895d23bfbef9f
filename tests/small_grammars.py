"""A Hypothesis strategy for small random grammars, each with every frame that it accepts."""

from itertools import product
from math import prod

from hypothesis import assume
from hypothesis import strategies as st

from tests.builders import compiled

TEXTS = ["一", "不", "好", "对", "老板", "有", "北京", "南京", "是，", "买五股", "了。", ""]
VALUES = {
    "duration": ('min="59" max="61"', [59, 60, 61]),
    "range": ('min="1" max="3"', ["1", "2", "3", "1~2", "1~3", "2~3"]),
    "price": ('min="1" max="3" currency="JPY"', [1, 2, 3]),
    "digits": ('length="1" pace="slow"', range(10)),
}
"""For some value types, the attributes of a small range and all of its values."""


def _texts(text):
    return f'cmn="{text}" yue="{text}"'


@st.composite
def _part(draw, slot, definitions, *, may_nest):
    """Return a part's XML, and each set of slots that it can be given."""
    kinds = ["fix", "option", "count", "code", "pause", "say", *VALUES]
    kind = draw(st.sampled_from(kinds + ["if", "repeat", "tmpt", "variants"] * 2 * may_nest))
    if kind in VALUES:
        attributes, values = VALUES[kind]
        return f"<{kind} {attributes}>{slot}</{kind}>", [{slot: value} for value in values]
    if kind == "say":
        definitions.append(f'<slots><label min="1" max="2">{slot}</label></slots>')
        before, after = (draw(st.sampled_from([*TEXTS, "按1", "A"])) for _ in range(2))
        return f"<say {_texts(f'{before}{{{slot}}}{after}')}/>", [{slot: 1}, {slot: 2}]
    if kind == "fix":
        return f"<fix {_texts(draw(st.sampled_from(TEXTS)))}/>", [{}]
    if kind == "pause":
        return f'<pause length="{draw(st.sampled_from(["short", "long", "1s"]))}"/>', [{}]
    if kind == "count":
        low = draw(st.sampled_from([0, 1, 8, 18, 98, 999]))
        values = range(low, low + draw(st.integers(1, 5)))
        return f'<count min="{low}" max="{values[-1]}">{slot}</count>', [{slot: v} for v in values]
    if kind == "code":
        frames = [{slot: v} for v in ("5", "9", "W5", "W9")]
        return f'<code pattern="W?[59]">{slot}</code>', frames
    if kind == "option":
        texts = draw(st.lists(st.sampled_from(TEXTS), min_size=1, max_size=4, unique=True))
        items = "".join(f'<item value="{n}" {_texts(text)}/>' for n, text in enumerate(texts))
        cover = draw(st.sampled_from(["items", "syllables"]))
        definitions.append(f'<options id="{slot}" cover="{cover}">{items}</options>')
        return f"<option>{slot}</option>", [{slot: n} for n in range(len(texts))]

    inner, frames = draw(_part(f"{slot}x", definitions, may_nest=False))
    if kind == "if":
        body = f'<if slot="{slot}">{inner}<else><fix {_texts("没")}/></else></if>'
        return body, [{}, *({slot: True, **frame} for frame in frames)]
    if kind == "variants":
        body = f'<variants slot="{slot}"><say {_texts("没")}/><variant>{inner}</variant></variants>'
        return body, [{slot: 1}, *({slot: 2, **frame} for frame in frames)]
    if kind == "tmpt":
        definitions.append(f'<template name="{slot}">{inner}</template>')
        return f'<tmpt name="{slot}">{slot}</tmpt>', [{slot: frame} for frame in frames]
    least = draw(st.integers(0, 2))
    most = draw(st.integers(max(least, 1), 3))
    marks = draw(
        st.sampled_from(["", "<between/>", f"<before-last><fix {_texts('和')}/></before-last>"])
    )
    lists = (each for size in range(least, most + 1) for each in product(frames, repeat=size))
    body = f'<repeat slot="{slot}" min="{least}" max="{most}">{inner}{marks}</repeat>'
    return body, [{slot: list(each)} for each in lists]


@st.composite
def small_grammars(draw):
    definitions = []
    slots = "abcd"[: draw(st.integers(1, 4))]
    bodies, frames = zip(*(draw(_part(s, definitions, may_nest=True)) for s in slots), strict=True)
    assume(1 < prod(map(len, frames)) <= 400)
    body = f"<fix {_texts('请')}/>" + "".join(bodies)
    grammar = compiled(body, draw(st.sampled_from(["cmn", "yue"])), "".join(definitions))
    return grammar, [{k: v for each in some for k, v in each.items()} for some in product(*frames)]
