"""The applications behind `huiyin studio` and `huiyin listen run`."""

from pathlib import Path

from fastapi import APIRouter, FastAPI

from huiyin.listening.answers import read_answers
from huiyin.listening.plan import load_plan
from huiyin.recording.folder import script_path
from huiyin.serving import rasa
from huiyin.serving.guard import Guard
from huiyin.serving.responses import add_error_handlers
from huiyin.studio import page
from huiyin.studio.local import OwnPageOnly
from huiyin.studio.routes import (
    comparing,
    importing,
    planning,
    recording,
    replies,
    reviewing,
    status,
    trying,
    using,
)
from huiyin.studio.workspace import Workspace

_MOST_BYTES_OF_A_TAKE = 300 << 20
"""The size limit of an uploaded take: enough for three minutes of stereo floats at 192 kHz."""
_LARGER_LIMITS = {
    recording.PREFIX: _MOST_BYTES_OF_A_TAKE,
    replies.PREFIX: replies.MOST_BYTES,
    importing.PREFIX: importing.MOST_BYTES,
    rasa.PREFIX: rasa.MOST_BYTES,
}


def studio_app(workspace: Workspace) -> FastAPI:
    setup = page.routes(
        pages=["replies", "script", "record", "import", "review", "try", "use", "compare"],
        start="record" if script_path(workspace.folder).exists() else "replies",
        folder=workspace.folder.resolve().name,
        locale=workspace.dialect.locale,
    )
    app = FastAPI(openapi_url=None)
    app.add_middleware(using.SpeechRoutes, workspace=workspace)
    return _made_local(
        app,
        setup,
        status.routes(workspace),
        replies.routes(workspace),
        planning.routes(workspace),
        importing.routes(workspace),
        using.routes(workspace),
        recording.routes(workspace),
        reviewing.routes(workspace),
        trying.routes(workspace.service),
        comparing.routes(workspace),
    )


def listening_app(folder: Path) -> FastAPI:
    """Return the app in which listeners take the test in `folder`."""
    read_answers(folder, load_plan(folder))  # Report a damaged test before the server starts.
    routers = page.routes(pages=["listen"]), comparing.listener_routes(lambda _: folder)
    return _made_local(FastAPI(openapi_url=None), *routers)


def _made_local(app: FastAPI, *routers: APIRouter) -> FastAPI:
    app.add_middleware(Guard, key="", larger_limits=_LARGER_LIMITS)
    app.add_middleware(OwnPageOnly)
    app.add_middleware(page.InPageLanguage)
    add_error_handlers(app)
    for router in routers:
        app.include_router(router)
    return app
