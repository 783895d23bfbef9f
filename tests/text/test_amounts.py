"""An amount keeps its sign, digits, point and currency in every spelling, by every way in.

What is said is read back with cn2an, and not with Huiyin's parsers.
"""

import re
from decimal import Decimal
from functools import cache

import cn2an
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from huiyin.grammar.matching.reader import TextReader
from huiyin.language.characters import simplified
from tests.builders import compiled

WIDE = {code: code + 0xFEE0 for code in range(0x21, 0x7F)}
SEPARATORS = ["", ",", "，", " ", "\xa0", "\u202f", "\u2009", "'"]
MINUSES = ["-{}", "−{}", "－{}", "–{}", "—{}", "- {}", "－ {}", "➖{}"]
CURRENCIES = {
    "{}元": "",
    "¥{}": "",
    "￥{}元": "",
    "{} 港元": "港元",
    "HK${}": "港元",
    "HKD${}": "港元",
    "HKD {}": "港元",
    "${} HKD": "港元",
    "US${}": "美元",
    "{} USD": "美元",
    "SGD ${}": "新加坡元",
    "NT${}元": "新台币",
    "加币${}": "加币",
    "JPY¥{}": "日元",
    "€{}": "欧元",
    "R${}": "巴西雷亚尔",
}
CONTEXTS = [
    "您的余额是{}。",
    "您的餘額是{}",
    "本月盈亏：{}，请核对。",
    "结余为 {}",
    "**余额**是{}😊",
    "<speak>您的余额是<emphasis>{}</emphasis>。</speak>",
]
RULES = {
    "none": '<fix cmn="你好" yue="你好"/>',
    "price": '<price min="-999999999" max="999999999">v</price>',
    "unsigned": '<price max="999999999">v</price>',
    "foreign": '<price min="-999999999" max="999999999" currency="USD">v</price>',
    "whole": '<number max="999999999">v</number><fix cmn="元" yue="元"/>',
    "text": "<text>v</text>",
}
NUMERALS = "[零一二两三四五六七八九十百千万亿点]+"
COINS = {"元": 1, "蚊": 1, "角": "0.1", "毫": "0.1", "分": "0.01", "仙": "0.01"}


@cache
def reader(rule, lang):
    body = f'<fix cmn="您的余额是" yue="您的餘額是"/>{RULES[rule]}<pause length="long"/>'
    return TextReader(compiled(body, lang))


def value_of(numerals):
    whole, _, decimals = numerals.replace("两", "二").partition("点")
    digits = "".join(str("零一二三四五六七八九".index(each)) for each in decimals)
    return Decimal(f"{cn2an.cn2an(whole.removeprefix('零') or '零', 'smart'):.0f}.{digits}")


def read_back(said):
    """Return the amount and the currency's name of a reply, in coins or as a decimal."""
    said = re.sub("^.*?(?:余额|盈亏|结余)|请核对", "", simplified(said).replace("日圆", "日元"))
    parts = re.findall(f"({NUMERALS})([{''.join(COINS)}]?)", said)
    assert len(parts) == 1 or all(coin for _, coin in parts), said
    assert len({COINS.get(coin) for _, coin in parts}) == len(parts), said
    amount = sum(value_of(number) * Decimal(COINS.get(coin, 1)) for number, coin in parts)
    names = {name for name in CURRENCIES.values() if name and name in said}
    return -amount if "负" in said else amount, "".join(names)


@settings(max_examples=500)
@given(
    cents=st.integers(1, 99) | st.integers(1, 99_999) | st.integers(1, 99_999_999_999),
    places=st.sampled_from([0, 2]),
    separator=st.sampled_from(SEPARATORS),
    is_wide=st.booleans(),
    has_zero=st.booleans(),
    minus=st.none() | st.sampled_from(MINUSES),
    currency=st.sampled_from(list(CURRENCIES)),
    context=st.sampled_from(CONTEXTS),
    rule=st.sampled_from(list(RULES)),
    lang=st.sampled_from(["cmn", "yue"]),
)
@example(123450, 2, "，", False, True, None, "{}元", CONTEXTS[0], "price", "cmn")
@example(50000, 0, "", False, True, "—{}", "{}元", CONTEXTS[0], "unsigned", "cmn")
@example(50, 2, "", False, False, "- {}", "{}元", CONTEXTS[0], "text", "cmn")
def test_an_amount_is_read_back_unchanged(
    cents, places, separator, is_wide, has_zero, minus, currency, context, rule, lang
):
    amount = Decimal(cents).scaleb(-2) if places else Decimal(max(cents // 100, 1))
    digits = f"{amount:,}".replace(",", separator)
    digits = digits if has_zero else re.sub(r"^0\.", ".", digits)
    digits = digits.translate(WIDE) if is_wide else digits
    *name, written = re.split("(?<=币)", currency)
    text = context.format("".join(name) + (minus or "{}").format(written.format(digits)))
    said = reader(rule, lang).read(text).text
    value, named = read_back(said)
    assert value == (-amount if minus else amount), (text, said)
    # A rule in the dialect's own money says its coins, and need not name it.
    is_own = (lang, CURRENCIES[currency], named) == ("yue", "港元", "")
    assert named == CURRENCIES[currency] or is_own, (text, said)


@pytest.mark.parametrize("rule", ["price", "unsigned", "whole", "text"])
@pytest.mark.parametrize("amount", ["- 500元", "—500元", "500-元", "(500)元", "-500元"])
def test_a_matched_reply_keeps_its_minus(amount, rule):
    assert reader(rule, "cmn").read(f"您的余额是{amount}。").text == "您的余额是负五百元。"


def test_a_rule_in_words_matches_a_score_that_looks_like_a_time():
    slots = "<slots><number>a</number><number>b</number></slots>"
    grammar = compiled('<say cmn="比分{a}比{b}"/>', "cmn", slots)
    assert TextReader(grammar).read("比分21:15") == grammar.realise("r", {"a": 21, "b": 15})


@pytest.mark.parametrize("separator", SEPARATORS)
def test_a_matched_reply_keeps_its_thousands_together(separator):
    text = f"您的余额是1{separator}234.50元。"
    assert reader("price", "cmn").match(text).slots == {"v": "1234.50"}
    assert reader("price", "cmn").read(text).text == "您的余额是一千二百三十四元五角。"


@pytest.mark.parametrize(
    ("template", "text", "said"),
    [
        ("即日起{n}月", "即日起-12月", "即日起到十二月"),
        ("{n}{n}", "3-5", "三到五"),
        ("比分{t}", "比分1-3", "比分一比三"),
        ("比分，{n}", "比分：1-3", "比分，一比三"),
        ("开通{t}套餐", "开通5g套餐", "开通五G套餐"),
        ("{t}{n}元", "余额-500元", "余额负五百元"),
        ("功率{n}MW", "功率5mW", "功率五毫瓦"),
        ("功率{n}mW", "功率5MW", "功率五兆瓦"),
        ("服用{n}毫克", "服用.5毫克", "服用零点五毫克"),
        ("价格{n}元", "价格(500)元", "价格括号五百)元"),
        ("红烧肉{n}元", "红烧肉-38元", "红烧肉负三十八元"),
    ],
)
def test_a_rule_never_changes_what_a_mark_means(template, text, said):
    slots = '<slots><number min="-999" max="999">n</number><text>t</text></slots>'
    assert TextReader(compiled(f'<say cmn="{template}"/>', "cmn", slots)).read(text).text == said
