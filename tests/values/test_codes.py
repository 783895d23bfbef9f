import re
from itertools import product

import pytest

from huiyin import HuiyinError
from huiyin.grammar.graph.replies import reply_graph
from tests.builders import compiled, sentences, spoken, written


@pytest.mark.parametrize(
    ("lang", "attributes", "value", "text", "syllables"),
    [
        ("cmn", "", "G1234", "G一二三四", "ji4 yi1 er4 san1 si4"),
        ("cmn", 'one="yao"', "ｄ 19-9", "D幺九九", "di4 yao1 jiu2 jiu3"),
        ("yue", 'length="5"', "cx880", "CX八八零", "si1 ik1 si4 baat3 baat3 ling4"),
    ],
)
def test_a_code_is_read_a_character_at_a_time(lang, attributes, value, text, syllables):
    body = f"<code {attributes}>v</code>"
    assert (written(body, lang, v=value), spoken(body, lang, v=value)) == (text, syllables)


@pytest.mark.parametrize("pattern", ["A?[AB]{1,2}B?", "[A-B]{0,2}1{2}", "1?A?", r"[B1]\d?"])
def test_a_pattern_accepts_the_same_codes_as_the_regular_expression(pattern):
    body = f'<code pattern="{pattern}">v</code>'
    codes = ("".join(each) for size in range(1, 5) for each in product("AB0123456789", repeat=size))
    taken = 0
    for code in codes:
        if re.fullmatch(pattern, code):
            taken += bool(written(body, v=code))
        elif set(code) <= set("AB1"):
            with pytest.raises(HuiyinError, match=r"doesn't fit|characters, but"):
                written(body, v=code)
    assert len(sentences(reply_graph(compiled(body)))) == taken


@pytest.mark.parametrize(
    ("attributes", "cause"),
    [
        ('pattern="G+"', "is not supported. Use only"),
        ('pattern="[Z-A]"', "is not supported. Use only"),
        ('pattern="_"', "is not supported. Use only"),
        ('pattern="A{3,1}"', "from 3 to 32"),
        ('pattern="A{20}B{20}"', "at most 32"),
        ('pattern="A" length="1"', "either length or pattern"),
        ("", '"G/1" is not a string of letters and digits'),
    ],
)
def test_a_bad_pattern_or_code_is_explained(attributes, cause):
    with pytest.raises(HuiyinError, match=cause):
        written(f"<code {attributes}>v</code>", v="G/1")


@pytest.mark.parametrize("digits", ["1550", "5599", "3951", "9597", "0001"])
def test_digits_in_fixed_text_have_the_tones_of_a_digit_string(digits):
    text = written("<digits>v</digits>", v=digits)
    assert (
        spoken(f'<fix cmn="{text}中国"/>')
        == spoken("<digits>v</digits>", v=digits) + " zhong1 guo2"
    )
