"""How far a folder is from a finished voice. Every page of the studio shows it."""

from contextlib import suppress
from pathlib import Path

from fastapi import APIRouter, Response

from huiyin.errors import HuiyinError
from huiyin.recording.checks.marks import BANS_NAME, CONFIRMED_NAME
from huiyin.recording.folder import label_paths, sound_paths
from huiyin.serving.responses import json_response
from huiyin.studio.workspace import BANK_NAME, Workspace


def routes(workspace: Workspace) -> APIRouter:
    router = APIRouter()

    @router.get("/api/status")
    def status() -> Response:
        fields: dict[str, object] = {"version": workspace.grammar_file.version()}
        try:
            return json_response(fields | _status(workspace))
        except HuiyinError as error:
            return json_response(fields | {"step": "mend", "error": str(error)})

    return router


def _status(workspace: Workspace) -> dict[str, object]:
    """Return the next step, and what the script lacks or, once it is built, what the voice does."""
    script, left = workspace.script(), len(workspace.script().prompts) - len(workspace.recorded())
    if script.has_broken_grammar:
        workspace.grammar()  # This raises its error, in the reader's language.
    if not script.prompts:
        return {"step": "script" if script.tally.has_rules else "replies"}
    lacks, flagged = script.tally.in_script, 0
    if lacks.syllables:
        step = "extend"
    elif left:
        step = "record"
    elif _is_outdated(workspace):
        step = "build"
    else:
        bank = workspace.service().voices.find(None)[1].bank
        lacks = script.tally.lacks([clip.variant for clip in bank.clips])
        flagged = len(workspace.review.flagged()) or len(bank.retakes)
        is_whole = not (lacks.units or flagged or script.tally.has_free_text)
        step = "retake" if lacks.syllables else "done" if is_whole else "usable"
    counts = {"left": left, "flagged": flagged, "hasFreeText": script.tally.has_free_text}
    return {"step": step, **counts, **lacks._asdict(), "allUnits": script.tally.needed}


def _is_outdated(workspace: Workspace) -> bool:
    """Return whether the voice is missing, or older than something that it is built from."""
    folder = workspace.folder
    marks = folder / BANS_NAME, folder / CONFIRMED_NAME
    sources = (*sound_paths(folder).values(), *label_paths(folder).values(), *marks)
    built = _changed_ns(folder / BANK_NAME)
    return not built or built < max(map(_changed_ns, (*sources, *workspace.grammar_file.files())))


def _changed_ns(path: Path) -> int:
    """Return when a file last changed, or 0. Restoring a take renames it, which sets only ctime."""
    with suppress(OSError):
        status = path.stat()
        return max(status.st_mtime_ns, status.st_ctime_ns)
    return 0
