"""The concatenator, which joins the chosen takes and the pauses into speech (Fung 2001, 3.4)."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from threading import Thread
from typing import NamedTuple

import numpy as np

from huiyin.audio import Pcm
from huiyin.audio.joins import Segment, half_fade, joined, silence
from huiyin.audio.sound import Sound, from_pcm, to_pcm
from huiyin.audio.sound_effects import effect_samples
from huiyin.errors import HuiyinError
from huiyin.language.utterance import EDGE, WantedUnit
from huiyin.language.words import Pause
from huiyin.synthesis.fallback import Fallback
from huiyin.synthesis.lazy import Lazy
from huiyin.synthesis.selection.runs import Choice, Retuning
from huiyin.synthesis.selection.selector import Selection
from huiyin.synthesis.settings import AS_RECORDED, Delivery
from huiyin.synthesis.speech import Placement, Speech
from huiyin.wavebank.bank import Wavebank
from huiyin.wavebank.decoded import DecodedAudio

SHORT_PAUSE_SECONDS = 0.2
LONG_PAUSE_SECONDS = 0.5
EDGE_SECONDS = 0.05
"""The silence before and after a reply."""
_MOST_CACHED_SEGMENTS = 1 << 13
"""The most segments to cache. Free text could otherwise grow the cache without limit."""


class _Silence(NamedTuple):
    length: int
    """The length in samples, before any change of speed."""
    effect: Pcm | None = None
    """A sound to play at its end, after any change of speed or pitch, which would spoil a chime."""
    prosody: Delivery | None = None
    """The speed and pitch that SSML sets for the phrase that ends with this silence."""


_TakeOrSilence = tuple[WantedUnit, Choice] | _Silence
"""A take with the unit that it says, or a silence."""


class Concatenator:
    """Cuts the chosen takes out of their clips, and joins them with crossfades."""

    def __init__(self, banks: Sequence[Wavebank]) -> None:
        """`banks` are the voice's own wavebank and then its fallback, if it has one."""
        self._banks, own = banks, banks[0]
        self._rate, self._is_first_reply = own.rate, True
        # This buffer is not made lazily, so that processes that are forked later share it.
        audio = DecodedAudio(own)
        self._sources: Sequence[DecodedAudio | Fallback]
        self._sources = Lazy([lambda: audio, lambda: Fallback(banks[1], own)])
        self._cached_cut_out = lru_cache(_MOST_CACHED_SEGMENTS)(self._cut_out)

    def join(self, selection: Selection, delivery: Delivery) -> Speech:
        """Return the whole reply, with the position of each take in it."""
        steps, utterance = self._steps(selection, delivery), selection.utterance
        segments = (
            self._first_segments(steps) if self._is_first_reply else list(map(self._segment, steps))
        )
        placements, is_plain = [], delivery == AS_RECORDED
        cut, stop = float(half_fade(self._rate)), 0
        for step, segment, speed in zip(steps, segments, _prosody_speeds(steps), strict=True):
            start, stop = stop, round((cut := cut + segment.length / speed) / delivery.speed)
            if isinstance(step, _Silence):
                is_plain &= step.effect is None and step.prosody is None
            else:
                unit, choice = step
                clip = self._banks[choice.run.bank].clips[choice.take.stretch]
                placements.append(Placement(unit, choice, clip, start, stop))
        if is_plain:
            return Speech(joined(segments), self._rate, utterance, placements)
        samples = np.concatenate(list(self._delivered(steps, delivery)))
        return Speech(samples, self._rate, utterance, placements)

    def join_by_phrase(self, selection: Selection, delivery: Delivery) -> Iterator[Pcm]:
        """Yield the samples of `join`, one phrase and the pause after it at a time."""
        return self._delivered(self._steps(selection, delivery), delivery)

    def _delivered(self, steps: Sequence[_TakeOrSilence], delivery: Delivery) -> Iterator[Pcm]:
        """Yield each phrase at the speed and pitch wanted, with any sound effect that ends it."""
        endings = [step for step in steps[1:] if isinstance(step, _Silence)]
        phrases: Iterator[Pcm] = (
            next(self._with_delivery([phrase], ending.prosody)) if ending.prosody else phrase
            for phrase, ending in zip(self._phrases(steps), endings, strict=True)
        )
        if delivery != AS_RECORDED:
            phrases = self._with_delivery(phrases, delivery)
        for phrase, (_, effect, _) in zip(phrases, endings, strict=True):
            if effect is not None:
                phrase[len(phrase) - len(effect) :] = effect
            yield phrase

    def _phrases(self, steps: Sequence[_TakeOrSilence]) -> Iterator[Pcm]:
        """Yield the joined samples up to the end of each silence, except the leading silence."""
        segments: list[Segment] = []
        for index, step in enumerate(steps):
            segments.append(self._segment(step))
            if isinstance(step, _Silence) and index:
                yield joined(segments)
                segments = []

    def _with_delivery(self, phrases: Iterable[Pcm], delivery: Delivery) -> Iterator[Pcm]:
        """Change each phrase's speed and pitch by PSOLA.

        Lengths come from running totals, so that rounding errors don't add up over the reply.
        """
        from huiyin.audio.psola import psola

        pitch_ratio, samples_in, samples_out = 2 ** (delivery.pitch / 12), 0, 0
        for phrase in phrases:
            length = round((samples_in := samples_in + len(phrase)) / delivery.speed) - samples_out
            samples_out += length
            sound = Sound(from_pcm(phrase), self._rate)
            yield to_pcm(psola(sound, length=length, retune=lambda pitch, _: pitch * pitch_ratio))

    def _steps(self, selection: Selection, delivery: Delivery) -> list[_TakeOrSilence]:
        """Return the reply's takes and pauses in order, with one silence at each end."""
        wanted = list(selection.wanted)
        prosody = _prosody_after(wanted[0], None) if wanted else None
        before, after = (self._edge_silence(wanted, end) for end in (0, -1))
        opening = _Silence(before - half_fade(self._rate))
        steps: list[_TakeOrSilence] = [_under(opening, prosody)]
        chosen = iter(selection.choices)
        for each in wanted:
            if isinstance(each, Pause):
                steps.append(_under(self._silence(each, delivery), prosody))
                prosody = _prosody_after(each, prosody)
            else:
                for choice in next(chosen):
                    steps.append((each, choice))
        return [*steps, _under(_Silence(after + half_fade(self._rate)), prosody)]

    def _silence(self, pause: Pause, delivery: Delivery) -> _Silence:
        if pause.sound:
            effect = effect_samples(pause.sound, self._rate)
            length = len(effect) + EDGE_SECONDS * self._rate
            return _Silence(round(length * delivery.speed), effect)
        if pause.is_only_a_change:
            return _Silence(0)
        default_seconds = LONG_PAUSE_SECONDS if pause.is_long else SHORT_PAUSE_SECONDS
        return _Silence(round((pause.seconds or default_seconds) * self._rate))

    def _edge_silence(self, wanted: list[WantedUnit | Pause], end: int) -> int:
        """Remove any pause from one end of `wanted`, and return the silence there, in samples.

        `end` is 0 or -1. The pause adds to the silence only if it has a set length.
        """
        seconds = EDGE_SECONDS
        if wanted and isinstance(pause := wanted[end], Pause) and not pause.sound:
            del wanted[end]
            seconds += pause.seconds or 0
        return round(seconds * self._rate)

    def _first_segments(self, steps: Sequence[_TakeOrSilence]) -> list[Segment]:
        """Return the segments of the first reply, decoding from both ends of it in two threads.

        Nothing is cached yet, and a command speaks only this one reply.
        """

        def backwards() -> None:
            with suppress(HuiyinError):  # The calling thread meets the same error, and raises it.
                for step in reversed(steps):
                    self._segment(step)

        self._is_first_reply = False
        (thread := Thread(target=backwards)).start()
        try:
            return list(map(self._segment, steps))
        finally:
            thread.join()

    def _segment(self, step: _TakeOrSilence) -> Segment:
        if isinstance(step, _Silence):
            return silence(step.length, self._rate)
        _, choice = step
        run, take = choice.run, choice.take
        wanted, said = run.wanted, take.variant
        # A take from inside a phrase is faded in or out where the reply puts it beside a pause.
        fades_in = wanted.left_tone == EDGE != said.left_tone
        fades_out = wanted.right_tone == EDGE != said.right_tone
        return self._cached_cut_out(
            run.bank, take.stretch, take.start, take.stop, fades_in, fades_out, choice.retuning
        )

    def _cut_out(
        self,
        bank: int,
        clip: int,
        start: int,
        stop: int,
        fades_in: bool,
        fades_out: bool,
        retuning: Retuning | None,
    ) -> Segment:
        """Return syllables `start` to `stop` of a clip, retuned and faded as asked."""
        if not (fades_in or fades_out or retuning):
            return self._sources[bank].segment(clip, start, stop)
        excerpt = self._sources[bank].excerpt(clip, start, stop)
        if retuning:
            from huiyin.synthesis.selection.retuning import retuned

            excerpt = retuned(excerpt, retuning, self._rate)
        return excerpt.tapered(self._rate, at_start=fades_in, at_end=fades_out).segment(self._rate)


def _prosody_after(step: WantedUnit | Pause, before: Delivery | None) -> Delivery | None:
    """Return the speed and pitch that SSML sets after a step, or None if it leaves them alone."""
    if not isinstance(step, Pause) or not step.prosody:
        return before
    prosody = Delivery.nearest(*step.prosody)
    return None if prosody == AS_RECORDED else prosody


def _under(silence: _Silence, prosody: Delivery | None) -> _Silence:
    """Return a silence that keeps its length, although its phrase's speed is to be changed."""
    if not prosody:
        return silence
    return silence._replace(length=round(silence.length * prosody.speed), prosody=prosody)


def _prosody_speeds(steps: Sequence[_TakeOrSilence]) -> list[float]:
    """Return the speed factor that SSML sets for each step."""
    speeds, speed = [], 1.0
    for step in reversed(steps):
        if isinstance(step, _Silence):
            speed = step.prosody.speed if step.prosody else 1.0
        speeds.append(speed)
    return speeds[::-1]
