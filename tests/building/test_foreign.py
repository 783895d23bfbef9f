"""Words in English or in the other dialect, from the grammar to the sound."""

import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import soundfile

from huiyin import HuiyinError, HuiyinWarning, load_voice, verify_voice
from huiyin.grammar.check import check_grammar
from huiyin.language import CANTONESE
from huiyin.script.prompts import read_prompts, write_prompts
from tests.builders import compiled, record_script, write_grammar
from tests.voiced import RATE, praat_hertz, voiced

MENU = """<grammar name="line">
  <options id="stop">
    <item value="central" yue="中環"/>
    <item value="cwb" yue="Causeway Bay"/>
  </options>
  <rule name="menu">
    <say yue="廣東話請按1。"/>
    <say yue="普通话请按2。" speak="cmn"/>
    <say yue="For English, press three." speak="en"/>
  </rule>
  <rule name="pay" yue="去{stop}，請用Octopus付款。"/>
</grammar>"""
TAKES = {
    "普通话请按二。": (110, 1.4),
    "For English, press three.": (140, 1.8),
    "Causeway Bay": (170, 0.9),
    "Octopus": (95, 0.6),
}
"""The pitch and the length of the hum that stands for each foreign phrase."""


def hum(path, hertz, seconds):
    soundfile.write(path, np.pad(voiced([hertz, hertz], seconds), RATE // 2), RATE)


@pytest.fixture
def ids(report, tmp_path):
    """Record the script of `MENU` into `takes`, and return its foreign prompts' ids by text."""
    Path("line.xml").write_text(MENU, "utf-8")
    report("script line.xml --lang yue -o script.tsv")
    prompts = read_prompts(Path("script.tsv"), CANTONESE)
    write_prompts([each for each in prompts if not each.foreign], Path("own.tsv"))
    record_script("own.tsv", tmp_path / "takes", "yue")
    shutil.copy("script.tsv", "takes/prompts.tsv")
    ids = {each.text: each.id for each in prompts if each.foreign}
    for text, id in ids.items():
        hum(f"takes/{id}.wav", *TAKES[text])
    return ids


BUILD = "build takes --grammar line.xml --lang yue -o line.wavebank"


def seconds_at(speech, hertz):
    return np.isclose(praat_hertz(speech.samples, speech.rate), hertz, rtol=0.03).sum() / 100


def foreign_of(text, definitions=""):
    grammar = compiled(f'<say yue="{text}"/>', "yue", definitions)
    return [phrase.text for phrase in grammar.foreign]


@pytest.mark.parametrize(
    ("text", "phrases"),
    [
        ("請用Octopus付款", ["Octopus"]),
        ("去Tai Po或者Causeway Bay。", ["Tai Po", "Causeway Bay"]),
        (
            "去Marks &amp; Spencer，St. John's，McDonald’s",
            ["Marks & Spencer", "St. John's", "McDonald’s"],
        ),
        ("HSBC Premier客戶", ["HSBC Premier"]),
        ("去Café Deco", ["Café Deco"]),
        ("Ｏｃｔｏｐｕｓ卡", ["Octopus"]),
        ("Terminal 2見", ["Terminal"]),
        ("用ATM或者eMPF，連WiFi，行5km", []),
        ("電郵help@octopus.com，或者去www.octopus.com", []),
    ],
)
def test_english_words_in_a_template_are_foreign_phrases(text, phrases):
    assert foreign_of(text) == phrases


def test_a_word_of_the_lexicon_is_not_english():
    lexicon = '<lexicon><word lang="yue" text="octopus" say="baat3 daat6 tung1"/></lexicon>'
    assert foreign_of("請用Octopus Wallet付款", lexicon) == ["Wallet"]


def test_the_other_dialect_has_its_own_readings_and_lexicon():
    lexicon = '<lexicon><word lang="cmn" text="查" say="zha1"/></lexicon>'
    [phrase] = compiled('<say yue="查先生请按1。" speak="mandarin"/>', "yue", lexicon).foreign
    assert phrase == ("查先生请按一。", "cmn", "zha1 xian1 sheng5 qing3 an4 yi1")


def test_speak_in_the_voices_own_dialect_changes_nothing():
    assert compiled('<say cmn="请按2。" speak="cmn"/>') == compiled('<say cmn="请按2。"/>')


def test_fix_phrase_item_and_a_tables_column_take_speak(tmp_path):
    (tmp_path / "l.csv").write_text("value,yue,speak\na,OK,en\nb,北京,cmn\nc,中環,\n", "utf-8")
    path = write_grammar(
        tmp_path,
        '<fix yue="Hi" speak="en"/><fix>p</fix><option from="l">n</option>',
        '<phrase id="p" yue="你好" speak="cmn"/>'
        '<options id="l" src="l.csv"><item value="d" yue="MTR" speak="en"/></options>',
    )
    [grammar] = check_grammar(path).grammars
    assert [each[:2] for each in grammar.foreign] == [
        ("Hi", "en"),
        ("你好", "cmn"),
        ("OK", "en"),
        ("北京", "cmn"),
        ("MTR", "en"),
    ]


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ('<say yue="Bonjour" speak="fr"/>', 'speak must be cmn or yue or en, not "fr"'),
        ('<say yue="Press 三" speak="en"/>', "in English, but has 三"),
        ('<slots><number>n</number></slots><say yue="Press {n}" speak="en"/>', "said in Cantonese"),
        (f'<say yue="{"go " * 101}" speak="en"/>', "at most 300 characters"),
        ('<fix speak="en">p</fix>', "its own cmn or yue text"),
    ],
)
def test_a_mistake_with_speak_is_an_error(body, message):
    with pytest.raises(HuiyinError, match=message):
        compiled(body, "yue")


@pytest.mark.parametrize("budget", ["", "--minutes 1"])
def test_a_script_has_each_foreign_phrase_as_a_prompt_of_its_own(report, budget):
    Path("line.xml").write_text(MENU, "utf-8")
    assert report(f"script line.xml --lang yue -o s.tsv --html s.html {budget}")["minutes"] <= 1
    rows = [line.split("\t") for line in Path("s.tsv").read_text("utf-8-sig").splitlines()]
    assert rows[0][-1] == "speak"
    foreign = {text: (syllables, speak) for _, text, syllables, _, speak in rows[1:] if speak}
    assert foreign == dict.fromkeys(TAKES, ("", "en")) | {
        "普通话请按二。": ("pu3 tong1 hua4 qing3 an4 er4", "cmn")
    }
    own = "".join(text for _, text, *_, speak in rows[1:] if not speak)
    assert "請用，付款" in own
    assert not any(each.isascii() for each in own)
    assert "<rt>tōng</rt>" in Path("s.html").read_text("utf-8")


def test_each_foreign_phrase_is_played_whole(report, ids):
    built = report(BUILD)
    assert (set(built["foreign"]), built["flagged"], built["unused"]) == (set(TAKES), [], {})
    voice = load_voice("line.wavebank")
    menu, pay = voice.say("menu", {}), voice.say("pay", {"stop": "cwb"})
    assert menu.text == "廣東話請按一。普通话请按二。For English, press three."
    assert pay.text == "去Causeway Bay，請用Octopus付款。"
    for speech, (hertz, seconds) in zip((menu, menu, pay, pay), TAKES.values(), strict=True):
        assert seconds_at(speech, hertz) == pytest.approx(seconds, abs=0.1)
    assert seconds_at(voice.say("menu", {}, speed=1.5), 140) == pytest.approx(1.2, abs=0.1)
    assert np.array_equal(np.concatenate(list(voice.stream("menu", {}))), menu.samples)
    assert np.array_equal(voice.say_text("去causeway bay，請用Octopus付款。").samples, pay.samples)
    assert seconds_at(voice.say_text("For English, press three."), 140) > 1.7
    assert verify_voice("line.wavebank")["passed"]
    assert report("script line.xml --have line.wavebank --lang yue -o more.tsv")["prompts"] == 0


def test_a_phrase_with_no_take_is_refused_and_reported(huiyin, report, ids):
    report(BUILD)
    Path(f"takes/{ids['Causeway Bay']}.wav").unlink()
    code, _, error = huiyin(BUILD)
    assert (code, 'no take of "Causeway Bay"' in error) == (2, True)
    assert report(f"{BUILD} --force")["unsaid_foreign"] == ["Causeway Bay"]
    voice = load_voice("line.wavebank")
    assert voice.say("pay", {"stop": "central"}).text == "去中環，請用Octopus付款。"
    with pytest.raises(HuiyinError, match='no take of "Causeway Bay"'):
        voice.say("pay", {"stop": "cwb"})
    menu, pay = verify_voice("line.wavebank")["rules"]
    assert (menu["speakable"], pay["speakable"]) == (True, False)
    assert pay["examples"][0]["slots"] == {"stop": "cwb"}


def test_a_take_of_the_wrong_length_is_flagged_and_to_record_again(report, ids):
    hum(f"takes/{(id := ids['For English, press three.'])}.wav", 140, 0.4)
    built = report(BUILD)
    assert built["flagged"] == built["retakes"] == [id]
    assert report("script line.xml --have line.wavebank --lang yue -o more.tsv")["prompts"] == 1
    assert not report(f"{BUILD} --keep-flagged")["unsaid_foreign"]


def test_a_foreign_take_is_imported_by_its_name(report, ids):
    Path("sent").mkdir()
    Path(f"takes/{ids['Octopus']}.wav").rename(f"sent/{ids['Octopus']} final.wav")
    Path(f"takes/{ids['Causeway Bay']}.wav").unlink()
    imported = report("import takes sent --lang yue")
    assert imported["missing"] == [ids["Causeway Bay"]]
    assert "can't be found by its sound" in imported["notes"][0]


def test_an_old_folder_whose_speaker_spelled_a_word_still_says_it(report, tmp_path):
    write_grammar(tmp_path, '<say yue="請用OCTOPUS付款。"/>')
    report("script test.xml --lang yue -o script.tsv")
    [prompt] = read_prompts(Path("script.tsv"), CANTONESE)
    record_script("script.tsv", tmp_path / "takes", "yue")
    write_prompts([replace(prompt, text="請用Octopus付款。")], Path("takes/prompts.tsv"))
    write_grammar(tmp_path, '<say yue="請用Octopus付款。"/>')
    report("build takes --grammar test.xml --lang yue -o old.wavebank")
    with pytest.warns(HuiyinWarning, match="spelled letter by letter in Octopus"):
        assert load_voice("old.wavebank").say("r", {}).utterance.syllables == [*prompt.syllables]


def test_general_says_the_other_dialect_and_warns_that_it_spells_english(tmp_path):
    path = write_grammar(tmp_path, '<say yue="普通话请按2。" speak="cmn"/>')
    mandarin = load_voice("general", lang="cmn").say_text("普通话请按2。")
    assert load_voice(path).say("r", {}).seconds == pytest.approx(mandarin.seconds, abs=0.35)
    write_grammar(tmp_path, '<say yue="請用Octopus付款。"/>')
    with pytest.warns(HuiyinWarning, match="spelled letter by letter in Octopus"):
        load_voice(path).say("r", {})


def test_a_word_that_is_still_spelled_has_a_warning(tmp_path):
    [warning] = check_grammar(
        write_grammar(tmp_path, '<say yue="去octopus.com，用ATM。"/>')
    ).warnings
    assert "test.xml:1: English is spelled letter by letter in octopus, com." in warning
    reply = compiled("<text>t</text>", "yue").realise("r", {"t": "Causeway Bay有ATM，A3fbe9"})
    assert "letter by letter in Causeway, Bay." in reply.warnings[0]
