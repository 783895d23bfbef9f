"""The read-only routes of the Try page, which the studio and `huiyin serve` share."""

import base64
from collections.abc import AsyncIterator, Callable
from random import Random
from urllib.parse import quote

from fastapi import APIRouter, Depends, FastAPI, Request, Response
from starlette.concurrency import run_in_threadpool

from huiyin.errors import HuiyinError, quoted
from huiyin.grammar.frames.frame import parse_frame
from huiyin.grammar.frames.samples import Sampler, typical_sample
from huiyin.grammar.frames.slots import Slots
from huiyin.messages import tr
from huiyin.serving.bodies import json_text
from huiyin.serving.responses import json_response
from huiyin.serving.service import Service
from huiyin.serving.urls import segment_for
from huiyin.studio import page
from huiyin.synthesis.pipeline import Pipeline
from huiyin.synthesis.speech import Speech, back_offs


def add_try_page(app: FastAPI, service: Service, *, has_key: bool) -> None:
    app.include_router(page.routes(pages=["try"], isServer=True, hasKey=has_key))
    app.include_router(routes(lambda: service), dependencies=[Depends(_in_page_language)])


async def _in_page_language(request: Request) -> AsyncIterator[None]:
    """Do what `page.InPageLanguage` does, but at no cost to a server's other routes."""
    await request.body()  # uvicorn would keep the context of a long read for later requests.
    with page.for_sender(request.headers):
        yield


def routes(current: Callable[[], Service]) -> APIRouter:
    """Return the Try page's routes. `current` returns the service, which a build replaces."""
    router = APIRouter(prefix="/api/try", include_in_schema=False)

    @router.get("")
    def voices() -> Response:
        return json_response(current().description())

    @router.get("/{voice}")
    def example(voice: str, rule: str, typical: bool = False) -> Response:
        """Return a rule's typical frame, or a random one, which often has the slots' examples."""
        rules = current().voices.find(voice)[1].bank.grammar.rules
        if rule not in rules:
            raise HuiyinError.tr("this voice has no rule {rule}.", rule=quoted(rule))
        if typical:
            return json_response(typical_sample(rules[rule], rule).slots)
        return json_response(Sampler(rules[rule], example_share=0.3).sample(Random()).slots)

    @router.post("/{voice}")
    async def explained(voice: str, request: Request) -> Response:
        """Speak a frame, and return its audio and its URL, with an explanation of each take."""
        service = await run_in_threadpool(current)
        frame = parse_frame(json_text(await request.body(), ""), tr("the request"))
        reply = await service.reply(voice, frame)
        path = reply_path(*service.voices.find(voice, frame.language), frame.rule, frame.slots)
        return await reply.lane.run(lambda: _explained(reply.speech(), path))

    return router


def reply_path(name: str, voice: Pipeline, rule: str | None, slots: Slots) -> str:
    """Return the path of the URL at which a PBX can play a frame, from the server's root."""
    voice_and_lang = f"{quote(name.rpartition('-')[0], safe='')}/{voice.bank.grammar.dialect.code}"
    if rule:
        return f"v1/say/{voice_and_lang}/{quote(rule, safe='')}/{segment_for(slots)}/reply.wav"
    return (
        f"v1/text/{voice_and_lang}/{quote(str(slots['text']), safe='', errors='replace')}/reply.wav"
    )


def _explained(speech: Speech, path: str) -> Response:
    takes = [
        {**take, "backOffs": ways}
        for take, ways in zip(speech.explain(), back_offs(speech), strict=True)
    ]
    wav = base64.b64encode(speech.encode()).decode()
    fields = {"text": speech.text, "warnings": speech.utterance.warnings, "rate": speech.rate}
    return json_response(fields | {"takes": takes, "wav": wav, "path": path})
