"""The three steps from a frame or a text to speech: realise, select and join."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import cycle, islice
from random import Random
from time import monotonic
from typing import TYPE_CHECKING

from huiyin.audio.encoders.g711 import TELEPHONE_RATE
from huiyin.audio.formats import checked_rate
from huiyin.audio.joins import Segment
from huiyin.errors import HuiyinError, blamed, needing_libraries
from huiyin.grammar.frames.frame import Frame
from huiyin.grammar.frames.slots import Slots
from huiyin.language.utterance import Utterance
from huiyin.messages import tr
from huiyin.synthesis.concatenator import Concatenator
from huiyin.synthesis.selection.selector import Selection, Selector
from huiyin.synthesis.settings import AS_RECORDED, Delivery, Method
from huiyin.synthesis.speech import Speech
from huiyin.values.scalars import scalar_text
from huiyin.wavebank.bank import Wavebank

if TYPE_CHECKING:
    from huiyin.grammar.matching.reader import TextReader
    from huiyin.text.ssml.document import Section

_MAX_REHEARSED_FRAMES = 500


class Pipeline:
    """A loaded voice, whose steps can be run one at a time.

    It is not public: users get a `Voice`. Servers, batches and listening tests use it, because
    they check an utterance before it is spoken or choose its takes themselves.
    """

    def __init__(self, banks: Sequence[Wavebank], method: Method, rate: int | None = None) -> None:
        """`banks` are the voice's own wavebank and then its fallback, if it has one.

        `rate` is the usual sample rate of its speech, in Hz. By default it is the bank's.
        """
        self.bank, self.banks, self.method = banks[0], banks, method
        self.rate = self.bank.rate if rate is None else checked_rate(rate)
        self._selector = Selector(banks, method)
        self._concatenator = Concatenator(banks)
        self.audio, self.room = self._concatenator.audio, self._concatenator.room
        self.margins = self._concatenator.margins

    def realise(self, rule: str, slots: Slots) -> Utterance:
        """Return the words and pronunciation of the reply that `rule` makes of `slots`."""
        if not self.bank.grammar.rules:
            message = tr(
                "this voice has no grammar. Give it text to speak, or rebuild it with a grammar."
            )
            raise blamed(HuiyinError(message), cause="no such rule")
        return self.bank.grammar.realise(rule, slots)

    @needing_libraries()
    def realise_text(
        self, text: "str | Sequence[Section]", *, skips: bool = False, may_be_silent: bool = False
    ) -> Utterance:
        """Return the words and pronunciation of plain text or SSML, as `TextReader.read` does."""
        return self._reader.read(text, skips=skips, may_be_silent=may_be_silent)

    def realise_frame(self, frame: Frame, *, skips: bool = False) -> Utterance:
        """Realise a frame's rule or, if it names none, its slot `text`."""
        if frame.rule:
            return self.realise(frame.rule, frame.slots)
        if (text := frame.slots.get("text")) in (None, ""):
            raise HuiyinError.tr('a frame needs a "grammar" that names its rule, or else a "text".')
        return self.realise_text(text if isinstance(text, str) else scalar_text(text), skips=skips)

    def select(self, utterance: Utterance) -> Selection:
        """Choose the takes that will say an utterance. It is an error if a syllable has none."""
        return self._selector.select(utterance)

    def join(
        self, selection: Selection, delivery: Delivery = AS_RECORDED, rate: int | None = None
    ) -> Speech:
        """Join the chosen takes, and the pauses between them, into one sound at `rate` Hz."""
        return self._concatenator.join(selection, delivery, rate or self.rate)

    def phrases(
        self, selection: Selection, delivery: Delivery = AS_RECORDED, rate: int | None = None
    ) -> Iterator[list[Segment]]:
        """Yield the segments of `join`, one phrase and the pause after it at a time."""
        return self._concatenator.phrases(selection, delivery, rate or self.rate)

    def speak(self, utterance: Utterance, delivery: Delivery = AS_RECORDED) -> Speech:
        """Choose the takes for an utterance, and join them into speech."""
        return self.join(self.select(utterance), delivery)

    def warm_up(self) -> None:
        """Load what would hold up a first reply for seconds: the dictionaries and the fallback.

        Voices of one dialect share the dictionaries. No take is decoded, so this takes little
        longer for a large bank. A reply decodes the takes that it needs.
        """
        self._selector.warm_up()
        # Frames need no dictionary. If they are not installed, the first text will report that.
        with suppress(HuiyinError, ModuleNotFoundError):
            self.realise_text("你好，长1，OK")

    def rehearse(self, deadline: float) -> None:
        """Speak random frames, which decodes and caches the takes that are likeliest to be needed.

        No frame is begun after `deadline`, which is a time of `time.monotonic`. Without this, a
        new server has two fifths of the throughput, and 2.8 times the p99 (`benchmarks.tricks`).
        """
        from huiyin.grammar.frames.samples import Sampler

        samplers = [(rule, Sampler(parts)) for rule, parts in self.bank.grammar.rules.items()]
        chance = Random(0)
        for rule, sampler in islice(cycle(samplers), _MAX_REHEARSED_FRAMES):
            if monotonic() > deadline:
                break
            with suppress(HuiyinError):  # The voice may lack a take, which a request will report.
                selection = self.select(self.realise(rule, sampler.sample(chance).slots))
                for rate in {self.rate, TELEPHONE_RATE}:
                    list(self.phrases(selection, rate=rate))

    @cached_property
    def _reader(self) -> "TextReader":
        from huiyin.grammar.matching.reader import TextReader

        return TextReader(self.bank.grammar)
