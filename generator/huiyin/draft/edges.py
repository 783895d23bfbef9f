"""Finding where the draft voice's syllables really are. The sound leads its frames unevenly."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import uniform_filter1d

from huiyin.audio import Samples
from huiyin.audio.spectrograms import spectrogram
from huiyin.draft.kokoro import FRAME, RATE
from huiyin.draft.timing import TimedSyllable

_HOP, _WINDOW_SIZE = 120, 480
"""The analysis hop (5 ms) and window (20 ms), in samples. The distances below are in hops."""
_LEAD = 5
_REACH = 9
_SPAN = 3
_VOICE_TAIL = 2
"""A syllable's voice dies away into a voiceless onset, and must not begin the next take."""
_LONGEST_RUN_UP, _LONGEST_DECAY = 6, 10
_BAND_EDGES_HZ = (80, 500, 1000, 1600, 2400, 3600, 5500, 10_000)
_AUDIBLE_DB = 35
"""How far below the phrase's loudest moment its first and last sounds may be."""

Levels = NDArray[np.float64]


def syllable_edges(samples: Samples, slots: Sequence[TimedSyllable]) -> list[int]:
    """Return the sample at which each syllable of a phrase starts, and the last one stops."""
    bands = _band_powers(samples)
    loudness = _decibels(bands.sum(axis=0))
    levels = np.maximum(_decibels(bands), loudness.max() - 60)
    is_audible = uniform_filter1d(loudness, 3) > loudness.max() - _AUDIBLE_DB

    # Outwards from the phrase until the first silence, which leaves out breaths and creaks.
    first = _hops(slots[0].start) - _LEAD
    start = first - _lasting(is_audible[first - _LONGEST_RUN_UP : first][::-1]) - _SPAN
    # From the last vowel's peak: a stop's closure, which is silent too, can run well into its slot.
    rime = _hops(slots[-1].rime) + _REACH
    last = rime + int(loudness[rime : _hops(slots[-1].stop)].argmax())
    stop = last + _lasting(is_audible[last : _hops(slots[-1].stop) + _LONGEST_DECAY]) + _SPAN
    inner = [_edge(before, after, levels, loudness) for before, after in pairwise(slots)]
    return [edge * _HOP for edge in (start, *inner, stop)]


def _lasting(is_audible: NDArray[np.bool_]) -> int:
    return int(np.argmin([*is_audible, False]))


def _edge(before: TimedSyllable, after: TimedSyllable, levels: Levels, loudness: Levels) -> int:
    """Pick the moment near the nominal edge that looks most like this kind of edge."""
    nominal = _hops(after.start) - _LEAD
    if before.ends_with_murmur and after.starts_with_murmur:
        return nominal  # Nothing marks it, and each needs its share.
    near = nominal + np.arange(-_REACH, _REACH + 1)
    if after.has_fricative_onset or after.starts_with_murmur:
        near -= _SPAN  # These lead by more.
    change = levels[:, near + _SPAN] - levels[:, near - _SPAN]
    tail = 0 if before.phones.is_checked or after.has_voiced_onset else _VOICE_TAIL
    if before.phones.is_checked:
        evidence = loudness[near].max() - loudness[near]  # The silence of the closure.
    elif after.starts_with_murmur:
        # The mouth closes. Its opening is the greater change, but a cut there would leave the
        # murmur on the syllable before, and 一 would be heard as 英.
        evidence = -change[1:5].mean(axis=0)
    elif after.has_voiced_onset:
        evidence = np.abs(change).mean(axis=0)
    elif after.has_fricative_onset:
        evidence = change[-2:].mean(axis=0)  # The hiss starts.
    else:
        evidence = -change[:2].mean(axis=0)  # The voice stops.
    closeness = np.hanning(len(near) + 8)[4:-4]
    return tail + int(near[np.argmax((evidence - evidence.min()) * closeness)])


def _band_powers(samples: Samples) -> Levels:
    """Return the power in each band at each hop, shaped (bands, hops)."""
    # The delay centres each window on the start of its hop, which is where a cut would fall.
    delayed = np.pad(samples.astype(np.float64), (_HOP // 2, 0))
    power = spectrogram(delayed, window_size=_WINDOW_SIZE, hop=_HOP, fft_size=_WINDOW_SIZE)
    power = power[:, : len(samples) // _HOP]
    bins = np.searchsorted(np.fft.rfftfreq(_WINDOW_SIZE, 1 / RATE), _BAND_EDGES_HZ)
    return np.array([power[low:high].sum(axis=0) for low, high in pairwise(bins)])


def _decibels(power: Levels) -> Levels:
    return 10 * np.log10(power + 1e-10)


def _hops(frames: int) -> int:
    return frames * FRAME // _HOP
