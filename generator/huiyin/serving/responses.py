"""JSON and error responses, and the query parameters that several routes share."""

import json
from collections.abc import Mapping
from typing import Annotated, Any

from fastapi import FastAPI, Query, Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from huiyin.audio.formats import FORMATS, HIGHEST_RATE, LOWEST_RATE
from huiyin.errors import HuiyinError
from huiyin.serving.service import TooLongError
from huiyin.synthesis.catalogue import NoSuchVoiceError
from huiyin.synthesis.settings import FASTEST, MOST_SEMITONES, SLOWEST

FormatParameter = Annotated[str, Query(examples=[format.name for format in FORMATS])]
RateParameter = Annotated[int | None, Query(ge=LOWEST_RATE, le=HIGHEST_RATE, description="In Hz")]
SpeedParameter = Annotated[float, Query(ge=SLOWEST, le=FASTEST)]
PitchParameter = Annotated[
    float, Query(ge=-MOST_SEMITONES, le=MOST_SEMITONES, description="In semitones")
]
LangParameter = Annotated[
    str | None, Query(description="cmn or yue, if neither the voice's name nor the frame gives it")
]

_STATUSES: dict[type[Exception], int] = {NoSuchVoiceError: 404, TooLongError: 413}
_EXAMPLE_ERROR = {
    "error": {"message": 'slot "bid": "x" is not a number.', "type": "invalid_request_error"}
}
OpenApiResponses = dict[int | str, dict[str, Any]]
REFUSALS: OpenApiResponses = {
    "4XX": {
        "description": "An error in the request",
        "content": {"application/json": {"example": _EXAMPLE_ERROR}},
    }
}
AUDIO: OpenApiResponses = {
    200: {"description": "The audio", "content": {format.media_type: {} for format in FORMATS}},
    **REFUSALS,
}


def json_response(
    content: object, status: int = 200, headers: Mapping[str, str] | None = None
) -> Response:
    # An error message may quote a lone surrogate from the request, which UTF-8 can't encode.
    body = json.dumps(content, ensure_ascii=False).encode(errors="backslashreplace")
    return Response(body, status, headers, "application/json")


def refusal(status: int, message: str, headers: Mapping[str, str] | None = None) -> Response:
    """Return an error response in OpenAI's format, so that OpenAI's clients show the message."""
    error = {"message": message, "type": "invalid_request_error"}
    return json_response({"error": error}, status, headers)


def add_error_handlers(app: FastAPI) -> None:
    """Make the app answer a client's errors with a 4xx status and a JSON message."""
    for error_type in (HuiyinError, HTTPException, RequestValidationError, ClientDisconnect):
        app.add_exception_handler(error_type, _error_response)


async def _error_response(_: Request, error: Exception) -> Response:
    if isinstance(error, HTTPException):
        return refusal(error.status_code, error.detail, error.headers)
    if isinstance(error, RequestValidationError):
        first = error.errors()[0]
        return refusal(400, f"{'.'.join(map(str, first['loc']))}: {first['msg']}.")
    return refusal(_STATUSES.get(type(error), 400), str(error))
