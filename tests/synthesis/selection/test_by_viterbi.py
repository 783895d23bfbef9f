from itertools import product
from random import Random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from huiyin import HuiyinError, load_voice
from huiyin.synthesis.loading import load_pipeline
from huiyin.synthesis.selection.by_viterbi import cheapest_path
from huiyin.synthesis.settings import Weights
from testbed.frames import random_frame
from tests.builders import FUNG_REPORT, ROOT
from tests.voiced import record_glides

NOTHING = dict.fromkeys(Weights._fields, 0)


@given(st.integers(1, 5), st.integers(0, 1000))
def test_the_path_is_the_cheapest_of_all(nodes, seed):
    chance = np.random.default_rng(seed)
    takes, joins = chance.random((nodes, 3)), chance.random((nodes - 1, 3, 3))

    is_pause = chance.random(nodes - 1) < 0.3
    joins[is_pause] = 0

    def cost(path):
        places = np.arange(nodes)
        return takes[places, path].sum() + joins[places[:-1], path[:-1], path[1:]].sum()

    given = [None if pause else join for pause, join in zip(is_pause, joins, strict=True)]
    assert cheapest_path(takes, given) == min(map(list, product(range(3), repeat=nodes)), key=cost)


@pytest.fixture
def takes_for(report, tmp_path):
    """山 has one take. 寨 has three: far above 山 in pitch, near it, and in another context."""
    folder = tmp_path / "takes"
    record_glides(folder, "hill", [("shan1", [200]), ("lin2", [170, 200])])
    record_glides(folder, "far", [("tian1", [270]), ("zhai4", [270, 210])])
    record_glides(folder, "near", [("tian2", [170, 200]), ("zhai4", [200, 160])])
    record_glides(folder, "alone", [("zhai4", [240, 185])])
    report("build takes --lang cmn --recorded-only --keep-flagged -o bank")
    return lambda text, **how: load_voice("bank", **how).say_text(text).explain()


def test_a_smooth_join_can_outweigh_the_right_left_tone(takes_for):
    assert takes_for("山寨", select="features")[1]["recording"] == "far"
    assert takes_for("山寨", select="viterbi")[1]["recording"] == "near"


@pytest.mark.parametrize(
    ("name", "recording"), [("tones", "far"), ("join_pitch", "near"), ("f0", "alone")]
)
def test_a_weight_alone_decides_by_its_own_cost(takes_for, name, recording):
    assert takes_for("山寨", weights=NOTHING | {name: 1})[1]["recording"] == recording


def test_the_join_cost_is_the_step_in_semitones_times_its_weight(takes_for):
    costs = takes_for("山寨", weights=NOTHING | {"tones": 100, "join_pitch": 2})[1]["costs"]
    assert costs["join_pitch"] == pytest.approx(2 * 12 * np.log2(270 / 195), abs=1.5)


@pytest.mark.parametrize("text", ["山林", "山，寨"])
def test_joins_cost_nothing_within_a_recording_or_across_a_pause(takes_for, text):
    costs = [take["costs"] for take in takes_for(text)]
    assert not any(each[name] for each in costs for name in Weights._fields[7:])
    assert all(each["prosody"] for each in costs[1:])


def test_viterbi_is_the_default_for_a_person_and_features_for_a_synthetic_voice(takes_for):
    assert list(takes_for("山")[0]["costs"]) == list(Weights._fields)
    assert not load_voice("forex", lang="yue").say("report", FUNG_REPORT).explain()[0]["costs"]


@pytest.mark.parametrize("lang", ["cmn", "yue"])
@pytest.mark.parametrize("select", ["viterbi", "psola"])
def test_every_method_says_the_same_syllables(lang, select):
    speech = load_voice("forex", lang=lang, select=select).say("report", FUNG_REPORT)
    said = "-".join(take["chosen"].split("_")[1] for take in speech.explain())
    assert said.split("-") == list(map(str, speech.utterance.syllables))


def test_a_bank_with_no_acoustics_is_measured_when_it_is_searched():
    voice = load_voice(ROOT / "tests/wavebank/version1.wavebank", select="viterbi")
    assert all(take["costs"] for take in voice.say("r", {"o": "a", "v": 3}).explain())


def test_explain_shows_each_cost(huiyin, takes_for):
    _, out, _ = huiyin(
        "say bank --text 山寨 --explain --weight join-pitch=0 --weight f0=2 -o a.wav"
    )
    assert ("join_spectrum" in out, "join_pitch" in out) == (True, False)


@pytest.mark.parametrize(
    ("how", "message"),
    [
        ({"select": "viterby"}, 'Did you mean "viterbi"'),
        ({"weights": {"contxt": 1}}, 'Did you mean "context"'),
        ({"weights": {"f0": -1}}, "from 0 to"),
        ({"weights": {"f0": float("nan")}}, "from 0 to"),
        ({"weights": {"f0": "1"}}, "must be a number"),
        ({"weights": [1]}, "must map names"),
        ({"weights": {"f0": 1}, "select": "features"}, 'for the method "viterbi"'),
    ],
)
def test_a_bad_setting_is_refused(how, message):
    with pytest.raises(HuiyinError, match=message):
        load_voice("forex", lang="yue", **how)


def test_the_search_minimises_the_costs_that_it_explains():
    """Changing any one take, to a neighbour in a recording or not, makes the path no cheaper."""
    voice = load_pipeline("forex", lang="yue", select="viterbi")
    utterance, selector = voice.realise("quote", FUNG_REPORT), voice._selector
    _, sets = selector._viterbi.candidates(utterance)
    _, trellis, best, costs = selector._viterbi.search(sets, *selector._table.predict(utterance))
    cheapest = np.sum(costs.along(trellis, best))
    for step, take in product(range(len(best)), range(trellis.rows.shape[1])):
        other = [*best[:step], take, *best[step + 1 :]]
        assert np.sum(costs.along(trellis, other)) >= cheapest - 0.01


def takes_of_quotes(lang, **how):
    voice, chance = load_voice("forex", lang=lang, select="viterbi", **how), Random(0)
    return [take for _ in range(30) for take in voice.say("quote", random_frame(chance)).explain()]


@pytest.mark.parametrize("lang", ["cmn", "yue"])
def test_within_a_domain_the_search_keeps_the_codes_that_the_script_recorded(lang):
    """The share is 0.94 in Mandarin and 0.93 in Cantonese. It depends on the shipped takes.

    It is below 1 because a wrong code has a finite cost. The search pays that where the take with
    both codes would cost more, mostly by a step in pitch at its joins.
    """
    takes = takes_of_quotes(lang)
    assert np.mean([take["chosen"] == take["wanted"] for take in takes]) > 0.92
    assert all(take["chosen"].endswith("_0") == take["wanted"].endswith("_0") for take in takes)


@pytest.mark.parametrize("lang", ["cmn", "yue"])
def test_the_search_finds_every_recorded_code_if_no_join_can_outweigh_one(lang):
    takes = takes_of_quotes(lang, weights={"context": 1000})
    assert [take["chosen"] for take in takes] == [take["wanted"] for take in takes]
