import re

import pytest

from huiyin.grammar.check import check_grammar
from tests.builders import spoken, write_grammar

BROKEN = """<grammar>
<phrase id="spare" cmn="好☃"/>
<options id="cities"><item value="a" cmn="香港😀和Ж"/></options>
<template name="a"><tmpt name="b"/></template>
<template name="b"><if slot="x"><tmpt name="a"/></if></template>
<rule name="r"><option>citys</option><option>cities</option><tmpt name="a"/>
<fix>hello</fix>
<numbr>v</numbr>
<number max="x">v</number>
<fix cmn="去ATM"/></rule>
<rule name="r"><fix cmn="好"/></rule>
</grammar>"""


def test_one_run_reports_every_problem_and_nothing_else(tmp_path):
    (tmp_path / "g.xml").write_text(BROKEN, "utf-8")
    report = check_grammar(tmp_path / "g.xml")
    expected = [
        '2: no rule uses the phrase "spare"',
        '2: "☃"',
        '3: "Ж" .* has no Mandarin reading',
        "5: the templates form a cycle, .*: a → b → a",
        '6: .* "citys", .* Did you mean "cities"',
        '7: .* phrase "hello"',
        '8: .* Did you mean "number"',
        '9: .* "x" is not a number',
        '10: .* <word lang="cmn" text="ATM" say="ei1 ti4 ai2 mu5"/>',
        '11: the rule "r" is already defined on line 6',
    ]
    assert (len(report.warnings), report.samples) == (2, {})
    for message, pattern in zip(report.warnings + report.errors, expected, strict=True):
        assert re.search(f"g.xml:{pattern}", message)


@pytest.mark.parametrize(
    ("lang", "text", "rival", "offered"),
    [
        ("yue", "成交量", "ToJyutping has", ["sing4 gaau1 loeng6", "sing4 gaau1 loeng4"]),
        ("yue", "好，長沙南", "PyCantonese has", ["coeng4 saa1", "zoeng6 saa1"]),
        ("yue", "買到飛", "the context has", ["dou2 fei1", "dou3 fei1"]),
        ("cmn", "蒙牛", "CC-CEDICT has", ["meng3 niu2", "meng2 niu2"]),
        ("cmn", "请还了", "its other sense has", ["huan2 le5", "hai2 le5"]),
        ("cmn", "曾医生", "pypinyin has", ["zeng1 yi1 sheng1", "ceng2 yi1 sheng1"]),
        ("cmn", "那先生", "the surname has", ["na4 xian1 sheng5", "na1 xian1 sheng5"]),
        ("cmn", "请单小红来", "the context has", ["shan4 xiao3", "dan1 xiao3"]),
    ],
)
def test_a_doubtful_word_comes_with_a_line_for_each_reading(tmp_path, lang, text, rival, offered):
    body = f'<fix {lang}="{text}"/>'
    warning = "".join(check_grammar(write_grammar(tmp_path, body)).warnings)
    assert rival in warning
    lines = dict(re.findall(r'(<word [^>]* say="(.*?)"/>)', warning))
    assert list(lines.values()) == offered
    for line, say in lines.items():
        lexicon = f"<lexicon>{line}</lexicon>"
        assert check_grammar(write_grammar(tmp_path, body, lexicon)).warnings == []
        assert say[:-1].split()[-1] in spoken(body, lang, lexicon)


@pytest.mark.parametrize("body", ['<fix yue="十九，二零二六"/>', '<fix cmn="一个东西不对，一月"/>'])
def test_numerals_sandhi_and_neutral_tones_are_no_disagreement(tmp_path, body):
    assert check_grammar(write_grammar(tmp_path, body)).warnings == []


def test_a_lone_character_in_the_lexicon_does_not_settle_the_words_that_it_changes(tmp_path):
    lexicon = '<lexicon><word lang="cmn" text="行" say="xing2"/></lexicon>'
    [warning] = check_grammar(write_grammar(tmp_path, '<fix cmn="行，银行"/>', lexicon)).warnings
    assert "银行 is read yin2 xing2, but CC-CEDICT has yin2 hang2" in warning


def test_each_rule_has_a_sample_in_each_dialect_that_the_grammar_gives(tmp_path):
    path = write_grammar(
        tmp_path, '<count min="2" max="2">n</count><fix yue="個"/>', '<import src="forex"/>'
    )
    report = check_grammar(path)
    assert (report.errors, report.warnings, report.samples) == ([], [], {"yue": {"r": "兩個"}})
