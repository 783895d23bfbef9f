import json
import re
from pathlib import Path

import pytest

import huiyin as library
from tests.builders import ROOT, record, write_grammar

DIGITS = "ling2 yi1 er4 san1 si4 wu3 liu4 qi1 ba1 jiu3"
CITIES = '<options id="c"><item value="a" cmn="北京"/><item value="b" cmn="上海"/></options>'


def build(report, body, spellings, definitions="", name="bank", amplitude=0.1):
    """Build a bank for one rule from two recordings of some syllables."""
    write_grammar(".", body, definitions)
    for take in ("a", "b"):
        record(Path(f"{name}.takes"), take, spellings, amplitude=amplitude)
    return report(f"build {name}.takes --grammar test.xml --lang cmn -o {name}")


def verified(huiyin, line="bank"):
    status, out, _ = huiyin(f"verify {line} --json")
    result = json.loads(out)
    assert status == (0 if result["passed"] else 1)
    return result


@pytest.mark.parametrize("lang", ["cmn", "yue"])
@pytest.mark.parametrize("voice", ["forex", "stocks", "general", "transit"])
def test_the_shipped_voices_pass(voice, lang):
    result = library.verify_voice(voice, lang=lang)
    assert (result["passed"], result["unconfirmed"]) == (True, [])
    assert not any(rule["borrowed"] for rule in result["rules"])


@pytest.mark.parametrize(
    ("body", "definitions", "recorded", "unsaid"),
    [
        # One value in a hundred million needs 亿, so no sample would find it.
        ('<number max="100000000">n</number>', "", f"{DIGITS} shi2 bai3 qian1 wan4", ["yi4"]),
        ('<option from="c">o</option>', CITIES, "bei3 jing1 hai3", ["shang4"]),
        (
            '<digits length="4">n</digits><fix cmn="，"/><digits length="4">n</digits>',
            "",
            DIGITS.replace("si4", "").replace("qi1", ""),
            ["qi1", "si4"],
        ),
        (
            '<fix cmn="好"/><if slot="a" is="x"><if slot="b" above="7"><fix cmn="猫"/></if></if>',
            "",
            "hao3",
            ["mao1"],
        ),
        (
            '<repeat slot="r" max="3"><digits length="1">n</digits>'
            '<before-last><fix cmn="和"/></before-last></repeat>',
            "",
            DIGITS,
            ["he2"],
        ),
    ],
)
def test_each_gap_has_a_frame_that_really_fails(
    huiyin, report, body, definitions, recorded, unsaid
):
    build(report, body, recorded, definitions)
    [rule] = (result := verified(huiyin))["rules"]
    assert (result["passed"], rule["speakable"], rule["unsaid"]) == (False, False, unsaid)
    assert sorted({s for each in rule["examples"] for s in each["syllables"]}) == unsaid
    for example in rule["examples"]:
        with pytest.raises(library.HuiyinError, match=example["syllables"][0]):
            library.load_voice("bank").say("r", example["slots"])
    assert report("inspect bank")["unspeakable"] == ["r"]


def test_stand_ins_and_the_fallbacks_parts_are_named(huiyin, report):
    build(report, '<digits length="2">n</digits><fix cmn="猫"/>', DIGITS)
    [rule] = verified(huiyin)["rules"]
    assert {(each["syllable"], each["instead"]) for each in rule["stand_ins"]} == {
        ("wu2", "wu3"),
        ("jiu2", "jiu3"),
    }
    [rule] = (result := verified(huiyin, "bank --fallback general"))["rules"]
    assert result["passed"]
    assert {"text": "猫", "syllable": "mao1", "instead": "mao1"} in rule["borrowed"]


def test_a_name_that_the_voice_lacks_is_a_gap(huiyin, report):
    build(report, '<fix cmn="你好"/><name>who</name>', "ni2 hao3 , zhang1 wei3")
    [example] = verified(huiyin)["rules"][0]["examples"]
    with pytest.raises(library.HuiyinError, match="can't be spoken"):
        library.load_voice("bank").say("r", example["slots"])
    assert verified(huiyin, "bank --fallback general")["passed"]


@pytest.mark.parametrize(
    ("body", "recorded", "slots"),
    [
        ('<option from="c">o</option><number max="9">n</number>', "bei3 jing1", {"o": "b"}),
        ('<option from="d">o</option><number max="9">n</number>', "bei3 jing1", {"o": "b"}),
        (
            '<option from="c">o</option><number max="8">n</number>',
            "bei3 jing1 shang4 hai3",
            {"n": "9"},
        ),
    ],
)
def test_a_reply_is_lost_with_its_take_its_item_or_its_range(huiyin, report, body, recorded, slots):
    lists = CITIES + '<options id="d"><item value="a" cmn="北京"/></options>'
    whole = '<option from="c">o</option><number max="9">n</number>'
    build(report, whole, f"{DIGITS} bei3 jing1 shang4 hai3", lists, "old")
    build(report, body, f"{DIGITS} {recorded}", lists)
    [lost] = (result := verified(huiyin, "bank --against old"))["lost"]
    assert not result["passed"]
    assert lost["slots"].items() >= slots.items()


def test_the_share_of_replies_that_sound_different_is_measured(huiyin, report):
    body = '<digits length="1">n</digits>'
    build(report, body, DIGITS, name="old")
    report("build old.takes --grammar test.xml --lang cmn --bitrate 64 -o same")
    assert verified(huiyin, "same --against old")["changed"] == 0
    for digit in ("si4", "qi1"):
        record(Path("old.takes"), digit, digit)
    report("build old.takes --grammar test.xml --lang cmn -o bank")
    result = verified(huiyin, "bank --against old")
    assert (result["lost"], result["changed"]) == ([], pytest.approx(0.2, abs=0.07))


def test_the_page_is_self_contained_and_keeps_names_as_text(huiyin):
    Path("<b>.wavebank").write_bytes((ROOT / "wavebanks/forex-cmn.wavebank").read_bytes())
    assert huiyin("verify '<b>.wavebank' --against forex --html page.html")[0] == 0
    page = Path("page.html").read_text("utf-8")
    assert "&lt;b&gt;.wavebank" in page
    assert {link[:16] for link in re.findall('(?:src|href)="([^"]*)', page)} == {"data:audio/mpeg;"}
    assert re.findall('zh-CN">(.)</b>', page)[:10] == list("零一二三四五六七八九")
    assert ("worst joins" in page, "Old and new" in page) == (True, False)


def test_a_mistake_exits_with_2(huiyin):
    assert huiyin("verify nothing.wavebank")[0] == 2
    assert huiyin("verify forex --lang cmn --against nothing.wavebank")[0] == 2


def test_a_persons_bank_from_before_the_check_has_no_confirmed_numeral():
    result = library.verify_voice(ROOT / "tests/wavebank/version1.wavebank")
    assert (result["judged"], bool(result["unconfirmed"])) == (False, True)


def test_check_points_to_verify(huiyin, report):
    build(report, '<fix cmn="你好猫"/>', "ni2 hao3", name="voice.wavebank")
    status, _, err = huiyin("check voice.wavebank")
    assert (status, "huiyin verify" in err) == (2, True)
    [warning] = report("check test.xml")["warnings"]
    assert "voice.wavebank lacks takes for some replies of r" in warning
