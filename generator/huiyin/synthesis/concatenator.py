"""The concatenator, which joins the chosen takes and the pauses into speech (Fung 2001, 3.4)."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain
from threading import Thread
from typing import NamedTuple

from huiyin.audio.joins import Segment, half_fade, joined, silence
from huiyin.audio.sound_effects import effect_samples
from huiyin.caches import Cache
from huiyin.errors import HuiyinError
from huiyin.language.utterance import WantedUnit
from huiyin.language.words import Pause
from huiyin.synthesis.cutting import Cutter, Playback, segment_bytes
from huiyin.synthesis.selection.runs import Choice
from huiyin.synthesis.selection.selector import Selection
from huiyin.synthesis.settings import Delivery
from huiyin.synthesis.speech import Placement, Speech
from huiyin.wavebank.bank import Wavebank

SHORT_PAUSE_SECONDS = 0.2
LONG_PAUSE_SECONDS = 0.5
EDGE_SECONDS = 0.05
"""The silence before and after a reply."""
_SEGMENT_MEGABYTES = 64
"""The cap on a voice's segments. It holds 20 minutes of changed takes at 24 kHz."""


class _Breath(NamedTuple):
    """The takes between two pauses, and the pause after them."""

    choices: list[Choice]
    playback: Playback
    seconds: float
    """The length of the pause, after any change of speed."""
    effect: bytes = b""
    """A sound to play after the pause. Its speed and pitch never change: that spoils a chime."""


class Concatenator:
    """Puts the segments of the chosen takes in order, with the pauses between them."""

    def __init__(self, banks: Sequence[Wavebank]) -> None:
        """`banks` are the voice's own wavebank and then its fallback, if it has one."""
        self._banks, self._is_first_reply = banks, True
        self.audio = (cutter := Cutter(banks)).audio
        self._segments = Cache(cutter.segment, megabytes=_SEGMENT_MEGABYTES, size=segment_bytes)

    def join(self, selection: Selection, delivery: Delivery, rate: int) -> Speech:
        """Return the whole reply at `rate` Hz."""
        opening, breaths = self._breaths(selection, delivery, rate)
        if self._is_first_reply:
            self._cut_from_both_ends(breaths)
        phrases = list(self._phrases(opening, breaths))
        segments = list(chain.from_iterable(phrases))
        placements = _Placements(self._banks, selection, phrases, rate)
        return Speech(joined(segments), rate, selection.utterance, placements, segments)

    def phrases(
        self, selection: Selection, delivery: Delivery, rate: int
    ) -> Iterator[list[Segment]]:
        """Yield the segments of `join`, one phrase and the pause after it at a time.

        A phrase ends in silence, so it can be joined without the next.
        """
        return self._phrases(*self._breaths(selection, delivery, rate))

    def _phrases(self, opening: float, breaths: Sequence[_Breath]) -> Iterator[list[Segment]]:
        """Yield each breath's segments. `opening` is the silence before the first, in seconds."""
        rate, cached = breaths[0].playback.rate, self._segments
        # A segment's length runs from cut to cut, and a reply starts half a fade before its first.
        segments = [silence(round(opening * rate) - half_fade(rate), rate)]
        owed = opening * rate - half_fade(rate) - segments[0].length
        for breath in breaths:
            choices, playback, seconds, effect = breath
            for choice in choices:
                segments.append(segment := cached[choice.cut, playback])
                owed -= segment.surplus
            ending = effect_samples[effect, rate] if effect else None
            owed += seconds * rate + (0 if ending is None else len(ending))
            if breath is breaths[-1]:
                owed += half_fade(rate)
            segments.append(pause := silence(round(owed), rate, ending))
            owed -= pause.length
            yield segments
            segments = []

    def _breaths(
        self, selection: Selection, delivery: Delivery, rate: int
    ) -> tuple[float, list[_Breath]]:
        """Return the seconds of silence that open the reply, and then its takes and pauses."""
        wanted, speed = list(selection.wanted), delivery.speed
        playback = Playback(rate, speed, delivery.pitch)
        if wanted and isinstance(first := wanted[0], Pause) and first.prosody:
            playback = _under(first.prosody, delivery, rate)
        opening, closing = _edge_seconds(wanted, 0), _edge_seconds(wanted, -1)
        breaths: list[_Breath] = []
        choices: list[Choice] = []
        chosen = iter(selection.choices)
        for each in wanted:
            if type(each) is not Pause:
                choices += next(chosen)
                continue
            seconds = EDGE_SECONDS if each.sound else _seconds_of(each) / speed
            breaths.append(_Breath(choices, playback, seconds, each.sound))
            choices = []
            if each.prosody:
                playback = _under(each.prosody, delivery, rate)
        return opening / speed, [*breaths, _Breath(choices, playback, closing / speed)]

    def _cut_from_both_ends(self, breaths: Sequence[_Breath]) -> None:
        """Cut the takes of the first reply in two threads.

        Nothing is cached yet, and a command speaks only this one reply.
        """
        keys = [(choice.cut, breath.playback) for breath in breaths for choice in breath.choices]

        def cut(step: int) -> None:
            with suppress(HuiyinError):  # Joining meets the same error, and raises it.
                for key in keys[::step]:
                    self._segments[key]

        self._is_first_reply = False
        (thread := Thread(target=cut, args=[-1])).start()
        cut(1)
        thread.join()


@dataclass(frozen=True)
class _Placements:
    """The placements of a reply's takes. Few callers want them, so they are found on demand."""

    banks: Sequence[Wavebank]
    selection: Selection
    phrases: Sequence[Sequence[Segment]]
    rate: int

    def __iter__(self) -> Iterator[Placement]:
        units = (each for each in self.selection.wanted if isinstance(each, WantedUnit))
        chosen = (
            with_costs() if (with_costs := self.selection.with_costs) else self.selection.choices
        )
        by_unit = zip(units, chosen, strict=True)
        takes = ((unit, choice) for unit, choices in by_unit for choice in choices)
        (opening, *first), *others = self.phrases
        stop, ratio = half_fade(self.rate) + opening.length, self.rate / self.banks[0].rate
        for *segments, pause in (first, *others):
            for segment, (unit, choice) in zip(segments, takes, strict=False):
                clip = self.banks[choice.run.bank].clips[choice.take.stretch]
                start, stop = stop, stop + segment.length
                source = (clip.offset + clip.cuts[choice.take.start]) * ratio
                yield Placement(unit, choice, clip, start, stop, round(source))
            stop += pause.length


def _seconds_of(pause: Pause) -> float:
    if pause.is_only_a_change:
        return 0
    return pause.seconds or (LONG_PAUSE_SECONDS if pause.is_long else SHORT_PAUSE_SECONDS)


def _edge_seconds(wanted: list[WantedUnit | Pause], end: int) -> float:
    """Remove any pause from one end of `wanted`, and return the length of the silence there.

    `end` is 0 or -1. The pause adds to the silence only if it has a set length.
    """
    if wanted and isinstance(pause := wanted[end], Pause) and not pause.sound:
        del wanted[end]
        return EDGE_SECONDS + (pause.seconds or 0)
    return EDGE_SECONDS


def _under(prosody: tuple[float, float], delivery: Delivery, rate: int) -> Playback:
    """Return the playback where SSML sets a speed and a pitch, on top of the reply's own."""
    marked = Delivery.nearest(*prosody)
    return Playback(rate, delivery.speed * marked.speed, delivery.pitch + marked.pitch)
