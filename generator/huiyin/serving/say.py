"""The routes that speak a frame: by POST, or from a URL that a PBX can play."""

import re
import zlib
from dataclasses import replace
from typing import Annotated

from fastapi import APIRouter, Path, Request, Response

from huiyin.audio.formats import TELEPHONE_RATE, WAV, Encoding, encoding_for
from huiyin.errors import HuiyinError, quoted
from huiyin.grammar.frames.frame import Frame, parse_frame
from huiyin.markup import xml_text
from huiyin.serving.responses import (
    AUDIO,
    FormatParameter,
    LangParameter,
    PitchParameter,
    RateParameter,
    SpeedParameter,
)
from huiyin.serving.service import Service, encoded
from huiyin.serving.slot_urls import slots_in
from huiyin.synthesis.settings import Delivery
from huiyin.text.ssml.document import is_ssml

_CACHE_SECONDS = 3600
_FILE_NAME = re.compile(r"reply(?:\.([0-9]{4,5}))?\.(\w+)", re.ASCII)
_SLOTS_IN_PATH = re.compile(r"/v1/say(?:/[^/]*){3}/(.*)/[^/]*$", re.DOTALL)
_LIKE_A_FRAME = re.compile(r"\s*(?:\{|<[?!]|<response\b)")
_EXAMPLE_FRAME = {
    "grammar": "quote",
    "currency": "USD",
    "base": "HKD",
    "bid": "7.7743",
    "ask": "7.7744",
}
_BODY = {
    "required": True,
    "content": {
        "application/json": {"schema": {"type": "object"}, "example": _EXAMPLE_FRAME},
        "application/xml": {"schema": {"type": "object", "xml": {"name": "response"}}},
        "text/plain": {"schema": {"type": "string"}, "example": "買入7.7743"},
    },
}

VoiceParameter = Annotated[str, Path(examples=["forex-yue"])]


def routes(service: Service, *, is_private: bool) -> APIRouter:
    """Return the `/v1/say` routes. `is_private` forbids shared caches to store the replies."""
    router = APIRouter(responses=AUDIO, default_response_class=Response)
    cache_control = f"{'private' if is_private else 'public'}, max-age={_CACHE_SECONDS}"

    @router.post("/v1/say/{voice}", openapi_extra={"requestBody": _BODY})
    async def say(
        request: Request,
        voice: VoiceParameter,
        format: FormatParameter = "wav",
        rate: RateParameter = None,
        lang: LangParameter = None,
        speed: SpeedParameter = 1,
        pitch: PitchParameter = 0,
    ) -> Response:
        """Speak a frame in JSON or XML, or else plain text or SSML."""
        encoding = encoding_for(format, rate)
        frame = _parse_body(await request.body(), request.headers.get("content-type", ""))
        reply = await service.reply(voice, replace(frame, language=lang) if lang else frame)
        audio = await encoded(await reply.speech(Delivery(speed, pitch)), encoding)
        return Response(audio, media_type=encoding.format.media_type)

    async def play(
        request: Request,
        voice: Annotated[str, Path(examples=["forex"])],
        lang: Annotated[str, Path(examples=["yue"])],
        rule: Annotated[str, Path(examples=["quote"])],
        slots: Annotated[str, Path(examples=["currency=USD,base=HKD,bid=7.7743,ask=7.7744"])],
        file: Annotated[str, Path(examples=["reply.wav"])],
        rate: RateParameter = None,
        speed: SpeedParameter = 1,
        pitch: PitchParameter = 0,
    ) -> Response:
        """Speak the frame in a URL. The file extension sets the format, and `.wav` is at 8 kHz."""
        encoding = encoding_of(file, rate)
        # Read the raw path. `slots` is already percent-decoded, so a comma inside a value looks
        # the same as a comma between slots.
        raw = _SLOTS_IN_PATH.search(request.scope["raw_path"].decode(errors="replace"))
        frame = Frame(rule, lang, slots_in(raw[1] if raw else slots))
        speech = await (await service.reply(voice, frame)).speech(Delivery(speed, pitch))
        # The ETag is weak, since Ogg encodes the same samples to different bytes each time.
        tag = f'"{len(speech.samples):x}-{zlib.crc32(speech.samples.data):08x}"'
        headers = {"ETag": f"W/{tag}", "Cache-Control": cache_control}
        if (cached_tags := request.headers.get("if-none-match", "")) == "*" or tag in cached_tags:
            return Response(status_code=304, headers=headers)
        return Response(await encoded(speech, encoding), 200, headers, encoding.format.media_type)

    url = "/v1/say/{voice}/{lang}/{rule}/{slots:path}/{file}"
    router.get(url)(play)
    router.head(url, include_in_schema=False)(play)
    return router


def encoding_of(file: str, rate: int | None = None) -> Encoding:
    """Return the encoding that a file name such as `reply.ulaw` or `reply.16000.wav` asks for.

    WAV with no rate is at 8 kHz. The name may hold the rate because FreeSWITCH treats a query
    string as part of the file extension.
    """
    if not (name := _FILE_NAME.fullmatch(file)):
        raise HuiyinError(
            f"the URL ends in {quoted(file)}. End it with a name like reply.wav or reply.ulaw."
        )
    encoding = encoding_for(name[2], int(name[1]) if name[1] else rate)
    return Encoding(WAV, TELEPHONE_RATE) if encoding == Encoding(WAV) else encoding


def _parse_body(body: bytes, media_type: str) -> Frame:
    """Return the frame in a request's body. Plain text or SSML goes in the slot `text`.

    The content decides more than the media type, since clients often send the wrong type.
    """
    text = xml_text(body, "the request")
    is_plain = media_type.startswith("text/plain") and not _LIKE_A_FRAME.match(text)
    if is_plain or is_ssml(text):
        return Frame(slots={"text": text})
    return parse_frame(body, "the request")
