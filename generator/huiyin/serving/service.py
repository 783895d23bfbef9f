"""The steps that every protocol shares: find the voice, check the limits, and speak."""

import re
from collections.abc import Sequence
from functools import partial
from itertools import groupby, starmap

from huiyin.errors import HuiyinError, blamed, blaming
from huiyin.grammar.frames.description import describe_slots
from huiyin.grammar.frames.frame import Frame
from huiyin.language.characters import HAN
from huiyin.language.utterance import Utterance, steps_of
from huiyin.language.words import Pause
from huiyin.serving.bodies import parse_body
from huiyin.serving.lanes import Lane
from huiyin.serving.log import log_caveat
from huiyin.serving.replies import Reply
from huiyin.synthesis.catalogue import Catalogue, NoSuchVoiceError
from huiyin.synthesis.pipeline import Pipeline
from huiyin.synthesis.selection.selector import Selection
from huiyin.text.ssml.document import Section, is_ssml, sections_of

MOST_CHARACTERS = 2_000
"""The limit on the length of a request's text."""
MOST_CHAT_CHARACTERS = 4_096
"""The limit on a text by OpenAI's API or by Wyoming. It is OpenAI's own."""
_MOST_QUICK_CHARACTERS = 200
"""The most characters in the values of a frame that is realised without a thread."""
_MOST_QUICK_BYTES = 2_000
"""The largest body to parse without a thread."""
_LONGEST_BREAKS_SECONDS = 60
"""The limit on the total length of the timed pauses in a reply."""
_AT_LEAST_ONE_SYLLABLE = re.compile(rf"{HAN.pattern}[儿兒]?|\d(?:,\d{{3}}|\d)*")
"""Matches a Chinese character or a number, for a quick lower bound on a text's syllables."""


class TooLongError(HuiyinError):
    """A request is over a limit on its characters, syllables or pauses."""


class Service:
    """The voices that a server offers, and its limits.

    `most_syllables` is the limit on a reply, and `most_chat_syllables` replaces it in a chat.
    If `is_strict`, a chat's text that can't all be said is refused, as any other request is.
    `most_waiting` is the limit on the requests in each lane.
    """

    def __init__(
        self,
        voices: Catalogue,
        *,
        default: str | None,
        most_syllables: int,
        most_chat_syllables: int | None = None,
        is_strict: bool = False,
        most_waiting: int = 128,
    ) -> None:
        self.voices = voices
        self.default, _ = voices.find(default)
        self._most_syllables, self._is_strict = most_syllables, is_strict
        self._most_chat_syllables = most_chat_syllables or most_syllables
        self.frames, self.texts = Lane(most_waiting), Lane(most_waiting)
        """Frames have a lane of their own, so that a caller never waits behind long texts."""

    def description(self) -> dict[str, object]:
        """Return the voices, with each rule's slots and each list's values."""
        return {"default": self.default, "voices": list(starmap(_description, self.voices))}

    async def frame_in(self, body: bytes, content_type: str, *, has_unicode_json: bool) -> Frame:
        """Return the frame in a request's body, as `parse_body` does."""
        parse = partial(parse_body, body, content_type, has_unicode_json=has_unicode_json)
        # Detecting an encoding other than UTF-8 is slow.
        is_small = len(body) <= _MOST_QUICK_BYTES and "\ufffd" not in body.decode(errors="replace")
        return await self.frames.run(parse, may_be_quick=is_small)

    async def reply(self, name: str, frame: Frame) -> Reply:
        """Choose the takes of a frame in the named voice, or raise `TooLongError` past a limit."""
        try:
            if not frame.rule and isinstance(text := frame.slots.get("text"), str) and text:
                return await self._text_reply(name, frame.language, text, is_chat=False)
            name, voice = self.voices.find(name, frame.language)
            return await self._frame_reply(name, voice, frame)
        except HuiyinError as error:
            blamed(error, voice=name, rule=frame.rule)
            raise

    async def chat_reply(self, name: str, text: str) -> Reply:
        """Choose the takes of a text from a client that drops the rest of a reply after an error.

        The text may be long, or have nothing to say. What has no reading is skipped.
        """
        with blaming(voice=name):
            return await self._text_reply(name, None, text, is_chat=True)

    async def _frame_reply(self, name: str, voice: Pipeline, frame: Frame) -> Reply:
        characters = _count_characters(frame.slots)
        if has_text := not frame.rule or frame.rule in voice.bank.grammar.rules_with_free_text:
            check_length(characters, MOST_CHARACTERS)
        lane = self.texts if has_text else self.frames

        def chosen() -> Reply:
            utterance = voice.realise_frame(frame)
            _check_limits([utterance], self._most_syllables)
            selection = _selected(voice, utterance, voice=name, rule=frame.rule)
            return Reply([(voice, selection)], lane)

        is_small = not has_text and characters <= _MOST_QUICK_CHARACTERS
        return await lane.run(chosen, may_be_quick=is_small)

    async def _text_reply(self, name: str, lang: str | None, text: str, *, is_chat: bool) -> Reply:
        def chosen() -> Reply:
            turns = []
            for its_name, source in (sources := self._sources(name, lang, text)):
                _, voice = self.voices.find(its_name)
                skips, may_be_silent = is_chat and not self._is_strict, is_chat or len(sources) > 1
                utterance = voice.realise_text(source, skips=skips, may_be_silent=may_be_silent)
                turns.append((its_name, voice, utterance))
            _check_limits([utterance for *_, utterance in turns], most_syllables)
            chosen = [(voice, _selected(voice, said, voice=its)) for its, voice, said in turns]
            return Reply(chosen, self.texts)

        check_length(len(text), MOST_CHAT_CHARACTERS if is_chat else MOST_CHARACTERS)
        most_syllables = self._most_chat_syllables if is_chat else self._most_syllables
        if not is_ssml(text):
            _check_syllables(len(_AT_LEAST_ONE_SYLLABLE.findall(text)), most_syllables)
        with blaming(cause="unreadable text"):
            return await self.texts.run(chosen)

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
                message = f"xml:lang asks for {section.dialect.name}, which no voice speaks."
                raise blamed(NoSuchVoiceError(message), cause="wrong language")
            return found or name

        return [(its_name, list(run)) for its_name, run in groupby(sections, speaker)]


def _selected(pipeline: Pipeline, utterance: Utterance, **names: str | None) -> Selection:
    """Choose an utterance's takes, and log its warnings."""
    selection = pipeline.select(utterance)
    for warning in selection.utterance.warnings:
        log_caveat(warning, **names)
    return selection


def _check_limits(utterances: Sequence[Utterance], most_syllables: int) -> None:
    """Raise `TooLongError` if a reply has too many syllables, or its breaks are too long."""
    syllables, seconds = 0, 0.0
    for utterance in utterances:
        for step in steps_of(utterance):
            if isinstance(step, Pause):
                seconds += step.seconds or 0
                syllables += len(step.text) if step.foreign else 0
            else:
                syllables += len(step.unit.syllables)
    _check_syllables(syllables, most_syllables)
    if seconds > _LONGEST_BREAKS_SECONDS:
        raise _too_long(f"the breaks add up to over {_LONGEST_BREAKS_SECONDS} s. Shorten them.")


def _check_syllables(syllables: int, most: int) -> None:
    if syllables > most:
        raise _too_long(f"the reply has over {most:,} syllables. Send it in parts.")


def check_length(characters: int, most: int) -> None:
    if characters > most:
        raise _too_long(f"the text has over {most:,} characters. Send it in parts.")


def _too_long(message: str) -> TooLongError:
    return blamed(TooLongError(message), cause="too long")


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


def _count_characters(value: object) -> int:
    if isinstance(value, str):
        return len(value)
    if isinstance(value, dict | list):
        return sum(map(_count_characters, value.values() if isinstance(value, dict) else value))
    return len(str(value))
