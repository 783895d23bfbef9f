"""Ornaments, which are passed over, and text with no reading, which is refused or skipped."""

from contextlib import suppress

import pytest
import regex
from hypothesis import given
from hypothesis import strategies as st

from huiyin import HuiyinError, HuiyinWarning, load_voice
from huiyin.grammar.matching.reader import TextReader
from huiyin.language import DIALECTS
from huiyin.text.lexicon import _borrowed_words
from huiyin.text.normalise.tidying import tidied
from tests.builders import FUNG_QUOTE, forex
from tests.text.free_text_cases import cases, said, sounds

WORDS = [
    "银行",
    "行长",
    "可以",
    "选择",
    "还",
    "一",
    "个",
    "不",
    "要",
    "曾",
    "医生",
    "，",
    "。",
    "余额",
    "为",
]
VALUES = ["-", "¥", "3.5", "%", "2", "2046", "kg", "WiFi", "14:05", "验证码", "元", "~"]
SIGNS = "➖➕✖➗💲🔟‼⁉🔺🔻🔼🔽⏫⏬📈📉"
"""Emoji that are digits, signs or punctuation."""
EMOJI = [
    character
    for character in regex.findall(r"\p{Emoji_Presentation}", "".join(map(chr, range(0x1FB00))))
    if character not in SIGNS and tidied(character) != "，"
]
ORNAMENTS = st.sampled_from(EMOJI) | st.sampled_from(
    [
        "❤️",
        "👍🏽",
        "👨‍👩‍👧",
        "🇭🇰",
        "\ufe0f",
        "\u200b",
        "★",
        "(^_^)",
        "<b>",
        "</span>",
        "<!-- 3 -->",
        "`",
    ]
)
WRAPPERS = ["**{}**", "<em>{}</em>", "`{}`", "[{}](https://example.com/a_1?b=2)", "{}"]
OPENINGS = ["", "- ", "* ", "## ", "> ", "• ", "---\n", "```\n", "- [x] ", "<p>"]


@pytest.mark.parametrize("dialect", DIALECTS, ids=lambda dialect: dialect.code)
@given(st.lists(st.sampled_from(WORDS + VALUES), min_size=1, max_size=8), st.data())
def test_adding_ornaments_never_changes_the_syllables(dialect, words, data):
    # An ornament does keep two numbers or two Latin words apart, so no two of those touch here.
    words = [f"{word}的" if word[-1].isalnum() and word.isascii() else word for word in words]
    adorned = data.draw(st.sampled_from(OPENINGS))
    for word in words:
        adorned += data.draw(st.sampled_from(WRAPPERS if word[-1].isalpha() else ["{}"])).format(
            word
        )
        adorned += "".join(data.draw(st.lists(ORNAMENTS, max_size=2)))
    assert sounds(adorned, dialect) == sounds("".join(words), dialect)


@given(st.sampled_from(["-¥1,234.50", "-3.5%", "2-3个", "14:05", "80km/h"]), ORNAMENTS, st.data())
def test_an_ornament_beside_a_sign_or_unit_does_not_part_it_from_its_number(value, ornament, data):
    places = [m.start() for m in regex.finditer(r"(?<=[-¥\d])(?![\d,])|(?<=\.)", value)]
    at = data.draw(st.sampled_from(places))
    assert said(f"是{value[:at]}{ornament}{value[at:]}") == said(f"是{value}")


@cases("""
    100😊200 → 一百，二百 | <b>1</b><b>2</b> → 一，二 | **3** **4** → 三，四 | 1->2 → 一，二
    -**500**元 → 负五百元 | * -500元 → 负五百元 | 3*4*5 → 三乘四乘五 | 5<sup>2</sup> → 五的平方
    **138****1234** → 一三八星号星号星号星号一二三四 | 按*键或*键 → 按星号键或星号键
    [余额](500) → [余额](五百) | 见https://a.cn/1，5元 → 见，五元 | a &lt;5 → A小于五
    #话题#C# → 话题C井号 | (≧▽≦)好 → 好 | √ 完成 → 完成 | (°C) → (摄氏度)
""")
def test_what_only_looks_like_an_ornament_is_said(text, expected):
    assert said(text) == expected


def test_a_table_is_read_cell_by_cell_with_its_signs():
    table = "| 项目 | 金额 |\n|:--|--:|\n|退款|-50|"
    assert regex.findall(r"\w+", said(table)) == ["项目", "金额", "退款", "负五十"]


def test_a_reply_with_ornaments_still_has_the_units_of_its_frame():
    text = "📈 **美元**汇价对港元，买入 `7.7743`，卖出 <b>7.7744</b>。✅"
    framed = forex("cmn").realise("quote", FUNG_QUOTE)
    assert TextReader(forex("cmn")).read(text).units == framed.units


@pytest.mark.parametrize(
    ("text", "expected", "skipped"),
    [
        ("Привет 你好", "你好", ("Привет",)),
        ("1да2", "一，二", ("да",)),
        ("<speak>好<break/>안녕</speak>", "好，", ("안녕",)),
        ("好\0", "好，", ("\0",)),
        ("4月31日", "四月，三十一日", ()),
        ("25:00", "二十五，零零", ()),
    ],
)
def test_skipping_leaves_out_only_what_has_no_reading(text, expected, skipped):
    reader = TextReader(forex("cmn"))
    with pytest.raises(HuiyinError):
        reader.read(text)
    utterance = reader.read(text, skips=True)
    assert (utterance.text, utterance.skipped) == (expected, skipped)


@pytest.mark.parametrize("text", ["₿5", "да₿", "∑x", "5‱"])
def test_a_sign_or_a_currency_is_never_skipped(text):
    with pytest.raises(HuiyinError, match="no Mandarin reading"):
        TextReader(forex("cmn")).read(text, skips=True)


@given(st.text(st.characters() | st.sampled_from("*_<>[]()#5-.好\n&;/"), max_size=12))
def test_skipping_fails_only_on_a_sign_and_loses_no_digit(text):
    reader = TextReader(forex("cmn"))
    with suppress(HuiyinError):
        utterance = reader.read(f"好{text}", skips=True)
        assert not regex.search(r"[\p{N}\p{Sc}\p{Sm}]", "".join(utterance.skipped))
        return
    assert regex.search(r"[\p{Sc}\p{Sm}‰‱]|(?=\p{N})\P{Nd}", text)


def test_python_and_the_command_skip_on_request_and_say_so(huiyin):
    voice = load_voice("forex", lang="cmn")
    with pytest.warns(HuiyinWarning, match='"да" has no Mandarin reading. It is left out.'):
        assert voice.say_text("да你好", skip_unreadable=True).text == "你好"
    with pytest.warns(HuiyinWarning, match="It is left out."):
        streamed = sum(map(len, voice.stream_text("да你好", skip_unreadable=True)))
    assert streamed == len(voice.say_text("你好").samples)
    line = "say forex --lang cmn --text да你好 -o a.wav"
    assert huiyin(line)[0] == 2
    code, _, errors = huiyin(f"{line} --skip-unreadable")
    assert (code, "It is left out" in errors) == (0, True)


@pytest.mark.parametrize("dialect", DIALECTS, ids=lambda dialect: dialect.code)
def test_the_shipped_voice_can_say_every_english_word(dialect):
    words = list(_borrowed_words())
    assert len(words) > 300
    speech = load_voice("general", lang=dialect.code).say_text("，".join(words))
    expected = " ".join(_borrowed_words()[word][dialect.code] for word in words)
    assert len(speech.utterance.syllables) == len(expected.split())
