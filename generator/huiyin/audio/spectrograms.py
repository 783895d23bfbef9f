"""Spectrograms, MFCCs and deltas, computed by librosa. Speaking never imports this module."""

from functools import cache

import librosa
import numpy as np
from numpy.typing import NDArray

from huiyin.audio import Samples
from huiyin.audio.joins import window
from huiyin.audio.spectra import FRAMES_A_SECOND, RATE, Track, emphasised

Spectrogram = NDArray[np.floating]
"""An array of shape (frequency bins, frames), from 0 Hz to half the sample rate."""

_HOP = RATE // FRAMES_A_SECOND
_WINDOW_SIZE, _FFT_SIZE = 3 * _HOP, 512
_MEL_BANDS, _MFCC_COUNT = 26, 13
_LOWEST_HZ, _HIGHEST_HZ = 60, 7600
_FLOOR_DB = 60
"""How far below the speech the MFCCs' noise floor is. It makes digital silence a quiet room."""
_SILENT_POWER = 1e-12


def spectrogram(
    samples: NDArray[np.floating], *, window_size: int, hop: int, fft_size: int
) -> Spectrogram:
    """Return the power spectrogram under a Hann window. All three sizes are in samples.

    There is a frame for each hop, and always at least one. Frame `n` is centred on the middle of
    hop `n`, as in `spectra.framed`, so a picture of the frames spans the same time as the sound.
    """
    frames = max(-(-len(samples) // hop), 1)
    start = -((fft_size - window_size) // 2 + (window_size - hop) // 2)
    spectra = librosa.stft(
        window(samples, start, start + (frames - 1) * hop + fft_size),
        n_fft=fft_size,
        hop_length=hop,
        win_length=window_size,
        window=np.hanning(window_size).astype(samples.dtype),
        center=False,
    )
    return np.asarray(spectra.real**2 + spectra.imag**2)


def decibels_from_peak(power: Spectrogram, *, range_db: float) -> Spectrogram:
    """Return a power spectrogram in dB, from `-range_db` up to 0 at its peak."""
    return librosa.power_to_db(power, ref=np.max, amin=1e-18, top_db=range_db)


def mfccs(samples: Samples) -> Track:
    """Return the MFCCs of samples at `RATE`, shaped (frames, 13), from a 15 ms window."""
    power = spectrogram(emphasised(samples), window_size=_WINDOW_SIZE, hop=_HOP, fft_size=_FFT_SIZE)
    bands = _mel_filters() @ power
    floor = 10 ** (-_FLOOR_DB / 10) * np.percentile(bands.mean(axis=0), 95) + _SILENT_POWER
    return np.ascontiguousarray(
        librosa.feature.mfcc(S=np.log(bands + floor), n_mfcc=_MFCC_COUNT).T, np.float64
    )


def deltas(track: Track) -> Track:
    """Return the regression slope over five frames of each column of (frames, features)."""
    return librosa.feature.delta(track, width=5, axis=0, mode="nearest")


@cache
def _mel_filters() -> NDArray[np.float32]:
    """Return HTK's triangular filters, shaped (bands, bins). librosa rebuilds them on each call."""
    return librosa.filters.mel(
        sr=RATE,
        n_fft=_FFT_SIZE,
        n_mels=_MEL_BANDS,
        fmin=_LOWEST_HZ,
        fmax=_HIGHEST_HZ,
        htk=True,
        norm=None,
    )
