"""Our own signal code, checked against librosa as an independent reference."""

import librosa
import numpy as np
import pytest

import huiyin
from huiyin.audio.formats import encoding_for
from huiyin.audio.pitch import pitch_track
from huiyin.audio.sound import Sound, from_pcm, to_pcm
from huiyin.audio.spectra import RATE, levels, mel_cepstra
from tests.builders import FUNG_QUOTE

HOP = RATE // 200


@pytest.fixture(scope="module")
def speech():
    voices = [huiyin.load_voice("forex", lang=lang) for lang in ("cmn", "yue")]
    replies = [voice.say("quote", FUNG_QUOTE) for voice in voices]
    return Sound(from_pcm(np.concatenate([reply.samples for reply in replies])), replies[0].rate)


def advanced(samples):
    """Drop half a hop: librosa centres a frame on the start of its hop, and we on the middle."""
    return samples[HOP // 2 :]


@pytest.mark.parametrize("depth", [20, 60])
def test_the_stored_cepstra_are_mfccs_on_the_htk_scale(speech, depth):
    samples = speech.at_rate(RATE)
    bands = librosa.feature.melspectrogram(
        y=advanced(librosa.effects.preemphasis(samples, coef=0.97)),
        sr=RATE,
        n_fft=512,
        hop_length=HOP,
        win_length=240,
        window=np.hanning(240),
        n_mels=26,
        fmin=60,
        fmax=7600,
        htk=True,
        norm=None,
    )
    floor = np.percentile(bands.mean(axis=0), 95) / 10 ** (depth / 10)
    theirs = librosa.feature.mfcc(S=np.log(bands + floor), n_mfcc=13).T
    # Our filters' sides are straight in mel, and librosa's in Hz.
    error = np.abs(mel_cepstra(samples, floor_db=depth)[: len(theirs)] - theirs)
    assert error.max() < 0.1
    assert error.mean() < 0.01


def test_a_frames_level_is_its_mean_power_under_a_hann_window(speech):
    samples, taper = speech.at_rate(RATE), np.sqrt(np.hanning(320))
    spectra = librosa.stft(advanced(samples), n_fft=320, hop_length=HOP, window=taper)
    power = librosa.feature.rms(S=spectra, frame_length=320)[0] ** 2 / np.mean(taper**2)
    theirs = librosa.power_to_db(power, top_db=None)
    is_audible = theirs > -80
    ours = levels(samples, seconds=0.02)[: len(theirs)]
    assert ours[is_audible] == pytest.approx(theirs[is_audible], abs=0.001)


def test_the_pitch_of_speech_agrees_with_librosas_yin(speech):
    ours = pitch_track(speech)
    samples = speech.at_rate(RATE)[80:]  # Our frames are centred half a hop later.
    theirs = librosa.yin(samples, fmin=55, fmax=700, sr=RATE, frame_length=640, hop_length=160)
    voiced = np.flatnonzero(~np.isnan(ours[:-1]))
    semitones = np.abs(12 * np.log2(ours[voiced] / theirs[voiced]))
    assert len(voiced) > len(ours) / 3
    assert np.median(semitones) < 0.1
    assert np.mean(semitones < 1) > 0.97


@pytest.mark.parametrize("rate", [8000, 16_000, 48_000])
def test_resampling_agrees_with_the_fourier_method_in_the_pass_band(rate):
    sweep = np.float32(
        librosa.chirp(fmin=100, fmax=3000, sr=24_000, duration=1) * np.hanning(24_000)
    )
    theirs = librosa.resample(sweep, orig_sr=24_000, target_sr=rate, res_type="fft")
    assert np.abs(Sound(sweep, 24_000).at_rate(rate) - theirs).max() < 1e-4


def test_mu_law_codes_follow_the_companding_curve():
    ramp = np.linspace(-0.98, 0.98, 4001, dtype=np.float32)
    codes = ~np.frombuffer(encoding_for("ulaw").encode(to_pcm(ramp), 8000), np.uint8)
    ours = np.where(codes & 0x80, -1, 1) * (codes & 0x7F)
    # G.711 follows the curve in straight segments.
    assert np.abs(ours - 128 * librosa.mu_compress(ramp, quantize=False)).max() < 3
