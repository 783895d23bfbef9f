"""Pitch, by YIN (de Cheveigné and Kawahara 2002)."""

from collections.abc import Iterator

import numpy as np
from numpy.fft import irfft, rfft
from numpy.typing import NDArray

from huiyin.audio.sound import Sound
from huiyin.audio.spectra import Track, framed

PITCHES_A_SECOND = 100
_RATE = 8_000
_SHORTEST_PERIOD, _LONGEST_PERIOD = _RATE // 700, _RATE // 55
_WINDOW = _RATE // 40
_BREATHY = 0.45
"""So aperiodic a frame is tracked only where its neighbours can vouch for it."""
_NEARLY_AS_GOOD = 0.1
"""The shortest period that comes this near to the best one is taken, and not its multiple."""
_QUIETEST = 10 ** (-35 / 10)
_LEAP, _WIDEST = 2.5, 13
"""In semitones: more than a voice moves in a frame, and than it strays from its median."""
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
    # At 8 kHz a period falls between lags, so each dip is read off a parabola.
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
    return np.asarray(2 ** (semitones / 12))


def steady_pitch(sound: Sound) -> Track:
    """Return the pitch in semitones, with octave errors put right and creak left out.

    The voice is cut wherever it leaps. A short piece an octave from the speech around it is moved
    there; any other that is very short, or far from the speaker's range, is dropped.
    """
    track = semitones(pitch_track(sound, most_aperiodic=_BREATHY))
    voiced = np.flatnonzero(~np.isnan(track))
    leaps = (np.diff(voiced) > 1) | (np.abs(np.diff(track[voiced])) > _LEAP)
    pieces = [piece for piece in np.split(voiced, np.flatnonzero(leaps) + 1) if len(piece)]
    steady = np.full(len(track), np.nan)
    usual = np.median(track[voiced]) if pieces else 0
    for place, piece in enumerate(pieces):
        pitch = track[piece]
        for beside, edge in _neighbours(piece, pieces[max(place - 2, 0) : place + 3], track):
            if abs(abs(step := beside - pitch[edge]) - 12) < _LEAP:
                pitch = pitch + np.copysign(12, step)
                break
        if len(piece) >= _FEWEST_FRAMES and abs(np.median(pitch) - usual) < _WIDEST:
            steady[piece] = pitch
    return steady


def _neighbours(
    piece: FrameNumbers, pieces: list[FrameNumbers], track: Track
) -> Iterator[tuple[float, int]]:
    """Yield the nearest pitch of each longer piece that all but touches this one, and which end."""
    for other in pieces:
        if len(other) > len(piece):
            if 0 < piece[0] - other[-1] <= _FEWEST_FRAMES:
                yield track[other[-1]], 0
            elif 0 < other[0] - piece[-1] <= _FEWEST_FRAMES:
                yield track[other[0]], -1
