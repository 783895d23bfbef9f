"""Each kind of file that users write, saved in each of the ways that they save it."""

import json
from pathlib import Path

import pytest

from huiyin import HuiyinError, load_grammar
from huiyin.batch.rows import read_rows
from huiyin.files.decoding import assuming, decode_text
from huiyin.grammar.frames.conventions import Conventions
from huiyin.grammar.xml.compiler import compile_grammar
from huiyin.grammar.xml.document import read_document
from huiyin.language import CANTONESE
from huiyin.language.prompt import Prompt
from huiyin.recording.folder import script_path
from huiyin.recording.labels.textgrids import Interval, read_grid, write_grid
from huiyin.script.prompts import read_prompts, write_prompts
from huiyin.values.calendar import parse_time

GRAMMAR = """<?xml version="1.0" encoding="UTF-8"?>
<grammar>
  <lexicon><word lang="yue" text="深水埗" say="sam1 seoi2 bou2"/></lexicon>
  <options id="shop" src="shops.csv"/>
  <rule name="paid">
    <date min="2000" max="2099">day</date><fix yue="你喺"/><option>shop</option>
    <fix yue="畀咗"/><price max="9999">unit_price</price><digits length="4">card</digits>
  </rule>
  <rule name="note"><text>words</text></rule>
</grammar>
"""
SHOPS = [["value", "yue"], ["0005", "深水埗分店"], ["0700", "銅鑼灣總店"]]
SLOTS = {"day": "2026-04-03", "shop": "0005", "unit_price": "1234.5", "card": "0462"}
SAID = "二零二六年四月三日你喺深水埗分店畀咗一千二百三十四蚊五毫零四六二"
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "gb18030", "big5hkscs"]


def table(rows, delimiter=","):
    return "".join(delimiter.join(row) + "\n" for row in rows)


FORMS = {
    "tabs": lambda rows: table(rows, "\t"),
    "semicolons": lambda rows: "sep=;\n" + table(rows, ";"),
    "full-width commas": lambda rows: table(rows, "，"),
    "a title": lambda rows: table([["本月資料", ""], [rows[0][0], "今日"], [], *rows]),
    "empty rows": lambda rows: table([each for row in rows for each in (row, [""] * len(row))]),
    "spaces": lambda rows: table([[f" {cell}\u3000" for cell in row] for row in rows]),
    "capitals": lambda rows: table([[c.replace("_", " ").title() for c in rows[0]], *rows[1:]]),
    "quotes": lambda rows: table([[f'"{cell}"' for cell in row] for row in rows]),
    "formulas for text": lambda rows: table([rows[0], *([f'="{c}"' for c in r] for r in rows[1:])]),
}
WAYS = [(table, each, "\r\n") for each in ENCODINGS] + [(table, "gb18030", "\r")]
WAYS += [pytest.param(form, "utf-8", "\n", id=name) for name, form in FORMS.items()]


def save(name, text, encoding="utf-8", end="\n"):
    Path(name).write_bytes(text.replace("\n", end).encode(encoding))
    return Path(name)


@pytest.fixture(autouse=True)
def domain(huiyin):
    save("grammar.xml", GRAMMAR)
    save("shops.csv", table(SHOPS))


def said(**slots):
    return load_grammar(".").realise("paid", SLOTS | slots, lang="yue").text


def rows_in(path, **conventions):
    grammar = compile_grammar(read_document("."), CANTONESE)
    return list(read_rows(path, [grammar], "paid", Conventions(**conventions)))


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_a_grammar_a_frame_and_a_textgrid_are_read_in_any_encoding(report, encoding):
    save("grammar.xml", "\n" + GRAMMAR, encoding, "\r\n")
    assert said() == SAID
    fields = {"grammar": "note", "language": "yue", "words": "多謝你的電話"}
    xml = f"<r>{''.join(f'<{key}>{value}</{key}>' for key, value in fields.items())}</r>"
    for frame in (json.dumps(fields, ensure_ascii=False), xml):
        save("frame", frame, encoding)
        assert report("text . --frame frame")["text"] == "多謝你的電話"
    tiers = {"words": [Interval(0, 1, "多謝你的電話")]}
    write_grid(path := Path("a.TextGrid"), tiers, 1)
    assert read_grid(save(path, path.read_text("utf-8"), encoding, "\r\n")).tiers == tiers


@pytest.mark.parametrize(("form", "encoding", "end"), WAYS)
def test_a_list_a_batch_and_a_script_are_read_in_any_form(form, encoding, end):
    save("shops.csv", form(SHOPS), encoding, end)
    assert said() == SAID
    slots = SLOTS | {"words": "多謝你的電話"}
    [row] = rows_in(save("rows.csv", form([list(slots), list(slots.values())]), encoding, end))
    assert row.frame.slots == slots
    save("prompts.csv", form([["id", "text"], ["a", "多謝你的電話"]]), encoding, end)
    assert read_prompts(script_path(Path()), CANTONESE) == [Prompt("a", "多謝你的電話", ())]


@pytest.mark.parametrize(
    "slots",
    [
        {"shop": "5"},
        {"shop": "０００５"},
        {"card": "０４６２"},
        *({"unit_price": p} for p in ["1,234.50", "1 234.5", "１，２３４．５", "HK$1,234.5"]),
        {"unit_price": "1.2345E+03"},
        *(
            {"day": day}
            for day in [
                "2026/4/3 0:00",
                "3-Apr-26",
                "3rd April 2026",
                "Friday, April 3, 2026",
                "26年4月3号",
                "二〇二六年四月三日（星期五）",
                "2026年4月3日 下午3:05:00",
            ]
        ),
    ],
    ids=str,
)
def test_a_value_as_a_spreadsheet_spells_it(slots):
    assert said(**slots) == SAID


def test_a_list_that_lost_its_zeros_still_matches_unless_two_items_would():
    save("shops.csv", table(SHOPS).replace("0005", "5"))
    assert said() == SAID
    save("shops.csv", table([*SHOPS, ["05", "中環"]]))
    assert said() == SAID
    with pytest.raises(HuiyinError, match="not in the list"):
        said(shop="5")


@pytest.mark.parametrize(
    ("slot", "flag"),
    [
        ("day=03/04/2026", "--dates dmy"),
        ("day=4/3/26", "--dates mdy"),
        ("card=462", "--pad-zeros"),
        ("unit_price=1.234,5", "--decimal-comma"),
    ],
)
def test_a_value_with_two_readings_needs_its_flag(huiyin, report, slot, flag):
    others = (f"{name}={value}" for name, value in SLOTS.items() if not slot.startswith(name))
    line = f"text . paid {slot} {' '.join(others)} --lang yue"
    assert flag.split()[0] in huiyin(line)[2]
    assert report(f"{line} {flag}")["text"] == SAID


@pytest.mark.parametrize("slots", [{"unit_price": "1.23E+03"}, {"card": "4.62E+11"}])
def test_digits_that_a_spreadsheet_rounded_away_are_not_made_up(slots):
    with pytest.raises(HuiyinError, match="rounded"):
        said(**slots)


@pytest.mark.parametrize(
    ("written", "hour", "minute"),
    [
        ("下午 2:05:00", 14, 5),
        ("上午 12:05:00", 0, 5),
        ("晚上八點十五分", 20, 15),
        ("中午1点", 13, 0),
        ("3 PM", 15, 0),
        ("3/4/2026 14:05", 14, 5),
    ],
)
def test_a_time_as_people_spell_it(written, hour, minute):
    assert parse_time(written) == (hour, minute, 0)


def test_a_day_above_twelve_determines_the_order_of_a_date():
    assert said(day="25/12/2026") == said(day="12/25/2026") == said(day="2026-12-25")


def test_one_decimal_comma_in_a_file_makes_its_other_commas_ambiguous():
    path = save("rows.csv", "unit_price;card\n1,500;0001\n7,5;0002\n")
    assert "line 3 has a decimal comma" in rows_in(path)[0].error
    prices = [row.frame.slots["unit_price"] for row in rows_in(path, decimal_comma=True)]
    assert prices == ["1.500", "7.5"]


def test_an_encoding_that_cannot_be_detected_needs_its_flag(huiyin, report):
    save("frame", '{"grammar": "note", "words": "1°"}', "cp1252")
    assert "--encoding" in huiyin("text . --frame frame --lang yue")[2]
    assert report("text . --frame frame --lang yue --encoding latin-1")["text"] == "一度"
    assert "no encoding" in huiyin("text . --frame frame --lang yue --encoding hex")[2]
    assert "--encoding" in huiyin("text . --frame frame --lang yue")[2]


def test_a_named_encoding_is_that_of_every_file_that_is_not_unicode():
    data = "1,港币\n".encode("gbk") * 500
    with pytest.raises(HuiyinError, match="--encoding"):
        decode_text(data, "f")
    with assuming("gbk"):
        assert decode_text(data, "f").startswith("1,港币")
        for encoding in ("utf-8", "utf-16", "utf-16-be"):
            assert decode_text("price,¥5,中國".encode(encoding), "f") == "price,¥5,中國"


@pytest.mark.parametrize("text", ['{"unit":"μg"}', "¥5", "лл", "é"])
def test_valid_utf8_is_always_read_as_that(text):
    assert decode_text(text.encode(), "f") == text


def test_trailing_commas_in_a_header_do_not_truncate_a_value():
    [row] = rows_in(save("rows.csv", "card,unit_price,,\n0001,1,234,\n"))
    assert "more cells" in row.error


def test_the_flags_reach_each_item_of_a_list_in_one_cell(report):
    rule = '<rule name="r"><repeat slot="p"><price>one</price></repeat></rule>'
    save("grammar.xml", f"<grammar>{rule}</grammar>")
    text = report("text . r 'p=¥1.500;2,5' --decimal-comma --lang cmn")["text"]
    assert text == "一千五百元，两元五角"


def test_a_scripts_notes_survive_its_rewriting():
    path = save("prompts.tsv", 'id\ttext\tnote\na\t"好\t\nb\t你\t"slowly\nplease"\n')
    path.chmod(0o600)
    prompts = read_prompts(path, CANTONESE)
    assert [prompt.text for prompt in prompts] == ['"好', "你"]
    write_prompts(prompts[::-1], path)
    assert '\nb\t你\t\t\t"slowly\nplease"\n' in path.read_text("utf-8")
    assert path.stat().st_mode & 0o777 == 0o600


@pytest.mark.parametrize(
    ("declared", "saved"),
    [("GB2312", "gbk"), ("Big5", "big5"), ("GB2312", "utf-8"), ("Big5", "utf-16")],
)
def test_xml_is_in_its_declared_encoding_unless_it_was_saved_as_unicode(declared, saved):
    text = f'<?xml version="1.0" encoding="{declared}"?><a>港元</a>'
    assert decode_text(text.encode(saved), "f") == text


@pytest.mark.parametrize(
    ("data", "why"),
    [
        ("謝謝您\n".encode() + "再見".encode("gb18030"), "f:2: the text is not valid UTF-8"),
        ("Zürich".encode("cp1252"), "--encoding"),
        (b"PK\3\4", "workbook"),
    ],
)
def test_a_file_that_is_not_text_in_one_known_encoding_is_refused(data, why):
    with pytest.raises(HuiyinError, match=why):
        decode_text(data, "f")


@pytest.mark.parametrize("name", ["prompts.tsv", "prompts.csv"])
def test_a_script_opens_in_excel_with_no_live_formula(name):
    prompts = [Prompt("-a", "=1+1，好", ()), Prompt("b", "@你", ())]
    write_prompts(prompts, Path(name))
    text = Path(name).read_text("utf-8")
    assert text.startswith("\ufeff")
    assert all(f"'{cell}" in text for cell in ("-a", "=1+1", "@你"))
    assert read_prompts(Path(name), CANTONESE) == prompts


def test_ids_that_lost_their_zeros_still_find_their_recordings():
    for name in ("0012.wav", "0012.TextGrid", "7.wav", "07.wav"):
        Path(name).touch()
    prompts = read_prompts(save("prompts.txt", "id\ttext\n12\t好\n7\t好\n"), CANTONESE)
    assert [prompt.id for prompt in prompts] == ["0012", "7"]
