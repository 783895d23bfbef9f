"""Adapting the takes of a fallback bank to a voice (Fung 2001, 6.2)."""

import math
from functools import cached_property
from itertools import pairwise
from statistics import median

from huiyin.audio.codecs import decode
from huiyin.audio.energy import energy_gain, mean_power
from huiyin.audio.joins import Excerpt, margin, window
from huiyin.audio.sound import Sound
from huiyin.audio.tempo import stretched
from huiyin.wavebank.bank import ClipSpan, Wavebank

_MOST_CLIPS_FOR_LEVEL = 32
"""The most clips that are decoded to estimate a bank's level."""
_TEMPO_TOLERANCE = 0.1
"""The largest change of length, as a log ratio, for which a take is not time-stretched."""
_SHORTEST_SHARE = 0.7
"""The share of the voice's median syllable duration below which a take is not compressed.

This protects syllables that are short already, such as those that end in -p.
"""


class Fallback:
    """The audio of a fallback bank, converted to the voice's sample rate, level and tempo."""

    def __init__(self, bank: Wavebank, voice: Wavebank) -> None:
        self._bank, self._voice = bank, voice

    def excerpt(self, span: ClipSpan) -> Excerpt:
        """Return a span with a margin, for further processing."""
        clip, start, stop, attack, decay = span
        rate, padding = self._voice.rate, margin(self._voice.rate)
        cuts, audio = self._bank.clips[clip].cuts, self._bank.clips[clip].audio
        ratio = rate / self._bank.rate
        first, last = round((cuts[start] - attack) * ratio), round((cuts[stop] + decay) * ratio)
        samples = Sound(decode(audio), self._bank.rate).at_rate(rate)
        samples = window(samples, first - padding, last + padding)
        excerpt = Excerpt(samples, padding, len(samples) - padding, attack * ratio, decay * ratio)
        voice_seconds, fallback_seconds = self._syllable_seconds
        shortest = min(len(samples), _SHORTEST_SHARE * voice_seconds * rate * (stop - start))
        length = round(max(len(samples) * voice_seconds / fallback_seconds, shortest))
        if abs(math.log(length / len(samples))) > _TEMPO_TOLERANCE:
            samples = stretched(samples, length, rate)
        if power := mean_power(samples):
            samples *= energy_gain(samples, target_power=power * self._power_ratio)
        return excerpt.changed_to(samples)

    @cached_property
    def _power_ratio(self) -> float:
        return _median_power(self._voice) / _median_power(self._bank)

    @cached_property
    def _syllable_seconds(self) -> tuple[float, float]:
        """The median syllable duration of the voice, and that of the fallback bank."""
        return _median_syllable_seconds(self._voice), _median_syllable_seconds(self._bank)


def _median_syllable_seconds(bank: Wavebank) -> float:
    return median(b - a for clip in bank.clips for a, b in pairwise(clip.cuts)) / bank.rate


def _median_power(bank: Wavebank) -> float:
    """Return the median of the mean power of evenly spaced clips, or 1 if that is zero."""
    clips = bank.clips[:: math.ceil(len(bank.clips) / _MOST_CLIPS_FOR_LEVEL)]
    return median(mean_power(decode(c.audio)[c.cuts[0] : c.cuts[-1]]) for c in clips) or 1
