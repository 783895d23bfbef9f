"""The routes of the Compare page, which makes, shares and analyses listening tests."""

from contextlib import suppress
from pathlib import Path
from typing import Literal

from fastapi import APIRouter, Response
from pydantic import BaseModel, Field

from huiyin import shipped
from huiyin.errors import HuiyinError, quoted
from huiyin.files.access import checked_file_name, read_bytes
from huiyin.listening.analysis import analyse, as_json
from huiyin.listening.answers import ANSWERS_NAME, read_answers, unfinished
from huiyin.listening.conclusions import conclusions
from huiyin.listening.conditions import Condition
from huiyin.listening.contexts import CONTEXTS
from huiyin.listening.making import Design, make_test
from huiyin.listening.plan import PLAN_NAME, SOUNDS_NAME, load_plan
from huiyin.serving.responses import json_response
from huiyin.studio.routes.listening import listener_routes
from huiyin.studio.sharing import SharedTests, new_secret
from huiyin.studio.workspace import BANK_NAME, Workspace
from huiyin.synthesis.settings import SELECTIONS

TESTS_NAME = "listening"
_OWN_VOICE = "voice"
"""The name, in a test's conditions, of the voice that was built in this studio."""
_SETTINGS = (*(f"select={n}" for n in SELECTIONS), *(f"splice={n}" for n in CONTEXTS))


class Wish(BaseModel):
    """A request to make a listening test."""

    name: str
    kind: Literal["mos", "ab", "rank"]
    conditions: list[str]
    sentences: int
    questions: list[Literal["naturalness", "intelligibility"]] = Field(min_length=1)
    scale: Literal[5, 6]


def routes(workspace: Workspace, shared: SharedTests) -> APIRouter:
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
                name, links = path.parent.name, shared.links(folder_of(path.parent.name))
                found.append(
                    {"name": name, "kind": plan.kind, "of": plan.conditions, "links": links}
                )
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
        analyses = list(analyse(plan, answers := read_answers(folder, plan)))
        return json_response(
            {
                "kind": plan.kind,
                "analyses": as_json(analyses),
                "trials": len(plan.trials("")),
                "unfinished": unfinished(plan, answers),
                "conclusions": list(conclusions(plan, analyses)),
            }
        )

    @router.post("/api/tests/{name}/link")
    def share(name: str) -> Response:
        """Open a test to phones. Its link stays the same until it is closed."""
        with workspace.lock:
            secrets = {name: new_secret()} | workspace.notebook["links"]
            shared.share(folder_of(name), secrets[name])
            workspace.notebook.write(links=secrets)
        return tests()

    @router.delete("/api/tests/{name}/link")
    def close(name: str) -> Response:
        with workspace.lock:
            shared.withdraw(folder_of(name))
            secrets = workspace.notebook["links"]
            workspace.notebook.write(links={n: secrets[n] for n in secrets if n != name})
        return tests()

    @router.get(f"/api/tests/{{name}}/{ANSWERS_NAME}")
    def answers(name: str) -> Response:
        return Response(read_bytes(folder_of(name) / ANSWERS_NAME), media_type="text/csv")

    router.include_router(listener_routes(folder_of))
    return router
