"""The concatenator: a frame goes in and speech comes out."""

from functools import cache, partial

from huiyin.audio import Pcm
from huiyin.audio.codecs import decode
from huiyin.audio.joins import faded, half_fade, overlap_add
from huiyin.errors import HuiyinError, quoted
from huiyin.files import StrPath
from huiyin.grammar.slots import Slots
from huiyin.language import dialect_named
from huiyin.language.utterance import Variant, variants_and_pauses
from huiyin.language.words import Pause
from huiyin.synthesis.selection import Choice, choose
from huiyin.synthesis.speech import Placement, Speech
from huiyin.wavebank.bank import Wavebank
from huiyin.wavebank.storage import open_wavebank

SHORT_PAUSE_SECONDS = 0.2
LONG_PAUSE_SECONDS = 0.5
EDGE_SECONDS = 0.05
"""The silence before and after a reply."""


class Voice:
    """A speaker of one grammar in one dialect. Get one from `load_voice`."""

    def __init__(self, bank: Wavebank) -> None:
        self._bank = bank
        # Both caches are bounded by the grammar: it can ask for only so many variants and takes.
        self._choose = cache(partial(choose, index=bank.index, dialect=bank.grammar.dialect))
        self._piece = cache(partial(_decoded_piece, bank))

    @property
    def lang(self) -> str:
        """`cmn` or `yue`."""
        return self._bank.grammar.dialect.code

    def say(self, rule: str, slots: Slots) -> Speech:
        """Speak the reply that `rule` makes of `slots`."""
        utterance = self._bank.grammar.realise(rule, slots)
        rate, half = self._bank.rate, half_fade(self._bank.rate)
        placements: list[Placement] = []
        pieces: list[tuple[int, Pcm]] = []
        cut = edge = last_cut = round(EDGE_SECONDS * rate)
        for step in variants_and_pauses(utterance):
            if isinstance(step, Pause):
                cut += round((LONG_PAUSE_SECONDS if step.is_long else SHORT_PAUSE_SECONDS) * rate)
                continue
            text, wanted = step
            for choice in self._choices(text, wanted):
                clip, start, stop, _ = choice.take
                piece = self._piece(clip, start, stop)
                pieces.append((cut - half, piece))
                placements.append(Placement(text, wanted.unit, choice, self._bank.clips[clip], cut))
                cut = last_cut = cut + len(piece) - 2 * half
        return Speech(overlap_add(pieces, last_cut + edge), rate, utterance, placements)

    def _choices(self, text: str, wanted: Variant) -> list[Choice]:
        try:
            return self._choose(wanted)
        except HuiyinError as error:
            advice = "Record a prompt that has it, and build the voice again."
            raise HuiyinError(f"{quoted(text)} can't be spoken: {error} {advice}") from None


def load_voice(voice: StrPath, *, lang: str | None = None, select: str = "features") -> Voice:
    """Open a shipped voice by its name and `lang`, or else a wavebank by its path."""
    if select != "features":
        raise HuiyinError(f'unknown selection method {quoted(select)}. Use "features".')
    return Voice(open_wavebank(voice, None if lang is None else dialect_named(lang)))


def _decoded_piece(bank: Wavebank, clip: int, start: int, stop: int) -> Pcm:
    cuts = bank.clips[clip].cuts
    return faded(decode(bank.clips[clip].audio), cuts[start], cuts[stop], bank.rate)
