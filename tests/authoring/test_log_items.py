"""`huiyin new --items` takes the user's own lists as hints."""

import re
from pathlib import Path

import pytest

from huiyin.authoring.logs.hints import MAX_ITEMS
from tests.authoring.logs import grammar_text, learn, said

STATIONS = ["沙田", "大围", "九龙塘", "红磡", "罗湖", "香港"]
LINES = ["下一站是沙田。", "下一站是九龍塘。"]


def hinted(report, items, lines):
    Path("stations.csv").write_text("\n".join(items), "utf-8")
    return learn(report, lines, "--items stations.csv")


def listed():
    return re.findall('<item value=".*?" cmn="(.*?)"', grammar_text())


@pytest.mark.parametrize(
    "rows",
    [
        STATIONS,
        ["站名", *STATIONS],
        ["station", *STATIONS],
        ["、".join(STATIONS)],
        ["value,cmn", *(f"s{n},{each}" for n, each in enumerate(STATIONS))],
        ["序号,线路,车站", *(f"{n},东铁线,{each}" for n, each in enumerate(STATIONS))],
        ["车站一览表", "", "编号;名称", *(f"{n};{each}" for n, each in enumerate(STATIONS))],
    ],
)
def test_the_whole_list_goes_into_the_grammar(report, rows):
    assert hinted(report, rows, LINES)["said"] == 1
    assert listed() == STATIONS
    assert 'cmn="下一站是{stations}。"' in grammar_text()


@pytest.mark.parametrize(
    ("items", "line", "fresh", "words"),
    [
        ("1号线|11号线|机场线", "请换乘11号线。", "请换乘1号线。", "请换乘一号线。"),
        ("黄焖鸡|王老吉", "黄焖鸡已下单。", "王老吉已下单。", "王老吉已下单。"),
        ("王建国|赵敏", "由王建国医生出诊。", "由赵敏医生出诊。", "由赵敏医生出诊。"),
        ("可乐 500ml|水 2kg", "已加入可乐500ml。", "已加入水2kg。", "已加入水两公斤。"),
    ],
)
def test_an_item_is_neither_a_value_nor_a_callers_name(report, items, line, fresh, words):
    assert hinted(report, items.split("|"), [line])["said"] == 1
    assert said(fresh) == words


def test_an_item_inside_an_address_does_not_reveal_the_rest(report):
    hinted(report, STATIONS, [*LINES, "包裹会送到沙田第一城32座18楼。"])
    assert 'cmn="包裹会送到{address}。"' in grammar_text()


def test_an_item_that_never_changes_is_fixed_text(report):
    hinted(report, STATIONS, [*LINES, *["欢迎乘坐香港铁路。"] * 3])
    assert 'cmn="欢迎乘坐香港铁路。"' in grammar_text()


def test_words_that_recur_in_the_items_place_join_the_list(report):
    made = hinted(report, STATIONS, [*LINES, "下一站是落马洲。"] * 2)
    assert listed() == [*STATIONS, "落马洲"]
    assert made["guesses"][-1].endswith("the items of stations.csv, and 1 more from the log.")


def test_an_unused_list_and_an_unreadable_item_are_named(report):
    assert hinted(report, ["拿铁", "Ж"], LINES)["guesses"][:2] == [
        'These items of stations.csv can\'t be read: "Ж".',
        "No rule has a slot for the items of stations.csv, so that list is not in the grammar.",
    ]


@pytest.mark.parametrize(
    ("text", "flags", "message"),
    [
        ("", "", "a.csv: there is no item"),
        ("value,cmn", "", "a.csv: there is no item"),
        ("站" * 61, "", "a.csv:1: an item can have at most 60 characters."),
        ("\n".join(f"{n}站" for n in range(MAX_ITEMS + 1)), "", "at most 10,000 items."),
        ("value,yue\na,沙田", "", "the list has no column for Mandarin."),
        ("沙田", "--as templates", "--items is only for a log."),
    ],
    ids=["empty", "header", "long", "many", "dialect", "templates"],
)
def test_a_list_that_cannot_be_used_is_refused(huiyin, text, flags, message):
    Path("a.csv").write_text(text, "utf-8")
    Path("bot.log").write_text("\n".join(LINES), "utf-8")
    status, _, error = huiyin(f"new g --from bot.log --lang cmn --items a.csv {flags}")
    assert (status, message in error, Path("g").exists()) == (2, True, False)
