"""The routes of the Review page, which lists takes, edits their labels and bans, and builds."""

from itertools import pairwise
from typing import Annotated

from fastapi import APIRouter, Body, Response
from pydantic import BaseModel, FiniteFloat

from huiyin.audio.sound import read_sound
from huiyin.errors import HuiyinError
from huiyin.files import read_bytes
from huiyin.recording.cache import digest
from huiyin.recording.checks.bans import BANS_NAME, Ban, read_bans, write_bans
from huiyin.recording.folder import label_paths, sound_paths
from huiyin.recording.labels.syllables import OTHER_SPEECH, TIER, labels_of, spoken
from huiyin.recording.labels.textgrids import Interval, read_grid, write_tier
from huiyin.recording.takes import Fault, Recording
from huiyin.serving.responses import json_response
from huiyin.studio.pictures import pictures_of
from huiyin.studio.routes.recording import fault_fields, unusable
from huiyin.studio.workspace import BANK_NAME, Workspace


class Span(BaseModel):
    """A part of a take, with its times in seconds."""

    start: FiniteFloat
    stop: FiniteFloat


class Labelled(Span):
    text: str


class Edit(BaseModel):
    """A take's labels, as the user corrected them."""

    sound: str
    """The digest of the take that the user was editing."""
    labels: list[Labelled]


def routes(workspace: Workspace) -> APIRouter:
    router, folder, job = APIRouter(prefix="/api"), workspace.folder, workspace.job

    @router.get("/job")
    async def job_state() -> Response:
        return json_response(job.state)

    @router.post("/review")
    async def check() -> Response:
        job.start("review", lambda: workspace.check().notes)
        return json_response(job.state)

    @router.post("/build")
    async def build(keep_flagged: Annotated[bool, Body(embed=True)] = False) -> Response:
        job.start("build", lambda: _build_and_summarise(workspace, keep_flagged=keep_flagged))
        return json_response(job.state)

    @router.get("/bank")
    def bank() -> Response:
        headers = {"Content-Disposition": f'attachment; filename="{BANK_NAME}"'}
        return Response(read_bytes(folder / BANK_NAME), 200, headers, "application/octet-stream")

    @router.get("/review")
    def review() -> Response:
        takes = _worst_first(workspace)
        is_current = workspace.is_reviewed and not job.state["running"]
        return json_response({"takes": takes, "current": is_current or not takes})

    @router.get("/takes/{id}/view")
    def view(id: str) -> Response:
        sound_digest = digest(read_bytes(path := workspace.sound_path(id)))
        labels, is_given = _labels(workspace, id, sound_digest)
        bans = [ban._asdict() for ban in read_bans(folder) if ban.sound == sound_digest]
        fields = {"sound": sound_digest, "labels": labels, "given": is_given, "bans": bans}
        return json_response(fields | pictures_of(read_sound(path)))

    @router.put("/takes/{id}/labels")
    def save_labels(id: str, edit: Edit) -> Response:
        with workspace.lock:
            _save_labels(workspace, id, edit)
            return changed()

    @router.delete("/takes/{id}/labels")
    def align_again(id: str) -> Response:
        """Set a take's labels aside, so that the next review aligns it again."""
        with workspace.lock:
            workspace.shelf.retire_labels(workspace.prompt(id).id)
            return changed()

    @router.post("/takes/{id}/bans")
    def ban(id: str, span: Span, in_bank: bool = False) -> Response:
        """Keep a span of a take out of the bank. With `in_bank`, the span came from the bank."""
        with workspace.lock:
            path, bank = workspace.sound_path(id), folder / BANK_NAME
            # Use ctime, because restoring an earlier take renames it, which leaves mtime as it is.
            if in_bank and bank.exists() and path.stat().st_ctime > bank.stat().st_mtime:
                raise HuiyinError("this prompt was recorded again. Build the voice first.")
            new = Ban(id, round(span.start, 3), round(span.stop, 3), digest(read_bytes(path)))
            return save_bans([*(ban for ban in read_bans(folder) if ban != new), new])

    @router.delete("/takes/{id}/bans")
    def lift(id: str, at: float) -> Response:
        """Remove the bans that cover the time `at`, in seconds."""
        with workspace.lock:
            bans, sound_digest = read_bans(folder), digest(read_bytes(workspace.sound_path(id)))
            return save_bans(
                [b for b in bans if not (b.sound == sound_digest and b.start <= at <= b.stop)]
            )

    def save_bans(bans: list[Ban]) -> Response:
        write_bans(workspace.shelf.inside(BANS_NAME).parent, bans)
        return changed()

    def changed() -> Response:
        workspace.is_reviewed = False
        return json_response({})

    return router


def _build_and_summarise(workspace: Workspace, *, keep_flagged: bool) -> dict[str, object]:
    build = workspace.build(keep_flagged=keep_flagged)
    return {
        "takes": len(build.bank.clips),
        "units": build.units,
        "missing": len(build.unplanned),
        "unsaid": list(map(str, build.unsaid)),
        "flagged": 0 if keep_flagged else len(build.review.flagged()),
        "bytes": (workspace.folder / BANK_NAME).stat().st_size,
    }


def _worst_first(workspace: Workspace) -> list[dict[str, object]]:
    """List the takes: the unusable first, then the checked from the worst, then the unchecked."""
    review, prompts = workspace.review, workspace.script().prompts
    ranked = sorted(review.faults.items(), key=lambda each: _badness(*each), reverse=True)
    found = {id: unusable(why) for id, why in review.skipped.items() if id not in review.unrecorded}
    found |= {recording.prompt.id: fault_fields(faults) for recording, faults in ranked}
    recorded = sound_paths(workspace.folder)
    return [
        {"id": id, "text": prompts[id].text, "faults": found.get(id)}
        for id in dict.fromkeys([*found, *prompts])
        if id in prompts and id in recorded
    ]


def _badness(recording: Recording, faults: list[Fault]) -> tuple[float, ...]:
    """Return a sort key that is greater for a worse take."""
    whole_take_faults = sum(fault.flags and fault.excluded_labels is None for fault in faults)
    worst_fit = max(recording.fit.misfits[1::2]) if recording.fit else 0
    return whole_take_faults, sum(fault.flags for fault in faults), len(faults), worst_fit


def _labels(
    workspace: Workspace, id: str, sound_digest: str
) -> tuple[list[dict[str, object]], bool]:
    """Return a take's current labels, and whether they are a person's and not the aligner's."""
    path = label_paths(workspace.folder).get(id)
    grid = read_grid(path) if path else None
    is_given = bool(grid and not grid.is_untouched)
    if grid and is_given and TIER in grid.tiers:
        return [each._asdict() for each in spoken(grid.tiers[TIER])], True
    for recording in workspace.review.faults:
        if (recording.prompt.id, recording.digest) == (id, sound_digest):
            rate = recording.measures.rate
            return [
                Interval(start / rate, stop / rate, str(syllable or OTHER_SPEECH))._asdict()
                for syllable, start, stop in recording.labels
            ], is_given
    return [], is_given


def _save_labels(workspace: Workspace, id: str, edit: Edit) -> None:
    if digest(read_bytes(path := workspace.sound_path(id))) != edit.sound:
        raise HuiyinError("this prompt was recorded again, so these labels don't fit it.")
    sound = read_sound(path)
    intervals = [Interval(each.start, each.stop, each.text.strip()) for each in edit.labels]
    labels_of(intervals, workspace.dialect, sound.rate)
    times = [0, *(time for each in intervals for time in (each.start, each.stop)), sound.seconds]
    if any(later < time for time, later in pairwise(times)):
        raise HuiyinError("the labels must be in order, and inside the take.")
    name = label_paths(workspace.folder).get(id, path.with_suffix(".TextGrid")).name
    write_tier(workspace.shelf.inside(name), TIER, intervals, sound.seconds)
