"""Pitch tracking by YIN (de Cheveigné and Kawahara 2002)."""

from collections.abc import Iterator

import numpy as np
from numpy.fft import irfft, rfft
from numpy.typing import NDArray

from huiyin.audio.sound import Sound
from huiyin.audio.spectra import Track, framed

PITCHES_A_SECOND = 100
"""The frame rate of a pitch track."""
_RATE = 8_000
"""The sample rate of the analysis, in Hz. The periods and window below are in its samples."""
_SHORTEST_PERIOD, _LONGEST_PERIOD = _RATE // 700, _RATE // 55
_WINDOW = _RATE // 40
_BREATHY_APERIODICITY = 0.45
"""The aperiodicity limit in `steady_pitch`. It is lenient because neighbours check each frame."""
_NEARLY_AS_GOOD = 0.1
"""The shortest period with an aperiodicity this near the best is chosen, to avoid its multiples."""
_QUIETEST = 10 ** (-35 / 10)
"""The least energy of a voiced frame, relative to the loudest frame's."""
_LARGEST_STEP = 2.5
"""The most that a voice's pitch moves from one frame to the next, in semitones."""
_LARGEST_DEVIATION = 13
"""The farthest that a voice's pitch goes from its median, in semitones."""
_FEWEST_FRAMES = 3

FrameNumbers = NDArray[np.intp]


def pitch_track(sound: Sound, *, most_aperiodic: float = 0.25) -> Track:
    """Return the pitch in Hz every 10 ms, and NaN where there is no clear voice."""
    size = _WINDOW + _LONGEST_PERIOD + 1
    frames = framed(sound.at_rate(_RATE), size, _RATE // PITCHES_A_SECOND)
    if not len(frames):
        return np.empty(0)
    lags = np.arange(_LONGEST_PERIOD + 2)
    products = irfft(rfft(frames, 384) * rfft(frames[:, :_WINDOW], 384).conj())[:, : len(lags)]
    running = np.pad(np.cumsum(frames**2, axis=1), ((0, 0), (1, 0)))
    energy = running[:, _WINDOW:] - running[:, : len(lags)]
    difference = (energy[:, :1] + energy - 2 * products).clip(1e-12)
    aperiodicity = (difference * lags / np.cumsum(difference, axis=1))[:, _SHORTEST_PERIOD - 1 :]

    before, here, after = aperiodicity[:, :-2], aperiodicity[:, 1:-1], aperiodicity[:, 2:]
    # At 8 kHz a period falls between lags, so each dip is refined by parabolic interpolation.
    shift = ((before - after) / (2 * (before - 2 * here + after)).clip(1e-9)).clip(-1, 1)
    dips = np.where((here < before) & (here <= after), here - (before - after) * shift / 4, np.inf)
    best = dips.min(axis=1)
    lag = (dips <= best[:, None] + _NEARLY_AS_GOOD).argmax(axis=1)
    period = _SHORTEST_PERIOD + lag + shift[np.arange(len(lag)), lag]
    is_voiced = (best < most_aperiodic) & (energy[:, 0] > _QUIETEST * energy[:, 0].max())
    return np.where(is_voiced, _RATE / period, np.nan)


def semitones(hertz: Track) -> Track:
    """Return pitch in semitones above 1 Hz."""
    return np.asarray(12 * np.log2(hertz))


def hertz(semitones: Track) -> Track:
    """Return pitch in Hz, given semitones above 1 Hz."""
    return np.asarray(2 ** (semitones / 12))


def steady_pitch(sound: Sound) -> Track:
    """Return the pitch in semitones, with octave errors corrected and NaN for creak or no voice.

    The track is split into runs at each gap or leap. A run that is an octave from a longer
    neighbour is moved to that octave. A run that is very short, or far from the median, is dropped.
    """
    track = semitones(pitch_track(sound, most_aperiodic=_BREATHY_APERIODICITY))
    voiced = np.flatnonzero(~np.isnan(track))
    leaps = (np.diff(voiced) > 1) | (np.abs(np.diff(track[voiced])) > _LARGEST_STEP)
    runs = [run for run in np.split(voiced, np.flatnonzero(leaps) + 1) if len(run)]
    steady = np.full(len(track), np.nan)
    median = np.median(track[voiced]) if runs else 0
    for index, run in enumerate(runs):
        pitch = track[run]
        for beside, edge in _neighbours(run, runs[max(index - 2, 0) : index + 3], track):
            if abs(abs(step := beside - pitch[edge]) - 12) < _LARGEST_STEP:
                pitch = pitch + np.copysign(12, step)
                break
        if len(run) >= _FEWEST_FRAMES and abs(np.median(pitch) - median) < _LARGEST_DEVIATION:
            steady[run] = pitch
    return steady


def _neighbours(
    run: FrameNumbers, runs: list[FrameNumbers], track: Track
) -> Iterator[tuple[float, int]]:
    """Yield the nearest pitch of each longer run that almost touches `run`.

    Each comes with the index of the end of `run` that it is beside: 0 or -1.
    """
    for other in runs:
        if len(other) > len(run):
            if 0 < run[0] - other[-1] <= _FEWEST_FRAMES:
                yield track[other[-1]], 0
            elif 0 < other[0] - run[-1] <= _FEWEST_FRAMES:
                yield track[other[0]], -1
