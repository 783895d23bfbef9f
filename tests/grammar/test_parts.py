"""Templates, conditions, lists and free text."""

import pytest

from huiyin import HuiyinError
from huiyin.grammar.frames.frame import read_frame
from tests.builders import compiled, spoken, written

DEFINITIONS = """
<options id="stop">
  <item value="a" cmn="福田"/><item value="b" cmn="虎门"/><item value="c" cmn="武汉"/>
</options>
<template name="share"><count>n</count><fix cmn="股"/></template>
<template name="deal"><tmpt name="share">shares</tmpt><price>price</price></template>
"""
STOPS = """<repeat slot="stops" max="3">
  <option>stop</option><before-last><fix cmn="和"/></before-last></repeat>"""
DEALS = '<repeat slot="deals"><tmpt name="deal"/></repeat>'
DELAY = '<if slot="v"><fix cmn="有"/><else><fix cmn="无"/></else></if>'


def said(body, **slots):
    return written(body, definitions=DEFINITIONS, **slots)


@pytest.mark.parametrize(
    "slots",
    [
        {"old": {"shares": {"n": 2}, "price": 3}},
        {"old": {"shares": 2, "price": 3}},
        {"old.shares.n": "2", "old.price": "3"},
    ],
)
def test_a_template_speaks_the_frame_in_its_slot(slots):
    assert said('<tmpt name="deal">old</tmpt>', price=9, **slots) == "两股三元"


def test_a_template_with_no_slot_speaks_the_same_frame_and_sandhi_crosses_into_it():
    body = '<fix cmn="买"/><tmpt name="share"/>'
    assert spoken(body, definitions=DEFINITIONS, n=5) == "mai2 wu2 gu3"


def test_a_slot_may_have_a_dot_in_its_name():
    assert said("<number>a.b</number>", **{"a.b": 7}) == "七"


@pytest.mark.parametrize("value", [None, "", " ", False, "false", "FALSE", [], {}])
def test_if_treats_these_values_as_false(value):
    assert said(DELAY, v=value) == "无"


@pytest.mark.parametrize("value", [True, "true", 0, "0", "NO", ["a"], {"a": 1}])
def test_if_treats_these_values_as_true(value):
    assert said(DELAY, v=value) == "有"


@pytest.mark.parametrize(
    ("value", "text"),
    [
        ("UP", "有"),
        (0, "有"),
        ("0.00", "有"),
        ("-0.00", "有"),
        (10, "无"),
        ("00", "无"),
        (None, "无"),
    ],
)
def test_if_can_test_for_particular_values(value, text):
    assert said(DELAY.replace('slot="v"', 'slot="v" is="up | 0|1"'), v=value) == text


def test_if_and_repeat_may_name_their_slot_in_the_elements_text():
    assert said("<if>v<repeat>v<number>n</number></repeat></if>", v=[1, 2]) == "一，二"


@pytest.mark.parametrize(
    ("stops", "text"),
    [
        ("a", "福田"),
        (["a", "b"], "福田和虎门"),
        ("a, b，c", "福田，虎门和武汉"),
        ("a;b、c", "福田，虎门和武汉"),
        (({"stop": "c"}, {"stop": "a"}), "武汉和福田"),
    ],
)
def test_repeat_speaks_each_item(stops, text):
    assert said(STOPS, stops=stops) == text


def test_a_list_may_be_absent_if_its_min_is_0():
    assert said('<fix cmn="到"/>' + STOPS.replace("max", 'min="0" max')) == "到"


DEAL = "<shares>2</shares><price>3</price>"


def test_free_text_reads_digits_and_letters():
    assert written("<text>v</text>", v="A座2楼") == "A座二楼"
    assert written("<text>v</text>", v=2.5) == "二点五"


@pytest.mark.parametrize(
    ("body", "xml", "text"),
    [
        (STOPS, "<stops>a</stops><stops>b</stops>", "福田和虎门"),
        (STOPS, "<stops><stop>a</stop><stop>b</stop></stops>", "福田和虎门"),
        (STOPS, "<stops><stop>a</stop></stops>", "福田"),
        (STOPS, "<stops><item>a</item></stops>", "福田"),
        (DEALS, f"<deals>{DEAL}</deals>", "两股三元"),
        (DEALS, f"<deals><deal>{DEAL}</deal></deals>", "两股三元"),
        (DEALS, f"<deals><deal>{DEAL}</deal><deal>{DEAL}</deal></deals>", "两股三元，两股三元"),
    ],
)
def test_a_list_in_an_xml_frame(tmp_path, body, xml, text):
    (tmp_path / "frame.xml").write_text(f"<response>{xml}</response>")
    assert said(body, **read_frame(tmp_path / "frame.xml").slots) == text


def test_free_text_goes_through_the_lexicon_and_sandhi():
    lexicon = '<lexicon><word lang="cmn" text="单" say="shan4"/></lexicon>'
    body = '<text>a</text><fix cmn="请"/><text>b</text>'
    assert spoken(body, definitions=lexicon, a="单，", b="李") == "shan4 qing2 li3"


@pytest.mark.parametrize(
    ("body", "slots", "message"),
    [
        (
            '<tmpt name="deal">d</tmpt>',
            {"d": {"shares": 1}},
            'd": template "deal" is missing the slot "price"',
        ),
        ('<tmpt name="deal">d</tmpt>', {"d": 5}, "must be a frame with the slots shares, price"),
        (
            '<if slot="a"><number>b</number></if><number>c</number>',
            {},
            'the slot "c". It takes a, b, c',
        ),
        (STOPS, {"stops": "a,b,c,a"}, "1 to 3 items, but the list has 4"),
        (STOPS, {"stops": []}, "1 to 3 items, but the list has 0"),
        (STOPS, {"stops": "a,x"}, 'slot "stops": item 2: slot "stop": "x" is not in the list'),
        (STOPS, {"stops": "a,,b"}, "item 2: it is missing"),
        ("<repeat slot='v'><count>n</count></repeat>", {"v": "1,200"}, "items or thousands"),
        ("<number>v</number>", {"v": ["1", "2"]}, "a list of 2 is not text or a number"),
        ("<text>v</text>", {"v": "好ж"}, '"ж" .* no Mandarin reading'),
    ],
)
def test_a_bad_frame_is_explained(body, slots, message):
    with pytest.raises(HuiyinError, match=message):
        said(body, **slots)


@pytest.mark.parametrize(
    ("width", "depth", "cause"), [(10, 9, "10,000 parts"), (1, 2000, "40 deep")]
)
def test_templates_that_expand_too_far_are_refused(width, depth, cause):
    templates = "".join(
        f'<template name="t{n}">' + f'<tmpt name="t{n + 1}"/>' * width + "</template>"
        for n in range(depth)
    )
    with pytest.raises(HuiyinError, match=cause):
        compiled('<tmpt name="t0"/>', "cmn", f'{templates}<template name="t{depth}"/>')
