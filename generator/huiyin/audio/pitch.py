"""Pitch tracking by autocorrelation, with a best path through each frame's peaks (Boersma 1993)."""

from collections.abc import Iterator
from functools import cache

import numpy as np
from numpy.fft import irfft, rfft
from numpy.typing import NDArray

from huiyin.audio import Samples
from huiyin.audio.sound import Sound
from huiyin.audio.spectra import Track, framed

PITCHES_A_SECOND = 100
"""The frame rate of a pitch track."""
_RATE = 8_000
"""The sample rate of the analysis, in Hz. The window and the FFT are in its samples."""
_WINDOW, _FFT_SIZE = _RATE // 25, 480
_LAGS_A_SECOND = 2 * _RATE
"""The autocorrelation is interpolated, or a high voice's peak would be missed between two lags."""
_SHORTEST_PERIOD, _LONGEST_PERIOD = _LAGS_A_SECOND // 700, _LAGS_A_SECOND // 58
"""The range of a pitch period, in lags."""
_CANDIDATES, _FRAMES_AT_ONCE = 4, 100
_CLEAR, _BREATHY = 0.6, 0.45
"""The least correlation of a voiced frame in `pitch_track`, and that in `steady_pitch`."""
_QUIETEST = 0.03
"""The peak of a frame that is too quiet to be voiced, relative to the loudest frame's."""
_OCTAVE_COST = 0.01
"""What a candidate loses for each octave down, since every multiple of a period correlates too."""
_LEAP_COST, _VOICING_COST = 0.35, 0.14
"""The cost of a step of one octave between two frames, and of the voice's starting or stopping."""
_LARGEST_STEP = 2.5
"""The most that a voice's pitch moves from one frame to the next, in semitones."""
_LARGEST_DEVIATION = 13
"""The farthest that a voice's pitch goes from its median, in semitones."""
_FEWEST_FRAMES = 3

FrameNumbers = NDArray[np.intp]


def pitch_track(sound: Sound, *, least_correlation: float = _CLEAR) -> Track:
    """Return the pitch in Hz every 10 ms, and NaN where there is no clear voice."""
    frames = framed(sound.at_rate(_RATE), _WINDOW, _RATE // PITCHES_A_SECOND)
    if not len(frames):
        return np.empty(0)
    frames = frames - frames.mean(axis=1, keepdims=True)
    blocks = np.split(frames, range(_FRAMES_AT_ONCE, len(frames), _FRAMES_AT_ONCE))
    octaves, strengths = map(np.concatenate, zip(*map(_candidates, blocks), strict=True))
    peaks = np.abs(frames[:, _WINDOW // 4 : -_WINDOW // 4]).max(axis=1)
    loudness = peaks / (peaks.max() or 1) * (1 + least_correlation) / _QUIETEST
    unvoiced = least_correlation + (2 - loudness).clip(0)
    # Each frame's first candidate is that it has no pitch.
    octaves = np.pad(octaves, ((0, 0), (1, 0)), constant_values=np.nan)
    path = _best_path(octaves, np.column_stack([unvoiced, strengths]))
    return np.asarray(2 ** octaves[np.arange(len(path)), path])


def _candidates(frames: Samples) -> tuple[Track, Track]:
    """Return each frame's likeliest pitches in octaves above 1 Hz, and the strength of each."""
    taper, taper_correlation = _taper()
    # Dividing by the taper's own autocorrelation undoes its bias against long periods (eq. 9).
    correlation = (_autocorrelation(frames * taper) / taper_correlation)[:, _SHORTEST_PERIOD - 1 :]
    before, here, after = correlation[:, :-2], correlation[:, 1:-1], correlation[:, 2:]
    # A period falls between lags, so each peak is refined by parabolic interpolation.
    shift = ((after - before) / (2 * (2 * here - before - after)).clip(1e-9)).clip(-1, 1)
    heights = np.where((here > before) & (here >= after), here + (after - before) * shift / 4, -1)
    heights = np.minimum(heights, 1 / heights.clip(1))  # A change of level can take one past 1.
    periods = np.arange(_SHORTEST_PERIOD, _LONGEST_PERIOD + 1, dtype=np.float32) + shift
    strengths = heights - _OCTAVE_COST * np.log2(periods / _SHORTEST_PERIOD)
    best = np.argpartition(-strengths, _CANDIDATES)[:, :_CANDIDATES]
    octaves = np.log2(_LAGS_A_SECOND / np.take_along_axis(periods, best, 1), dtype=np.float64)
    return octaves, np.take_along_axis(strengths, best, 1)


def _autocorrelation(frames: Samples) -> Samples:
    """Return the normalised autocorrelation along the last axis, to past the longest period."""
    spectra = rfft(frames, _FFT_SIZE)
    products = irfft(spectra.real**2 + spectra.imag**2, _FFT_SIZE * _LAGS_A_SECOND // _RATE)
    products = products[..., : _LONGEST_PERIOD + 2]
    return np.asarray(products / (products[..., :1] + 1e-20), np.float32)


@cache
def _taper() -> tuple[Samples, Samples]:
    taper = np.hanning(_WINDOW).astype(np.float32)
    return taper, _autocorrelation(taper)


def _best_path(octaves: Track, strengths: Track) -> list[int]:
    """Return the candidate of each frame along the path that is strongest after its costs."""
    costs = _LEAP_COST * np.abs(octaves[:-1, :, None] - octaves[1:, None])
    costs[:, 0], costs[:, :, 0], costs[:, 0, 0] = _VOICING_COST, _VOICING_COST, 0
    gains, totals = strengths[1:, None] - costs, strengths[0]
    for gain in gains:
        gain += totals[:, None]
        totals = gain.max(axis=0)
    path = [int(totals.argmax())]
    for sources in gains.argmax(axis=1)[::-1].tolist():
        path.append(sources[path[-1]])
    return path[::-1]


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
    track = semitones(pitch_track(sound, least_correlation=_BREATHY))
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
