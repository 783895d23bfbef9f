"""The Wyoming protocol, by which Home Assistant asks for speech."""

import asyncio
import re
import socket
from contextlib import suppress
from importlib.metadata import version
from time import perf_counter

import numpy as np
from wyoming.audio import AudioChunk, AudioStart, AudioStop
from wyoming.error import Error
from wyoming.event import Event
from wyoming.info import Attribution, Info, TtsProgram, TtsVoice
from wyoming.ping import Ping, Pong
from wyoming.server import AsyncEventHandler
from wyoming.tts import SynthesizeStopped, SynthesizeVoice

from huiyin.audio import Pcm
from huiyin.errors import HuiyinError
from huiyin.language import DIALECTS
from huiyin.serving.metrics import Metrics
from huiyin.serving.service import MOST_CHAT_CHARACTERS, Service, check_length
from huiyin.synthesis.concatenator import EDGE_SECONDS, LONG_PAUSE_SECONDS

_MOST_BYTES = 64 << 10
"""The size limit of an event's header line, and of each block of data after it."""
_SAMPLES_PER_CHUNK = 4096
_SENTENCE = re.compile(
    r"\W*+\w(?>(?:[^。！？!?\n]|[!?](?=[#-~]))*)[。！？!?\n][。！？!?\n”」』）\s]*+(?=\W*+\w)"
)
"""Matches a sentence of streamed text, but only once the next sentence has begun.

A ! or ? with ASCII directly after it ends nothing, since it may be in a link's address.
"""
_LIKE_SSML = re.compile(r"[\s\ufeff]*<(?:speak|[?!])")
"""Matches the start of a stream that may be SSML, which can only be read whole."""


async def start_server(
    listener: socket.socket, service: Service, metrics: Metrics
) -> asyncio.Server:
    async def handle_connection(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        # The library raises the last three for a line that is valid JSON but not an event.
        with suppress(OSError, EOFError, KeyError, TypeError, AttributeError):
            await _Handler(reader, writer, service, metrics).run()

    return await asyncio.get_running_loop().create_server(
        lambda: asyncio.StreamReaderProtocol(_LimitedReader(_MOST_BYTES), handle_connection),
        sock=listener,
    )


class _LimitedReader(asyncio.StreamReader):
    """A stream reader that drops the connection if an event declares too much data."""

    async def readexactly(self, n: int) -> bytes:
        if n > _MOST_BYTES:
            raise ConnectionAbortedError
        return await super().readexactly(n)


class _Handler(AsyncEventHandler):
    """The handler of one connection. It speaks streamed text a sentence at a time."""

    def __init__(
        self,
        reader: asyncio.StreamReader,
        writer: asyncio.StreamWriter,
        service: Service,
        metrics: Metrics,
    ) -> None:
        super().__init__(reader, writer)
        self._service, self._metrics = service, metrics
        self._is_streaming = False
        self._voice_name, self._text = service.default, ""
        self._has_spoken, self._synthesis_seconds = False, 0.0

    async def handle_event(self, event: Event) -> bool:
        try:
            await self._answer(event)
        except HuiyinError as error:
            self._metrics.record("wyoming", 400, self._synthesis_seconds)
            await self.write_event(Error(str(error).encode(errors="replace").decode()).event())
            # Close the connection. Home Assistant ignores an error event, and would wait for ever.
            return False
        return True

    async def _answer(self, event: Event) -> None:
        match event.type, self._is_streaming:
            case "describe", _:
                await self.write_event(_info(self._service).event())
            case "ping", _:
                await self.write_event(Pong(Ping.from_event(event).text).event())
            # During a stream, "synthesize" only repeats the text for older servers.
            case "synthesize", False:
                self._begin(event)
                self._append_text(event)
                await self._finish()
            case "synthesize-start", _:
                self._begin(event)
                self._is_streaming = True
            case "synthesize-chunk", True:
                self._append_text(event)
                while not _LIKE_SSML.match(self._text) and (
                    sentence := _SENTENCE.match(self._text)
                ):
                    self._text = self._text[sentence.end() :]
                    await self._say(sentence[0])
            case "synthesize-stop", True:
                await self._finish()
                await self.write_event(SynthesizeStopped().event())
                self._is_streaming = False

    def _begin(self, event: Event) -> None:
        """Start a new reply, in the voice or language that the event names."""
        self._text, self._has_spoken, self._synthesis_seconds = "", False, 0.0
        voice = SynthesizeVoice.from_dict(event.data.get("voice") or {})
        self._voice_name = self._service.default
        if voice and (voice.name or voice.language):
            codes = (each.code for each in DIALECTS if voice.language in each.language_tags)
            lang = next(codes, None if voice.name else voice.language)
            self._voice_name, _ = self._service.voices.find(voice.name or None, lang)

    def _append_text(self, event: Event) -> None:
        if not isinstance(text := event.data.get("text"), str):
            raise HuiyinError(f'{event.type} needs a "text".')
        self._text += text
        check_length(len(self._text), MOST_CHAT_CHARACTERS)

    async def _finish(self) -> None:
        await self._say(self._text)
        self._metrics.record("wyoming", 200, self._synthesis_seconds)
        await self.write_event(AudioStop().event())

    async def _say(self, text: str) -> None:
        start = perf_counter()
        reply = await self._service.chat_reply(self._voice_name, text)
        self._metrics.record_skipped("wyoming", reply.utterance.skipped)
        speech = await reply.speech()
        self._synthesis_seconds += perf_counter() - start
        if self._has_spoken:
            # The two sentences' own silent edges count towards the pause between them.
            pause = round(LONG_PAUSE_SECONDS * speech.rate) - 2 * round(EDGE_SECONDS * speech.rate)
            await self._send(np.zeros(pause, np.int16), speech.rate)
        else:
            await self.write_event(AudioStart(speech.rate, width=2, channels=1).event())
        self._has_spoken = True
        await self._send(speech.samples, speech.rate)

    async def _send(self, samples: Pcm, rate: int) -> None:
        for start in range(0, len(samples), _SAMPLES_PER_CHUNK):
            audio = samples[start : start + _SAMPLES_PER_CHUNK].astype("<i2").tobytes()
            await self.write_event(AudioChunk(rate, width=2, channels=1, audio=audio).event())


def _info(service: Service) -> Info:
    """Return the answer to a `describe` event, which lists the voices."""
    credit, release = Attribution("Huiyin", url=""), version("huiyin")
    # Home Assistant's Assist knows the language tags zh-CN, zh-TW and zh-HK. Its other components
    # accept any tag.
    voices = [
        TtsVoice(name, credit, True, name, release, [*voice.bank.grammar.dialect.language_tags])
        for name, voice in service.voices
    ]
    return Info(tts=[TtsProgram("huiyin", credit, True, "Huiyin", release, voices, True)])
