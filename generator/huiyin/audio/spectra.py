"""Short-time analysis without librosa: levels and mel cepstra, with a frame every 5 ms."""

import math
from functools import cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from huiyin.audio import Samples
from huiyin.audio.sound import Sound

Track = NDArray[np.float64]
"""A value, or a row of values, for each frame."""

RATE = 16_000
"""The sample rate of the analysis, in Hz. `levels` and `mel_cepstra` expect samples at it."""
FRAMES_A_SECOND = 200
_HOP = RATE // FRAMES_A_SECOND
_FFT_SIZE, _BANDS, _CEPSTRA = 512, 26, 13
CEPSTRAL_DECIBELS = 10 / math.log(10) / math.sqrt(_BANDS)
"""The RMS difference, in dB, between two mel spectra whose cepstra are a distance of 1 apart."""
_SILENT_POWER = 1e-12


def framed(samples: Samples, size: int, hop: int) -> Samples:
    """Return a view of shape (frames, size), with frame `n` centred on the middle of hop `n`."""
    padded = np.pad(samples, ((size - hop) // 2, (size + hop) // 2))
    return sliding_window_view(padded, size)[::hop][: -(-len(samples) // hop)]


def emphasised(samples: Samples) -> Samples:
    """Apply pre-emphasis of 6 dB an octave, which strengthens the formants and weakens hum."""
    return np.append(samples[:1] * 0, samples[1:] - np.float32(0.97) * samples[:-1])


def levels(samples: Samples, *, seconds: float) -> Track:
    """Return each frame's power in dBFS, under a Hann window that is `seconds` long."""
    window = np.hanning(round(seconds * RATE)).astype(np.float32)
    power = np.einsum("fs,s->f", framed(samples**2, len(window), _HOP), window / window.sum())
    return np.asarray(10 * np.log10(power + _SILENT_POWER), np.float64)


def speech_levels(sound: Sound) -> Track:
    """Return each frame's level in dBFS over 20 ms, without the hum and rumble below 200 Hz."""
    from scipy.signal import sosfilt

    return levels(sosfilt(_high_pass(), sound.at_rate(RATE)).astype(np.float32), seconds=0.02)


def is_loud(level: Track) -> NDArray[np.bool_]:
    """Mark the frames that are nearer the loud level than the quiet one, and within 30 dB of it."""
    quiet, loud = np.percentile(level, [3, 95])
    return np.asarray(level >= max((quiet + loud) / 2, loud - 30))


def mel_cepstra(samples: Samples, *, floor_db: float) -> Track:
    """Return mel cepstra of shape (frames, 13), with a noise floor `floor_db` below the speech.

    The window is 15 ms long. The floor makes digital silence look like a quiet room.

    Unlike `spectrograms.mfccs`, this needs only numpy. Wavebanks store these cepstra, so they
    must not change, and speaking computes them for a bank that stores none.
    """
    window = np.hanning(3 * _HOP).astype(np.float32)
    spectra = np.fft.rfft(framed(emphasised(samples), len(window), _HOP) * window, _FFT_SIZE)
    bands = (spectra.real**2 + spectra.imag**2) @ _mel_filters()
    floor = 10 ** (-floor_db / 10) * np.percentile(bands.mean(axis=1), 95) + _SILENT_POWER
    return np.asarray(np.log(bands + floor) @ _cosines(), np.float64)


def decibels_apart(cepstra: Track, others: Track) -> float:
    """Return the RMS difference, in dB, between the mel spectra of two runs of cepstra."""
    return float(CEPSTRAL_DECIBELS * np.sqrt(np.mean((cepstra - others) ** 2) * _CEPSTRA))


@cache
def _cosines() -> Track:
    """Return the first rows of the orthonormal DCT-II, shaped (bands, cepstra)."""
    angles = np.outer(np.arange(_BANDS) + 0.5, np.arange(_CEPSTRA)) * np.pi / _BANDS
    return np.asarray(np.cos(angles) * np.sqrt(np.where(np.arange(_CEPSTRA), 2, 1) / _BANDS))


@cache
def _high_pass() -> Track:
    from scipy.signal import butter

    return np.asarray(butter(4, 200, "highpass", fs=RATE, output="sos"), np.float64)


@cache
def _mel_filters() -> Samples:
    """Return triangular filters, evenly spaced in mel from 60 to 7600 Hz, shaped (bins, bands)."""
    bins = np.log1p(np.fft.rfftfreq(_FFT_SIZE, 1 / RATE) / 700)
    edges, step = np.linspace(np.log1p(60 / 700), np.log1p(7600 / 700), _BANDS + 2, retstep=True)
    return np.asarray((1 - np.abs(bins[:, None] - edges[1:-1]) / step).clip(0), np.float32)
