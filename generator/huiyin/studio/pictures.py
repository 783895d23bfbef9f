"""The data from which the page draws a take: its waveform, its spectrogram and its pitch."""

import base64

import numpy as np

from huiyin.audio.pitch import PITCHES_A_SECOND, hertz, steady_pitch
from huiyin.audio.sound import Sound
from huiyin.audio.spectra import RATE, emphasised, framed
from huiyin.audio.spectrograms import decibels_from_peak, spectrogram

_COLUMNS_A_SECOND, _MOST_COLUMNS = 400, 16_000
"""The pictures' time resolution, and their greatest width, which a browser's canvas limits."""
_WINDOW, _BINS = RATE // 125, 128
"""The window in samples (8 ms, short enough to show a syllable's start), and the number of bins."""
_RANGE_DECIBELS = 60


def pictures_of(sound: Sound) -> dict[str, object]:
    """Return the JSON fields that the page draws.

    `peaks` has each column's lowest and highest sample. `spectrogram` is base64, with a byte of
    darkness for each pixel, in rows from `highest` Hz down to 0. `pitch` is in Hz, or `None` where
    there is no voice, with `pitchRate` values a second.
    """
    samples = sound.at_rate(RATE)
    if not len(samples):  # A canvas needs at least one column.
        samples = np.zeros(1, np.float32)
    hop = max(RATE // _COLUMNS_A_SECOND, -(-len(samples) // _MOST_COLUMNS))
    power = spectrogram(emphasised(samples), window_size=_WINDOW, hop=hop, fft_size=2 * _BINS)
    darkness = 1 + decibels_from_peak(power[:_BINS], range_db=_RANGE_DECIBELS) / _RANGE_DECIBELS
    columns = framed(samples, hop, hop)
    pitch = hertz(steady_pitch(sound)).round(1)
    return {
        "seconds": sound.seconds,
        "peaks": np.stack([columns.min(axis=1), columns.max(axis=1)], 1, dtype=float)
        .round(3)
        .tolist(),
        "spectrogram": base64.b64encode(
            (255 * darkness[::-1]).round().astype(np.uint8).tobytes()
        ).decode(),
        "highest": RATE // 2,
        "pitch": [None if np.isnan(value) else value for value in pitch.tolist()],
        "pitchRate": PITCHES_A_SECOND,
    }
