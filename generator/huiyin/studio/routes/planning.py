"""The routes of the Script page, which chooses how many minutes to record."""

from typing import Annotated

from fastapi import APIRouter, Body, Response

from huiyin.errors import HuiyinError
from huiyin.recording.folder import script_path
from huiyin.script.budget.forecast import budget_script, forecast_of
from huiyin.script.budget.plan import Planner
from huiyin.script.page import page_text
from huiyin.script.prompts import write_prompts
from huiyin.script.script import Script
from huiyin.serving.responses import json_response
from huiyin.studio.grammar_file import keep_copy
from huiyin.studio.workspace import Workspace
from huiyin.workflow.scripts import MOST_MINUTES


def routes(workspace: Workspace) -> APIRouter:
    router = APIRouter(prefix="/api")

    @router.get("/plan")
    def plan() -> Response:
        """Return what each number of further minutes would give the voice."""
        forecast = forecast_of(_planner(workspace))
        fields = {"least": forecast.least_minutes, "curve": forecast.curve}
        costliest = forecast.costliest and forecast.costliest._asdict()
        return json_response(fields | {"isComplete": forecast.is_complete, "costliest": costliest})

    @router.post("/script")
    def write(minutes: Annotated[float, Body(embed=True, gt=0, le=MOST_MINUTES)]) -> Response:
        """Replace the prompts that are not recorded yet with the best ones for so many minutes."""
        new = budget_script(_planner(workspace, minutes), minutes).prompts
        if not new:
            raise HuiyinError.tr("no prompt is short enough for that time. Choose more minutes.")
        with workspace.lock:
            prompts = {prompt.id: prompt for prompt in workspace.recorded()}
            prompts |= {prompt.id: prompt for prompt in new if prompt.id not in prompts}
            keep_copy(
                workspace.shelf, path := workspace.shelf.inside(script_path(workspace.folder).name)
            )
            write_prompts(prompts.values(), path)
        return json_response({})

    @router.get("/script.html")
    def printable() -> Response:
        prompts = list(workspace.script().prompts.values())
        script = Script(workspace.folder.resolve().name, {}, 0, 0, 0, 0, retakes=prompts)
        headers = {"Content-Disposition": 'attachment; filename="script.html"'}
        page = page_text(script, workspace.dialect).encode(errors="replace")
        return Response(page, 200, headers, "text/html")

    return router


def _planner(workspace: Workspace, minutes: float = 0) -> Planner:
    if not (grammar := workspace.grammar()).rules:
        raise HuiyinError.tr("there are no replies yet.")
    recorded = [each for p in workspace.recorded() if p.syllables for each in p.variants()]
    return Planner(grammar, recorded=recorded, minutes=minutes)
