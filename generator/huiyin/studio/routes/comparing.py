"""The routes for taking a listening test and, in the studio, for making and analysing one."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from threading import Lock
from typing import Annotated, Literal

from fastapi import APIRouter, Query, Response
from pydantic import BaseModel, Field, StringConstraints

from huiyin import shipped
from huiyin.errors import HuiyinError, quoted
from huiyin.files.access import checked_file_name, read_bytes
from huiyin.listening.analysis import analyse, as_json
from huiyin.listening.answers import ANSWERS_NAME, add_answer, read_answers, unanswered
from huiyin.listening.conditions import Condition
from huiyin.listening.contexts import CONTEXTS
from huiyin.listening.making import Design, make_test
from huiyin.listening.plan import PLAN_NAME, SOUNDS_NAME, load_plan
from huiyin.recording.shelf import Shelf
from huiyin.serving.responses import json_response
from huiyin.studio.workspace import BANK_NAME, Workspace
from huiyin.synthesis.settings import SELECTIONS

TESTS_NAME = "listening"
_OWN_VOICE = "voice"
"""The name, in a test's conditions, of the voice that was built in this studio."""
_SETTINGS = (*(f"select={n}" for n in SELECTIONS), *(f"splice={n}" for n in CONTEXTS))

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


class Wish(BaseModel):
    """A request to make a listening test."""

    name: str
    kind: Literal["mos", "ab", "rank"]
    conditions: list[str]
    sentences: int
    questions: list[Literal["naturalness", "intelligibility"]] = Field(min_length=1)
    scale: Literal[5, 6]


def listener_routes(folder_of: Callable[[str], Path]) -> APIRouter:
    """Return the routes that a listener uses. No response reveals a sound's condition."""
    router, write_lock = APIRouter(prefix="/api/tests/{name}"), Lock()

    @router.get("/trial")
    def trial(name: str, listener: Annotated[Listener, Query()]) -> Response:
        """Return a listener's progress, and their first unanswered trial if there is one."""
        plan = load_plan(folder := folder_of(name))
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
        folder = Shelf(folder_of(name)).inside(ANSWERS_NAME).parent
        with write_lock:
            plan, comment = load_plan(folder), given.comment.replace("\0", "")
            add_answer(folder, plan, given.listener, given.trial, given.marks, comment)
        return trial(name, given.listener)

    @router.get("/sounds/{sound}")
    def sound(name: str, sound: str) -> Response:
        wav = read_bytes(folder_of(name) / SOUNDS_NAME / checked_file_name(sound))
        return Response(wav, media_type="audio/wav")

    return router


def routes(workspace: Workspace) -> APIRouter:
    router, bank = APIRouter(), workspace.folder / BANK_NAME

    def folder_of(name: str) -> Path:
        return workspace.shelf.inside(TESTS_NAME, checked_file_name(name))

    def voices() -> list[str]:
        return [_OWN_VOICE] * bank.is_file() + list(shipped.voices())

    def condition(name: str) -> Condition:
        """Open a condition. It must be one that the page offers, so a request can't name a file."""
        voice, _, setting = name.partition(",")
        if voice not in voices() or setting not in ("", *_SETTINGS):
            raise HuiyinError.tr("there is no condition {name}.", name=quoted(name))
        file = str(bank) if voice == _OWN_VOICE else None
        return Condition.open(name, workspace.dialect.code, file=file)

    @router.get("/api/tests")
    def tests() -> Response:
        found = []
        for path in sorted(workspace.folder.glob(f"{TESTS_NAME}/*/{PLAN_NAME}")):
            with suppress(HuiyinError):
                plan = load_plan(path.parent)
                found.append({"name": path.parent.name, "kind": plan.kind, "of": plan.conditions})
        return json_response({"tests": found, "voices": voices(), "settings": _SETTINGS})

    @router.post("/api/tests")
    def new(wish: Wish) -> Response:
        workspace.shelf.inside(TESTS_NAME, checked_file_name(wish.name), SOUNDS_NAME)
        design = Design(wish.kind, wish.sentences, wish.questions, wish.scale)
        make_test(folder_of(wish.name), design, list(map(condition, wish.conditions)))
        return tests()

    @router.get("/api/tests/{name}/report")
    def report(name: str) -> Response:
        plan = load_plan(folder := folder_of(name))
        analyses = list(analyse(plan, read_answers(folder, plan)))
        return json_response({"kind": plan.kind, "analyses": as_json(analyses)})

    @router.get(f"/api/tests/{{name}}/{ANSWERS_NAME}")
    def answers(name: str) -> Response:
        return Response(read_bytes(folder_of(name) / ANSWERS_NAME), media_type="text/csv")

    router.include_router(listener_routes(folder_of))
    return router
