"""Excel workbooks and Chinese headers, wherever a table is read."""

import re
import zipfile
from datetime import date, datetime, time, timedelta
from pathlib import Path

import pytest
from openpyxl import Workbook, load_workbook

from huiyin import HuiyinError, load_grammar
from huiyin.batch.rows import read_rows
from huiyin.files.tables import read_table_file
from huiyin.grammar.frames.conventions import Conventions
from huiyin.language import MANDARIN
from huiyin.language.prompt import Prompt
from huiyin.recording.folder import recorded_prompts, script_path
from huiyin.script.prompts import read_prompts, write_prompts
from tests.builders import compiled, write_grammar, write_workbook

pytestmark = pytest.mark.usefixtures("huiyin")
OPTION = "<option>o</option>"


def rewrite(path, change):
    """Change the XML of a workbook's first sheet."""
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    parts["xl/worksheets/sheet1.xml"] = change(parts["xl/worksheets/sheet1.xml"])
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in parts.items():
            archive.writestr(name, data)
    return path


@pytest.mark.parametrize(
    ("value", "shown", "text"),
    [
        (date(2026, 4, 3), "dd/mm/yyyy", "2026-04-03"),
        (date(2026, 4, 3), 'yyyy"年"m"月"d"日"', "2026-04-03"),
        (datetime(2026, 4, 3), "yyyy/m/d h:mm", "2026-04-03T00:00:00"),
        (datetime(2026, 4, 3, 14, 5), "yyyy/m/d", "2026-04-03T14:05:00"),
        (time(14, 5), "h:mm AM/PM", "14:05:00"),
        (timedelta(hours=25, seconds=5), "[h]:mm:ss", "25:00:05"),
        (0.1 + 0.2, "General", "0.3"),
        (7.8, "0.00", "7.80"),
        (7.7743, "0.00", "7.7743"),
        (-1200, '"HK$"#,##0;[Red]0.000', "-1200"),
        (5, "0000", "0005"),
        (0.025, "0.0%", "2.5%"),
        (13800138000, "General", "13800138000"),
        (6222021234567890000, "0", "6.22202123456789E+18"),
        (False, "General", "false"),
    ],
)
def test_a_cell_keeps_its_value_and_the_zeros_that_it_shows(value, shown, text):
    book = Workbook()
    book.active.cell(1, 1, value).number_format = shown
    book.save("a.xlsx")
    assert read_table_file(Path("a.xlsx"))[0].rows == [[text]]


def test_a_batch_is_found_on_any_sheet_and_keeps_its_row_numbers():
    grammar = compiled('<date>day</date><price>fee</price><if slot="value"><fix cmn="好"/></if>')
    rows = [
        ["四月"],
        [],
        ["编号", "Day", "fee", "代码"],
        [7, date(2026, 4, 3), 12.5, "x", "a note"],
    ]
    path = write_workbook("rows.xlsx", 说明=[["请填写下一页"]], 数据=rows)
    [row] = read_rows(path, [grammar], "r", Conventions())
    assert (row.line, row.name) == (4, "7")
    assert grammar.realise("r", row.frame.slots).text == "二零二六年四月三日十二元五角"


@pytest.mark.parametrize(
    "header", [["序号", "编号", "名称"], ["名稱", "代碼", "普通話"], ["编号", "value", "cmn"]]
)
def test_a_list_may_have_chinese_headers(tmp_path, header):
    write_workbook("list.xlsx", Sheet=[header, ["无", 12, "2号线"]])
    Path("list.csv").write_text(f"{','.join(header)}\n无,12,2号线", "utf-8")
    for name in ("list.xlsx", "list.csv"):
        grammar = load_grammar(write_grammar(tmp_path, OPTION, f'<options id="o" src="{name}"/>'))
        assert grammar.realise("r", {"o": 12}, lang="cmn").text == "二号线"


def test_two_sheets_with_the_header_need_one_named_after_the_list(tmp_path):
    path = write_grammar(tmp_path, OPTION, '<options id="o" src="lists.xlsx"/>')
    first, second = ([["value", "cmn"], ["a", text]] for text in "甲乙")
    write_workbook("lists.xlsx", p=first, o=second)
    assert load_grammar(path).realise("r", {"o": "a"}, lang="cmn").text == "乙"
    write_workbook("lists.xlsx", p=first, q=second)
    with pytest.raises(HuiyinError, match='the sheets "p" and "q" both have'):
        load_grammar(path)


def test_a_script_in_a_workbook_is_rewritten_with_its_notes_and_other_sheets():
    rows = [["编号", "文本", "备注"], ["a", "你好", "慢一点"]]
    write_workbook("prompts.xlsx", 说明=[["别删"]], 台词=rows)
    prompts = [*read_prompts(path := script_path(Path()), MANDARIN), Prompt("007", "=好", ())]
    write_prompts(prompts, path)
    assert read_prompts(path, MANDARIN) == [Prompt("a", "你好", ()), Prompt("007", "=好", ())]
    book = load_workbook(path)
    assert (book["说明"]["A1"].value, book["台词"]["E2"].value) == ("别删", "慢一点")
    assert {cell.data_type for cell in book["台词"]["B"]} == {"s"}


def test_an_unreadable_workbook_that_names_a_recording_is_not_overwritten():
    Path("a.wav").touch()
    path = write_workbook("prompts.xlsx", Sheet=[["id", "text", "syllables"], ["a", "好", "hou2x"]])
    with pytest.raises(HuiyinError, match="not overwritten"):
        recorded_prompts(path, MANDARIN)


def test_rows_past_a_wrongly_stated_size_are_read():
    path = write_workbook("a.xlsx", Sheet=[["a"], ["b"]])
    rewrite(path, lambda xml: xml.replace(b'ref="A1:A2"', b'ref="A1"'))
    assert read_table_file(path)[0].rows == [["a"], ["b"]]


def test_a_formula_gives_its_saved_result_or_else_an_error():
    path = write_workbook("a.xlsx", Sheet=[["=1+1"]])
    with pytest.raises(HuiyinError, match="the formula in Sheet!A1 has no saved result"):
        read_table_file(path)
    rewrite(path, lambda xml: re.sub(rb"<v ?/>|<v></v>", b"<v>2</v>", xml))
    assert read_table_file(path)[0].rows == [["2"]]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda xml: xml[:-40], "a.xlsx: this is a damaged workbook"),
        (lambda xml: b'<!DOCTYPE a [<!ENTITY b "c">]>' + xml, "has a DOCTYPE"),
        (lambda xml: xml + b" " * (101 << 20), "at most 100 MB"),
    ],
)
def test_a_bad_workbook_is_refused(change, cause):
    with pytest.raises(HuiyinError, match=cause):
        read_table_file(rewrite(write_workbook("a.xlsx", Sheet=[["a"]]), change))
