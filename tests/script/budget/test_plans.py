"""Scripts for a number of minutes. Coverage is counted from the prompts' own columns."""

import re
from collections import Counter
from functools import cache
from itertools import pairwise, product
from pathlib import Path
from random import Random

import pytest

from huiyin.errors import HuiyinError
from huiyin.grammar.graph.replies import reply_graph, units_of
from huiyin.grammar.matching.reader import TextReader
from huiyin.grammar.parts import pieces_of
from huiyin.language import MANDARIN
from huiyin.script.budget import excerpts, traffic
from huiyin.script.budget.forecast import budget_script, forecast_of, outcome_of
from huiyin.script.budget.plan import Planner
from huiyin.script.budget.traffic import Traffic
from huiyin.script.prompts import prompt_for
from huiyin.text.likely import everyday_words
from tests.builders import EXAMPLES, compiled, domain, forex, index_of, uncovered
from tests.test_every_element import ELEMENTS, SPOKEN_AS_FREE_TEXT, grammar_of

FOLDER = Path(__file__).parents[1]


@cache
def planner(name, lang="cmn"):
    return Planner(domain(FOLDER / name if name.endswith(".xml") else name, lang))


@cache
def queue_units():
    """Count the units of every ticket, each at some window, apart from the planner's own draws."""
    tickets = enumerate(product("ABC", range(1000)))
    frames = ({"ticket": f"{a}{n:03}", "room": Random(i).randint(1, 20)} for i, (a, n) in tickets)
    grammar = planner("queue.xml").grammar
    return Counter(unit for frame in frames for unit in grammar.realise("call", frame).units)


def matched(prompts, units):
    index = index_of(prompts)
    return sum(count for unit, count in units.items() if index.has(unit)) / units.total()


def unsaid(prompts, grammar):
    needed = {s for unit in units_of(reply_graph(grammar, abridged=True)) for s in unit.syllables}
    return needed - {syllable for prompt in prompts for syllable in prompt.syllables}


def texts(grammar, minutes):
    return [prompt.text for prompt in budget_script(Planner(grammar), minutes).prompts]


@pytest.fixture
def few_draws(monkeypatch):
    monkeypatch.setattr(traffic, "_WEIGHING_PIECES", 3_000)
    monkeypatch.setattr(traffic, "_MEASURING_PIECES", 300)


@pytest.mark.parametrize(("minutes", "least"), [(1, 0.5), (5, 0.9), (16, 1)])
def test_the_queue_gets_nine_tenths_in_five_minutes_and_all_in_sixteen(minutes, least):
    script = budget_script(planner("queue.xml"), minutes)
    share = matched(script.prompts, queue_units())
    assert script.minutes <= minutes
    assert share >= least
    assert outcome_of(planner("queue.xml"), script.prompts).matched == pytest.approx(
        share, abs=0.01
    )
    assert (script.covered == script.units == 585) == (least == 1)


def test_each_side_of_nearly_every_unit_comes_before_both_sides_of_all():
    index = index_of(budget_script(planner("queue.xml"), 5).prompts)
    sides = 0
    for unit, count in queue_units().items():
        takes = [take.variant.unit for take in index.takes_of(unit.syllables)]
        sides += count * any(take.left == unit.left for take in takes)
        sides += count * any(take.right == unit.right for take in takes)
    assert sides / (2 * queue_units().total()) > 0.999


def test_each_later_part_of_a_script_adds_less():
    prompts = budget_script(planner("queue.xml"), 12).prompts
    shares = [matched(prompts[: len(prompts) * n // 4], queue_units()) for n in range(5)]
    gains = [after - before for before, after in pairwise(shares)]
    assert gains == sorted(gains, reverse=True)


@pytest.mark.parametrize(("name", "lang"), [("stocks", "cmn"), ("transit", "yue")])
def test_too_few_minutes_are_refused_with_the_least_that_says_every_reply(name, lang):
    with pytest.raises(HuiyinError, match="too short for every reply") as refusal:
        budget_script(plan := planner(name, lang), 0.5)
    least = float(re.search(r"will do is ([\d.]+) minutes", str(refusal.value))[1])
    script = budget_script(plan, least)
    assert script.minutes <= least
    assert unsaid(script.prompts, plan.grammar) == set()
    with pytest.raises(HuiyinError):
        budget_script(plan, least - 0.1)


@pytest.mark.parametrize("element", ELEMENTS + SPOKEN_AS_FREE_TEXT, ids=range(len(ELEMENTS) + 2))
def test_any_element_can_be_spoken_first_and_is_covered_in_the_end(few_draws, element):
    plan = Planner(grammar := grammar_of(element, "yue"))
    forecast = forecast_of(plan)
    assert unsaid(budget_script(plan, forecast.least_minutes).prompts, grammar) == set()
    index = index_of(budget_script(plan, 31).prompts)
    assert forecast.is_complete or element in SPOKEN_AS_FREE_TEXT
    assert not forecast.is_complete or not uncovered(
        units_of(reply_graph(grammar, abridged=True)), index
    )


def test_several_values_share_a_carrier_and_each_has_its_measure_word():
    prompts = [prompt.text for prompt in budget_script(planner("queue.xml"), 5).prompts]
    ticket, room = "[ABC][零一二三四五六七八九]{3}号", "[一二三四五六七八九十]+号"
    assert all(
        re.fullmatch(f"请{ticket}(、{ticket}){{,4}}到({room}、){{,4}}{room}窗口。", p)
        for p in prompts
    )
    assert sum("、" in prompt for prompt in prompts) > len(prompts) / 2


def test_a_clause_that_stands_alone_shows_its_place_in_the_sentence(few_draws):
    body = '<fix cmn="您好，余额"/><count max="99">n</count><fix cmn="分，谢谢使用。"/>'
    prompts = texts(compiled(body), 30)
    assert "".join(prompts).count("您好") == "".join(prompts).count("谢谢") == 1
    middles = [text for text in prompts if "您好" not in text and "谢谢" not in text]
    assert len(middles) > 5
    assert all(re.fullmatch("……余额[^，]+分，", text) for text in middles)


def test_a_quote_never_has_one_currency_twice_or_an_ask_far_from_its_bid():
    prompts = [prompt.text for prompt in budget_script(planner("forex"), 20).prompts]
    assert [
        text for text in prompts if re.search(r"(?:^|[…，、])(\w+)汇价对(?:\w+、)*\1[，、]", text)
    ] == []
    reader = TextReader(forex("cmn"))
    pairs = [found[0] for text in prompts if (found := re.search("买入.*卖出.*", text))]
    for pair in pairs:
        slots = reader.match(f"美元汇价对港元，{pair}").slots
        assert 0 <= float(slots["ask"]) - float(slots["bid"]) <= 0.001 + float(slots["bid"]) / 100


def test_the_first_dates_are_of_one_decade():
    prompts = budget_script(planner("forex"), 8).prompts
    decades = [decade for prompt in prompts for decade in re.findall("二零(.).年", prompt.text)]
    assert len(decades) > 5
    assert len(set(decades)) == 1


def test_a_declared_order_holds_in_every_list_of_values(few_draws):
    number = 'label min="1" max="9"'
    grammar = compiled(f'<{number}>a</label><fix cmn="至"/><{number} at-least="a">b</label>')
    prompts = texts(grammar, 30)
    assert len(prompts) > 5
    for text in prompts:
        lows, highs = (re.findall("[一二三四五六七八九]", side) for side in text.split("至"))
        assert max(map("一二三四五六七八九".index, lows)) <= min(
            map("一二三四五六七八九".index, highs)
        )


def test_an_example_fills_a_slot_in_which_any_value_would_do(few_draws):
    tails = (
        f'<rule name="{n}" cmn="{{n}}{word}。"/>' for n, word in enumerate(["台", "头", "条", "套"])
    )
    slots = '<slots><digits length="1" example="7">n</digits></slots>'
    plan = Planner(grammar := compiled('<fix cmn="好"/>', "cmn", slots + "".join(tails)))
    first = [v for p in budget_script(plan, 30).prompts if "台" in p.text for v in p.variants()]
    first += [
        v for d in "0123456789" for v in prompt_for("", grammar.realise("0", {"n": d})).variants()
    ]
    later = budget_script(Planner(grammar, recorded=3 * first), 30).prompts
    # 一, 四 and 七 end alike, so any of them gives the next word the same context.
    said = re.findall("[一四七][头条套]", "".join(prompt.text for prompt in later))
    assert sorted(said) == sorted(["七头", "七条", "七套"])


def test_real_traffic_decides_what_comes_first():
    grammar = planner("queue.xml").grammar
    frames = [{"ticket": f"B7{n:02}", "room": 3} for n in range(100)]
    parts = grammar.rules["call"]
    real = Traffic.of(((pieces_of(parts, frame, ""), 5) for frame in frames), MANDARIN)
    units = Counter(unit for frame in frames for unit in grammar.realise("call", frame).units)
    assert matched(budget_script(Planner(grammar, real), 3).prompts, units) > 0.99
    assert matched(budget_script(planner("queue.xml"), 3).prompts, units) < 0.95


def test_five_minutes_more_do_about_as_well_as_ten_at_once():
    first = budget_script(planner("queue.xml"), 5).prompts
    recorded = [variant for prompt in first for variant in prompt.variants()]
    second = budget_script(plan := Planner(planner("queue.xml").grammar, recorded=recorded), 5)
    at_once = matched(budget_script(planner("queue.xml"), 10).prompts, queue_units())
    assert matched(first + second.prompts, queue_units()) > at_once - 0.003
    assert second.recorded == budget_script(planner("queue.xml"), 5).covered
    assert forecast_of(plan).least_minutes == 0


def test_a_budget_goes_to_the_syllables_of_common_names():
    plan = planner("name_slot.xml")
    prompts = budget_script(plan, 5).prompts
    had = {str(syllable) for prompt in prompts for syllable in prompt.syllables}
    assert {"li3", "xiao3", "ming2", "wang2", "zhang1", "liu2", "chen2", "wei3", "fang1"} <= had
    few, most = (outcome_of(plan, each).free_text for each in (prompts[:3], prompts))
    assert few < 0.5 < most == 1
    assert forecast_of(plan).costliest.slot == "name"


def test_the_costliest_slot_comes_with_a_change_that_does_save_units():
    slot, units, advice = forecast_of(planner("queue.xml")).costliest
    assert (slot, units) == ("ticket", 526)
    slow = compiled(
        '<fix cmn="请"/><code pattern="[A-C][0-9]{3}" pace="slow">ticket</code><fix cmn="号到"/>'
        '<number min="1" max="20">room</number><fix cmn="号窗口。"/>'
    )
    saved = 585 - len(units_of(reply_graph(slow)))
    assert advice == f'With pace="slow" on it, the grammar would need {saved} fewer.'


def test_free_text_alone_gets_everyday_words_and_a_sound_alone_nothing(few_draws):
    prompts = set(texts(compiled("<text>v</text>"), 5)) - set(MANDARIN.sound_sentences)
    words = re.findall(r"\w+", "".join(prompts))
    assert sum(word in everyday_words(MANDARIN) for word in words) > len(words) / 2
    with pytest.raises(HuiyinError, match="nothing to record"):
        texts(compiled(f'<sound src="{EXAMPLES["hospital"]}/chime.flac"/>'), 2)


@pytest.mark.parametrize("lang", ["cmn", "yue"])
def test_the_least_budget_has_each_numeral_in_three_prompts(lang):
    plan = Planner(compiled(f'<fix {lang}="到"/><number min="1" max="10">n</number>', lang))
    prompts = budget_script(plan, forecast_of(plan).least_minutes).prompts
    assert (
        min(sum(each in prompt.text for prompt in prompts) for each in "一二三四五六七八九十") >= 3
    )


def test_a_grammar_too_large_to_search_whole_still_gets_every_syllable(few_draws, monkeypatch):
    monkeypatch.setattr(excerpts, "_MAX_ARCS", 1)
    monkeypatch.setattr(excerpts, "_REPLIES", 1)
    slots = '<slots><count max="12">n</count><code pattern="[A-Z]">c</code></slots>'
    wordings = ["有{n}本", "买{n}把", "一{c}不", "给{n}两", "找{c}老板"]
    rules = "".join(f'<rule name="r{n}" cmn="{text}。"/>' for n, text in enumerate(wordings))
    plan = Planner(grammar := compiled('<fix cmn="好"/>', "cmn", slots + rules))
    assert set(plan.units) == set(units_of(reply_graph(grammar, abridged=True)))
    forecast = forecast_of(plan)
    assert not unsaid(budget_script(plan, forecast.least_minutes).prompts, grammar)
    assert not forecast.is_complete
