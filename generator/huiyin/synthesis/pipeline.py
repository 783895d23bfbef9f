"""The three steps from a frame or a text to speech: realise, select and join."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from huiyin.audio import Pcm
from huiyin.errors import HuiyinError
from huiyin.grammar.frames.frame import Frame
from huiyin.grammar.frames.slots import Slots
from huiyin.language.utterance import Utterance
from huiyin.synthesis.concatenator import Concatenator
from huiyin.synthesis.selection.selector import Selection, Selector
from huiyin.synthesis.settings import AS_RECORDED, Delivery, Method
from huiyin.synthesis.speech import Speech
from huiyin.values.scalars import scalar_text
from huiyin.wavebank.bank import Wavebank

if TYPE_CHECKING:
    from huiyin.grammar.matching.reader import TextReader
    from huiyin.text.ssml.document import Section


class Pipeline:
    """A loaded voice, whose steps can be run one at a time.

    It is not public: users get a `Voice`. Servers, batches and listening tests use it, because
    they check an utterance before it is spoken or choose its takes themselves.
    """

    def __init__(self, banks: Sequence[Wavebank], method: Method) -> None:
        """`banks` are the voice's own wavebank and then its fallback, if it has one."""
        self.bank, self.banks, self.method = banks[0], banks, method
        self._selector = Selector(banks, method)
        self._concatenator = Concatenator(banks)

    def realise(self, rule: str, slots: Slots) -> Utterance:
        """Return the words and pronunciation of the reply that `rule` makes of `slots`."""
        if not self.bank.grammar.rules:
            raise HuiyinError(
                "this voice has no grammar. Give it text to speak, or rebuild it with a grammar."
            )
        return self.bank.grammar.realise(rule, slots)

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
            raise HuiyinError('a frame needs a "grammar" that names its rule, or else a "text".')
        return self.realise_text(text if isinstance(text, str) else scalar_text(text), skips=skips)

    def select(self, utterance: Utterance) -> Selection:
        """Choose the takes that will say an utterance. It is an error if a syllable has none."""
        return self._selector.select(utterance)

    def join(self, selection: Selection, delivery: Delivery = AS_RECORDED) -> Speech:
        """Join the chosen takes, and the pauses between them, into one sound."""
        return self._concatenator.join(selection, delivery)

    def join_by_phrase(self, selection: Selection, delivery: Delivery) -> Iterator[Pcm]:
        """Yield the samples of `join`, one phrase and the pause after it at a time."""
        return self._concatenator.join_by_phrase(selection, delivery)

    def speak(self, utterance: Utterance, delivery: Delivery = AS_RECORDED) -> Speech:
        """Choose the takes for an utterance, and join them into speech."""
        return self.join(self.select(utterance), delivery)

    @cached_property
    def _reader(self) -> "TextReader":
        from huiyin.grammar.matching.reader import TextReader

        return TextReader(self.bank.grammar)
