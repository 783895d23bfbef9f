"""The routes of the Review page, which lists takes, edits their labels and marks, and builds."""

from itertools import pairwise

from fastapi import APIRouter, Response
from pydantic import BaseModel, FiniteFloat

from huiyin.audio.sound import read_sound
from huiyin.building.replacing import LostRepliesError
from huiyin.errors import HuiyinError
from huiyin.evaluation.sign_off import sign_off_page
from huiyin.evaluation.verification import verification_of, verify_voice
from huiyin.files.access import read_bytes
from huiyin.messages import in_language
from huiyin.recording.cache import digest
from huiyin.recording.checks.marks import BANS_NAME, CONFIRMED_NAME, Mark, read_marks, write_marks
from huiyin.recording.contents import file_digest
from huiyin.recording.folder import label_paths
from huiyin.recording.labels.syllables import TIER, labels_of, spoken
from huiyin.recording.labels.textgrids import Interval, read_grid, write_tier
from huiyin.serving.responses import json_response
from huiyin.studio.job import CHECK
from huiyin.studio.pictures import pictures_of
from huiyin.studio.state import FolderState
from huiyin.studio.workspace import BANK_NAME, Workspace


class Span(BaseModel):
    """A part of a take, with its times in seconds."""

    start: FiniteFloat
    stop: FiniteFloat


class Labelled(Span):
    text: str


class Heard(Labelled):
    """A label that the user listened to."""

    sound: str
    """The digest of the take that the user heard."""


class BuildOptions(BaseModel):
    keep_flagged: bool | None = None
    """Whether to use flagged takes. By default it is as in the last build."""
    force: bool = False


class Edit(BaseModel):
    """A take's labels, as the user corrected them."""

    sound: str
    """The digest of the take that the user was editing."""
    labels: list[Labelled]


def routes(workspace: Workspace) -> APIRouter:
    router, folder, job = APIRouter(prefix="/api"), workspace.folder, workspace.job

    @router.post("/review")
    async def check() -> Response:
        job.start(CHECK, lambda: len(workspace.check().faults))
        return json_response(job.state)

    @router.post("/build")
    async def build(options: BuildOptions | None = None) -> Response:
        job.start("build", lambda: _build_and_verify(workspace, options or BuildOptions()))
        return json_response(job.state)

    @router.get("/bank")
    def bank() -> Response:
        headers = {"Content-Disposition": f'attachment; filename="{BANK_NAME}"'}
        return Response(read_bytes(folder / BANK_NAME), 200, headers, "application/octet-stream")

    @router.get("/sign-off.html")
    def sign_off(language: str | None = None) -> Response:
        with in_language(language):  # A link can't send the page's header.
            page = sign_off_page(verification_of(folder / BANK_NAME), folder.resolve().name)
        headers = {"Content-Disposition": 'attachment; filename="sign-off.html"'}
        return Response(page, 200, headers, "text/html")

    @router.get("/review")
    def review() -> Response:
        state, built = workspace.state(), workspace.notebook["build"]
        is_of_bank = built.get("of") == file_digest(folder / BANK_NAME)
        return json_response(
            {
                "takes": list(map(state.described, _worst_first(state))),
                "progress": state.counts._asdict(),
                "current": not state.needs_check,
                "notes": state.last_check.get("notes", []),
                "keepsFlagged": bool(state.bank and state.bank.keeps_flagged),
                "built": built["summary"] if is_of_bank and state.is_built else None,
            }
        )

    @router.get("/takes/{id}/view")
    def view(id: str) -> Response:
        sound_digest = digest(read_bytes(path := workspace.sound_path(id)))
        verdict = workspace.state().verdict(id)
        labels = [Interval(*each) for each in verdict["labels"]] if verdict else []
        doubted = [labels[n]._asdict() for n in verdict["doubted"]] if verdict else []
        grid = read_grid(found) if (found := label_paths(folder).get(id)) else None
        is_given = bool(grid and not grid.is_untouched)
        if grid and is_given and TIER in grid.tiers:
            labels = list(spoken(grid.tiers[TIER]))
        bans, confirmed = (
            [mark._asdict() for mark in read_marks(folder / name) if mark.sound == sound_digest]
            for name in (BANS_NAME, CONFIRMED_NAME)
        )
        fields = {"sound": sound_digest, "labels": [each._asdict() for each in labels]}
        marks = {"given": is_given, "bans": bans, "confirmed": confirmed, "doubted": doubted}
        return json_response(fields | marks | pictures_of(read_sound(path)))

    @router.put("/takes/{id}/labels")
    def save_labels(id: str, edit: Edit) -> Response:
        with workspace.lock:
            _save_labels(workspace, id, edit)
            return json_response({})

    @router.delete("/takes/{id}/labels")
    def align_again(id: str) -> Response:
        """Set a take's labels aside, so that the next review aligns it again."""
        with workspace.lock:
            workspace.shelf.retire_labels(workspace.prompt(id).id)
            return json_response({})

    @router.post("/takes/{id}/bans")
    def ban(id: str, span: Span, in_bank: bool = False) -> Response:
        """Keep a span of a take out of the bank. With `in_bank`, the span came from the bank."""
        with workspace.lock:
            sound, bank = file_digest(workspace.sound_path(id)), workspace.bank()
            if in_bank and bank and bank.sources.get(id, (None,))[0] != sound:
                raise HuiyinError.tr("the voice was not built from this take. Build it first.")
            return add_mark(BANS_NAME, id, span)

    @router.delete("/takes/{id}/bans")
    def lift(id: str, at: float) -> Response:
        return remove_marks(BANS_NAME, id, at)

    @router.post("/takes/{id}/confirmed")
    def confirm(id: str, heard: Heard) -> Response:
        """Record that the user listened to a numeral, and that it is right."""
        with workspace.lock:
            _require_same_take(workspace, id, heard.sound)
            return add_mark(CONFIRMED_NAME, id, heard, str(workspace.dialect.syllable(heard.text)))

    @router.delete("/takes/{id}/confirmed")
    def withdraw(id: str, at: float) -> Response:
        return remove_marks(CONFIRMED_NAME, id, at)

    def add_mark(name: str, id: str, span: Span, syllable: str = "") -> Response:
        sound, path = digest(read_bytes(workspace.sound_path(id))), workspace.shelf.inside(name)
        new = Mark(id, round(span.start, 3), round(span.stop, 3), sound, syllable)
        write_marks(path, [*(mark for mark in read_marks(path) if mark != new), new])
        return json_response({})

    def remove_marks(name: str, id: str, at: float) -> Response:
        """Remove a take's marks that cover the time `at`, in seconds."""
        with workspace.lock:
            sound, path = digest(read_bytes(workspace.sound_path(id))), workspace.shelf.inside(name)
            kept = [m for m in read_marks(path) if m.sound != sound or not m.start <= at <= m.stop]
            write_marks(path, kept)
            return json_response({})

    return router


def _build_and_verify(workspace: Workspace, options: BuildOptions) -> dict[str, object]:
    """Return a summary of a build with its verdict, or else the replies that it would lose."""
    try:
        build = workspace.build(keep_flagged=options.keep_flagged, force=options.force)
    except LostRepliesError as error:
        return {"lost": [each.fields() for each in error.lost]}
    verdict = verify_voice(path := workspace.folder / BANK_NAME)
    verdict["rules"] = [
        {name: rule[name] for name in ("name", "speakable", "unsaid", "examples", "stand_ins")}
        for rule in verdict["rules"]
        if rule["stand_ins"] or not rule["speakable"]
    ]
    summary = {
        "takes": len(build.bank.recorded),
        "units": build.units,
        "missing": len(build.unplanned),
        "flagged": 0 if build.bank.keeps_flagged else workspace.state().counts.flagged,
        "dropped": [take.fields() for take in build.dropped],
        "bytes": path.stat().st_size,
        "verdict": verdict,
    }
    workspace.notebook.write(build={"of": file_digest(path), "summary": summary})
    return summary


def _worst_first(state: FolderState) -> list[str]:
    """List the takes from the worst, then those with no verdict, and last the retired ones."""

    def badness(id: str) -> tuple[bool, list[float]]:
        return id not in state.retired, found["badness"] if (found := state.verdict(id)) else []

    return sorted(state.digests, key=badness, reverse=True)


def _require_same_take(workspace: Workspace, id: str, sound_digest: str) -> None:
    if digest(read_bytes(workspace.sound_path(id))) != sound_digest:
        raise HuiyinError.tr("this prompt was recorded again, so these labels don't fit it.")


def _save_labels(workspace: Workspace, id: str, edit: Edit) -> None:
    _require_same_take(workspace, id, edit.sound)
    sound = read_sound(path := workspace.sound_path(id))
    intervals = [Interval(each.start, each.stop, each.text.strip()) for each in edit.labels]
    labels_of(intervals, workspace.dialect, sound.rate)
    times = [0, *(time for each in intervals for time in (each.start, each.stop)), sound.seconds]
    if any(later < time for time, later in pairwise(times)):
        raise HuiyinError.tr("the labels must be in order, and inside the take.")
    name = label_paths(workspace.folder).get(id, path.with_suffix(".TextGrid")).name
    write_tier(workspace.shelf.inside(name), TIER, intervals, sound.seconds)
