"""The read-only routes of the Try page, which the studio and `huiyin serve` share."""

import base64
from collections.abc import Callable
from random import Random

from fastapi import APIRouter, FastAPI, Request, Response

from huiyin.errors import HuiyinError, quoted
from huiyin.grammar.frames.frame import parse_frame
from huiyin.grammar.frames.samples import Sampler
from huiyin.serving.responses import json_response
from huiyin.serving.service import Service
from huiyin.studio import page
from huiyin.synthesis.speech import Speech, back_offs


def add_try_page(app: FastAPI, service: Service) -> None:
    app.include_router(page.routes(pages=["try"]))
    app.include_router(routes(lambda: service))


def routes(current: Callable[[], Service | None]) -> APIRouter:
    """Return the Try page's routes. `current` returns the service, or None if no voice is built."""
    router = APIRouter(prefix="/api/try", include_in_schema=False)

    def service() -> Service:
        if not (found := current()):
            raise HuiyinError("there is no voice yet. Build it first.")
        return found

    @router.get("")
    def voices() -> Response:
        return json_response(found.description() if (found := current()) else {"voices": []})

    @router.get("/{voice}")
    def example(voice: str, rule: str) -> Response:
        """Return a random frame for a rule. A slot that has examples often takes one of them."""
        rules = service().voices.find(voice)[1].bank.grammar.rules
        if rule not in rules:
            raise HuiyinError(f"this voice has no rule {quoted(rule)}.")
        return json_response(Sampler(rules[rule], example_share=0.3).sample(Random()).slots)

    @router.post("/{voice}")
    async def explained(voice: str, request: Request) -> Response:
        """Speak a frame, and return its audio with an explanation of each take."""
        reply = await service().reply(voice, parse_frame(await request.body(), "the request"))
        return await reply.lane.run(lambda: _explained(reply.speech()))

    return router


def _explained(speech: Speech) -> Response:
    takes = [
        {**take, "backOffs": ways}
        for take, ways in zip(speech.explain(), back_offs(speech), strict=True)
    ]
    wav = base64.b64encode(speech.encode()).decode()
    fields = {"text": speech.text, "warnings": speech.utterance.warnings, "rate": speech.rate}
    return json_response(fields | {"takes": takes, "wav": wav})
