from pathlib import Path

import pytest

from huiyin.grammar.matching.reader import TextReader
from huiyin.language import dialect_named
from huiyin.language.prompt import Prompt
from huiyin.script.agreement import disagreement
from tests.builders import compiled, record


def verdict(text, syllables, lang="cmn", body="<fix cmn='好' yue='好'/>"):
    dialect = dialect_named(lang)
    prompt = Prompt("p", text, dialect.syllables(syllables))
    found = disagreement(prompt, dialect, TextReader(compiled(body, lang)).read)
    return "agrees" if not found else "slight" if found.is_slight else "stale"


@pytest.mark.parametrize(
    ("text", "syllables", "expected"),
    [
        ("一元。", "qi1 yuan2", "stale"),
        ("十九元", "shi2 liu4 yuan2", "stale"),
        ("卖出", "mai3 chu1", "stale"),
        ("您好", "nin2 hao3 ma5", "stale"),
        ("您好吗", "nin2 hao3", "stale"),
        ("17元", "shi2 yi1 yuan2", "stale"),
        ("B12号", "ei1 yi1 er4 hao4", "stale"),
        ("银行", "yin2 xing2", "agrees"),
        ("長大", "chang2 da4", "agrees"),
        ("你好，不对", "ni2 hao3 bu2 dui5", "agrees"),
        ("玩儿一下", "wanr2 yi2 xia4", "agrees"),
        ("一二零", "yao1 er4 ling2", "agrees"),
        ("305房间，2位", "san1 ling2 wu3 fang2 jian1 liang3 wei4", "agrees"),
        ("涨5%", "zhang3 bai3 fen1 zhi1 wu3", "agrees"),
        ("打开WiFi", "da3 kai1 wai1 fai1", "agrees"),
        ("撒切尔", "sa4 qie4 er3", "slight"),
    ],
)
def test_syllables_must_be_some_reading_of_the_text(text, syllables, expected):
    assert verdict(text, syllables) == expected


def test_cantonese_may_have_changed_tones_and_merged_onsets():
    assert verdict("你女人", "lei5 neoi5 jan2", "yue") == "agrees"
    assert verdict("賣出", "maai5 ceot1", "yue") == "stale"


def test_a_stale_row_is_named_with_both_readings_and_left_out(report, tmp_path):
    record(tmp_path, "a", "qi1 yuan2")
    record(tmp_path, "b", "ba1 yuan2")
    rows = "id\ttext\tsyllables\na\t一元\tqi1 yuan2\nb\t八元\tba1 yuan2\n"
    Path("prompts.tsv").write_text(rows, "utf-8")
    result = report("build . --lang cmn --keep-flagged -o bank")
    assert all(
        part in result["skipped"]["a"] for part in ("prompts.tsv:2", "qi1 yuan2", "yi4 yuan2")
    )
    assert result["takes"] == 1


def test_a_grammars_own_reading_is_allowed(report, tmp_path):
    record(tmp_path, "a", "dong1 mao1")
    Path("prompts.tsv").write_text("id\ttext\tsyllables\na\t东门\tdong1 mao1\n", "utf-8")
    lexicon = '<lexicon><word lang="cmn" text="东门" say="dong1 mao1"/></lexicon>'
    Path("g.xml").write_text(f'<grammar>{lexicon}<rule name="r" cmn="东门"/></grammar>', "utf-8")
    assert report("build . --lang cmn --grammar g.xml -o bank")["skipped"] == {}
