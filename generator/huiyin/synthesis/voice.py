"""A voice: a frame or a text goes in and speech comes out."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from huiyin.audio import Pcm
from huiyin.errors import HuiyinError
from huiyin.files import StrPath
from huiyin.grammar.frames.frame import Frame
from huiyin.grammar.frames.slots import Slots
from huiyin.language import dialect_named
from huiyin.language.utterance import Utterance
from huiyin.synthesis.concatenator import Concatenator
from huiyin.synthesis.loading import banks_of
from huiyin.synthesis.settings import BY_FEATURES, Delivery, Method, method_for
from huiyin.synthesis.speech import Speech
from huiyin.values.scalars import scalar_text
from huiyin.wavebank.bank import Wavebank

if TYPE_CHECKING:
    from huiyin.grammar.matching.reader import TextReader


class Stages:
    """A voice's stages, for the parts of Huiyin that look at a reply before it is spoken."""

    def __init__(self, banks: Sequence[Wavebank], method: Method) -> None:
        self.bank, self.banks, self.method = banks[0], banks, method
        self.concatenator = Concatenator(banks, method)

    def realise(self, rule: str, slots: Slots) -> Utterance:
        if not self.bank.grammar.rules:
            raise HuiyinError("this voice has no grammar. Give it text, or build it with one.")
        return self.bank.grammar.realise(rule, slots)

    def utterance_of(self, frame: Frame) -> Utterance:
        """Return the reply of a frame's rule or, if it has none, of its `text`."""
        if frame.rule:
            return self.realise(frame.rule, frame.slots)
        if (text := frame.slots.get("text")) in (None, ""):
            raise HuiyinError('a frame needs a "grammar" that names its rule, or else a "text".')
        return self.reader.read(text if isinstance(text, str) else scalar_text(text))

    @cached_property
    def reader(self) -> "TextReader":
        from huiyin.grammar.matching.reader import TextReader

        return TextReader(self.bank.grammar)


class Voice:
    """A speaker of one dialect, and mostly of one grammar. Get one from `load_voice`.

    Threads can share it.
    """

    def __init__(self, bank: Wavebank | Sequence[Wavebank], method: Method = BY_FEATURES) -> None:
        self._stages = Stages([bank] if isinstance(bank, Wavebank) else bank, method)

    @property
    def lang(self) -> str:
        """`cmn` or `yue`."""
        return self._stages.bank.grammar.dialect.code

    @property
    def rate(self) -> int:
        """Samples a second."""
        return self._stages.bank.rate

    def say(self, rule: str, slots: Slots, *, speed: float = 1, pitch: float = 0) -> Speech:
        """Speak the reply that `rule` makes of `slots`. `pitch` is in semitones up."""
        utterance = self._stages.realise(rule, slots)
        return self._stages.concatenator.speak(utterance, Delivery(speed, pitch))

    def say_text(self, text: str, *, speed: float = 1, pitch: float = 0) -> Speech:
        """Speak text or SSML: as the grammar's replies where it matches them, and else freely."""
        utterance = self._stages.reader.read(text)
        return self._stages.concatenator.speak(utterance, Delivery(speed, pitch))

    def stream(
        self, rule: str, slots: Slots, *, speed: float = 1, pitch: float = 0
    ) -> Iterator[Pcm]:
        """Yield the samples of `say`, a phrase and its pause at a time. Errors come at the call."""
        utterance = self._stages.realise(rule, slots)
        return self._stages.concatenator.stream(utterance, Delivery(speed, pitch))

    def stream_text(self, text: str, *, speed: float = 1, pitch: float = 0) -> Iterator[Pcm]:
        """Yield the samples of `say_text`, as `stream` does."""
        utterance = self._stages.reader.read(text)
        return self._stages.concatenator.stream(utterance, Delivery(speed, pitch))


def load_voice(
    voice: StrPath,
    *,
    lang: str | None = None,
    select: str | None = None,
    fallback: StrPath | None = None,
    weights: Mapping[str, float] | None = None,
    repair: bool = True,
) -> Voice:
    """Open a shipped voice by its name and `lang`, a wavebank by its path, or a grammar.

    A grammar is spoken by the shipped voice `general`, which is also each shipped one's fallback.
    `select` is `features`, `viterbi` with its `weights`, or `psola`. `fallback` is another voice,
    which lends the syllables that this one lacks. With `repair`, PSOLA retunes a take that was
    backed off to and is far from its target.
    """
    banks = banks_of(voice, None if lang is None else dialect_named(lang), fallback)
    return Voice(banks, method_for(banks[0], select, weights, repair=repair))


def stages_of(voice: Voice) -> Stages:
    return voice._stages
