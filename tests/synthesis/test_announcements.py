"""Sounds, timed pauses and the slow pace, from a grammar to a bank's samples."""

import shutil
from pathlib import Path

import numpy as np
import pytest
import soundfile

from huiyin import HuiyinError, load_voice
from tests.builders import SYLLABLE_SECONDS, compiled, record_script, write_grammar

RATE = 24_000
BODY = """<sound src="chime.wav"/><say cmn="请记下。"/><pause length="1500ms"/>
    <code pattern="[12]{4}" pace="slow" group="2">v</code>"""


def silences(samples):
    """Return the length in seconds of each run of silence that is 0.1 s or longer."""
    gaps = np.diff(np.flatnonzero(samples)) / RATE
    return list(gaps[gaps >= 0.1])


@pytest.fixture
def voice(report):
    """A voice whose grammar and sound file are gone."""
    (folder := Path("domain")).mkdir()
    chime = 0.3 * np.sin(2 * np.pi * 3000 * np.arange(22_050) / 44_100)
    soundfile.write(folder / "chime.wav", np.stack([chime, chime], axis=1), 44_100)
    report(f"script {write_grammar(folder, BODY)} --lang cmn -o s.tsv")
    record_script("s.tsv", Path("takes"))
    assert report("build takes --grammar domain/test.xml --lang cmn -o bank")["missing"] == []
    shutil.rmtree(folder)
    return load_voice("bank")


def test_a_bank_plays_its_sound_and_keeps_each_pause(voice):
    speech = voice.say("r", {"v": "1221"})
    chime = speech.samples[: RATE // 2]
    assert np.abs(np.fft.rfft(chime, RATE)).argmax() == 3000
    assert np.abs(chime).max() == pytest.approx(0.3 * 2**15, rel=0.15)
    assert silences(speech.samples)[-4:] == pytest.approx([1.5, 0.25, 0.8, 0.25], abs=0.02)
    assert len(speech.samples) / RATE > 0.5 + 2.8 + 6 * SYLLABLE_SECONDS

    assert np.array_equal(np.concatenate(list(voice.stream("r", {"v": "1221"}))), speech.samples)
    assert np.array_equal(voice.say_text("请记下1221").samples, speech.samples)
    faster = voice.say("r", {"v": "1221"}, speed=1.5, pitch=2).samples
    assert np.trim_zeros(chime).tobytes() in faster.tobytes()


@pytest.mark.parametrize(
    ("seconds", "cause"), [(None, "a.wav: can't be read"), (31, "at most 30 s"), (0, "a.wav")]
)
def test_a_bad_sound_is_explained(tmp_path, seconds, cause):
    if seconds is not None:
        soundfile.write(tmp_path / "a.wav", np.zeros(8000 * seconds), 8000)
    with pytest.raises(HuiyinError, match=cause):
        compiled(f'<sound src="{tmp_path}/a.wav"/><fix cmn="好"/>')


@pytest.mark.parametrize("length", ["1", "5ms", "11s", "-1s"])
def test_a_pause_has_a_unit_and_a_limit(length):
    with pytest.raises(HuiyinError, match="from 10ms to 10s"):
        compiled(f'<fix cmn="好"/><pause length="{length}"/>')
