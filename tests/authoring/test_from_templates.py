import json
import re

import pytest
from lxml import etree

from huiyin import HuiyinError, load_grammar, shipped
from huiyin.authoring.new import domain_from
from huiyin.grammar.check import check_grammar
from huiyin.language import dialect_named
from tests.builders import write_workbook

DOMAIN = """
version: "3.1"
slots:
  fee: {type: float, min_value: 0, max_value: 500}
  room: {type: categorical, values: [客厅, 卧室]}
responses:
  utter_fee:
    - text: 停车{minutes}分钟，请缴费{fee}元。
  utter_greet:
    - text: 您好！😀
    - text: 欢迎光临。
    - text: "*您好*"
      channel: slack
  utter_member:
    - condition: [{type: slot, name: vip, value: true}]
      text: 贵宾您好。
    - text: 您好。
  utter_light:
    - text: "{room}的灯开了。"
  utter_seats:
    - text: "{% if seats %}有{% endif %}票"
  utter_map:
    - image: map.png
"""


@pytest.fixture
def made(tmp_path):
    """Return a function that makes a grammar from a file's content, and checks that it is valid."""

    def make(content, name="replies.txt", lang="cmn", **options):
        source = tmp_path / name
        if content is not None:
            source.write_bytes(content if isinstance(content, bytes) else content.encode())
        files, outline, _ = domain_from(
            source, tmp_path / "made", lang and dialect_named(lang), **options
        )
        assert not check_grammar(files[0]).errors
        etree.RelaxNG(etree.parse(shipped.SCHEMA)).assertValid(etree.parse(files[0]))
        grammar = load_grammar(files[0])

        def say(rule="reply1", lang="cmn", /, **slots):
            return grammar.realise(rule, slots, lang=lang).text

        return say, outline

    return make


def test_a_rasa_domain_gives_a_rule_for_each_response(made):
    say, outline = made(DOMAIN, "domain.yml")
    assert [rule.name for rule in outline.rules] == ["fee", "greet", "member", "light"]
    assert say("fee", minutes=2, fee="12.5") == "停车两分钟，请缴费十二元五角。"
    assert {say("greet", variant=n) for n in (1, 2)} == {"您好！", "欢迎光临。"}
    assert (say("member", vip=True), say("member")) == ("贵宾您好。", "您好。")
    assert say("light", room="卧室") == "卧室的灯开了。"
    with pytest.raises(HuiyinError, match="500"):
        say("fee", minutes=2, fee=501)
    assert [(line, reason) for line, _, reason in outline.left_out] == [
        (12, "it is only for the channel slack."),
        (21, """"{% if seats %}" is a Jinja statement, which a template can't hold."""),
        (23, "it has no text."),
    ]


@pytest.mark.parametrize(
    ("template", "slots", "text"),
    [
        ("请{ticket}号到{w}号窗口。", {"ticket": "A012", "w": 2}, "请A零一二号到二号窗口。"),
        ("余额{{ balance }}元", {"balance": "2.05"}, "余额两元零五分"),
        ("共${x}，找零{y}元", {"x": 2, "y": 1}, "共两元，找零一元"),
        ("您有${n}个包裹", {"n": 2}, "您有两个包裹"),
        ("第{n}名", {"n": 2}, "第二名"),
        ("湿度{h}%", {"h": "45.5"}, "湿度百分之四十五点五"),
        ("气温{low}到{high}度", {"low": -2, "high": 5}, "气温零下二到五度"),
        ("{t:.1f}度", {"t": "21.37"}, "二十一点四度"),
        ("验证码%s，%d分钟内有效", {"value1": "0520", "value2": 2}, "验证码零五二零，两分钟内有效"),
        ("还剩{0}天", {"value1": 2}, "还剩两天"),
        ("{m}月{d}日见", {"m": 2, "d": 2}, "二月二日见"),
        ("{order_date}送达", {"order_date": "2026-03-01"}, "二零二六年三月一日送达"),
        ("还要等{wait_time}", {"wait_time": 90}, "还要等一分三十秒"),
        ("请拨打{x}", {"x": "110"}, "请拨打幺幺零"),
        ("欢迎来到{city_name}", {"city_name": "长沙"}, "欢迎来到长沙"),
        ("共{金额}", {"金额": 3}, "共三元"),
    ],
)
def test_a_slot_is_typed_by_its_name_its_neighbours_or_its_format(made, template, slots, text):
    say, outline = made(template)
    assert say(**slots) == text
    assert len(outline.all_guesses()) == len(slots)


@pytest.mark.parametrize(
    ("template", "values", "text"),
    [
        ("您需支付US${amount}。", "5", "您需支付五美元。"),
        ("應繳NTD${due}。", "5", "應繳五新台币。"),
        ("余额是{yuan}.{fen}元。", "12 05", "余额是十二点零五元。"),
        ("到期日是{y}-{m}-{d}。", "2026 01 02", "到期日是二零二六年一月二日。"),
        ("到期：{dd}/{mm}/{yyyy}", "03 04 2026", "到期：二零二六年四月三日"),
        ("下一班{hour}:{minute}开出", "14 30", "下一班十四点三十分开出"),
        ("通话时长{mm}:{ss}", "03 25", "通话时长三分二十五秒"),
        ("比分{a}-{b}。", "1 3", "比分一比三。"),
        ("比分{c}:{e}。", "21 15", "比分二十一比十五。"),
        ("主队{home}-{away}战胜客队", "3 1", "主队三比一战胜客队"),
        ("和平路{n}-{sub}號。", "12 1", "和平路十二之一號。"),
        ("即日起-{date}。", "2026-12-31", "即日起到二零二六年十二月三十一日。"),
        ("{from}-{to}的列车", "北京 上海", "北京，上海的列车"),
    ],
)
def test_slots_are_read_together_with_the_marks_beside_them(made, template, values, text):
    say, _ = made(f"reply: {template}")
    names = re.findall(r"\{(\w+)}", template)
    assert say("reply", **dict(zip(names, values.split(), strict=True))) == text


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        ("结果是{a}-{b}", '"{a}-{b}" can\'t be read with certainty'),
        ("日期是{a}/{b}/{c}", "can't be read with certainty"),
        ("共{{ price * 2 }}元", "Jinja expression"),
        ("共{{ price | round }}元", "Jinja expression"),
        ("{{ states('sensor.t') }}度", "Jinja expression"),
        ("{__import__('pathlib').Path('ran').touch()}好", "an expression"),
        ("{x.__class__}好", "an expression"),
        ("共{fee元", "no partner"),
        ("안녕{n}个", "안녕"),
        ("Hello {name}", "not in Chinese"),
        ("好" * 501, "over 500 characters"),
    ],
)
def test_a_line_that_cannot_be_said_is_listed_and_never_run(
    made, line, reason, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    _, outline = made(f"共{{fee}}元\n{line}\n")
    assert len(outline.rules) == 1
    assert [(each.line, reason in each.reason) for each in outline.left_out] == [(2, True)]
    assert not (tmp_path / "ran").exists()


def test_a_yaml_tag_makes_no_object(made, tmp_path):
    ran = tmp_path / "ran"
    say, _ = made(f"bye: 再见\nevil: !!python/object/apply:os.mkdir ['{ran}']\n", "replies.yml")
    assert say("bye") == "再见"
    assert not ran.exists()


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.txt", "fee: 共{fee}元\r\nbye = 再见\r\n".encode("gbk")),
        ("a.txt", "fee\t共{fee}元\nbye\t再见\n".encode("utf-16")),
        ("a.csv", "\ufeffrule,template\nfee,共{fee}元\nbye,再见\n"),
        ("a.csv", "停车场话术;\n名称;模板\nfee;共{fee}元\n\nbye;再见\n"),
        ("a.csv", "fee,共{fee}元\nbye,再见\n"),
        ("a.json", json.dumps({"fee": "共{fee}元", "bye": ["再见"]})),
        ("a.jsonl", '{"rule": "fee", "text": "共{fee}元"}\n{"rule": "bye", "text": "再见"}'),
    ],
)
def test_named_templates_are_read_as_people_save_them(made, name, content):
    say, outline = made(content, name)
    assert (say("fee", fee=3), say("bye")) == ("共三元", "再见")
    assert not outline.left_out


def test_a_workbook_with_a_column_for_each_dialect_needs_no_lang(made, tmp_path):
    rows = [["编号", "普通话", "粤语"], ["fee", "共{fee}元", "總共{fee}"], ["bye", "再见", None]]
    write_workbook(tmp_path / "a.xlsx", 话术=rows)
    say, _ = made(None, "a.xlsx", lang=None)
    assert (say("fee", fee=3), say("fee", "yue", fee=3), say("bye")) == (
        "共三元",
        "總共三蚊",
        "再见",
    )


def test_a_file_may_mix_its_placeholders_and_its_ways_of_naming(made):
    say, outline = made(
        "usd: 您需支付US${amount}。\n"
        "hkd: 您需支付HK${fee}。\n"
        "otp: 验证码${code}，{minutes}分钟内有效。\n"
        "ferry: 乘坐{way_name}轮渡\n"
        "turn: 左转进入{way_name}\n"
        "call：请{number}号就诊。\n"
        "fee:请缴费{price}元。\n"
        "叫号: 请{ticket}号取药。\n"
    )
    assert not outline.left_out
    assert (say("usd", amount=5), say("hkd", fee=5)) == ("您需支付五美元。", "您需支付五港元。")
    assert say("otp", code="0520", minutes=2) == "验证码零五二零，两分钟内有效。"
    assert say("ferry", way_name="天星") == "乘坐天星轮渡"
    assert say("turn", way_name="长安街") == "左转进入长安街"
    assert (say("call", number=2), say("fee", price=2)) == ("请二号就诊。", "请缴费两元。")
    assert say("叫号", ticket="A02") == "请A零二号取药。"


def test_one_name_can_have_a_different_type_in_each_rule(made):
    say, _ = made("有{n}个\n第{n}名\n{n}号门\n")
    assert [say(f"reply{at}", n=2) for at in (1, 2, 3)] == ["有两个", "第二名", "二号门"]


def test_a_users_text_cannot_end_a_comment_or_an_attribute(made):
    say, _ = made('请按"1"&{n}次--好\n', "a-->b.txt")
    assert say(n=2).startswith("请按")


@pytest.mark.parametrize(
    ("content", "name", "lang", "message"),
    [
        ("", "a.txt", "cmn", "there is no reply to make a rule from"),
        ("{{ a + b }}个", "a.txt", "cmn", "Line 1 is left out"),
        ("共{fee}元", "a.txt", None, "Give --lang"),
        ("responses:\n  a: [", "a.yml", "cmn", "a.yml:2: the YAML is malformed"),
        ("共{fee}元\n" * 5001, "a.txt", "cmn", "at most 5,000 templates"),
        ("好\n" * 1_000_001, "a.txt", "cmn", "at most 1,000,000 lines"),
    ],
    ids=range(6),
)
def test_a_file_that_gives_no_grammar_writes_nothing(made, tmp_path, content, name, lang, message):
    with pytest.raises(HuiyinError, match=message):
        made(content, name, lang)
    assert not (tmp_path / "made").exists()


def test_a_grammar_is_never_overwritten(made, tmp_path):
    made("共{fee}元")
    before = (tmp_path / "made/grammar.xml").read_bytes()
    with pytest.raises(HuiyinError, match="already there"):
        made("有{n}个")
    assert (tmp_path / "made/grammar.xml").read_bytes() == before
