import json
from pathlib import Path
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from huiyin import load_grammar
from huiyin.authoring import log_check
from huiyin.authoring.logs.covering import COVERED
from huiyin.authoring.logs.learning import outline_log
from huiyin.authoring.new import domain_from
from huiyin.authoring.outline import Outline
from huiyin.cli import main
from huiyin.language import dialect_named
from huiyin.progress import watcher
from testbed.logs import DOMAINS, learned, rules_of, write_log
from tests.builders import domain

MANDARIN = dialect_named("cmn")


def outlined(lines, lang="cmn"):
    outline = Outline()
    outline_log(dict(enumerate(lines, start=1)), dialect_named(lang), outline)
    return outline


def texts(outline):
    return [text for rule in outline.rules for text in rule.body[0][0].values()]


def types(outline):
    return [str(guess.type) for rule in outline.rules for guess in rule.slots.values()]


@pytest.mark.parametrize(
    ("name", "lang", "digits", "seed"),
    [
        ("weather", "yue", False, 5),
        ("hospital", "cmn", True, 5),
        ("stocks", "cmn", False, 5),
        ("transit", "cmn", True, 2028),  # Slips here make 开往福田 look like one station.
    ],
)
def test_a_log_with_strays_gives_a_grammar_that_says_fresh_lines(
    name, lang, digits, seed, tmp_path
):
    grammar = domain(DOMAINS[name], lang)
    rules, share = learned(grammar, tmp_path, digits=digits, strays=0.05, seed=seed)
    assert share >= 0.95
    assert rules <= 1.5 * len(rules_of(grammar))


@pytest.mark.parametrize(
    ("values", "type"),
    [
        (["三点五", "七点二五", "十二"], 'number max="30" decimals="2"'),
        (["0042", "1937", "5520"], 'digits length="4"'),
        (["A012", "B104", "C077"], 'code pattern="[A-Z][0-9]{3}"'),
        (["12.5元", "3元", "40元"], 'price max="100"'),
        (["三元五角", "两元", "十元零五分"], 'price max="25"'),
        (["45%", "98%", "7%"], 'percent max="100"'),
        (["08:30", "14:05", "23:59"], 'time style="24h"'),
        (["上午8:30", "下午2:05", "11:59pm"], "time"),
        (["007", "005", "012"], 'digits length="3"'),
        (["FT123456", "FT908172"], 'code pattern="FT[0-9]{6}"'),
        (["EA123456789CN", "EA908172635CN"], 'code pattern="EA[0-9]{9}CN"'),
        (["FT12345ABC", "FT908Q2XYZ"], 'code pattern="FT[A-Z0-9]{8}"'),
        (["A012", "A104"], 'code pattern="[A-Z][0-9]{3}"'),
        ([f"G{n}" for n in range(101, 111)], 'code pattern="G[0-9]{3}"'),
        (
            [f"{kind}{n}" for kind in ("FT", "TX") for n in range(101, 121)],
            'code pattern="[FT][TX][0-9]{3}"',
        ),
        (["二十点零五分", "八点", "十四点三十分"], 'time style="24h"'),
        (["2026-03-01", "2026-12-24"], 'date min="2025" max="2031"'),
        (["二零二六年三月一日", "二零二六年五月二日"], 'date min="2025" max="2031"'),
        (["3月1号", "12月24号"], 'date style="md" day="hao"'),
        (["1小时5分钟", "20分钟"], 'duration max="180" unit="minutes"'),
        (["13800138000", "15912345678"], "phone"),
        (["京A12345", "粤BD67890"], 'plate region="mainland"'),
    ],
)
def test_a_slot_gets_the_type_that_reads_its_values(values, type):
    outline = outlined([f"结果是{value}，谢谢。" for value in values])
    assert types(outline) == [type]
    assert texts(outline) == [f"结果是{{{type.split()[0]}}}，谢谢。"]


def test_a_range_is_a_little_wider_than_many_values():
    outline = outlined([f"还有{n}个空位。" for n in range(200, 801)])
    assert types(outline) == ['count min="70" max="950"']


def test_a_numeral_that_never_changes_is_fixed_text():
    lines = [
        f"开往{place}的车还有{n}个站，请等一下。" for place in ("九龙", "沙田") for n in range(3, 9)
    ]
    outline = outlined(lines)
    assert texts(outline) == ["开往{list1}的车还有{count}个站，请等一下。"]
    assert {value for value, _ in outline.rules[0].slots["list1"].type.items} == {"九龙", "沙田"}


def test_lists_side_by_side_are_told_apart_and_shared_among_rules():
    rooms, devices = ["客厅", "卧室", "厨房"], ["灯", "风扇", "空调"]
    lines = [f"已经为您打开{room}{device}。" for room in rooms for device in devices] * 2
    outline = outlined(lines + [f"{room}现在没有人。" for room in rooms])
    assert texts(outline) == ["已经为您打开{list1}{list2}。", "{list1}现在没有人。"]


def test_a_weekday_is_an_item_and_a_name_is_a_name():
    chance = Random(1)
    days = ["星期一", "星期三", "星期日"]
    names = [
        "".join(map(chance.choice, ("王李张刘陈", "小大文建", "明华伟芳丽"))) for _ in range(60)
    ]
    outline = outlined([f"请{name}在{chance.choice(days)}来复诊。" for name in names])
    assert texts(outline) == ["请{name}在{list1}来复诊。"]


def test_a_clause_that_some_lines_lack_is_optional(tmp_path):
    lines = [f"您有{n}个包裹，保管费{n + 3}元。" for n in range(1, 6)] + [
        "您有7个包裹。",
        "您有2个包裹。",
    ]
    (tmp_path / "log").write_text("\n".join(lines), "utf-8")
    grammar = load_grammar(domain_from(tmp_path / "log", tmp_path / "g", MANDARIN).files[0])
    assert grammar.realise("reply1", {"count": 2}, lang="cmn").text == "您有两个包裹。"
    slots = {"count": 2, "price": 5}
    assert grammar.realise("reply1", slots, lang="cmn").text == "您有两个包裹，保管费五元。"


def test_damaged_and_stray_lines_make_no_rule_and_are_listed():
    good = [f"请到{n % 20 + 1}号窗口办理业务。" for n in range(600)]
    bad = ["请到3号窗口办", "请到4号窗口办", "请到5号窗口办", "今天吃什么", "timeout", "共{fee}元"]
    outline = outlined(good + bad)
    assert texts(outline) == ["请到{label}号窗口办理业务。"]
    assert [each.text for each in outline.left_out] == bad


@settings(max_examples=60)
@given(
    st.lists(
        st.text("请到号元点分半负一二十两万A1.:-%，。 \ue000{<&度日月", max_size=12), max_size=8
    )
)
def test_each_line_of_any_log_is_in_a_rule_or_is_listed(lines):
    outline = outlined(lines)
    in_rules = sum(int(rule.comment.split()[0]) for rule in outline.rules)
    assert in_rules + len(outline.left_out) == len(lines)


def run_json(capsys, *arguments):
    assert main([*map(str, arguments), "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_new_reports_its_guesses_and_check_reports_what_a_log_has_besides(tmp_path, capsys):
    log, folder = tmp_path / "bot.log", tmp_path / "bank"
    lines = ["您的余额是120.50元。", "您的余额是3元。", "timeout"]
    log.write_text("".join(f"2026-03-01 10:00:01,123 INFO bot: {x}\n" for x in lines), "utf-8")
    made = run_json(capsys, "new", folder, "--from", log, "--lang", "cmn")
    assert made["rules"] == 1
    assert (
        made["guesses"][-1] == 'In reply1, {price} is price max="400": the log has 3.00 to 120.50.'
    )
    assert made["left_out"] == [{"line": 3, "text": "timeout", "reason": "it is not in Chinese."}]

    log.write_text("您的余额是7元\n再见。\n您的余额是900元。\n再见。\n", "utf-8")
    assert run_json(capsys, "check", folder, "--log", log)["log"] == {
        "lines": 4,
        "tried": 4,
        "said": 0.25,
        "only_free_text": 0,
        "said_means": str(COVERED),
        "unsaid": [{"text": "再见。", "count": 2}, {"text": "您的余额是900元。", "count": 1}],
    }


def test_a_long_log_is_sampled_and_says_so(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(log_check, "MOST_MATCHED", 10)
    log = tmp_path / "log.txt"
    log.write_text("".join(f"美元汇价对港元，买入{n}，卖出{n}。\n" for n in range(50)), "utf-8")
    assert main(["check", "forex", "--log", str(log), "--lang", "cmn"]) == 0
    assert "covers 100% of a sample of 10 of the log's 50 lines." in capsys.readouterr().out


def test_a_long_log_whose_slips_recur_gives_the_rules_of_a_short_one(tmp_path):
    grammar = domain(DOMAINS["hospital"], "cmn")
    log = write_log(tmp_path / "log.txt", grammar, 30_000, digits=True, strays=0.05, seed=12)
    outline = outlined(log.read_text("utf-8").splitlines())
    assert len(outline.rules) <= 7
    assert "请{code}号{name}，到{list1}{label}号诊室。" in texts(outline)
    assert "您前面还有{count}位，大约要等{duration}。" in texts(outline)


@pytest.mark.parametrize(
    ("lang", "template", "type"),
    [
        ("cmn", "余额是{count}美元。", 'count max="1200" decimals="2"'),
        ("yue", "余额是{price}。", 'price max="1200"'),
    ],
)
def test_a_bare_dollar_sign_is_the_currency_that_free_text_would_say(lang, template, type):
    outline = outlined([f"余额是${number}.25。" for number in range(100, 900, 20)], lang)
    assert (texts(outline), types(outline)) == ([template], [type])


@pytest.mark.parametrize(
    "lines",
    [
        ["还有3个空位。", "还有5个空位。", "還有70個空位。", "還有900個空位。"],
        ["会议14:30开始。", "会议15:00开始。", "会议九点十分开始。", "会议二十点零五分开始。"],
        ["余额5元。", "余额7元。", "余额：800元", "余额：-900元"],
        ["重量5kg。", "重量7kg。", "重量80公斤。", "重量90公斤。"],
        ["您好，请稍等。", "您好！请稍等。", "您好 请稍等", "您好，請稍等。"],
    ],
)
def test_lines_that_come_to_one_rule_give_it_once_with_all_their_values(report, lines):
    Path("bot.log").write_text("\n".join(lines), "utf-8")
    made = report("new g --from bot.log --lang cmn")
    assert (made["rules"], made["said"]) == (1, 1)
    assert "<!-- 4 lines" in Path("g/grammar.xml").read_text("utf-8")


def test_each_long_step_reports_its_progress(tmp_path):
    (tmp_path / "log").write_text("还有3个空位。\n还有5个空位。", "utf-8")
    totals = {}
    token = watcher.set(lambda doing, _, total: totals.update({doing: total}))
    try:
        domain_from(tmp_path / "log", tmp_path / "g", MANDARIN)
    finally:
        watcher.reset(token)
    assert "Finding lists" in totals
    steps = ("Reading marks", "Finding values", "Writing rules", "Matching")
    assert [totals[step] for step in steps] == [2, 2, 1, 2]
