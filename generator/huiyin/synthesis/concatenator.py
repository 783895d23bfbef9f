"""The concatenator, which joins the chosen takes and the pauses into speech (Fung 2001, 3.4)."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from threading import Thread

import numpy as np

from huiyin.audio import Pcm
from huiyin.audio.joins import Segment, half_fade, joined, silence
from huiyin.audio.sound import Sound, from_pcm, to_pcm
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
_SEGMENTS_KEPT = 1 << 13
"""Free text can ask for any number."""

_Step = tuple[WantedUnit, Choice] | int
"""A take with the unit that it says, or the length of a silence in samples."""


class Concatenator:
    def __init__(self, banks: Sequence[Wavebank]) -> None:
        """`banks` are the voice's own wavebank and then its fallback, if it has one."""
        self._banks, own = banks, banks[0]
        self._rate, self._is_new = own.rate, True
        audio = DecodedAudio(own)  # Now, so that processes that are forked later share it.
        self._sources: Sequence[DecodedAudio | Fallback]
        self._sources = Lazy([lambda: audio, lambda: Fallback(banks[1], own)])
        self._cut = lru_cache(_SEGMENTS_KEPT)(self._cut_out)

    def join(self, selection: Selection, delivery: Delivery) -> Speech:
        steps, utterance = self._steps(selection), selection.utterance
        segments = self._first_segments(steps) if self._is_new else list(map(self._segment, steps))
        placements = []
        cut, stop = half_fade(self._rate), 0
        for step, segment in zip(steps, segments, strict=True):
            start, stop = stop, round((cut := cut + segment.length) / delivery.speed)
            if not isinstance(step, int):
                unit, choice = step
                clip = self._banks[choice.run.bank].clips[choice.take.stretch]
                placements.append(Placement(unit, choice, clip, start, stop))
        if delivery == AS_RECORDED:
            return Speech(joined(segments), self._rate, utterance, placements)
        samples = np.concatenate(list(self._delivered(self._phrases(steps), delivery)))
        return Speech(samples, self._rate, utterance, placements)

    def join_by_phrase(self, selection: Selection, delivery: Delivery) -> Iterator[Pcm]:
        phrases = self._phrases(self._steps(selection))
        return phrases if delivery == AS_RECORDED else self._delivered(phrases, delivery)

    def _phrases(self, steps: Sequence[_Step]) -> Iterator[Pcm]:
        segments: list[Segment] = []
        for step in steps:
            segments.append(self._segment(step))
            if isinstance(step, int) and len(segments) > 1:
                yield joined(segments)
                segments = []

    def _delivered(self, phrases: Iterator[Pcm], delivery: Delivery) -> Iterator[Pcm]:
        from huiyin.audio.psola import psola

        ratio, recorded, given = 2 ** (delivery.pitch / 12), 0, 0
        for phrase in phrases:
            length = round((recorded := recorded + len(phrase)) / delivery.speed) - given
            given += length
            sound = Sound(from_pcm(phrase), self._rate)
            yield to_pcm(psola(sound, length=length, retune=lambda pitch, _: pitch * ratio))

    def _steps(self, selection: Selection) -> list[_Step]:
        """Return takes and pauses, with one silence at each end."""
        wanted = list(selection.wanted)
        before, after = (self._edge(wanted, place) for place in (0, -1))
        steps: list[_Step] = [before - half_fade(self._rate)]
        chosen = iter(selection.choices)
        for each in wanted:
            if isinstance(each, Pause):
                usual = LONG_PAUSE_SECONDS if each.is_long else SHORT_PAUSE_SECONDS
                steps.append(round((each.seconds or usual) * self._rate))
            else:
                for choice in next(chosen):
                    steps.append((each, choice))
        return [*steps, after + half_fade(self._rate)]

    def _edge(self, wanted: list[WantedUnit | Pause], place: int) -> int:
        """Remove any pause from one end, and return the silence that belongs there."""
        seconds = EDGE_SECONDS
        if wanted and isinstance(pause := wanted[place], Pause):
            del wanted[place]
            seconds += pause.seconds or 0
        return round(seconds * self._rate)

    def _first_segments(self, steps: Sequence[_Step]) -> list[Segment]:
        """Decode from both ends at once, since a command speaks only one reply."""

        def backwards() -> None:
            with suppress(HuiyinError):  # It is raised again below.
                for step in reversed(steps):
                    self._segment(step)

        self._is_new = False
        (helper := Thread(target=backwards)).start()
        try:
            return list(map(self._segment, steps))
        finally:
            helper.join()

    def _segment(self, step: _Step) -> Segment:
        if isinstance(step, int):
            return silence(step, self._rate)
        _, choice = step
        run, take = choice.run, choice.take
        wanted, said = run.wanted, take.variant
        at_start = wanted.left_tone == EDGE != said.left_tone
        at_end = wanted.right_tone == EDGE != said.right_tone
        return self._cut(
            run.bank, take.stretch, take.start, take.stop, at_start, at_end, choice.retuning
        )

    def _cut_out(
        self,
        bank: int,
        clip: int,
        start: int,
        stop: int,
        at_start: bool,
        at_end: bool,
        retuning: Retuning | None,
    ) -> Segment:
        if not (at_start or at_end or retuning):
            return self._sources[bank].segment(clip, start, stop)
        excerpt = self._sources[bank].excerpt(clip, start, stop)
        if retuning:
            from huiyin.synthesis.selection.retuning import retuned

            excerpt = retuned(excerpt, retuning, self._rate)
        return excerpt.tapered(self._rate, at_start=at_start, at_end=at_end).segment(self._rate)
