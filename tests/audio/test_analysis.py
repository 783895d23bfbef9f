import numpy as np
import parselmouth
import pytest

import huiyin
from huiyin.audio.clipping import is_clipped
from huiyin.audio.pitch import PITCHES_A_SECOND, pitch_track, steady_pitch
from huiyin.audio.sound import Sound
from huiyin.audio.tempo import stretched
from tests.builders import FUNG_REPORT

RATE = 24_000


@pytest.fixture(params=["cmn", "yue"], scope="module")
def speech(request):
    reply = huiyin.load_voice("forex", lang=request.param).say("report", FUNG_REPORT)
    return (reply.samples / np.abs(reply.samples).max()).astype(np.float32)


def voice_at(hertz):
    phase = 2 * np.pi * hertz * np.arange(RATE) / RATE
    return sum(np.sin(n * phase) / 9 for n in range(1, 6)).astype(np.float32)


@pytest.mark.parametrize("hertz", [65, 110, 233, 480])
def test_a_steady_voice_has_its_pitch(hertz):
    assert pitch_track(Sound(voice_at(hertz), RATE))[5:-5] == pytest.approx(hertz, rel=0.005)


def test_noise_and_silence_have_no_pitch():
    noise = np.random.default_rng(0).normal(0, 0.1, RATE).astype(np.float32)
    assert np.isnan(pitch_track(Sound(np.pad(noise, RATE), RATE))).all()


def test_the_pitch_of_speech_agrees_with_praat(speech):
    ours = pitch_track(Sound(speech, RATE))
    praat = parselmouth.Sound(speech, RATE).to_pitch()
    theirs = [praat.get_value_at_time((n + 0.5) / PITCHES_A_SECOND) for n in range(len(ours))]
    apart = np.abs(12 * np.log2(ours / theirs))
    assert np.count_nonzero(apart < 1) > 0.85 * np.count_nonzero(~np.isnan(theirs))


@pytest.mark.parametrize("factor", [0.5, 0.8, 1.6])
def test_a_change_of_tempo_keeps_the_pitch_and_level(factor):
    voice = voice_at(140)
    changed = stretched(voice, round(factor * RATE), RATE)
    assert len(changed) == round(factor * RATE)
    assert pitch_track(Sound(changed, RATE))[5:-5] == pytest.approx(140, rel=0.01)
    assert changed.std() == pytest.approx(voice.std(), rel=0.03)


def test_clipping_is_distinguished_from_speech_that_is_only_loud_or_coarse(speech):
    clipped = (3 * speech).clip(-1, 1)
    assert is_clipped(clipped, RATE)
    assert is_clipped(clipped / 4, RATE)
    assert is_clipped(speech.clip(max=0.3), RATE)
    assert not is_clipped(speech, RATE)
    assert not is_clipped(np.round(speech * 12) / 128, RATE)


def test_one_hummed_syllable_is_not_taken_for_clipping():
    time = np.arange(RATE // 4) / RATE
    hum = 0.5 * np.sin(2 * np.pi * 130 * time) * (1 + 0.1 * np.sin(2 * np.pi * 4 * time))
    assert not is_clipped(hum, RATE)
    assert is_clipped((3 * hum).clip(-1, 1), RATE)


def test_a_low_voice_is_followed_through_quick_falls_and_rises():
    time = np.arange(RATE) / RATE
    hertz = 110 * 2 ** (np.sin(2 * np.pi * 3 * time) * 4 / 12)
    phase = 2 * np.pi * hertz.cumsum() / RATE
    # The strongest harmonics are near a first formant of 700 Hz, as in the vowel a.
    voice = sum(np.sin(n * phase) / (1 + ((n * hertz - 700) / 400) ** 2) for n in range(1, 30))
    ours = steady_pitch(Sound(np.float32(voice / 20), RATE))
    assert ours[3:-3] == pytest.approx(12 * np.log2(hertz[120::240])[3:-3], abs=0.3)
