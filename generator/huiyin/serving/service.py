"""The steps that every protocol shares: find the voice, check the limits, and speak."""

import asyncio
import logging
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import starmap
from typing import TypeVar

from huiyin.audio.formats import Encoding
from huiyin.errors import HuiyinError
from huiyin.grammar.frames.description import describe_slots
from huiyin.grammar.frames.frame import Frame
from huiyin.language.characters import HAN
from huiyin.language.utterance import Utterance, steps_of
from huiyin.language.words import Pause
from huiyin.synthesis.catalogue import Catalogue
from huiyin.synthesis.pipeline import Pipeline
from huiyin.synthesis.settings import AS_RECORDED, Delivery
from huiyin.synthesis.speech import Speech
from huiyin.text.ssml import is_ssml

MOST_CHARACTERS = 2_000
"""The limit on the length of a request's text."""
_LONGEST_BREAKS_SECONDS = 60
"""The limit on the total length of the timed pauses in a reply."""
_AT_LEAST_ONE_SYLLABLE = re.compile(rf"{HAN.pattern}[儿兒]?|\d(?:,\d{{3}}|\d)*")
"""Matches a Chinese character or a number, for a quick lower bound on a text's syllables."""

T = TypeVar("T")


class TooLongError(HuiyinError):
    """A request is over a limit on its characters, syllables or pauses."""


@dataclass(frozen=True)
class Reply:
    """An utterance that is within the limits, and the voice that is to say it."""

    name: str
    voice: Pipeline
    utterance: Utterance

    async def speech(self, delivery: Delivery = AS_RECORDED) -> Speech:
        is_slow = delivery != AS_RECORDED or self.voice.method.select == "psola"
        speak = self.voice.speak
        return await _run(lambda: speak(self.utterance, delivery), is_slow=is_slow)


class Service:
    """The voices that a server offers, and the limit on the syllables in a reply."""

    def __init__(self, voices: Catalogue, *, default: str | None, most_syllables: int) -> None:
        self.voices = voices
        self.default, _ = voices.find(default)
        self._most_syllables = most_syllables
        self._free_text_voices = {name for name, voice in voices if voice.bank.grammar.free_texts()}

    @cached_property
    def description(self) -> dict[str, object]:
        """The voices, with each rule's slots and each list's values."""
        return {"default": self.default, "voices": list(starmap(_description, self.voices))}

    def warm_up(self) -> None:
        """Load dictionaries and fallbacks, so that no request waits and all workers share them."""
        for _, voice in self.voices:
            voice.realise_text("你好，1")
            for bank in voice.banks:
                bank.index.takes_of(bank.clips[0].variant.unit.syllables)

    async def reply(self, name: str, frame: Frame) -> Reply:
        """Realise a frame in the named voice, or raise `TooLongError` if it is over a limit."""
        name, voice = self.voices.find(name, frame.language)
        has_text = not frame.rule or name in self._free_text_voices
        if has_text:
            check_length(_count_characters(frame.slots if frame.rule else frame.slots.get("text")))
        if not frame.rule and not is_ssml(text := str(frame.slots.get("text"))):
            self._check_syllables(len(_AT_LEAST_ONE_SYLLABLE.findall(text)))
        utterance = await _run(lambda: voice.realise_frame(frame), is_slow=has_text)
        self._check_limits(utterance)
        for warning in utterance.warnings:
            _log_once(f'{name}: rule "{frame.rule}": {warning}')
        return Reply(name, voice, utterance)

    async def text_reply(self, name: str, text: str) -> Reply:
        return await self.reply(name, Frame(slots={"text": text or " "}))

    def _check_limits(self, utterance: Utterance) -> None:
        syllables, seconds = 0, 0.0
        for step in steps_of(utterance):
            if isinstance(step, Pause):
                seconds += step.seconds or 0
            else:
                syllables += len(step.unit.syllables)
        self._check_syllables(syllables)
        if seconds > _LONGEST_BREAKS_SECONDS:
            raise TooLongError(
                f"the breaks add up to over {_LONGEST_BREAKS_SECONDS} s. Shorten them."
            )

    def _check_syllables(self, syllables: int) -> None:
        if syllables > (most := self._most_syllables):
            raise TooLongError(f"the reply has over {most:,} syllables. Send it in parts.")


@lru_cache(maxsize=1_000)
def _log_once(warning: str) -> None:
    """Log a warning, unless it was logged lately. A client repeats its mistake in every request."""
    logging.getLogger("uvicorn.error").warning("%s", warning)


def _description(name: str, voice: Pipeline) -> dict[str, object]:
    grammar = voice.bank.grammar
    return {
        "name": name,
        "lang": grammar.dialect.code,
        "rate": voice.bank.rate,
        "synthetic": bool(voice.bank.synthetic),
        "rules": {rule: describe_slots(parts) for rule, parts in grammar.rules.items()},
        "lists": {
            name: {
                value: "".join(piece.text for piece in pieces) for value, pieces in items.items()
            }
            for name, items in grammar.lists().items()
        },
    }


def check_length(characters: int) -> None:
    if characters > MOST_CHARACTERS:
        raise TooLongError(f"the text has over {MOST_CHARACTERS:,} characters. Send it in parts.")


async def encoded(speech: Speech, encoding: Encoding) -> bytes:
    return await _run(
        lambda: encoding.encode(speech.samples, speech.rate), is_slow=encoding.format.is_slow
    )


async def _run(work: Callable[[], T], *, is_slow: bool) -> T:
    """Call `work`, in a thread if it is slow, so that it doesn't block other requests.

    Quick work runs in the event loop, since a thread would cost more than it saves.
    """
    return await asyncio.to_thread(work) if is_slow else work()


def _count_characters(value: object) -> int:
    if isinstance(value, dict | list):
        return sum(map(_count_characters, value.values() if isinstance(value, dict) else value))
    return len(str(value))
