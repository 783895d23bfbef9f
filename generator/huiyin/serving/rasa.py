"""Rasa's NLG callback, which turns a response's name and slots into text and an audio URL."""

import asyncio
from typing import Annotated, Any
from urllib.parse import quote

from fastapi import APIRouter, Query, Request, Response

from huiyin.decoding import decode_text
from huiyin.errors import HuiyinError
from huiyin.grammar.frames.frame import Frame, json_object
from huiyin.grammar.parts import slot_names
from huiyin.serving.responses import REFUSALS, LangParameter, json_response
from huiyin.serving.say import VoiceParameter, encoding_of
from huiyin.serving.service import Service
from huiyin.serving.slot_urls import segment_for

PREFIX = "/v1/rasa/"
_EXAMPLE = {
    "response": "utter_quote",
    "arguments": {},
    "tracker": {"slots": {"currency": "USD", "base": "HKD", "bid": 7.7743, "ask": 7.7744}},
}
_BODY = {"content": {"application/json": {"schema": {"type": "object"}, "example": _EXAMPLE}}}


def routes(service: Service) -> APIRouter:
    router = APIRouter(responses=REFUSALS)

    @router.post(PREFIX + "{voice}", openapi_extra={"requestBody": _BODY})
    async def rasa(
        request: Request,
        voice: VoiceParameter,
        lang: LangParameter = None,
        format: Annotated[str, Query(description="The file extension of the audio's URL")] = "wav",
    ) -> Response:
        """Answer `utter_RULE` with the rule's `text`, and its audio's URL in `custom.audio_url`."""
        encoding_of(file := f"reply.{format}")  # Raises an error if the format is unknown.
        response, slots = await asyncio.to_thread(_parse_call, await request.body())
        if not lang and voice not in dict(service.voices) and slots.get("language"):
            lang = str(slots["language"])
        name, pipeline = service.voices.find(voice, lang)
        grammar = pipeline.bank.grammar
        rule = response if response in grammar.rules else response.removeprefix("utter_")
        # The tracker holds everything that the caller said. Only the slots that the rule speaks
        # may go into the URL.
        used = slot_names(grammar.rules.get(rule, ()))
        slots = {k: v for k, v in slots.items() if k in used or k.partition(".")[0] in used}
        reply = await service.reply(name, Frame(rule or response, None, slots))
        pipeline.select(reply.utterance)  # Fail here, and not later when the URL is fetched.
        path = "/".join(quote(part, safe="") for part in (name, grammar.dialect.code, rule))
        url = f"{request.base_url}v1/say/{path}/{segment_for(slots)}/{file}"
        return json_response({"text": reply.utterance.text, "custom": {"audio_url": url}})

    return router


def _parse_call(body: bytes) -> tuple[str, dict[str, object]]:
    """Return the response's name and the slots that are set. Arguments overrule the tracker."""
    call: dict[str, Any] = json_object(decode_text(body, "the request"), "the request")
    match {"arguments": {}, "tracker": {}} | {k: v for k, v in call.items() if v}:
        case {"response": str(name), "arguments": dict(arguments), "tracker": dict(tracker)}:
            if isinstance(slots := tracker.get("slots") or {}, dict):
                return name, {k: v for k, v in (slots | arguments).items() if v is not None}
    raise HuiyinError(
        'the request must have a "response", and "arguments" or a "tracker" with "slots".'
    )
