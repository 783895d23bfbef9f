"""The routes of the Record page."""

import asyncio
from collections.abc import Iterable

from fastapi import APIRouter, HTTPException, Request, Response

from huiyin.audio.formats import encoding_for
from huiyin.audio.sound import read_channels, read_sound, to_pcm, wav_bytes
from huiyin.errors import HuiyinError
from huiyin.files.access import read_bytes
from huiyin.recording.aligner.inputs import check_length
from huiyin.recording.capture import first_faults, trimmed, unlabelled
from huiyin.recording.folder import sound_paths
from huiyin.recording.takes import BadTakeError, Fault
from huiyin.script.ruby import prompt_ruby
from huiyin.serving.responses import json_response
from huiyin.studio.workspace import Workspace

PREFIX = "/api/takes/"


def routes(workspace: Workspace) -> APIRouter:
    router, shelf = APIRouter(), workspace.shelf

    @router.get("/api/script")
    def script() -> Response:
        sounds, dialect = sound_paths(workspace.folder), workspace.dialect
        prompts = [
            {"id": p.id, "text": p.text, "ruby": prompt_ruby(p, dialect), "done": p.id in sounds}
            for p in workspace.script().prompts.values()
        ]
        return json_response({"prompts": prompts, "progress": _progress(workspace)})

    @router.get("/api/takes/{id}")
    def take(id: str) -> Response:
        return json_response(_check_take(workspace, id))

    @router.put("/api/takes/{id}")
    async def record(id: str, request: Request) -> Response:
        """Store the body, a sound file in any format, as the prompt's current take."""
        try:
            return await asyncio.to_thread(save, id, await request.body())
        except BadTakeError as error:
            # 422 tells the page to discard the take. After any other error it offers a retry.
            raise HTTPException(422, str(error)) from None

    def save(id: str, data: bytes) -> Response:
        channels, rate, _ = read_channels(data)
        if (channels == channels[0]).all():
            channels = channels[:1]
        check_length(channels.shape[1] / rate)
        with workspace.lock:
            shelf.add(workspace.prompt(id).id, wav_bytes(trimmed(channels, rate).T, rate))
            return changed(id)

    @router.post("/api/takes/{id}/earlier/{name}")
    def bring_back(id: str, name: str) -> Response:
        """Make an earlier take the current one again."""
        with workspace.lock:
            shelf.bring_back(workspace.prompt(id).id, name)
            return changed(id)

    def changed(id: str) -> Response:
        workspace.is_reviewed = False
        return json_response(_check_take(workspace, id) | {"progress": _progress(workspace)})

    @router.get("/api/takes/{id}/sound")
    def sound(id: str, earlier: str | None = None) -> Response:
        """Return a take as WAV, since a browser can't play every format that a folder may hold."""
        path = shelf.earlier(workspace.prompt(id).id).get(earlier or "") or workspace.sound_path(id)
        sound = read_sound(path)
        wav = encoding_for("wav", None).encode(to_pcm(sound.samples), sound.rate)
        return Response(wav, headers={"Cache-Control": "no-store"}, media_type="audio/wav")

    return router


def fault_fields(faults: Iterable[Fault]) -> list[dict[str, object]]:
    return [{"kind": fault.kind, "why": fault.why, "flags": fault.flags} for fault in faults]


def unusable(why: object) -> list[dict[str, object]]:
    """Return the faults of a take that can't be used at all, in the form of `fault_fields`."""
    return [{"kind": "unusable", "why": str(why), "flags": True}]


def _check_take(workspace: Workspace, id: str) -> dict[str, object]:
    """Return a take's length, its earlier takes, and the faults that show without labels.

    The take is compared with the recent takes of other prompts, and is then added to them.
    """
    prompt, path = workspace.prompt(id), workspace.sound_path(id)
    fields = {"earlier": list(workspace.shelf.earlier(id))}
    try:
        recording = unlabelled(prompt, path, read_bytes(path))
    except HuiyinError as error:
        return {**fields, "seconds": 0, "faults": unusable(error)}
    with workspace.lock:
        others = [each for each in workspace.recent if each.prompt != prompt]
        workspace.recent.clear()
        workspace.recent.extend([*others, recording])
    seconds = recording.measures.length / recording.measures.rate
    return {**fields, "seconds": seconds, "faults": fault_fields(first_faults(recording, others))}


def _progress(workspace: Workspace) -> dict[str, int]:
    """Count the recorded prompts and the units that they cover, with the total of each."""
    script = workspace.script()
    done = script.prompts.keys() & sound_paths(workspace.folder)
    counts = {"done": len(done), "prompts": len(script.prompts)}
    return {**counts, "covered": script.tally.covered(done), "units": script.tally.units}
