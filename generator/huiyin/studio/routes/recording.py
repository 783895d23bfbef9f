"""The routes of the Record page."""

import asyncio

from fastapi import APIRouter, HTTPException, Request, Response

from huiyin.audio.decoders import declared_length
from huiyin.audio.formats import encoding_for
from huiyin.audio.sound import read_channels, read_sound, to_pcm, wav_bytes
from huiyin.recording.aligner.inputs import check_length
from huiyin.recording.capture import trimmed
from huiyin.recording.takes import BadTakeError
from huiyin.script.prompts import language_name
from huiyin.serving.responses import json_response
from huiyin.studio.workspace import Workspace

PREFIX = "/api/takes/"


def routes(workspace: Workspace) -> APIRouter:
    router, shelf = APIRouter(), workspace.shelf

    @router.get("/api/script")
    def script() -> Response:
        state = workspace.state()
        prompts = [
            state.described(id)
            | {"ruby": state.script.rubies[id], "speak": language_name(state.script.prompts[id])}
            for id in state.standings
        ]
        return json_response({"prompts": prompts, "progress": state.counts._asdict()})

    @router.get("/api/takes/{id}")
    def take(id: str) -> Response:
        """Return a take's verdict, its length and its earlier takes, with the script's counts."""
        seconds, _ = declared_length(workspace.sound_path(id))
        state = workspace.state()
        fields = {"seconds": seconds, "earlier": list(shelf.earlier(id))}
        return json_response(state.described(id) | fields | {"progress": state.counts._asdict()})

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
        workspace.check_sound(id)
        return take(id)

    @router.get("/api/takes/{id}/sound")
    def sound(id: str, earlier: str | None = None) -> Response:
        """Return a take as WAV, since a browser can't play every format that a folder may hold."""
        path = shelf.earlier(workspace.prompt(id).id).get(earlier or "") or workspace.sound_path(id)
        sound = read_sound(path)
        wav = encoding_for("wav", None).encode(to_pcm(sound.samples), sound.rate)
        return Response(wav, headers={"Cache-Control": "no-store"}, media_type="audio/wav")

    return router
