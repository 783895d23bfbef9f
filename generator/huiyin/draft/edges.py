"""Finding the draft voice's syllable edges. Its sound runs ahead of the plan by varying amounts."""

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
"""How far the sound typically runs ahead of the planned timing."""
_REACH = 9
"""How far to search on each side of an expected edge."""
_SPAN = 3
"""How far on each side of a moment a change in level is measured. It is also used as a margin."""
_VOICE_TAIL = 2
"""The delay of a cut before a voiceless onset, which keeps fading voicing out of the next take."""
_LONGEST_RUN_UP, _LONGEST_DECAY = 6, 10
"""How far a phrase's sound is followed before its expected start and after its planned end."""
_BAND_EDGES_HZ = (80, 500, 1000, 1600, 2400, 3600, 5500, 10_000)
_AUDIBLE_DB = 35
"""How far below the phrase's loudest moment its first and last sounds may be."""

Levels = NDArray[np.float64]


def syllable_edges(samples: Samples, syllables: Sequence[TimedSyllable]) -> list[int]:
    """Return the sample at which each syllable of a phrase starts, and the last one stops."""
    bands = _band_powers(samples)
    loudness = _decibels(bands.sum(axis=0))
    levels = np.maximum(_decibels(bands), loudness.max() - 60)
    is_audible = uniform_filter1d(loudness, 3) > loudness.max() - _AUDIBLE_DB

    # Search outwards only as far as the first silence, to leave out breaths and creaks.
    first = _hops(syllables[0].start) - _LEAD
    start = first - _audible_hops(is_audible[first - _LONGEST_RUN_UP : first][::-1]) - _SPAN
    # Start from the last vowel's peak, because a stop's silent closure can last well into its rime.
    rime = _hops(syllables[-1].rime) + _REACH
    last = rime + int(loudness[rime : _hops(syllables[-1].stop)].argmax())
    stop = (
        last + _audible_hops(is_audible[last : _hops(syllables[-1].stop) + _LONGEST_DECAY]) + _SPAN
    )
    inner = [_edge(before, after, levels, loudness) for before, after in pairwise(syllables)]
    return [edge * _HOP for edge in (start, *inner, stop)]


def _audible_hops(is_audible: NDArray[np.bool_]) -> int:
    """Return the number of hops before the first inaudible one."""
    return int(np.argmin([*is_audible, False]))


def _edge(before: TimedSyllable, after: TimedSyllable, levels: Levels, loudness: Levels) -> int:
    """Return the hop near the planned edge whose sound best matches this kind of edge."""
    nominal = _hops(after.start) - _LEAD
    if before.ends_with_murmur and after.starts_with_murmur:
        return nominal  # Nothing marks the edge, and both syllables need part of the murmur.
    near = nominal + np.arange(-_REACH, _REACH + 1)
    if after.has_fricative_onset or after.starts_with_murmur:
        near -= _SPAN  # These onsets run further ahead.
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
