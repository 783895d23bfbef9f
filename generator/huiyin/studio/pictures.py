"""What the page draws of a take: its waveform, its spectrogram and its pitch."""

import base64

import numpy as np

from huiyin.audio.pitch import PITCHES_A_SECOND, hertz, steady_pitch
from huiyin.audio.sound import Sound
from huiyin.audio.spectra import RATE, emphasised, framed
from huiyin.audio.spectrograms import decibels_from_peak, spectrogram

_COLUMNS_A_SECOND, _MOST_COLUMNS = 400, 16_000
"""A browser's canvas has a limit on its width."""
_WINDOW, _BINS = RATE // 125, 128
"""8 ms: short enough to show where a syllable starts."""
_DEPTH_DECIBELS = 60


def pictures_of(sound: Sound) -> dict[str, object]:
    samples = sound.at_rate(RATE)
    if not len(samples):  # A canvas needs at least one column.
        samples = np.zeros(1, np.float32)
    hop = max(RATE // _COLUMNS_A_SECOND, -(-len(samples) // _MOST_COLUMNS))
    power = spectrogram(emphasised(samples), window_size=_WINDOW, hop=hop, fft_size=2 * _BINS)
    darkness = 1 + decibels_from_peak(power[:_BINS], range_db=_DEPTH_DECIBELS) / _DEPTH_DECIBELS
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
