from pathlib import Path

import pytest

from huiyin.grammar.graph.replies import reply_graph, sentence_graph, units_of
from huiyin.language import DIALECTS
from huiyin.script.domain import domain_script
from huiyin.script.needs import Goal
from huiyin.script.network import network_of
from huiyin.text.fixed_text import read
from tests.builders import compiled, domain, forex, index_of, uncovered

CITIES = ["北京", "南京", "东京", "天津", "北海", "南海", "上海", "海口", "海南", "西安"]


def cities(names=CITIES, cover="items"):
    items = "".join(f'<item value="{n}" cmn="{name}"/>' for n, name in enumerate(names))
    return f'<options id="city" cover="{cover}">{items}</options>'


def texts(script):
    return [prompt.text for prompt in script.prompts]


def test_fungs_seven_digits_take_122_prompts_at_best():
    grammar = domain(Path(__file__).with_name("seven_digits.xml"), "yue")
    scripts = [domain_script(grammar, Goal(), method=m) for m in ("optimal", "greedy", "tree")]
    optimal, greedy, tree = scripts
    assert {(script.units, script.covered) for script in scripts} == {(305, 305)}
    assert (len(optimal.prompts), optimal.syllables, optimal.lower_bound) == (122, 1342, 1342)
    assert len(greedy.prompts) <= 160
    assert len(tree.prompts) <= 440


def test_with_no_time_to_search_the_script_is_still_complete_and_says_so():
    script = domain_script(forex("yue"), Goal(), seconds=0)
    assert uncovered(units_of(reply_graph(forex("yue"))), index_of(script.prompts)) == []
    assert script.is_cut_short
    assert 0 < script.lower_bound <= 1470 < script.syllables


@pytest.mark.parametrize("method", ["greedy", "optimal"])
def test_a_list_is_not_padded_with_units_that_are_already_said(method):
    grammar = compiled('<repeat slot="v"><option>city</option></repeat>', "cmn", cities(["北京"]))
    assert texts(domain_script(grammar, Goal(), method=method, seconds=0)) == ["北京。"]


def test_a_prompt_is_one_sentence_and_keeps_its_id_when_the_grammar_grows():
    small, grown = (
        {p.text: p.id for p in domain_script(compiled(body), Goal()).prompts}
        for body in ('<fix cmn="你好。再见"/>', '<fix cmn="啊！你好。再见"/>')
    )
    assert list(small) == ["你好。", "再见。"]
    assert small.items() < grown.items()


def test_a_sentence_that_is_read_again_has_an_id_for_each_take():
    grammar = compiled('<fix cmn="你好"/>')
    [name] = domain_script(grammar, Goal()).sentences
    assert list(domain_script(grammar, Goal(takes=3)).sentences) == [name, f"{name}-2", f"{name}-3"]


@pytest.mark.parametrize("method", ["optimal", "greedy"])
def test_no_prompt_goes_from_a_city_to_itself(method):
    body = '<option>city</option><fix cmn="到"/><option from="city">to</option>'
    script = domain_script(compiled(body, definitions=cities()), Goal(), method=method)
    assert script.covered == script.units
    assert [text for text in texts(script) if text[:2] == text[3:5]] == []


@pytest.mark.parametrize(
    ("body", "longest"),
    [
        ("<digits>v</digits>", 12),
        ('<code pattern="[AF][159]{14,30}">v</code>', 16),
        ('<repeat slot="v" max="9"><option>city</option><between/></repeat>', 12),
    ],
)
def test_prompts_stop_at_a_readable_length_and_lose_no_tonal_variant(body, longest):
    grammar = compiled(body, definitions=cities(["老板", "好", "一", "不", "对", ""]))
    goal = Goal("tones")
    script = domain_script(grammar, goal, method="greedy")
    assert max(len(prompt.syllables) for prompt in script.prompts) <= longest
    assert script.covered == len(network_of(sentence_graph(reply_graph(grammar)), goal).needs)


def test_a_long_list_costs_less_by_syllable_and_is_still_matched_in_context():
    names = [first + second for first in CITIES for second in CITIES]
    body = '<fix cmn="去"/><option>city</option><count min="1" max="9">n</count>'
    whole, spliced = (compiled(body, definitions=cities(names, c)) for c in ("items", "syllables"))
    script = domain_script(spliced, Goal())
    assert script.syllables < domain_script(whole, Goal()).syllables / 4
    index = index_of(script.prompts)
    for city in range(len(names)):
        reply = spliced.realise("r", {"city": city, "n": city % 9 + 1})
        assert reply.syllables == whole.realise("r", {"city": city, "n": city % 9 + 1}).syllables
        assert uncovered(reply.units, index) == []


def test_the_network_does_not_grow_with_a_list():
    def arcs(count):
        names = [f"北{chr(0x4E00 + n)}京" for n in range(count)]
        grammar = compiled(
            '<option>city</option><count max="9">n</count>', definitions=cities(names)
        )
        return len(network_of(sentence_graph(reply_graph(grammar)), Goal()).arcs)

    assert arcs(100) == arcs(10)


@pytest.mark.parametrize("dialect", DIALECTS, ids=str)
@pytest.mark.parametrize("name", ["李小明", "欧阳", "阿强", "王", "黄丽儿", "陈大文"])
def test_the_words_beside_free_text_are_recorded_for_any_text(dialect, name):
    body = '<fix cmn="请" yue="請"/><text>name</text><fix cmn="到柜台" yue="到櫃位"/>'
    grammar = compiled(body, dialect.code)
    script = domain_script(grammar, Goal())
    first, *_, last = grammar.realise("r", {"name": name}).units
    assert uncovered([first, last], index_of(script.prompts)) == []
    assert len(script.prompts) <= 16


@pytest.mark.parametrize(
    ("dialect", "onsets", "codas"), [(DIALECTS[0], 32, 28), (DIALECTS[1], 36, 24)]
)
def test_the_free_text_samples_have_every_class_in_every_full_tone(dialect, onsets, codas):
    syllables = [read(each, dialect)[0].words[0].syllables[0] for each in dialect.free_text_samples]
    assert len({(s.onset_class, s.tone) for s in syllables}) == onsets
    assert len({(s.coda_class, s.tone) for s in syllables}) == codas
