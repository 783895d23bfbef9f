from collections import Counter
from pathlib import Path

import pytest

from huiyin import HuiyinError
from huiyin.listening.answers import add_answer, unanswered
from huiyin.listening.contexts import splice, triplets
from huiyin.listening.plan import Plan, load_plan, save_plan
from huiyin.synthesis.loading import load_pipeline

FOLDER = Path("trial")


def planned(kind, conditions, sentences):
    sounds = [[f"{name}{n}.wav" for name in conditions] for n in range(sentences)]
    plan = Plan(kind, list(conditions), ["naturalness"], 5, ["文"] * sentences, sounds)
    save_plan(plan, FOLDER)
    return plan


def answer_all(plan, listener, marks):
    """Give each condition the same mark in every trial."""
    for number, (_, conditions) in enumerate(plan.trials(listener), start=1):
        given = {"naturalness": [marks[each] for each in conditions]}
        add_answer(FOLDER, plan, listener, number, given, "")


def test_each_listener_has_every_pair_in_an_order_of_their_own(huiyin):
    plan = planned("ab", "xyz", 20)
    ours, theirs = plan.trials("Mei"), plan.trials("Wai")
    assert ours == plan.trials("Mei") != theirs
    assert len({(sentence, frozenset(pair)) for sentence, pair in ours}) == len(ours) == 60
    assert set(Counter(pair for _, pair in ours)) == {
        (a, b) for a in range(3) for b in range(3) if a != b
    }


def test_scores_are_compared_over_listeners_means(report):
    plan = planned("mos", "xy", 2)
    for listener, marks in {"a": (5, 4), "b": (4, 2), "c": (5, 2)}.items():
        answer_all(plan, listener, marks)
    [analysis] = report("listen report trial")["analyses"]
    assert analysis["means"]["x"]["mean"] == pytest.approx(14 / 3)
    difference = analysis["pairs"][0]["difference"]
    # The differences are 1, 2 and 3.
    assert (difference["mean"], difference["n"], difference["t"]) == pytest.approx((2, 3, 12**0.5))


def test_a_ranking_is_counted_by_its_pairs_in_whatever_order_they_are_shown(huiyin, report):
    answer_all(planned("rank", "rxyz", 4), "a", (None, 1, 2, 1))
    [analysis] = report("listen report trial")["analyses"]
    assert [analysis["agreement"][each] for each in ("better", "worse", "same")] == [4, 4, 4]
    assert "y against z:\n    0 better, 4 worse" in huiyin("listen report trial")[1]


def test_a_trial_is_answered_once_and_within_its_scale(huiyin):
    plan = planned("mos", "x", 2)
    add_answer(FOLDER, plan, "=Mei", 1, {"naturalness": [5]}, '@a,"b"\n-c')
    assert unanswered(FOLDER, plan, "=Mei") == [2]
    for number, mark, why in [(1, 5, "answered already"), (2, 6, "from 1 to 5")]:
        with pytest.raises(HuiyinError, match=why):
            add_answer(FOLDER, plan, "=Mei", number, {"naturalness": [mark]}, "")
    text = (FOLDER / "answers.csv").read_text("utf-8-sig")
    assert "\"'=Mei" in text
    assert "\"'@a" in text


@pytest.mark.parametrize(
    ("context", "matches"),
    [("matched", (True, True)), ("wrong-left", (False, True)), ("wrong-right", (True, False))],
)
def test_the_middle_digit_is_cut_from_the_context_that_is_named(context, matches):
    bank = load_pipeline("forex", lang="yue").bank
    spliced = [splice(each, bank, context) for each in triplets(bank.grammar.dialect)]
    middles = [list(each.selection.reasons())[1][1] for each in spliced if each]
    assert len(middles) > 100
    for choice in middles:
        taken, wanted = choice.take.variant, choice.run.wanted
        assert taken.unit.syllables == wanted.unit.syllables
        assert (
            taken.left_tone == wanted.left_tone,
            taken.right_tone == wanted.right_tone,
        ) == matches


def test_a_new_test_has_a_sound_for_each_condition_and_is_never_overwritten(huiyin, report):
    Path("frames.csv").write_text("text\n一二三\n四五六\n", "utf-8")
    line = "listen new trial forex forex,speed=1.2 --lang yue --frames frames.csv"
    assert report(line) == {"sentences": ["一二三", "四五六"], "trials": 2}
    sounds = load_plan(FOLDER).sounds
    usual, quick = ((FOLDER / "sounds" / name).stat().st_size for name in sounds[0])
    assert usual / quick == pytest.approx(1.2, abs=0.05)
    assert "already" in huiyin(line)[2]
    assert load_plan(FOLDER).sounds == sounds


@pytest.mark.parametrize(
    ("conditions", "why"),
    [
        ("forex", "needs 2 to 8"),
        ("forex forex", "twice"),
        ("forex forex,sped=2", '"speed"'),
        ("forex forex,splice=match", '"matched"'),
        ("forex forex,speed=1", "not all alike"),
    ],
)
def test_a_test_that_would_show_nothing_is_refused(huiyin, conditions, why):
    assert why in huiyin(f"listen new trial {conditions} --lang yue --sentences 1")[2]
    assert not FOLDER.exists()


def test_an_unfinished_test_is_named_and_left_out(report):
    plan = planned("mos", "x", 3)
    answer_all(plan, "Mei", [5])
    add_answer(FOLDER, plan, "Bob", 1, {"naturalness": [1]}, "")
    found = report("listen report trial")
    assert found["unfinished"] == {"Bob": 1}
    assert found["analyses"][0]["means"]["x"]["mean"] == 5


def test_an_interval_stays_on_the_scale(report):
    plan = planned("mos", "xy", 2)
    for listener, marks in {"a": (5, 1), "b": (2, 4)}.items():
        answer_all(plan, listener, marks)
    [analysis] = report("listen report trial")["analyses"]
    assert analysis["means"]["x"]["interval"] == [1, 5]
    assert analysis["pairs"][0]["difference"]["interval"] == [-4, 4]


@pytest.mark.parametrize(
    ("kind", "marks", "conclusion"),
    [
        ("mos", [(2, 5), (1, 5), (2, 4)] * 2, "y is more natural than x."),
        ("mos", [(2, 5), (5, 2), (3, 3)] * 2, "The answers don't show whether x or y is more"),
        ("ab", [(1, 2)] * 6, "x is more natural than y."),
        ("ab", [(2, 1)] * 6, "y is more natural than x."),
        ("ab", [(2, 1)] * 2, "Fewer than 5 people took the test"),
    ],
)
def test_a_report_ends_with_its_conclusion(huiyin, kind, marks, conclusion):
    plan = planned(kind, "xy", 2)
    for listener, each in enumerate(marks):
        answer_all(plan, str(listener), each)
    assert huiyin("listen report trial")[1].splitlines()[-1].startswith(conclusion)
