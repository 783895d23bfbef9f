"""Renaming slots, and changing a rule's wordings and conditions, in a grammar's own text."""

from pathlib import Path

import pytest

from huiyin import HuiyinError
from huiyin.authoring.editing import GrammarEditor
from huiyin.authoring.rule_parts import OWN_TEXT, RulePart
from huiyin.grammar.check import check_grammar
from huiyin.language import MANDARIN

PATH = Path("g.xml")
SHOP = """<grammar>
  <options id="branch"><item value="a" cmn="东门" yue="東門"/></options>
  <slots>
    <count min="1" max="12">low</count>
    <count min="1" max="12" at-least="low">high</count>
  </slots>
  <rule name="go" cmn="请到{branch}领取。" yue="請到{branch}領取。"/>
  <rule name="wait" cmn="请等{low}到{high}天。" yue="請等{low}至{high}日。"/>
  <rule name="late">
    <!-- Ask 王. -->
    <if slot="low" above="5"><say cmn="至少{low}天。" yue="最少{low}日。"/></if>
    <pause/>
    <say cmn="谢谢。" yue="多謝。"/>
  </rule>
</grammar>"""


def editor():
    return GrammarEditor(SHOP, PATH, MANDARIN)


def said(text, rule, lang="cmn", **slots):
    report = check_grammar(PATH, None, text)
    assert (report.errors, report.warnings) == ([], [])
    [grammar] = (each for each in report.grammars if each.dialect.code == lang)
    return grammar.realise(rule, slots).text


def test_a_list_that_is_renamed_in_its_braces_stays_a_list():
    text = editor().with_wording("go", "go", "请到{shop}取货。")
    assert (said(text, "go", shop="a"), said(text, "go", "yue", shop="a")) == (
        "请到东门取货。",
        "請到東門領取。",
    )


def test_a_slot_that_no_other_rule_has_is_renamed_in_its_declaration():
    text = editor().with_wording("wait", "wait", "请等{low}到{most}天。")
    assert text == SHOP.replace("{high}", "{most}").replace(">high<", ">most<")


def test_a_shared_slot_that_is_renamed_in_one_rule_keeps_its_range_and_relation():
    text = editor().with_wording("wait", "wait", "请等{least}到{high}天。")
    assert '<count min="1" max="12" at-least="least">high</count>' in text
    assert said(text, "late", low=6) == "至少六天。谢谢。"
    report = check_grammar(PATH, MANDARIN, text)
    with pytest.raises(HuiyinError, match="12"):
        report.grammars[0].realise("wait", {"least": 13, "high": 12})


def test_a_slots_form_renames_it_everywhere():
    assert editor().with_slot_name("wait", "low", "days") == SHOP.replace("low", "days")
    for name, why in ("high", "is taken"), ("branch", "is taken"), ("a b}", "only letters"):
        with pytest.raises(HuiyinError, match=why):
            editor().with_slot_name("wait", "low", name)


def test_parts_that_are_saved_as_they_were_change_nothing():
    assert editor().with_wording("late", "late", *editor().wording_of("late")) == SHOP


def test_a_rules_own_template_becomes_one_of_its_wordings():
    wordings = [
        RulePart("say", OWN_TEXT, "请到{branch}领取。"),
        RulePart("say", None, "在{branch}。"),
    ]
    text = editor().with_wording("go", "go", None, [RulePart("variants", parts=wordings)])
    assert [said(text, "go", branch="a", variant=n) for n in (1, 2)] == [
        "请到东门领取。",
        "在东门。",
    ]
    assert said(text, "go", "yue", branch="a", variant=2) == "請到東門領取。"


def test_a_condition_is_changed_and_the_other_dialect_keeps_what_is_taken_out():
    _, (condition, pause, thanks) = editor().wording_of("late")
    condition.settings["above"], thanks.is_removed = "8", True
    condition.parts.append(RulePart("else", parts=[RulePart("say", None, "另收{fee}元。")]))
    text = editor().with_wording("late", "slow", None, [condition, pause, thanks])
    assert (said(text, "slow", low=9), said(text, "slow", low=8, fee=2)) == (
        "至少九天。",
        "另收两元。",
    )
    assert said(text, "slow", "yue", low=9) == "最少九日。多謝。"
    assert "<!-- Ask 王. -->" in text
