"""One-line templates, and the slots that they use."""

import re

import pytest

from huiyin import HuiyinError, load_grammar
from huiyin.grammar.check import check_grammar
from huiyin.grammar.matching.reader import TextReader
from tests.builders import compiled, spoken, write_grammar, written

SLOTS = """<slots><code pattern="[A-C][0-9]{3}">ticket</code><label max="20">window</label>
    <number min="-9" decimals="1">n</number><count>c</count><price>fee</price>
    <percent>share</percent><ordinal>rank</ordinal><time>start</time><time>stop</time></slots>"""
VALUES = {"n": "2.5", "c": 2, "fee": "3.4", "share": 5, "rank": 2, "start": "9:00", "stop": "17:00"}


def said(template, lang="cmn", definitions=SLOTS, **slots):
    return written(f'<say {lang}="{template}"/>', lang, definitions, **VALUES | slots)


def test_a_template_compiles_to_the_same_parts_as_elements():
    elements = """<fix cmn="请"/><code pattern="[A-C][0-9]{3}">ticket</code><fix cmn="号到"/>
        <label max="20">window</label><fix cmn="号窗口。"/>"""
    template = compiled('<say cmn="请{ticket}号到{window}号窗口。"/>', "cmn", SLOTS)
    assert template.rules == compiled(elements).rules


def test_each_dialect_has_its_own_order_of_slots(tmp_path):
    rule = '<rule name="r" cmn="{ticket}到{window}" yue="{window}叫{ticket}"/>'
    (tmp_path / "grammar.xml").write_text(f"<grammar>{SLOTS}{rule}</grammar>", "utf-8")
    grammar, slots = load_grammar(tmp_path), {"ticket": "A001", "window": 2}
    texts = [grammar.realise("r", slots, lang=lang).text for lang in ("cmn", "yue")]
    assert texts == ["A零零一到二", "二叫A零零一"]


def test_a_name_is_a_slot_before_it_is_a_list_a_template_or_a_phrase():
    definitions = """<slots><count>a</count></slots><phrase id="d" cmn="丁"/>
        <options id="a"><item value="2" cmn="甲"/></options>
        <options id="b"><item value="2" cmn="乙"/></options><template name="c" cmn="丙{a}"/>"""
    assert said("{a}{ b }｛c｝{d}", definitions=definitions, a=2, b=2) == "两乙丙两丁"


def test_a_rules_own_slot_comes_before_the_grammars():
    body = '<slots><digits>c</digits></slots><say cmn="{c}和{rank}"/>'
    assert written(body, "cmn", SLOTS, c="12", rank=3) == "一二和第三"


def test_a_declared_repeat_speaks_its_items():
    definitions = '<slots><repeat slot="all"><say cmn="{n}号"/></repeat><label>n</label></slots>'
    assert said("请{all}进来", definitions=definitions, all=[1, 2]) == "请一号，二号进来"


@pytest.mark.parametrize(
    ("template", "text"),
    [
        ("共¥{fee}。", "共三元四角。"),
        ("共{fee}元。", "共三元四角。"),
        ("共US${fee}", "共三点四美元"),
        ("共¥{c}万", "共两万元"),
        ("涨{n}%", "涨百分之二点五"),
        ("涨{share}%", "涨百分之五"),
        ("第{rank}名", "第二名"),
        ("{n}℃", "二点五摄氏度"),
        ("{c}km/h", "两公里每小时"),
        ("{start}-{stop}", "上午九点到下午五点"),
        ("跌-{c}点", "跌负两点"),
        ("24小时内到2楼的ATM", "二十四小时内到二楼的ATM"),
    ],
)
def test_a_sign_is_said_once_and_in_its_place(template, text):
    assert said(template) == text


@pytest.mark.parametrize(
    "template",
    [
        "9:00-18:00请按#号键。",
        "共¥{c}万",
        "¥{c}起",
        "涨{n}%，现在{n}℃",
        "{start}-{stop}",
        "{c}km/h",
    ],
)
def test_a_filled_template_is_matched_and_said_as_its_frame(template):
    reader = TextReader(compiled(f'<say cmn="{template}"/>', "cmn", SLOTS))
    assert reader.match(template.format(**VALUES)).rule == "r"
    assert reader.read(template.format(**VALUES)).text == said(template)


def filled(template, lang="cmn", types=None, **values):
    """Say a template whose slots are numbers, unless `types` says otherwise."""
    tags = dict.fromkeys(values, "number") | (types or {})
    slots = "".join(f"<{tag}>{name}</{tag}>" for name, tag in tags.items())
    return written(f'<say {lang}="{template}"/>', lang, f"<slots>{slots}</slots>", **values)


@pytest.mark.parametrize(
    ("template", "values", "text"),
    [
        ("余额是{yuan}.{fen}元", {"yuan": 12, "fen": "05"}, "余额是十二点零五元"),
        ("¥{a}.{b}", {"a": 2, "b": "5"}, "二点五元"),
        ("到期日是{y}-{m}-{d}", {"y": 2026, "m": "01", "d": "02"}, "到期日是二零二六年一月二日"),
        ("{day}/{month}/{year}", {"year": 2026, "month": 2, "day": 3}, "二零二六年二月三日"),
        ("请于{m}/{d}前缴费", {"m": 3, "d": 5}, "请于三月五日前缴费"),
        ("20{yy}年", {"yy": 26}, "二零二六年"),
        ("{h}:{m}开门", {"h": 2, "m": 15}, "两点十五分开门"),
        ("时长{min}:{sec}", {"min": 2, "sec": 15}, "时长两分十五秒"),
        ("比分{a}-{b}", {"a": 1, "b": 3}, "比分一比三"),
        ("比分{a}:{b}", {"a": 2, "b": 15}, "比分二比十五"),
        ("和平路{n}-{sub}號", {"n": 12, "sub": 1}, "和平路十二之一號"),
        ("{low}-{high}", {"low": 1, "high": 3}, "一到三"),
        ("{a}-{b}%", {"a": 1, "b": 3}, "百分之一到百分之三"),
        ("版本{a}.{b}.{c}", {"a": 2, "b": 10, "c": 1}, "版本二点十点一"),
        ("血压{a}/{b}mmHg", {"a": 120, "b": 80}, "血压一百二十斜杠八十毫米汞柱"),
        ("送{n}m流量", {"n": 500}, "送五百M流量"),
        ("長{n}m", {"n": 500}, "長五百米"),
        ("HKD${n}", {"n": 5}, "五港元"),
    ],
)
def test_marks_are_read_as_in_the_filled_text(template, values, text):
    assert filled(template, **values) == text


@pytest.mark.parametrize(
    ("template", "tag", "value", "text"),
    [
        ("{v}万元", "price", "2.5", "二点五万元"),
        ("HKD${v}", "price", "2.5", "二点五港元"),
        ("风力{v}级", "range", "2~4", "风力二到四级"),
        ("即日起-{v}", "date", "2026-12-31", "即日起到二零二六年十二月三十一日"),
        ("民國{v}", "date", "113/05/20", "二零二四年五月二十日"),
    ],
)
def test_a_slot_is_said_to_fit_the_words_beside_it(template, tag, value, text):
    assert filled(template, types={"v": tag}, v=value) == text


@pytest.mark.parametrize("marks", ["{a}-{b}", "{a}:{b}", "{a}/{b}", "1{a}"])
def test_check_finds_marks_that_have_several_readings(marks, tmp_path):
    slots = "<slots><number>a</number><number>b</number></slots>"
    report = check_grammar(write_grammar(tmp_path, f'<say cmn="结果{marks}，{{b}}"/>', slots))
    [warning] = report.warnings
    assert (marks in warning, "with certainty" in warning, report.errors) == (True, True, [])


@pytest.mark.parametrize(
    "elements",
    [
        '<number>a</number><fix cmn="."/><digits>b</digits>',
        '<number>a</number><fix cmn=" - "/><number>b</number>',
        '<price>a</price><fix cmn="万元"/>',
        '<price>a</price><fix cmn="."/><digits>b</digits>',
    ],
)
def test_check_finds_a_number_that_elements_would_split(elements, tmp_path):
    assert len(check_grammar(write_grammar(tmp_path, elements)).warnings) == 1
    apart = re.sub('cmn="[^"]*"', 'cmn="和"', elements)
    assert check_grammar(write_grammar(tmp_path, apart)).warnings == []


@pytest.mark.parametrize(
    ("template", "text"),
    [
        ("贷款{v}万，", "贷款二点五万美元，"),
        ("贷款{v}万元", "贷款二点五万美元"),
        ("贷款{v}亿美元", "贷款二点五亿美元"),
        ("贷款US${v}万", "贷款二点五万美元"),
    ],
)
def test_a_price_before_a_scale_keeps_its_currency(template, text):
    slots = '<slots><price currency="USD">v</price></slots>'
    assert written(f'<say cmn="{template}"/>', "cmn", slots, v="2.5") == text


def test_a_dash_with_no_evidence_is_no_range():
    assert filled("结果{a}-{b}", a=1, b=3) == "结果一，三"


def test_a_key_keeps_its_tone_and_joins_its_phrase():
    assert spoken('<say cmn="按1查询"/>') == "an4 yi1 cha2 xun2"
    assert len(compiled('<say cmn="请按1查询"/>').realise("r", {}).units) == 1


@pytest.mark.parametrize(
    ("template", "cause"),
    [
        ("请{tiket}号", r'test.xml:3: \{tiket} is not a declared slot.* Did you mean "ticket"'),
        ("请{ticket号", "a brace .* has no partner"),
        ("{}", "is not a declared slot"),
        ("好ж", "ж"),
    ],
)
def test_a_bad_template_is_explained(template, cause):
    with pytest.raises(HuiyinError, match=cause):
        said(template)


def test_check_reports_a_missing_text_and_a_slot_that_is_unused_or_declared_twice(tmp_path):
    definitions = "<slots><count>a</count>\n<count>b</count>\n<label>a</label></slots>"
    path = write_grammar(tmp_path, '<say cmn="{a}" yue="{a}"/>\n<say cmn="好"/>', definitions)
    report = check_grammar(path)
    assert [each.partition(".xml:")[2][:36] for each in report.warnings + report.errors] == [
        '2: no rule uses the slot "b".',
        '3: the slot "a" is already declared ',
        "4: <say> has no Cantonese text. Add ",
    ]


def test_a_files_own_slot_comes_before_an_imported_one():
    definitions = '<import src="stocks"/><slots><digits>count</digits></slots>'
    assert said("{count}和{price}", definitions=definitions, count="12", price=3) == "一二和三元"
