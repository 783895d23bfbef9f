"""The routes by which a listener takes a test."""

from collections.abc import Callable
from pathlib import Path
from threading import Lock
from typing import Annotated

from fastapi import APIRouter, Query, Response
from pydantic import BaseModel, Field, StringConstraints

from huiyin.files.access import checked_file_name, read_bytes
from huiyin.listening.answers import (
    ANSWERS_NAME,
    add_answer,
    listener_named,
    read_answers,
    unanswered,
)
from huiyin.listening.plan import SOUNDS_NAME, load_plan
from huiyin.recording.shelf import Shelf
from huiyin.serving.responses import json_response

_WRITING = Lock()
"""Answers to one test may come from the studio and from phones at once."""

Listener = Annotated[
    str, StringConstraints(strip_whitespace=True, min_length=1, max_length=60, pattern=r"^[^\pC]+$")
]
"""A listener's name, which may hold no control characters."""


class Given(BaseModel):
    """A listener's answers to one trial."""

    listener: Listener
    trial: int
    marks: dict[str, list[int]]
    """For each question, the score or rank of each sound, in the order shown."""
    comment: str = Field("", max_length=2_000)


def listener_routes(folder_of: Callable[[str], Path]) -> APIRouter:
    """Return the routes that a listener uses. No response reveals a sound's condition."""
    router = APIRouter(prefix="/api/tests/{name}")

    @router.get("/trial")
    def trial(name: str, listener: Annotated[Listener, Query()]) -> Response:
        """Return a listener's progress, and their first unanswered trial if there is one."""
        plan = load_plan(folder := folder_of(name))
        listener = listener_named(read_answers(folder, plan), listener)
        trials, remaining = plan.trials(listener), unanswered(folder, plan, listener)
        counts = {"done": len(trials) - len(remaining), "trials": len(trials)}
        fields = {"kind": plan.kind, "questions": plan.questions, "scale": plan.scale, **counts}
        if not remaining:
            return json_response(fields)
        sentence, conditions = trials[remaining[0] - 1]
        sounds = plan.sounds[sentence]
        fields |= {"trial": remaining[0], "sounds": [sounds[number] for number in conditions]}
        return json_response(fields | {"reference": sounds[0] if plan.kind == "rank" else None})

    @router.post("/answers")
    def answer(name: str, given: Given) -> Response:
        """Save an answer. One that is sent again, after its response was lost, changes nothing."""
        folder = Shelf(folder_of(name)).inside(ANSWERS_NAME).parent
        with _WRITING:
            plan, comment = load_plan(folder), given.comment.replace("\0", "")
            listener = listener_named(answers := read_answers(folder, plan), given.listener)
            if (listener, given.trial) not in {each[:2] for each in answers}:
                add_answer(folder, plan, listener, given.trial, given.marks, comment)
        return trial(name, given.listener)

    @router.get("/sounds/{sound}")
    def sound(name: str, sound: str) -> Response:
        wav = read_bytes(folder_of(name) / SOUNDS_NAME / checked_file_name(sound))
        return Response(wav, media_type="audio/wav")

    return router
