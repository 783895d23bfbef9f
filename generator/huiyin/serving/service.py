"""The steps that every protocol shares: find the voice, check the limits, and speak."""

import asyncio
import logging
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import groupby, starmap
from typing import TypeVar

from huiyin.audio.formats import Encoding
from huiyin.errors import HuiyinError
from huiyin.grammar.frames.description import describe_slots
from huiyin.grammar.frames.frame import Frame
from huiyin.language.characters import HAN
from huiyin.language.utterance import Utterance, one_after_another, steps_of
from huiyin.language.words import Pause
from huiyin.synthesis.catalogue import Catalogue, NoSuchVoiceError
from huiyin.synthesis.concatenator import SHORT_PAUSE_SECONDS
from huiyin.synthesis.pipeline import Pipeline
from huiyin.synthesis.settings import AS_RECORDED, Delivery
from huiyin.synthesis.speech import Speech, in_turn
from huiyin.text.ssml.document import Section, is_ssml, sections_of

MOST_CHARACTERS = 2_000
"""The limit on the length of a request's text."""
MOST_CHAT_CHARACTERS = 4_096
"""The limit on a text by OpenAI's API or by Wyoming. It is OpenAI's own."""
_MOST_QUICK_STEPS, _MOST_QUICK_SAMPLES = 200, 2_000_000
"""The most phrases and pauses to join, and the most samples to encode, without using a thread."""
_LONGEST_BREAKS_SECONDS = 60
"""The limit on the total length of the timed pauses in a reply."""
_AT_LEAST_ONE_SYLLABLE = re.compile(rf"{HAN.pattern}[儿兒]?|\d(?:,\d{{3}}|\d)*")
"""Matches a Chinese character or a number, for a quick lower bound on a text's syllables."""

T = TypeVar("T")


class TooLongError(HuiyinError):
    """A request is over a limit on its characters, syllables or pauses."""


@dataclass(frozen=True)
class Reply:
    """Utterances that are within the limits, each with the voice that is to say it.

    There is more than one only if SSML changes the dialect part of the way through.
    """

    turns: Sequence[tuple[Pipeline, Utterance]]

    @cached_property
    def utterance(self) -> Utterance:
        utterances = [utterance for _, utterance in self.turns]
        return one_after_another(utterances) if utterances[1:] else utterances[0]

    async def speech(self, delivery: Delivery = AS_RECORDED) -> Speech:
        def speak() -> Speech:
            said = [voice.speak(utterance, delivery) for voice, utterance in self.turns]
            return in_turn(said, SHORT_PAUSE_SECONDS) if said[1:] else said[0]

        steps = steps_of(self.utterance)
        is_slow = (
            delivery != AS_RECORDED
            or len(steps) > _MOST_QUICK_STEPS
            or any(voice.method.select == "psola" for voice, _ in self.turns)
            or any(isinstance(step, Pause) and step.prosody for step in steps)
        )
        return await _run(speak, is_slow=is_slow)


class Service:
    """The voices that a server offers, and its limits.

    `most_syllables` is the limit on a reply, and `most_chat_syllables` replaces it in a chat.
    If `is_strict`, a chat's text that can't all be said is refused, as any other request is.
    """

    def __init__(
        self,
        voices: Catalogue,
        *,
        default: str | None,
        most_syllables: int,
        most_chat_syllables: int | None = None,
        is_strict: bool = False,
    ) -> None:
        self.voices = voices
        self.default, _ = voices.find(default)
        self._most_syllables, self._is_strict = most_syllables, is_strict
        self._most_chat_syllables = most_chat_syllables or most_syllables
        self._free_text_voices = {name for name, voice in voices if voice.bank.grammar.free_texts()}

    @cached_property
    def description(self) -> dict[str, object]:
        """The voices, with each rule's slots and each list's values."""
        return {"default": self.default, "voices": list(starmap(_description, self.voices))}

    def warm_up(self) -> None:
        """Load dictionaries and fallbacks, so that no request waits and all workers share them."""
        for _, voice in self.voices:
            voice.realise_text("你好，长1，OK")
            for bank in voice.banks:
                bank.index.takes_of(bank.clips[0].variant.unit.syllables)

    async def reply(self, name: str, frame: Frame) -> Reply:
        """Realise a frame in the named voice, or raise `TooLongError` if it is over a limit."""
        if not frame.rule and isinstance(text := frame.slots.get("text"), str) and text:
            check_length(len(text), MOST_CHARACTERS)
            return await self._text_reply(name, frame.language, text, is_chat=False)
        name, voice = self.voices.find(name, frame.language)
        if has_text := not frame.rule or name in self._free_text_voices:
            check_length(_count_characters(frame.slots), MOST_CHARACTERS)
        utterance = await _run(lambda: voice.realise_frame(frame), is_slow=has_text)
        for warning in utterance.warnings:
            _log_once(f'{name}: rule "{frame.rule}": {warning}')
        return _within_limits(Reply([(voice, utterance)]), self._most_syllables)

    async def chat_reply(self, name: str, text: str) -> Reply:
        """Realise a text from a client that drops the rest of its reply after an error.

        The text may be long, or have nothing to say. What has no reading is skipped.
        """
        check_length(len(text), MOST_CHAT_CHARACTERS)
        return await self._text_reply(name, None, text, is_chat=True)

    async def _text_reply(self, name: str, lang: str | None, text: str, *, is_chat: bool) -> Reply:
        def realised() -> Reply:
            turns = []
            for its_name, source in (sources := self._sources(name, lang, text)):
                _, voice = self.voices.find(its_name)
                skips, may_be_silent = is_chat and not self._is_strict, is_chat or len(sources) > 1
                utterance = voice.realise_text(source, skips=skips, may_be_silent=may_be_silent)
                for warning in utterance.warnings:
                    _log_once(f"{its_name}: {warning}")
                turns.append((voice, utterance))
            return Reply(turns)

        most_syllables = self._most_chat_syllables if is_chat else self._most_syllables
        if not is_ssml(text):
            _check_syllables(len(_AT_LEAST_ONE_SYLLABLE.findall(text)), most_syllables)
        return _within_limits(await _run(realised, is_slow=True), most_syllables)

    def _sources(
        self, name: str, lang: str | None, text: str
    ) -> list[tuple[str, str | list[Section]]]:
        """Divide a text among the voices that are to say it, by any `xml:lang` that it has."""
        sections = sections_of(text) if is_ssml(text) else []
        if not (first := next((section.dialect for section in sections if section.dialect), None)):
            return [(self.voices.find(name, lang)[0], text)]
        if not lang and f"{name}-{first.code}" in dict(self.voices):
            lang = first.code  # A short name such as forex needs a language.
        name, _ = self.voices.find(name, lang)

        def speaker(section: Section) -> str:
            found = self.voices.counterpart(name, section.dialect) if section.dialect else name
            if not found and self._is_strict and section.dialect:
                raise NoSuchVoiceError(
                    f"xml:lang asks for {section.dialect.name}, which no voice speaks."
                )
            return found or name

        return [(its_name, list(run)) for its_name, run in groupby(sections, speaker)]


def _within_limits(reply: Reply, most_syllables: int) -> Reply:
    """Return a reply, or raise `TooLongError` if it has too many syllables or too long breaks."""
    syllables, seconds = 0, 0.0
    for step in steps_of(reply.utterance):
        if isinstance(step, Pause):
            seconds += step.seconds or 0
        else:
            syllables += len(step.unit.syllables)
    _check_syllables(syllables, most_syllables)
    if seconds > _LONGEST_BREAKS_SECONDS:
        raise TooLongError(f"the breaks add up to over {_LONGEST_BREAKS_SECONDS} s. Shorten them.")
    return reply


def _check_syllables(syllables: int, most: int) -> None:
    if syllables > most:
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


def check_length(characters: int, most: int) -> None:
    if characters > most:
        raise TooLongError(f"the text has over {most:,} characters. Send it in parts.")


async def encoded(speech: Speech, encoding: Encoding) -> bytes:
    is_slow = encoding.format.is_slow or len(speech.samples) > _MOST_QUICK_SAMPLES
    return await _run(lambda: encoding.encode(speech.samples, speech.rate), is_slow=is_slow)


async def _run(work: Callable[[], T], *, is_slow: bool) -> T:
    """Call `work`, in a thread if it is slow, so that it doesn't block other requests.

    Quick work runs in the event loop, since a thread would cost more than it saves.
    """
    return await asyncio.to_thread(work) if is_slow else work()


def _count_characters(value: object) -> int:
    if isinstance(value, dict | list):
        return sum(map(_count_characters, value.values() if isinstance(value, dict) else value))
    return len(str(value))
