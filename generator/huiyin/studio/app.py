"""The applications behind `huiyin studio` and `huiyin listen run`."""

from pathlib import Path

from fastapi import APIRouter, FastAPI

from huiyin.listening.answers import read_answers
from huiyin.listening.plan import load_plan
from huiyin.serving.guard import Guard
from huiyin.serving.responses import add_error_handlers
from huiyin.studio import comparing, page, recording, reviewing, trying
from huiyin.studio.local import OwnPageOnly
from huiyin.studio.workspace import Workspace

_MOST_BYTES_OF_A_TAKE = 300 << 20
"""The size limit of an uploaded take: enough for three minutes of stereo floats at 192 kHz."""


def studio_app(workspace: Workspace) -> FastAPI:
    pages, dialect = ["record", "review", "try", "compare"], workspace.dialect
    return _local_app(
        page.routes(pages=pages, folder=workspace.folder.resolve().name, locale=dialect.locale),
        recording.routes(workspace),
        reviewing.routes(workspace),
        trying.routes(workspace.service),
        comparing.routes(workspace),
    )


def listening_app(folder: Path) -> FastAPI:
    """Return the app in which listeners take the test in `folder`."""
    read_answers(folder, load_plan(folder))  # Report a damaged test before the server starts.
    return _local_app(page.routes(pages=["listen"]), comparing.listener_routes(lambda _: folder))


def _local_app(*routers: APIRouter) -> FastAPI:
    app = FastAPI(openapi_url=None)
    app.add_middleware(Guard, key="", larger_limits={recording.PREFIX: _MOST_BYTES_OF_A_TAKE})
    app.add_middleware(OwnPageOnly)
    add_error_handlers(app)
    for router in routers:
        app.include_router(router)
    return app
