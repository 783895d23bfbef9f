"""A Python program that was written against a release keeps working."""

from datetime import date, datetime, time
from decimal import Decimal

import numpy as np
import pytest

import huiyin
from tests.released.compatibility import changes
from tests.released.library import observe_library
from tests.released.releases import for_each_release_with

SLOTS = {"floor": 1, "way": "up"}
WEIGHTS = """context tones ranking breaks prosody duration f0 succession join_tones join_context
    join_pitch join_spectrum join_energy"""

pytestmark = pytest.mark.usefixtures("files")


@for_each_release_with("library.json")
def test_names_signatures_explanations_and_file_endings_stay_compatible(release):
    assert list(changes(release.read("library.json"), observe_library())) == []


def test_the_public_functions_return_the_public_classes():
    voice = huiyin.load_voice("takes/voice.wavebank")
    speech = voice.say("floor", SLOTS)
    assert isinstance(voice, huiyin.Voice)
    assert isinstance(speech, huiyin.Speech)
    assert isinstance(speech.utterance, huiyin.Utterance)
    assert isinstance(huiyin.load_grammar("takes"), huiyin.Grammar)
    assert (voice.lang, voice.rate, speech.rate) == ("cmn", 8000, 8000)
    assert (speech.samples.dtype, speech.samples.ndim) == (np.int16, 1)
    assert speech.seconds == len(speech.samples) / 8000


def test_a_stream_yields_the_samples_of_the_whole_reply():
    voice = huiyin.load_voice("takes/voice.wavebank")
    samples = voice.say("floor", SLOTS).samples
    assert np.array_equal(np.concatenate(list(voice.stream("floor", SLOTS))), samples)
    assert np.array_equal(np.concatenate(list(voice.stream_text("1楼向上"))), samples)
    assert np.array_equal(voice.say_text("一楼向上").samples, samples)


def test_pcm_is_the_samples_in_little_endian_order():
    speech = huiyin.load_voice("takes/voice.wavebank").say("floor", SLOTS)
    assert speech.encode("pcm") == speech.samples.astype("<i2").tobytes()


def test_every_weight_keeps_its_name():
    voice = huiyin.load_voice("takes/voice.wavebank", weights=dict.fromkeys(WEIGHTS.split(), 0))
    costs = voice.say("floor", SLOTS).explain()[0]["costs"]
    assert {costs[name] for name in WEIGHTS.split()} == {0}


@pytest.mark.parametrize(
    ("rule", "value", "text"),
    [
        ("number", 12, "十二"),
        ("number", 7.8, "七点八"),
        ("number", Decimal("7.80"), "七点八零"),
        ("date", date(2001, 6, 12), "二零零一年六月十二日"),
        ("date", datetime(2001, 6, 12, 8, 3), "二零零一年六月十二日"),
        ("time", datetime(2001, 6, 12, 8, 3), "上午八点零三分"),
        ("time", time(8, 3), "上午八点零三分"),
    ],
)
def test_a_slot_takes_a_python_value(rule, value, text):
    assert (
        huiyin.load_grammar("grammars/parts").realise(rule, {"v": value}, lang="cmn").text == text
    )


@pytest.mark.parametrize(("lang", "names"), [("cmn", "mandarin zh-CN"), ("yue", "cantonese zh-HK")])
def test_a_dialect_keeps_its_other_names(lang, names):
    assert {huiyin.load_voice("forex", lang=name).lang for name in names.split()} == {lang}


def test_a_mistake_raises_huiyin_error():
    voice = huiyin.load_voice("takes/voice.wavebank")
    with pytest.raises(huiyin.HuiyinError):
        huiyin.load_voice("absent.wavebank")
    with pytest.raises(huiyin.HuiyinError):
        huiyin.load_grammar("absent.xml")
    with pytest.raises(huiyin.HuiyinError):
        voice.say("absent", {})
    with pytest.raises(huiyin.HuiyinError):
        voice.stream("floor", {"floor": 99, "way": "up"})


def test_huiyin_encoding_names_the_encoding_of_a_file(monkeypatch):
    """The file's 谢谢 in GB18030 is also valid UTF-8."""
    monkeypatch.setenv("HUIYIN_ENCODING", "gb18030")
    assert huiyin.load_grammar("inputs/gb18030.xml").realise("r", {}, lang="cmn").text == "谢谢"
