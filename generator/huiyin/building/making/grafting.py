"""Making one syllable's sound from its donors, by PSOLA and one crossfade."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from scipy.signal import butter, sosfilt

from huiyin.audio import Samples
from huiyin.audio.energy import CEILING, mean_power
from huiyin.audio.joins import Excerpt, window
from huiyin.audio.pitch import hertz
from huiyin.audio.psola import Grains
from huiyin.audio.sound import Sound
from huiyin.audio.spectra import (
    CEPSTRAL_DECIBELS,
    FRAMES_A_SECOND,
    RATE,
    Track,
    levels,
    mel_cepstra,
)
from huiyin.building.making.donors import Recipe
from huiyin.building.making.targets import Target
from huiyin.language.phones import Manner
from huiyin.prosody.contours import PLACES, contours_of

_SONORANTS = (Manner.NASAL, Manner.LIQUID)
_VOWELS = (Manner.GLIDE, Manner.NONE)
_VOICE_DECIBELS = 25
"""How many dB below its loudest level a rime ends."""
_VOICE_BAND = butter(4, 1000, fs=RATE, output="sos")
"""The filter that keeps the voice and its first formant, and leaves out a consonant's hiss."""
_RISE_SHARE = 0.65
"""The share of the rise from a consonant to its vowel, in dB, after which the rime has begun."""
_RELEASE_PART = (0.15, 0.5)
"""The part of a syllable in which a nasal or a liquid is released into its vowel."""
_LEAST_STRETCH, _MOST_STRETCH = 0.7, 1.3
_FADE_SECONDS = 0.024
_JOIN_PLACES = 8
_JOIN_DECIBELS = 6
"""The difference of spectra across a join, with their change around it, that costs 1."""
_ROUGH_COST = 4
"""The cost of a rime with no regular pitch cycle, as in creak. PSOLA can't retune that."""
_MOST_LEVEL_RATIO = 2


class Donor:
    """The sound of a recorded syllable, with its pitch marks and the span of its voiced rime."""

    def __init__(self, excerpt: Excerpt, rate: int, manner: Manner) -> None:
        sound = Sound(excerpt.samples, rate)
        self.excerpt, self.rate, self.grains = excerpt, rate, Grains(sound)
        self._cepstra = mel_cepstra(analysed := sound.at_rate(RATE), floor_db=40)[:, 1:]
        marks, periods = self.grains.voiced
        level = levels(analysed, seconds=0.02)[self._frames(marks)]
        inside = (marks >= excerpt.start) & (marks < excerpt.stop)
        below = level[inside].max(initial=-np.inf) - level
        heard = marks[inside & (below < _VOICE_DECIBELS)]
        first, last = float(excerpt.start), float(excerpt.stop)
        if len(heard) > 1:
            last = heard[-1]
            if manner not in _SONORANTS + _VOWELS:
                first = heard[min(heard.searchsorted(self._rise(analysed)), len(heard) - 2)]
        self.voice = first, last
        """The samples that carry the tone."""
        self.rime = (self._release() if manner in _SONORANTS else first), last
        covered = periods[(marks >= self.rime[0]) & (marks <= last)].sum()
        self.roughness = max(1 - covered / max(last - self.rime[0], 1), 0)
        """The share of the rime that has no regular pitch cycles."""

    def spectra_at(self, places: Track) -> tuple[Track, Track]:
        """Return the cepstra at places in the rime, from 0 to 1, and their change over 20 ms."""
        frames = self._frames(np.interp(places, (0, 1), self.rime))
        before, here, after = (self._cepstra.take(frames + n, 0, mode="clip") for n in (-2, 0, 2))
        return (before + here + after) / 3, after - before

    def _rise(self, analysed: Samples) -> float:
        """Return where a voiceless onset ends: at the greatest rise in the voice's band.

        Voicing is no guide, since a room's echo carries the last syllable's on under the hiss.
        """
        start, stop = self._frames(np.array([self.excerpt.start, self.excerpt.stop]))
        band = sosfilt(_VOICE_BAND, analysed).astype(np.float32)
        level = levels(band, seconds=0.02)[start : stop + 1]
        rises = np.maximum.accumulate(level[::-1])[::-1] - level
        dip = rises.argmax()
        after = np.argmax(level[dip:] >= level[dip] + _RISE_SHARE * rises[dip])
        return float((start + dip + after) * self.rate / FRAMES_A_SECOND)

    def _release(self) -> float:
        """Return where a voiced onset ends: at the quickest change of spectrum."""
        times = np.interp(np.linspace(*_RELEASE_PART, 16), (0, 1), self.voice)
        before, after = (
            self._cepstra.take(self._frames(times) + n, 0, mode="clip") for n in (-2, 2)
        )
        return float(times[np.linalg.norm(after - before, axis=1).argmax()])

    def _frames(self, samples: Track) -> np.ndarray:
        return (samples * FRAMES_A_SECOND / self.rate).astype(int).clip(0, len(self._cepstra) - 1)


class Graft(NamedTuple):
    """A recipe, with its best place for the join and its cost now that the sounds are known."""

    cost: float
    recipe: Recipe
    place: float


def ranked(recipes: Sequence[Recipe], donors: Mapping[int, Donor]) -> list[Graft]:
    """Order recipes by how regular their donors are, and how alike and steady at the join."""

    def graft(recipe: Recipe) -> Graft:
        head, tail = donors[recipe.head], donors[recipe.tail]
        cost = recipe.cost + _ROUGH_COST * (head.roughness + 2 * tail.roughness) / 3
        if head is tail:
            return Graft(cost, recipe, 0)
        places = np.linspace(*recipe.join, _JOIN_PLACES)
        (one, its_change), (other, change) = head.spectra_at(places), tail.spectra_at(places)
        steps = np.linalg.norm([one - other, its_change, change], axis=2).T @ (1, 0.25, 0.25)
        cost += steps.min() * CEPSTRAL_DECIBELS / _JOIN_DECIBELS
        return Graft(cost, recipe, places[steps.argmin()])

    return sorted(map(graft, recipes))


def grafted(head: Donor, tail: Donor, place: float, target: Target) -> Excerpt:
    """Return a syllable that is `head` up to a place in the rime, and `tail` from there on."""
    rate, onset = head.rate, head.rime[0] - head.excerpt.start
    if head is tail:
        stretch = target.seconds * rate / (tail.excerpt.stop - tail.excerpt.start)
    else:
        stretch = (target.seconds * rate - onset) / max(tail.excerpt.stop - tail.rime[0], 1)
    stretch = min(max(stretch, _LEAST_STRETCH), _MOST_STRETCH)
    # A voiced onset carries the start of the contour, so the rime gets only the rest of it.
    lead = (head.rime[0] - head.voice[0]) / max(head.rime[1] - head.rime[0], 1)
    made = tail.excerpt.changed_to(retuned(tail, target, lead, stretch))
    rime = np.multiply(tail.rime, stretch)
    if head is not tail:
        start = retuned(head, target, lead, 1)
        leaves, enters = (round(np.interp(place, (0, 1), each)) for each in (head.rime, rime))
        samples = _crossfaded(start, leaves, made.samples, enters, rate)
        shift = len(samples) - len(made.samples)
        made, rime = Excerpt(samples, head.excerpt.start, made.stop + shift), rime + shift
    power = mean_power(window(made.samples, round(rime[0]), round(rime[1]) + 1))
    peak = np.abs(made.samples).max()
    gain = min(np.sqrt(10 ** (target.decibels / 10) / (power or 1)), CEILING / (peak or 1))
    return made._replace(samples=made.samples * np.float32(gain))


def retuned(donor: Donor, target: Target, lead: float, stretch: float) -> Samples:
    """Give a donor the target's contour, which starts `lead` times the rime's length before it."""
    (first, last), contour = donor.rime, contours_of(target.pitch)
    return donor.grains.played(
        length=round(len(donor.excerpt.samples) * stretch),
        retune=lambda _, positions: hertz(np.interp(positions, PLACES, contour)),
        span=(first - lead * (last - first), max(last, first + 1)),
    )


def _crossfaded(head: Samples, leaves: int, tail: Samples, enters: int, rate: int) -> Samples:
    """Join `head` near sample `leaves` to `tail` near `enters`, in phase and at one level."""
    half, reach = min(round(_FADE_SECONDS * rate / 2), leaves), round(0.005 * rate)
    old = window(head, leaves - half, leaves + half)
    around = window(tail, enters - half - reach, enters + half + reach)
    enters += int(np.correlate(around, old).argmax()) - reach
    new = window(tail, enters - half, enters + half)
    ratio = np.sqrt((mean_power(new) or 1) / (mean_power(old) or 1))
    gain = np.float32(np.clip(ratio, 1 / _MOST_LEVEL_RATIO, _MOST_LEVEL_RATIO))
    fade = np.sin(np.linspace(0, np.pi / 2, 2 * half, dtype=np.float32)) ** 2
    mixed = gain * old * (1 - fade) + new * fade
    return np.concatenate([gain * head[: leaves - half], mixed, tail[enters + half :]])
