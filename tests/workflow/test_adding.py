"""`script --add`: a script that has been given out only grows, and no take is lost."""

from pathlib import Path

import pytest
from lxml import html

from huiyin import load_voice
from huiyin.language import MANDARIN
from huiyin.language.prompt import Prompt
from huiyin.script.prompts import read_prompts
from huiyin.wavebank.finding import open_wavebank
from huiyin.workflow.tally import Tally
from tests.builders import compiled, joined, record_script

CALL = """<rule name="call"><slots><label min="1" max="{most}">n</label></slots>
<say cmn="请到{{n}}号窗口。"/></rule>"""
BYE = '<rule name="bye" cmn="谢谢，再见。"/>'
WHO = '<rule name="who" cmn="经理是查文。"/>'
ZHA = '<lexicon><word lang="cmn" text="查文" say="zha1 wen2"/></lexicon>'
SCRIPT = Path("takes/prompts.tsv")


@pytest.fixture(params=["", "--minutes 2"])
def add(report, request):
    def run(*parts, more=""):
        Path("g.xml").write_text(f"<grammar>{''.join(parts)}</grammar>", "utf-8")
        return report(f"script g.xml --lang cmn -o {SCRIPT} --add {request.param} {more}")

    return run


def prompts():
    return read_prompts(SCRIPT, MANDARIN)


def record_all():
    script = SCRIPT.read_bytes()
    record_script(SCRIPT, SCRIPT.parent)
    SCRIPT.write_bytes(script)


def test_a_new_reply_only_adds_prompts(add):
    add(CALL.format(most=9))
    given = prompts()
    assert add(CALL.format(most=9))["prompts"] == 0
    found = add(CALL.format(most=9), BYE)
    assert (found["prompts"], found["kept"], found["retired"]) == (1, len(given), [])
    assert [each.text for each in prompts() if each not in given] == ["谢谢，再见。"]
    assert prompts()[: len(given)] == given


def test_the_speakers_page_has_only_what_is_still_to_read_in_her_language(add):
    add(CALL.format(most=3))
    record_all()
    add(CALL.format(most=3), BYE)
    add(CALL.format(most=3), BYE, WHO, more="--html page.html")
    page = html.parse("page.html")
    assert "".join(page.xpath("//li/p//text()[not(parent::rt)]")) == "谢谢，再见。经理是查文。"
    assert page.findtext("body/p").startswith("共 2 句")


def test_a_prompt_that_no_reply_needs_is_retired_and_its_take_can_come_back(add, report):
    add(WHO, BYE)
    record_all()
    [bye] = (each for each in prompts() if "再见" in each.text)
    take = (SCRIPT.parent / f"{bye.id}.wav").read_bytes()
    assert add(WHO)["retired"] == [bye.id]
    assert [each.text for each in prompts()] == ["经理是查文。"]
    assert report("build takes --grammar g.xml --lang cmn -o bank")["skipped"] == {}
    assert add(WHO, BYE)["prompts"] == 0
    assert (bye in prompts(), (SCRIPT.parent / f"{bye.id}.wav").read_bytes()) == (True, take)
    assert not Path("takes/prompts-retired.tsv").exists()


def test_a_narrower_range_retires_the_prompts_beyond_it(add):
    add(CALL.format(most=9))
    add(CALL.format(most=1))
    assert not set("".join(each.text for each in prompts())) & set("二三四五六七八九") - {
        character for each in prompts() if "一" in each.text for character in each.text
    }


@pytest.mark.parametrize("is_recorded", [False, True])
def test_a_corrected_reading_is_a_new_prompt(add, report, is_recorded):
    add(WHO)
    [old] = prompts()
    if is_recorded:
        record_all()
    add(ZHA, WHO)
    *others, new = prompts()
    assert others == [old] * is_recorded  # The old take still has the other words.
    assert joined(old.syllables).replace("cha2", "zha1") == joined(new.syllables)
    assert new.id != old.id
    record_all()
    report("build takes --grammar g.xml --lang cmn -o bank")
    takes = load_voice("bank").say("who", {}).explain()
    assert [take["recording"] for take in takes if "查" in take["text"]] == [new.id]


def test_without_add_a_corrected_reading_does_not_get_the_old_take(add, report):
    add(WHO)
    record_all()
    Path("g.xml").write_text(f"<grammar>{ZHA}{WHO}</grammar>", "utf-8")
    report(f"script g.xml --lang cmn -o {SCRIPT}")
    new, old = prompts()
    assert ("zha1" in joined(new.syllables), "cha2" in joined(old.syllables)) == (True, True)
    assert [path.stem for path in SCRIPT.parent.glob("*.wav")] == [old.id]


def test_a_scripts_own_columns_stay(add):
    add(BYE, WHO)
    header, *rows = SCRIPT.read_text("utf-8-sig").splitlines()
    SCRIPT.write_text("\n".join([f"{header}\tnote", *(f"{r}\tslowly" for r in rows)]), "utf-8")
    add(BYE, CALL.format(most=1))
    assert SCRIPT.read_text("utf-8").count("slowly") == 1
    assert "slowly" in Path("takes/prompts-retired.tsv").read_text("utf-8")


@pytest.mark.parametrize(("text", "lacking"), [("买点。", []), ("买猫。", ["mao1"])])
def test_a_voice_lacks_no_syllable_that_has_a_stand_in(text, lacking):
    bank = open_wavebank("forex", MANDARIN)
    assert not bank.index.takes_of(MANDARIN.syllables("mai2"))
    grammar = compiled(f'<fix cmn="{text}"/>', "cmn")
    assert Tally([Prompt("a", text, ())], grammar).voice_lacks(bank).syllables == lacking
