"""What must hold for every element of a grammar, on its own and in the example domains."""

import json
from functools import cache
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree

from huiyin import shipped
from huiyin.grammar.check import check_grammar
from huiyin.grammar.frames.samples import random_frame
from huiyin.grammar.matching.reader import TextReader
from huiyin.grammar.xml.schema import PARTS
from huiyin.language.utterance import units_and_pauses
from huiyin.language.words import Pause
from huiyin.script.domain import domain_script
from huiyin.script.needs import Goal
from huiyin.wavebank.stored_grammar import grammar_from_json, grammar_to_json
from tests.builders import EXAMPLES, compiled, domain, index_of, uncovered

YES, NO = '<fix cmn="好" yue="好"/>', '<fix cmn="不" yue="不"/>'
DEFINITIONS = """<slots><label max="30">n</label></slots>
    <template name="t" cmn="{n}排" yue="{n}行"/>
    <options id="o"><item value="a" cmn="1号线" yue="1號線"/><item value="b" cmn="B区" yue="B區"/>
    </options>"""
SPOKEN_AS_FREE_TEXT = ["<text>v</text>", "<name>v</name>"]
ELEMENTS = [
    '<say cmn="按1，{o}{t}" yue="按1字，{t}{o}"/><tmpt name="t">u</tmpt>',
    f'{YES}<pause length="700ms"/><sound src="{EXAMPLES["hospital"]}/chime.flac"/>',
    f"<variants><variant>{YES}</variant><variant>{NO}<option>o</option></variant></variants>",
    f'<if slot="v" above="3" below="8"><count max="9">v</count><else>{NO}</else></if>',
    '<repeat slot="v" max="3"><duration max="99">w</duration></repeat>',
    '<label max="120">v</label>',
    '<ordinal max="20">v</ordinal>',
    '<number min="-20" max="40" decimals="1" round="yes" minus="lingxia">v</number>',
    '<percent max="20" decimals="2" round="yes">v</percent>',
    '<price max="120" currency="HKD">v</price>',
    '<price max="20" currency="USD" round="yes">v</price>',
    '<range min="-5" max="25">v</range>',
    '<range max="1200">v</range>',
    '<digits length="5-6" pace="slow">v</digits>',
    '<code pattern="[A-C][0-9]{3}" group="2">v</code>',
    "<phone>v</phone>",
    '<phone pace="slow" one="yi">v</phone>',
    "<plate>v</plate>",
    '<date style="md" day="hao" weekday="yes">v</date>',
    '<time style="colloquial" seconds="yes">v</time>',
    '<duration max="200000">v</duration>',
    '<duration unit="minutes" max="200">v</duration>',
]
LANGS = pytest.mark.parametrize("lang", ["cmn", "yue"])


def grammar_of(element, lang):
    body = f'<fix cmn="请" yue="請"/>{element}<fix cmn="对" yue="對"/>'
    return compiled(body, lang, DEFINITIONS)


@cache
def recorded(element, lang):
    return index_of(domain_script(grammar_of(element, lang), Goal(), method="greedy").prompts)


def sound_of(utterance):
    """Return everything in an utterance that affects its audio."""
    steps = units_and_pauses(utterance)
    return [step._replace(text="") if isinstance(step, Pause) else step.variant for step in steps]


def assert_text_is_its_frame(reader, grammar, rule, chance):
    reply = grammar.realise(rule, random_frame(grammar.rules[rule], chance))
    assert sound_of(reader.read(reply.text)) == sound_of(reply), reply.text
    assert sound_of(grammar.realise(*reader.match(reply.text))) == sound_of(reply), reply.text


def test_every_element_is_here():
    assert [tag for tag in PARTS if f"<{tag}" not in "".join(ELEMENTS + SPOKEN_AS_FREE_TEXT)] == []


@LANGS
@pytest.mark.parametrize("element", ELEMENTS, ids=range(len(ELEMENTS)))
@settings(max_examples=25)
@given(st.integers())
def test_a_script_has_every_unit_of_any_reply(element, lang, seed):
    grammar = grammar_of(element, lang)
    reply = grammar.realise("r", random_frame(grammar.rules["r"], Random(seed)))
    assert uncovered(reply.units, recorded(element, lang)) == []


@LANGS
@pytest.mark.parametrize("element", ELEMENTS + SPOKEN_AS_FREE_TEXT, ids=range(len(ELEMENTS) + 2))
@settings(max_examples=25)
@given(st.integers())
def test_a_replys_text_sounds_like_its_frame_and_gives_it_back(element, lang, seed):
    grammar = grammar_of(element, lang)
    assert_text_is_its_frame(TextReader(grammar), grammar, "r", Random(seed))


def test_a_bank_stores_every_element():
    grammar = grammar_of("".join(ELEMENTS + SPOKEN_AS_FREE_TEXT), "cmn")
    stored = json.loads(json.dumps(grammar_to_json(grammar)))
    assert grammar_from_json(stored, grammar.dialect) == grammar


def test_the_schema_allows_every_element():
    body = "".join(ELEMENTS + SPOKEN_AS_FREE_TEXT)
    grammar = etree.fromstring(f'<grammar>{DEFINITIONS}<rule name="r">{body}</rule></grammar>')
    etree.RelaxNG(etree.parse(shipped.SCHEMA)).assertValid(grammar)


@pytest.mark.parametrize("name", ["smart-home", "weather", "car-park", "hospital"])
def test_an_example_has_no_problems_and_reads_its_own_replies(name):
    etree.RelaxNG(etree.parse(shipped.SCHEMA)).assertValid(
        etree.parse(EXAMPLES[name] / "grammar.xml")
    )
    report = check_grammar(EXAMPLES[name])
    assert (report.errors, report.warnings, list(report.samples)) == ([], [], ["cmn", "yue"])
    for lang in report.samples:
        grammar, chance = domain(EXAMPLES[name], lang), Random(1)
        reader = TextReader(grammar)
        for rule in [*grammar.rules] * 10:
            assert_text_is_its_frame(reader, grammar, rule, chance)
