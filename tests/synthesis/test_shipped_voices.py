import random
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import huiyin
from huiyin.grammar.graph.replies import reply_graph, units_of
from huiyin.wavebank.storage import load_wavebank
from huiyin.wavebank.stored_grammar import grammar_to_json
from testbed.frames import random_frame
from tests.builders import FUNG_QUOTE, FUNG_REPORT, ROOT, forex


@pytest.fixture(scope="module", params=["cmn", "yue"])
def voice(request):
    return huiyin.load_voice("forex", lang=request.param, select="features")


def test_fungs_datum_is_spoken_whole(voice):
    speech = voice.say("report", FUNG_REPORT)
    takes = speech.explain()
    assert speech.text == forex(voice.lang).realise("report", FUNG_REPORT).text
    assert [take["chosen"] for take in takes] == list(map(str, speech.utterance.units))
    assert (speech.samples.dtype, speech.samples.ndim, speech.rate) == (np.int16, 1, 24_000)
    assert 3 < len(speech.utterance.syllables) / speech.seconds < 5
    assert all(speech.samples[take["start"] : take["stop"]].std() > 300 for take in takes)
    assert np.abs(speech.samples.astype(int)).max() < 32_000


def test_a_thousand_random_frames_match_both_codes_on_every_unit(voice):
    chance = random.Random(2001)
    for _ in range(1000):
        speech = voice.say(chance.choice(["quote", "report"]), random_frame(chance))
        assert [take["chosen"] for take in speech.explain()] == list(
            map(str, speech.utterance.units)
        )


def test_the_bank_is_small_current_complete_and_called_synthetic(voice):
    path = ROOT / f"wavebanks/forex-{voice.lang}.wavebank"
    bank = load_wavebank(path)
    assert path.stat().st_size <= 6_000_000
    assert grammar_to_json(bank.grammar) == grammar_to_json(forex(voice.lang))
    for unit in units_of(reply_graph(bank.grammar)):
        assert unit in {take.variant.unit for take in bank.index.takes_of(unit.syllables)}
    assert bank.synthetic


def test_threads_can_share_a_voice(voice):
    frames = [random_frame(random.Random(seed)) for seed in range(20)]
    fresh = huiyin.load_voice("forex", lang=voice.lang)
    with ThreadPoolExecutor(4) as pool:
        replies = pool.map(lambda frame: fresh.say("quote", frame).samples, frames)
    for frame, samples in zip(frames, replies, strict=True):
        assert np.array_equal(samples, voice.say("quote", frame).samples)


HEAVY_LIBRARIES = {"librosa", "numba", "scipy", "sklearn"}
FREE_TEXT_CODE = {
    *("huiyin.text.free_text", "huiyin.text.normalise", "huiyin.text.reading", "huiyin.text.ssml"),
    *("huiyin.grammar.matching", "huiyin.language.mandarin.colloquial"),
    *("pypinyin", "opencc", "rjieba", "lxml"),
}


def modules_loaded_by(program, folder):
    program = f"import sys, huiyin, huiyin.cli\n{program}\nprint(*sys.modules)"
    return set(
        subprocess.check_output([sys.executable, "-c", program], cwd=folder, text=True).split()
    )


@pytest.mark.parametrize("lang", ["cmn", "yue"])
def test_speaking_a_frame_loads_no_free_text_code_and_no_heavy_library(lang, tmp_path):
    slots = [f"{name}={value}" for name, value in FUNG_REPORT.items()]
    program = f"""
for select in ("features", "viterbi", "psola"):
    voice = huiyin.load_voice("forex", lang="{lang}", select=select)
    voice.say("report", {FUNG_REPORT}).encode("ulaw")
list(voice.stream("quote", {FUNG_QUOTE}, speed=1.1))
assert not huiyin.cli.main(["say", "forex", "report", *{slots}, "--lang={lang}", "-o", "a.wav"])
"""
    loaded = modules_loaded_by(program, tmp_path)
    assert "huiyin.synthesis.selection.by_viterbi" in loaded
    assert not loaded & {*HEAVY_LIBRARIES, *FREE_TEXT_CODE, "ToJyutping", "pycantonese"}


def test_speaking_a_text_loads_the_free_text_code_but_not_librosa(tmp_path):
    # A bank of format 1 stores no acoustics, so they are measured while it speaks.
    old_bank = str(ROOT / "tests/wavebank/version1.wavebank")
    program = f"""
huiyin.load_voice("forex", lang="cmn").say_text("熊猫有3只。")
huiyin.load_voice({old_bank!r}, select="viterbi").say("r", {{"o": "a", "v": 3}})
"""
    loaded = modules_loaded_by(program, tmp_path)
    assert loaded >= FREE_TEXT_CODE
    assert "librosa" not in loaded


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("forex", {}, "needs a language: cmn or yue"),
        ("forx", {"lang": "yue"}, 'Did you mean "forex"'),
        ("forex", {"lang": "yue", "select": "best"}, "unknown selection method"),
        (ROOT / "wavebanks/forex-yue.wavebank", {"lang": "cmn"}, "speaks Cantonese, not Mandarin"),
    ],
)
def test_a_voice_that_cannot_be_loaded_says_why(name, options, message):
    with pytest.raises(huiyin.HuiyinError, match=message):
        huiyin.load_voice(name, **options)
