import subprocess
import sys
from string import ascii_uppercase

import pytest

from huiyin import HuiyinError, load_voice
from huiyin.language import dialect_named
from huiyin.script.prompts import read_prompts
from huiyin.wavebank.storage import load_wavebank
from tests.builders import FUNG_QUOTE, ROOT, record, write_grammar


@pytest.mark.parametrize("lang", ["cmn", "yue"])
@pytest.mark.parametrize("domain", ["parcels", "parcels/grammar.xml"])
def test_a_new_grammar_speaks_with_no_other_step(report, lang, domain):
    report("new parcels")
    found = report(f"say {domain} waiting parcels=2 place=desk fee=12.5 --lang {lang} -o a.wav")
    assert 2.5 < len(found["syllables"]) / found["seconds"] < 5


def test_a_grammar_needs_a_language_only_if_it_has_two(tmp_path):
    assert load_voice(write_grammar(tmp_path, '<fix yue="早晨"/>')).lang == "yue"
    with pytest.raises(HuiyinError, match="needs a language"):
        load_voice("transit")


@pytest.mark.parametrize("lang", ["cmn", "yue"])
def test_general_has_every_syllable_and_letter(lang):
    index = load_wavebank(ROOT / f"wavebanks/general-{lang}.wavebank").index
    script = read_prompts(ROOT / f"prompts/general-{lang}.tsv", dialect_named(lang))
    lacking = {str(s) for prompt in script for s in prompt.syllables if not index.takes_of((s,))}
    assert lacking == set()
    assert load_voice("general", lang=lang).say_text(" ".join(ascii_uppercase)).seconds > 5


@pytest.mark.parametrize("name", ["forex", "stocks"])
def test_a_shipped_voice_says_any_text(name):
    takes = load_voice(name, lang="cmn").say_text("买入熊猫").explain()
    assert (takes[0]["fallback"], takes[-1]["fallback"]) == (False, True)


def test_a_persons_voice_has_no_fallback_by_default(report, tmp_path):
    record(tmp_path / "a", "a", "san1 si4")
    report("build a --lang cmn -o own")
    with pytest.raises(HuiyinError, match="general"):
        load_voice("own").say_text("三只猫")
    assert load_voice("own", fallback="general").say_text("三只猫").explain()[-1]["fallback"]


@pytest.mark.parametrize("name", ["general", "stocks", "transit"])
def test_a_users_bank_is_not_hidden_by_a_shipped_name(report, tmp_path, name):
    record(tmp_path / "a", "a", "san1 si4")
    report(f"build a --lang cmn -o {name}")
    with pytest.raises(HuiyinError, match="syllable mao1"):
        load_voice(name).say_text("猫")
    assert load_voice("forex", lang="cmn").say_text("猫").explain()[0]["fallback"]


def test_the_fallback_is_not_opened_for_a_reply_of_the_grammar():
    program = (
        "import sys, huiyin; sys.addaudithook(lambda name, on: name == 'open' and print(on[0])); "
        f"huiyin.load_voice('forex', lang='yue').say('quote', {FUNG_QUOTE})"
    )
    opened = subprocess.check_output([sys.executable, "-c", program], text=True)
    assert ("forex-yue.wavebank" in opened, "general-yue" in opened) == (True, False)


def test_the_shipped_banks_are_small_and_say_how_they_were_made():
    paths = list(ROOT.glob("wavebanks/*.wavebank"))
    assert (len(paths), sum(path.stat().st_size for path in paths) <= 30_000_000) == (6, True)
    for bank in map(load_wavebank, paths):
        assert bank.synthetic[0].startswith("Synthetic speech by Kokoro-82M")
        assert bank.made.startswith("Built by Huiyin")
