"""A line that is mostly free text is not covered, and no rule is written for such lines."""

from itertools import islice
from pathlib import Path
from random import Random

import pytest

from testbed.chats import chats
from tests.authoring.logs import grammar_text, learn, said

SLOTS = "<slots><text>t</text><name>n</name><phone>p</phone></slots>"


def remarks(count, length):
    """Return strings of verbs, which are no names, and no two of which begin or end alike."""
    verbs = "吃喝看说买卖走跑跳坐睡洗穿拿放推拉找送接修写读听想笑哭唱画飞游爬抱搬扫擦切煮炒烤"
    return [(verbs * 2)[start : start + length] for start in range(count)]


@pytest.mark.parametrize(
    ("rule", "line", "share"),
    [
        ('<say cmn="{t}"/>', "今天天气不错。", 0),
        ('<say cmn="好的，{t}"/>', "好的，我帮您看看附近的酒店。", 0),
        ('<say cmn="{t}{p}"/>', "这家店的电话是13800138000", 0),
        ('<say cmn="{n}"/>', "再见", 0),
        ('<say cmn="有"/><repeat slot="xs"><text>x</text></repeat>', "有北京烤鸭和炸酱面", 0),
        ('<say cmn="正在播放{t}。"/>', "正在播放稻香。", 1),
        ('<say cmn="{n}，您好。"/>', "欧阳娜娜女士，您好。", 1),
        ('<say cmn="地址是{t}。"/>', "地址是朝阳区建国路88号3单元502室。", 1),
    ],
)
def test_check_counts_a_line_only_if_at_most_half_is_free_text(report, rule, line, share):
    grammar = f'<grammar name="g">{SLOTS}<rule name="r">{rule}</rule></grammar>'
    Path("g.xml").write_text(grammar, "utf-8")
    Path("bot.log").write_text(line, "utf-8")
    log = report("check g.xml --log bot.log --lang cmn --quick")["log"]
    assert (log["said"], log["only_free_text"]) == (share, 1 - share)


def test_no_rule_is_written_for_lines_that_are_mostly_free_text(report):
    lines = [f"您说的是{each}吗？" for each in remarks(39, 6)] + ["再见。"] * 13
    made = learn(report, lines)
    assert (made["rules"], made["said"]) == (1, 0.25)
    assert {each["reason"] for each in made["left_out"]} == {
        "only a text slot would say most of it."
    }


def test_a_wording_that_recurs_among_free_text_keeps_its_rule(report):
    learn(report, [f"这边查到了，{each}。" for each in [*remarks(39, 7), *["暂时没有结果"] * 5]])
    assert said("这边查到了，暂时没有结果。")
    assert "<text" not in grammar_text()


def test_a_short_text_slot_among_fixed_words_is_kept(report):
    made = learn(report, [f"正在为您搜索{each}，请稍等一下。" for each in remarks(39, 4)])
    assert (made["rules"], made["said"]) == (1, 1)
    assert said("正在为您搜索红烧肉，请稍等一下。")


def test_peoples_replies_give_no_rule_for_any_line_and_check_agrees(report, huiyin):
    made = learn(report, islice(chats(Random(1)), 300))
    assert 0 < made["said"] < 0.5
    assert not said("好的，明天的会议改到下午了，请通知大家。")
    assert report("check g --log bot.log --quick")["log"]["said"] == made["said"]
    assert made["said_means"] in huiyin("check g --log bot.log --quick")[1]
