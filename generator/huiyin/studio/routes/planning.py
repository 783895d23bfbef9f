"""The routes of the Script page, which chooses how many minutes to record."""

from functools import lru_cache
from typing import Annotated

from fastapi import APIRouter, Body, Response

from huiyin.errors import HuiyinError
from huiyin.recording.contents import file_digest
from huiyin.recording.folder import retired_path, script_path
from huiyin.script.budget.forecast import budget_script, forecast_of
from huiyin.script.page import page_text
from huiyin.serving.responses import json_response
from huiyin.studio.grammar_file import keep_copy
from huiyin.studio.workspace import Workspace
from huiyin.workflow.script_files import GrowingScript
from huiyin.workflow.scripts import MOST_MINUTES, planner_after

Replacing = Annotated[bool, Body(embed=True)]
"""Whether the prompts that are not recorded yet give way to new ones."""


def routes(workspace: Workspace) -> APIRouter:
    router = APIRouter(prefix="/api")

    def growing(*, replace: bool) -> GrowingScript:
        if not (grammar := workspace.grammar()).rules:
            raise HuiyinError.tr("there are no replies yet.")
        path = workspace.shelf.inside(script_path(workspace.folder).name)
        workspace.shelf.inside(retired_path(path).name)
        return GrowingScript(path, grammar, keeps_unread=not replace)

    @lru_cache(maxsize=4)
    def planned(replace: bool, _: object) -> dict[str, object]:
        forecast = forecast_of(planner_after(growing(replace=replace).kept, workspace.grammar()))
        fields = {"least": forecast.least_minutes, "curve": forecast.curve}
        costliest = forecast.costliest and forecast.costliest._asdict()
        return fields | {"isComplete": forecast.is_complete, "costliest": costliest}

    @router.get("/plan")
    def plan(replace: bool = False) -> Response:
        """Return what each number of further minutes would give the voice."""
        state = workspace.state()
        retired = file_digest(retired_path(script_path(workspace.folder)))
        inputs = state.script.key, retired, frozenset(state.sounds)
        return json_response(planned(replace, inputs) | {"progress": state.counts._asdict()})

    @router.post("/script")
    def add(
        minutes: Annotated[float, Body(embed=True, gt=0, le=MOST_MINUTES)],
        replace: Replacing = False,
    ) -> Response:
        """Add the best prompts for so many minutes, and retire those that are of no more use."""
        kept = growing(replace=replace).kept
        new = budget_script(planner_after(kept, workspace.grammar(), minutes), minutes).prompts
        if not new:
            raise HuiyinError.tr("no prompt is short enough for that time. Choose more minutes.")
        with workspace.lock:  # A take may have come while the planner worked.
            keep_copy(workspace.shelf, script_path(workspace.folder))
            growing(replace=replace).write(new)
        return json_response({})

    @router.get("/script.html")
    def printable() -> Response:
        """Return the page for the speaker, with what is still to be read or to be read again."""
        state = workspace.state()
        prompts = [each for each in state.in_use if state.standings[each.id] in ("todo", "bad")]
        page = page_text(workspace.folder.resolve().name, prompts, workspace.dialect)
        headers = {"Content-Disposition": 'attachment; filename="script.html"'}
        return Response(page.encode(errors="replace"), 200, headers, "text/html")

    return router
