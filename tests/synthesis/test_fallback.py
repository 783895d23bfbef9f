import numpy as np
import pytest

from huiyin import HuiyinError, HuiyinWarning, load_voice
from tests import builders
from tests.builders import frequency_of, record, write_grammar


@pytest.fixture
def banks(report, tmp_path, monkeypatch):
    """`own` has 一 and 二. `general` has more, said half as quickly and at another rate."""
    write_grammar(tmp_path, '<digits length="2">n</digits>')
    record(tmp_path / "a", "own", "yi1 er4")
    report("build a --grammar test.xml --lang cmn -o own")
    monkeypatch.setattr(builders, "SYLLABLE_SECONDS", 0.4)
    record(tmp_path / "b", "general", "yi1 san1 jiu3 xie4 na3 er2", rate=44_100)
    report("build b --lang cmn -o general --lossless --recorded-only")


def test_only_a_missing_slot_is_borrowed_at_the_voices_rate_level_and_tempo(
    report, banks, tmp_path
):
    write_grammar(
        tmp_path, '<digits length="1">m</digits><fix cmn="，"/><digits length="1">n</digits>'
    )
    report("build a --grammar test.xml --lang cmn -o own --force")
    with pytest.warns(HuiyinWarning, match="fallback voice says .* san1"):
        speech = load_voice("own", fallback="general", repair=False).say("r", {"m": "1", "n": "3"})
    own, lent = takes = speech.explain()
    assert (own["fallback"], lent["fallback"], speech.rate) == (False, True, 24_000)
    one, three = (speech.samples[take["start"] : take["stop"]] for take in takes)
    assert len(three) == pytest.approx(len(one), rel=0.1)
    assert three.std() == pytest.approx(one.std(), rel=0.1)
    assert np.abs(np.fft.rfft(three, 24_000)).argmax() == pytest.approx(frequency_of("san1"), abs=5)


@pytest.mark.parametrize("select", ["features", "viterbi"])
@pytest.mark.parametrize(
    ("body", "slots", "borrowed"),
    [
        ('<fix cmn="你好，"/><digits length="2">n</digits>', {"n": "13"}, "yi1 san1"),
        ('<fix cmn="你好"/><name>n</name>', {"n": "高山"}, "gao1 shan1"),
        ("<text>n</text>", {"n": "你好高山"}, "gao1 shan1"),
        ("<text>n</text>", {"n": "你好，13"}, "shi2 san1"),
    ],
)
def test_the_speaker_never_changes_inside_a_slot_a_word_or_a_number(
    report, tmp_path, select, body, slots, borrowed
):
    write_grammar(tmp_path, body)
    record(tmp_path / "a", "own", "ni2 hao3 , yi1 , gao1 , shi2")
    record(tmp_path / "b", "other", "ni2 hao3 yi1 gao1 shi2 san1 shan1")
    report("build a --grammar test.xml --lang cmn -o own --recorded-only")
    report("build b --lang cmn -o other --recorded-only")
    with pytest.warns(HuiyinWarning, match="fallback voice"):
        takes = load_voice("own", fallback="other", select=select).say("r", slots).explain()
    lent = [take["chosen"].split("_")[1] for take in takes if take["fallback"]]
    assert " ".join(lent).replace("-", " ") == borrowed


@pytest.mark.parametrize(
    ("reply", "said", "lacking"),
    [
        ("r n=99", "jiu3 jiu3", "jiu2"),
        ("--text 久久", "jiu3 jiu3", "jiu2"),
        ("--text 谢谢", "xie4 xie4", "xie5"),
        ("--text 哪儿", "na3 er2", "nar3"),
    ],
)
def test_a_changed_tone_with_no_take_falls_back_to_citation(
    huiyin, report, banks, reply, said, lacking
):
    line = f"say own {reply} --fallback general -o a.wav --explain"
    chosen = [take["chosen"].split("_")[1] for take in report(line)["explain"]]
    assert " ".join(chosen).replace("-", " ") == said
    assert huiyin(line)[2].endswith(f"no take: {lacking}\n")


def test_a_neutral_tone_in_a_grammar_can_come_from_isolated_syllables(report, banks, tmp_path):
    write_grammar(tmp_path, '<fix cmn="一，谢谢"/>')
    report("build a --grammar test.xml --lang cmn -o own")
    assert len(load_voice("own", fallback="general").say("r", {}).explain()) == 3


def test_a_syllable_that_neither_bank_has_is_an_error(banks):
    with pytest.raises(HuiyinError, match="nor its fallback has a take of the syllable si4"):
        load_voice("own", fallback="general").say("r", {"n": "14"})


def test_an_error_names_all_that_cannot_be_said(banks):
    with pytest.raises(HuiyinError, match=r'^"今天", "好" can.*syllables jin1, tian1, hao3\.'):
        load_voice("own").say_text("今天，一二，好")


def test_a_true_second_tone_is_never_said_as_a_third(banks):
    with pytest.raises(HuiyinError, match="syllable na2"):
        load_voice("general").say_text("拿酒")


def test_a_fallback_must_speak_the_same_dialect(banks):
    with pytest.raises(HuiyinError, match="speaks Mandarin, not Cantonese"):
        load_voice("forex", lang="yue", fallback="general")


def test_a_bank_with_no_grammar_speaks_text_but_no_frame(banks):
    voice = load_voice("general")
    assert voice.say_text("3，9").text == "三，九"
    with pytest.raises(HuiyinError, match="no grammar"):
        voice.say("r", {})


@pytest.mark.parametrize("text", ["", " 。", None, 12])
def test_a_text_must_have_something_to_say(text):
    with pytest.raises(HuiyinError, match=r"nothing to say|must be a string"):
        load_voice("forex", lang="yue").say_text(text)
