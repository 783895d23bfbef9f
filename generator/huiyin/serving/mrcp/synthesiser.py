"""A call's resource `speechsynth`: its queue of SPEAK requests, and its states (RFC 6787, 8)."""

import asyncio
import re
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import NamedTuple

from huiyin.audio import Pcm
from huiyin.audio.joins import joined
from huiyin.errors import HuiyinError, blame_of, blamed, blaming
from huiyin.serving.log import LOG, log_refusal
from huiyin.serving.metrics import Metrics
from huiyin.serving.mrcp.control import MrcpRefusalError, MrcpRequest, MrcpStatus
from huiyin.serving.mrcp.headers import HeaderField, whole_number
from huiyin.serving.mrcp.markers import mark_times
from huiyin.serving.mrcp.parameters import Parameters
from huiyin.serving.mrcp.rtp import RtpStream
from huiyin.serving.service import MOST_CHARACTERS, Service, check_length
from huiyin.text.ssml.document import is_ssml, sections_of

MOST_QUEUED = 64
"""The most SPEAK requests of a call at one time."""
_MEDIA_TYPES = (
    "text/plain",
    "application/ssml+xml",
    "application/synthesis+ssml",
    "application/json",
    "application/xml",
    "text/xml",
)
_NORMAL, _ERROR, _CANCELLED = "000 normal", "004 error", "007 cancelled"
_COMPLETION_CAUSES = {
    "malformed request": "002 parse-failure",
    "audio is not fetched": "003 uri-failure",
    "unknown language": "005 language-unsupported",
    "wrong language": "005 language-unsupported",
}
"""The completion cause for each cause of an error. Any other is `_ERROR`."""
_NTP_EPOCH = 2_208_988_800
"""The seconds from 1900, where NTP's time starts, to 1970."""


class MrcpAnswer(NamedTuple):
    fields: Sequence[HeaderField] = ()
    state: str = "COMPLETE"
    status: MrcpStatus = MrcpStatus.SUCCESS


class _Speak(NamedTuple):
    request: MrcpRequest
    parameters: Parameters


class Synthesiser:
    """Speaks a call's requests in their order. The first of its queue is the one in progress."""

    def __init__(self, service: Service, metrics: Metrics) -> None:
        self._service, self._metrics = service, metrics
        self._parameters = Parameters(service)
        self.stream: RtpStream | None = None
        self.send: Callable[[bytes], None] | None = None
        """Writes to the control connection that the last request came by."""
        self._queue: list[_Speak] = []
        self._preparing: asyncio.Task[None] | None = None
        self._is_paused, self._last_id, self._last_mark = False, -1, ""

    def answer(self, request: MrcpRequest) -> MrcpAnswer:
        """Act on a request, or raise `MrcpRefusalError`. Its events come after this returns."""
        if request.id <= self._last_id:
            raise MrcpRefusalError(MrcpStatus.OUT_OF_ORDER)
        self._last_id = request.id
        match request.method:
            case "SPEAK":
                return self._speak(request)
            case "STOP":
                listed = request.headers.get("active-request-id-list")
                ids = {whole_number(each.strip()) for each in listed.split(",")}
                if listed and None in ids:
                    raise MrcpRefusalError(
                        MrcpStatus.ILLEGAL_VALUE, ("Active-Request-Id-List", listed)
                    )
                return self._stop([s for s in self._queue if not listed or s.request.id in ids])
            case "BARGE-IN-OCCURRED":
                yields = self._queue and self._queue[0].parameters.yields_to_barge_in
                return self._stop(self._queue if yields else [])
            case "PAUSE" | "RESUME":
                return self._pause(is_paused=request.method == "PAUSE")
            case "SET-PARAMS":
                self._parameters, status = self._parameters.updated(
                    request.headers, checks_language=True
                )
                return MrcpAnswer(status=status)
            case "GET-PARAMS":
                return MrcpAnswer(self._parameters.asked(request.headers))
        raise MrcpRefusalError(MrcpStatus.METHOD_NOT_ALLOWED)

    def silence(self) -> None:
        """Drop every request, with no event, since nobody is there to be told."""
        self._stop(self._queue)
        self.send = None

    def _speak(self, request: MrcpRequest) -> MrcpAnswer:
        parameters, status = self._parameters.updated(request.headers, checks_language=False)
        if not (request.body and request.headers.media_type):
            raise MrcpRefusalError(MrcpStatus.MANDATORY_HEADER_MISSING)
        if request.headers.media_type not in _MEDIA_TYPES:
            raise MrcpRefusalError(MrcpStatus.UNSUPPORTED_BODY)
        if len(self._queue) >= MOST_QUEUED:
            reason = f"{MOST_QUEUED} SPEAK requests are queued already."
            raise MrcpRefusalError(MrcpStatus.FAILED, *_completion(_ERROR, reason))
        self._queue.append(_Speak(request, parameters))
        if self._queue[1:]:
            return MrcpAnswer(state="PENDING", status=status)
        self._start(was_pending=False)
        return MrcpAnswer([self._marker()], "IN-PROGRESS", status)

    def _stop(self, stopped: list[_Speak]) -> MrcpAnswer:
        fields = [self._marker(), *_id_list(stopped)]
        first = self._queue[:1]
        self._queue = [each for each in self._queue if each not in stopped]
        if self._queue[:1] != first:
            if self._preparing:
                self._preparing.cancel()
            if self.stream:
                self.stream.stop()
            self._start(was_pending=True)
        return MrcpAnswer(fields)

    def _pause(self, *, is_paused: bool) -> MrcpAnswer:
        if not self._queue:
            raise MrcpRefusalError(MrcpStatus.NOT_VALID_IN_THIS_STATE)
        self._is_paused = is_paused
        if self.stream:
            (self.stream.pause if is_paused else self.stream.play)()
        return MrcpAnswer(_id_list(self._queue[:1]))

    def _start(self, *, was_pending: bool) -> None:
        """Begin the first request of the queue, if there is one."""
        self._last_mark, self._preparing = "", None
        if self._queue:
            self._preparing = asyncio.create_task(self._play(self._queue[0], was_pending))
        else:
            self._is_paused = False

    async def _play(self, speak: _Speak, was_pending: bool) -> None:
        start = time.perf_counter()
        if was_pending:
            self._reach("")
        try:
            if not (stream := self.stream):
                raise blamed(HuiyinError("the call has no audio stream."), cause="no audio stream")
            samples, marks = await self._audio(speak, rate := stream.route.rate)
        except Exception as error:  # Whatever went wrong, the client waits for an event.
            self._metrics.record("mrcp", MrcpStatus.FAILED, time.perf_counter() - start)
            self._fail(error)
            return
        self._metrics.record("mrcp", MrcpStatus.SUCCESS, time.perf_counter() - start)
        actions = [(seconds, partial(self._reach, name)) for seconds, name in marks]
        stream.load(samples, rate, [*actions, (float("inf"), partial(self._complete, _NORMAL))])
        if not self._is_paused:
            stream.play()

    async def _audio(self, speak: _Speak, rate: int) -> tuple[Pcm, list[tuple[float, str]]]:
        """Return a request's samples, which are those of the HTTP routes, and its marks."""
        (request, parameters), service = speak, self._service
        with blaming(cause="malformed request"):
            # A client in C may count the zero that ends its string.
            body = request.body.removesuffix(b"\0") if request.body.count(0) == 1 else request.body
            # By MRCP, even JSON may be in GBK with no charset.
            content_type = request.headers.get("content-type")
            frame = await service.frame_in(body, content_type, has_unicode_json=False)
            text, sections = frame.slots.get("text"), []
            if not frame.rule and isinstance(text, str) and is_ssml(text):
                check_length(len(text), MOST_CHARACTERS)
                sections = await service.texts.run(partial(sections_of, text))
        frame = replace(frame, language=frame.language or parameters.language)
        reply = await service.reply(parameters.voice_for(frame.language), frame)
        if not any(section.marks for section in sections):
            phrases = await reply.phrases(rate, parameters.delivery)
            return joined(list(chain.from_iterable(phrases))), []
        speech = await reply.lane.run(partial(reply.speech, rate, parameters.delivery))
        return speech.samples, await reply.lane.run(partial(mark_times, sections, speech))

    def _fail(self, error: Exception) -> None:
        """End the request in progress, and cancel those behind it (RFC 6787, 8.6)."""
        cause, reason = _ERROR, "the server failed. Its log has the details."
        if isinstance(error, HuiyinError):
            log_refusal(MrcpStatus.FAILED, blame_of(error))
            cause, reason = (
                _COMPLETION_CAUSES.get(blame_of(error).get("cause", ""), _ERROR),
                str(error),
            )
        else:
            LOG.error("a SPEAK failed", exc_info=error)
        self._queue, cancelled = self._queue[:1], self._queue[1:]
        self._complete(cause, reason)
        for each in cancelled:
            self._tell(each, "SPEAK-COMPLETE", "COMPLETE", _completion(_CANCELLED))

    def _complete(self, cause: str, reason: str = "") -> None:
        self._tell(self._queue.pop(0), "SPEAK-COMPLETE", "COMPLETE", _completion(cause, reason))
        self._start(was_pending=True)

    def _reach(self, mark: str) -> None:
        self._last_mark = mark
        self._tell(self._queue[0], "SPEECH-MARKER", "IN-PROGRESS", [])

    def _tell(self, speak: _Speak, event: str, state: str, fields: list[HeaderField]) -> None:
        if self.send:
            self.send(speak.request.event(event, state, [*fields, self._marker()]))

    def _marker(self) -> HeaderField:
        """Return the header that has the time now, in NTP's 64 bits, and the last mark reached."""
        timestamp = int((time.time() + _NTP_EPOCH) * 2**32) % 2**64
        return "Speech-Marker", f"timestamp={timestamp}" + f";{self._last_mark}" * bool(
            self._last_mark
        )


def _id_list(speaks: Sequence[_Speak]) -> list[HeaderField]:
    ids = ",".join(str(each.request.id) for each in speaks)
    return [("Active-Request-Id-List", ids)] * bool(ids)


def _completion(cause: str, reason: str = "") -> list[HeaderField]:
    escaped = re.sub(r'["\\]', r"\\\g<0>", reason)
    return [("Completion-Cause", cause)] + [("Completion-Reason", f'"{escaped}"')] * bool(reason)
