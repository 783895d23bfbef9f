"""Fitting the takes of another bank into a voice (Fung 2001, 6.2)."""

import math
from functools import cached_property
from itertools import pairwise
from statistics import median

from huiyin.audio.codecs import decode
from huiyin.audio.energy import energy_gain, mean_power
from huiyin.audio.joins import Excerpt, Segment, margin, window
from huiyin.audio.sound import Sound
from huiyin.audio.tempo import stretched
from huiyin.wavebank.bank import Wavebank

_CLIPS_FOR_A_LEVEL = 32
_SAME_TEMPO = 0.1
_SHORTEST = 0.7
"""Of the voice's usual syllable. A brief one, as in -p, is squeezed no further."""


class Fallback:
    """Gives takes at the voice's sample rate, level and tempo."""

    def __init__(self, bank: Wavebank, voice: Wavebank) -> None:
        self._bank, self._voice = bank, voice

    def segment(self, clip: int, start: int, stop: int) -> Segment:
        return self.excerpt(clip, start, stop).segment(self._voice.rate)

    def excerpt(self, clip: int, start: int, stop: int) -> Excerpt:
        rate, room = self._voice.rate, margin(self._voice.rate)
        cuts, audio = self._bank.clips[clip].cuts, self._bank.clips[clip].audio
        first, last = (round(cuts[place] * rate / self._bank.rate) for place in (start, stop))
        samples = Sound(decode(audio), self._bank.rate).at_rate(rate)
        samples = window(samples, first - room, last + room)
        excerpt = Excerpt(samples, room, len(samples) - room)
        own, other = self._syllable_seconds
        shortest = min(len(samples), _SHORTEST * own * rate * (stop - start))
        length = round(max(len(samples) * own / other, shortest))
        if abs(math.log(length / len(samples))) > _SAME_TEMPO:
            samples = stretched(samples, length, rate)
        if power := mean_power(samples):
            samples *= energy_gain(samples, target_power=power * self._power_ratio)
        return excerpt.changed_to(samples)

    @cached_property
    def _power_ratio(self) -> float:
        return _usual_power(self._voice) / _usual_power(self._bank)

    @cached_property
    def _syllable_seconds(self) -> tuple[float, float]:
        return _usual_seconds(self._voice), _usual_seconds(self._bank)


def _usual_seconds(bank: Wavebank) -> float:
    return median(b - a for clip in bank.clips for a, b in pairwise(clip.cuts)) / bank.rate


def _usual_power(bank: Wavebank) -> float:
    clips = bank.clips[:: math.ceil(len(bank.clips) / _CLIPS_FOR_A_LEVEL)]
    return median(mean_power(decode(c.audio)[c.cuts[0] : c.cuts[-1]]) for c in clips) or 1
