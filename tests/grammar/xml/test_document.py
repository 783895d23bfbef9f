import pytest

import huiyin
from tests.builders import write_grammar, written

CITIES = '<options id="cities"><item value="hk" cmn="香港"/></options>'
RULE = '<rule name="r"><number>v</number></rule>'


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ('<rule name="r"><option>citys</option></rule>', 'list "citys", .* Did you mean "cities"'),
        ('<rule name="r"><fix>hello</fix></rule>', 'phrase "hello", which is not defined'),
        ('<rule name="r"><numbr>v</numbr></rule>', 'Did you mean "number"'),
        ('<rule name="r"><number maks="9">v</number></rule>', 'no attribute "maks"'),
        ('<rule name="r"><number max="x">v</number></rule>', '"x" is not a number'),
        ('<rule name="r"><number min="5" max="4">v</number></rule>', "no value lies between"),
        ('<rule name="r"><number decimals="99">v</number></rule>', "from 0 to 15"),
        ('<rule name="r"><date min="2001-02-30">v</date></rule>', "no such date"),
        ('<rule name="r"><number/></rule>', "needs the name of a slot"),
        ('<rule name="r"><pause length="lang"/></rule>', "short or long"),
        ('<rule name="r"><pause/></rule>', "says nothing"),
        ('<rule name="r"><number>v</number>元</rule>', '"元" would not be spoken'),
        ('<rule name="r"><fix yue="好"/></rule>', "no Mandarin text"),
        ('<rule name="r"><fix cmn="好" lang="fr"/></rule>', "unknown language"),
        ('<rule name="r"><fix cmn="好ok"/></rule>', "no Mandarin reading"),
        ('<rule name="r"><if><number>v</number></if></rule>', "needs the name of a slot"),
        ('<rule name="r"><if slot="a">元</if></rule>', '"元" would not be spoken'),
        ('<rule name="r"><if slot="a"><else/><pause/></if></rule>', "must come last"),
        ('<rule name="r"><repeat slot="a" min="3" max="2"/></rule>', "from 3 to 100"),
        ('<rule name="r"><repeat slot="a"><pause/></repeat></rule>', "says nothing"),
        (f'<template name="t"><tmpt name="t"/></template>{RULE}', "cycle.* t → t"),
        ('<rule><fix cmn="好"/></rule>', 'needs the attribute "name"'),
        ('<rule name="r"><fix cmn="好"></rule>', "malformed"),
        (CITIES + RULE, "already defined on line 2"),
        (f'<lexicon><word text="好" say="hao3"/></lexicon>{RULE}', "needs lang"),
        (f'<lexicon><word lang="cmn" text="你好" say="hao3"/></lexicon>{RULE}', "2 characters"),
    ],
)
def test_an_error_gives_the_file_line_and_cause(tmp_path, line, cause):
    path = tmp_path / "weather.xml"
    path.write_text(f"<grammar>\n{CITIES}\n{line}\n</grammar>", "utf-8")
    with pytest.raises(huiyin.HuiyinError, match=f"weather.xml:3: .*{cause}"):
        huiyin.load_grammar(path).realise("r", {}, lang="cmn")


def test_lang_limits_an_element_to_its_dialect():
    body = '<fix lang="cmn" cmn="共"/><count>v</count><fix lang="zh-HK" yue="個"/>'
    assert (written(body, "cmn", v=2), written(body, "yue", v=2)) == ("共两", "兩個")


def test_a_grammar_in_one_dialect_speaks_it(tmp_path):
    grammar = huiyin.load_grammar(write_grammar(tmp_path, '<fix yue="你好"/>'))
    assert grammar.realise("r", {}, lang="yue").text == "你好"


def test_an_entity_never_reads_another_file(tmp_path):
    (tmp_path / "other.txt").write_text("v")
    path = tmp_path / "g.xml"
    path.write_text(
        '<!DOCTYPE grammar [<!ENTITY e SYSTEM "other.txt">]>'
        '<grammar><rule name="r"><number>&e;</number></rule></grammar>'
    )
    with pytest.raises(huiyin.HuiyinError, match="DOCTYPE is not supported"):
        huiyin.load_grammar(path)


def test_an_unknown_domain_offers_the_shipped_one():
    with pytest.raises(huiyin.HuiyinError, match='Did you mean "forex"'):
        huiyin.load_grammar("forx")


def test_an_attribute_of_another_namespace_is_ignored():
    assert written('<number xml:id="a" max="9">v</number>', v=7) == "七"
