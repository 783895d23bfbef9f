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
from huiyin.messages import in_language, reader_language
from huiyin.recording.cache import digest
from huiyin.recording.checks.marks import BANS_NAME, CONFIRMED_NAME, Mark, read_marks, write_marks
from huiyin.recording.checks.misreads import doubted_numerals
from huiyin.recording.folder import label_paths, sound_paths
from huiyin.recording.labels.syllables import OTHER_SPEECH, TIER, labels_of, spoken
from huiyin.recording.labels.textgrids import Interval, read_grid, write_tier
from huiyin.recording.takes import Fault, Recording, worth_reporting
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

    @router.get("/job")
    async def job_state() -> Response:
        return json_response(job.state)

    @router.post("/review")
    async def check() -> Response:
        job.start("review", lambda: workspace.check().notes)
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
        takes = _worst_first(workspace)
        is_current = workspace.is_reviewed and not job.state["running"]
        is_current &= workspace.review_language == reader_language.get()
        fields = {"takes": takes, "current": is_current or not takes}
        return json_response(fields | {"keepsFlagged": workspace.keeps_flagged()})

    @router.get("/takes/{id}/view")
    def view(id: str) -> Response:
        sound_digest = digest(read_bytes(path := workspace.sound_path(id)))
        labels, is_given = _labels(workspace, id, sound_digest)
        bans, confirmed = (
            [mark._asdict() for mark in read_marks(folder / name) if mark.sound == sound_digest]
            for name in (BANS_NAME, CONFIRMED_NAME)
        )
        fields = {"sound": sound_digest, "labels": labels, "given": is_given}
        fields |= {
            "bans": bans,
            "confirmed": confirmed,
            "doubted": _doubted(workspace, sound_digest),
        }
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
                raise HuiyinError.tr("this prompt was recorded again. Build the voice first.")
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
        return changed()

    def remove_marks(name: str, id: str, at: float) -> Response:
        """Remove a take's marks that cover the time `at`, in seconds."""
        with workspace.lock:
            sound, path = digest(read_bytes(workspace.sound_path(id))), workspace.shelf.inside(name)
            kept = [m for m in read_marks(path) if m.sound != sound or not m.start <= at <= m.stop]
            write_marks(path, kept)
            return changed()

    def changed() -> Response:
        workspace.is_reviewed = False
        return json_response({})

    return router


def _build_and_verify(workspace: Workspace, options: BuildOptions) -> dict[str, object]:
    """Return a summary of a build with its verdict, or else the replies that it would lose."""
    try:
        build = workspace.build(keep_flagged=options.keep_flagged, force=options.force)
    except LostRepliesError as error:
        return {"lost": [each.fields() for each in error.lost]}
    return {
        "takes": len(build.bank.recorded),
        "units": build.units,
        "missing": len(build.unplanned),
        "flagged": 0 if build.bank.keeps_flagged else len(build.review.flagged()),
        "dropped": [take.fields() for take in build.dropped],
        "bytes": (workspace.folder / BANK_NAME).stat().st_size,
        "verdict": verify_voice(workspace.folder / BANK_NAME),
    }


def _worst_first(workspace: Workspace) -> list[dict[str, object]]:
    """List the takes: the unusable first, then the checked from the worst, then the unchecked."""
    review, prompts = workspace.review, workspace.script().prompts
    ranked = sorted(review.faults.items(), key=lambda each: _badness(*each), reverse=True)
    found = {id: unusable(why) for id, why in review.skipped.items() if id not in review.unrecorded}
    found |= {
        recording.prompt.id: fault_fields(worth_reporting(faults)) for recording, faults in ranked
    }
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


def _doubted(workspace: Workspace, sound_digest: str) -> list[dict[str, float]]:
    """Return the spans of a take's numerals that the last check doubted or could not judge."""
    review, spans = workspace.review, []
    for recording in (each for each in review.faults if each.digest == sound_digest):
        doubted = doubted_numerals(review.faults[recording]).keys()
        for label in sorted(doubted | review.unconfirmed[recording]):
            _, start, stop = recording.labels[label]
            rate = recording.measures.rate
            spans.append({"start": start / rate, "stop": stop / rate})
    return spans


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
