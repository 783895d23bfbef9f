"""How far a folder is from a finished voice. Every page of the studio shows it."""

from fastapi import APIRouter, Response

from huiyin.errors import HuiyinError
from huiyin.serving.responses import json_response
from huiyin.studio.workspace import Workspace


def routes(workspace: Workspace) -> APIRouter:
    router = APIRouter()

    @router.get("/api/status")
    def status() -> Response:
        fields: dict[str, object] = {"version": workspace.grammar_file.version()}
        fields |= {"revision": workspace.revision(), "job": workspace.job.state.get("name")}
        fields["isBusy"] = workspace.job.state["running"]
        try:
            return json_response(fields | _status(workspace))
        except HuiyinError as error:
            return json_response(fields | {"step": "mend", "error": str(error)})

    @router.get("/api/job")
    async def job() -> Response:
        return json_response(workspace.job.state)

    return router


def _status(workspace: Workspace) -> dict[str, object]:
    if (state := workspace.state()).script.has_broken_grammar:
        workspace.grammar()  # This raises its error, in the reader's language.
    step, lacks = state.next_step
    return {
        "step": step,
        **state.counts._asdict(),
        **lacks._asdict(),
        "allUnits": len(state.script.tally.needed),
        "hasFreeText": bool(state.script.grammar.rules_with_free_text),
        "needsCheck": state.needs_check,
    }
