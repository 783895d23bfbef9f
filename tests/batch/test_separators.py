"""A table's commas and points never change an amount in silence."""

import pytest

from huiyin import HuiyinError
from huiyin.batch.rows import Failure, read_rows
from huiyin.grammar.frames.conventions import Conventions
from tests.builders import compiled, written

RULE = """<count>n</count><price>amt</price><tmpt name="money">fee</tmpt><name>who</name>
    <if slot="note"><text>note</text></if>"""
MONEY = '<template name="money"><price>sum</price></template>'


@pytest.fixture
def first_row(tmp_path):
    def read(text, **conventions):
        (path := tmp_path / "rows.csv").write_text(text, "utf-8")
        grammar = compiled(RULE, "cmn", MONEY)
        row = next(read_rows(path, [grammar], "r", Conventions(**conventions)))
        return row.error if isinstance(row, Failure) else row.frame.slots

    return read


@pytest.mark.parametrize(
    ("table", "number"),
    [
        ("id,amt,remark\na,1,234.50", "1,234.50"),
        ("id,amt,remark\na,1,234.50,", "1,234.50"),
        ("id,amt,remark,more\na,-¥1,234,567", "-¥1,234"),
        ("id，amt，remark\na，1，234元", "1，234元"),
        ("id,amt,note\na,1,234.50", "1,234.50"),
        ("id,fee,remark\na,1,234.50", "1,234.50"),
        ("id,amt,who,remark\na,1,234.50,张三", "1,234.50"),
        ("id,amt,fee,remark\na,1,234.50,5", "1,234.50"),
        ("id,text,remark\na,余额是1,234.50元", "余额是1,234.50元"),
        ("id,amt,remark\na,1,234.50\nb,2,345.50\nc,7.50,paid", "1,234.50"),
        ("id,amt,remark\na,1,234,\nb,7.50,100", "1,234"),
    ],
)
def test_a_comma_that_may_have_split_a_number_is_named(first_row, table, number):
    assert f'the comma in "{number}" could separate either cells or thousands' in first_row(table)


@pytest.mark.parametrize(
    ("table", "slot", "value"),
    [
        ('id,amt,remark\na,"1,234.50"', "amt", "1,234.50"),
        ('id,amt,remark\na,"1",234.50', "amt", "1"),
        ("id,amt,remark\na,1,23", "amt", "1"),
        ("id,n,amt\na,1,234.50", "n", "1"),
        ("id,n,amt,remark\na,1,234.50,paid", "n", "1"),
        ("id,n,amt,remark\na,1,234.50,", "n", "1"),
        ("amt,id\n1,234", "amt", "1"),
        ("id,amt,branch\na,1,234\nb,7.50,567", "amt", "1"),
        ("id\tamt\tbranch\na\t1\t234", "amt", "1"),
    ],
)
def test_cells_that_have_only_one_reading_are_read(first_row, table, slot, value):
    assert first_row(table)[slot] == value


@pytest.mark.parametrize(
    "table", ["id;amt\na;12.000", "id;amt\na;12,000\nb;5", "id；fee\na；€12.000\nb；1.000.000"]
)
def test_three_digits_after_a_mark_are_ambiguous_between_semicolons(first_row, table):
    assert "is ambiguous" in first_row(table)
    assert "--decimal-comma" in first_row(table)


def test_a_flag_or_a_clear_decimal_point_settles_a_table_with_semicolons(first_row):
    assert first_row("id;amt\na;12.000", decimal_comma=True)["amt"] == "12000"
    assert first_row("id;amt\na;12.000\nb;7.5")["amt"] == "12.000"


@pytest.mark.parametrize(
    ("body", "columns", "cells", "text"),
    [
        ("<price>v</price>", "v", "12.000元", "一万两千元"),
        ('<percent decimals="3">v</percent>', "v", "1,234 %", "百分之一点二三四"),
        ("<range>v</range>", "v", "1.000-2.000", "一千到两千"),
        ("<range>v</range>", "v.low;v.high", "1.000;2.000", "一千到两千"),
        ("<duration>v</duration>", "v", "1.500", "二十五分钟"),
        ('<if slot="v" above="9"><fix cmn="多"/></if>', "v", "1.000", "多"),
    ],
)
def test_every_kind_of_amount_needs_the_flag_and_obeys_it(tmp_path, body, columns, cells, text):
    (path := tmp_path / "rows.csv").write_text(f"id;{columns}\na;{cells}", "utf-8")
    [refused] = read_rows(path, [compiled(body)], "r", Conventions())
    assert "is ambiguous" in refused.error
    [row] = read_rows(path, [compiled(body)], "r", Conventions(decimal_comma=True))
    assert written(body, **row.frame.slots) == text


@pytest.mark.parametrize("value", ["0.500", "1.234E+3", "1,234.50", "0:00:10.500", "PT1.500S"])
def test_the_flag_leaves_a_point_that_can_only_be_a_decimal_point(value):
    rule = compiled("<duration>v</duration>").rules["r"]
    assert Conventions(decimal_comma=True).applied({"v": value}, rule) == {"v": value}


@pytest.mark.parametrize("tag", ["range", "duration"])
def test_a_comma_that_could_separate_thousands_does_not_split_a_list(tag):
    with pytest.raises(HuiyinError, match="either items or thousands"):
        written(f'<repeat slot="v"><{tag}>one</{tag}></repeat>', v="1,500")
