"""The routes of the Import page: upload recordings, find the takes in them, and correct a cut."""

import base64
import filecmp
import re
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain, count
from pathlib import Path
from typing import Annotated, Any

from fastapi import APIRouter, Body, Query, Request, Response
from pydantic import BaseModel, Field

from huiyin.audio.decoders import SOUND_EXTENSIONS, Block
from huiyin.audio.formats import WAV, Encoding
from huiyin.audio.sound import Sound, mono, to_pcm
from huiyin.errors import HuiyinError, quoted
from huiyin.files.access import replacing
from huiyin.importing.cutting import cut_out, take_bytes
from huiyin.importing.importer import Importer
from huiyin.importing.sources import SourceFile, source_files
from huiyin.recording.aligner.inputs import check_length
from huiyin.recording.folder import TABLE_EXTENSIONS, sound_paths
from huiyin.serving.responses import json_response
from huiyin.studio.pictures import pictures_of
from huiyin.studio.workspace import Workspace

PREFIX, MOST_BYTES = "/api/sources", 2_000 << 20
SOURCES_NAME = "sources"
_EXTENSIONS = (*SOUND_EXTENSIONS, *TABLE_EXTENSIONS, ".zip")
_LONGEST_STEM = 60
_CONTEXT_SECONDS, _SHORTEST_SECONDS = 2, 0.05


class SourceCut(BaseModel):
    """A part of an uploaded sound, in seconds. A sound in a ZIP is named `takes.zip/5.wav`."""

    source: str
    start: float = Field(ge=0, le=1e6)
    stop: float = Field(ge=0, le=1e6)


class _Imports:
    """The uploads in a workspace's `sources/`, and what the searches of them have found."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._cuts: dict[str, dict[str, Any]] = {}
        self._last: dict[str, Any] = {"doubts": [], "skipped": {}, "notes": []}

    @property
    def _folder(self) -> Path:
        return self._workspace.shelf.inside(SOURCES_NAME)

    def described(self) -> dict[str, object]:
        """List the prompts, each with the cut that it was imported from, or with a doubtful one."""
        doubts = {each["id"]: each for each in self._last["doubts"]}
        sounds = sound_paths(self._workspace.folder)
        prompts = [
            {"id": id, "text": prompt.text, "done": id in sounds}
            | {"cut": self._cuts.get(id) or doubts.get(id)}
            for id, prompt in self._workspace.script().prompts.items()
        ]
        fields = {"sources": self._names(), "prompts": prompts}
        return fields | {name: self._last[name] for name in ("skipped", "notes")}

    async def store(self, written: str, request: Request) -> str:
        """Save an upload under a name that is safe and free, and return that name."""
        stem, dot, extension = re.split(r"[/\\]", written)[-1].rpartition(".")
        if (suffix := dot + extension.lower()) not in _EXTENSIONS:
            raise HuiyinError.tr(
                "{text} is not a sound file, a ZIP or a table.", text=quoted(written)
            )
        stem = re.sub(r'^\.+|[\0-\x1f:*?"<>|\ud800-\udfff]', "_", stem)[:_LONGEST_STEM] or "_"
        namesakes: list[Path] = []
        for name in chain([stem], (f"{stem} ({number})" for number in count(2))):
            if not (path := self._workspace.shelf.inside(SOURCES_NAME, name + suffix)).exists():
                break
            namesakes.append(path)
        with replacing(path) as file:
            async for chunk in request.stream():
                file.write(chunk)
        if same := next((each for each in namesakes if filecmp.cmp(each, path, False)), None):
            path.unlink()
        return (same or path).name

    def search(self, names: list[str]) -> None:
        workspace, prefix = self._workspace, f"{self._folder}/"
        importer = Importer(workspace.folder, workspace.dialect, scratch=self._folder)
        try:
            found = importer.run([self._upload(name) for name in names]).fields()
        finally:
            workspace.is_reviewed = False
        for each in (*found["imported"], *found["doubts"]):
            each["source"] = Path(each["source"]).relative_to(self._folder).as_posix()
        self._cuts |= {each["id"]: each for each in found["imported"]}
        skipped = {name.removeprefix(prefix): why for name, why in found["skipped"].items()}
        self._last = found | {"skipped": skipped}

    def view(self, cut: SourceCut) -> dict[str, object]:
        """Return the pictures and the sound of a cut, with some of the recording on each side."""
        offset = max(cut.start - _CONTEXT_SECONDS, 0)
        channels, rate, _ = self._excerpt(cut, offset, cut.stop + _CONTEXT_SECONDS)
        sound = Sound(mono(channels), rate)
        wav = base64.b64encode(Encoding(WAV).encode(to_pcm(sound.samples), rate)).decode()
        return {"offset": offset, "wav": wav, **pictures_of(sound)}

    def recut(self, id: str, cut: SourceCut) -> None:
        wav, workspace = take_bytes(self._excerpt(cut, cut.start, cut.stop)), self._workspace
        with workspace.lock:
            workspace.shelf.put(workspace.prompt(id).id, wav, overrides=True)
            workspace.is_reviewed, self._cuts[id] = False, cut.model_dump()

    def _excerpt(self, cut: SourceCut, start: float, stop: float) -> Block:
        if cut.stop - cut.start < _SHORTEST_SECONDS:
            raise HuiyinError.tr("the end of a cut must come after its start.")
        check_length(cut.stop - cut.start)
        with self._sound(cut.source) as source:
            [excerpt] = cut_out([(source, start, stop)])
        return excerpt

    @contextmanager
    def _sound(self, name: str) -> Iterator[SourceFile]:
        upload, _, inner = name.partition("/")
        with source_files([self._upload(upload)], self._workspace.folder, self._folder) as files:
            found = [each for each in files.sounds if str(each.inner) == (inner or upload)]
            if not found:
                raise HuiyinError.tr("there is no recording {name}.", name=quoted(name))
            yield found[0]

    def _upload(self, name: str) -> Path:
        if name not in self._names():
            raise HuiyinError.tr("there is no recording {name}.", name=quoted(name))
        return self._workspace.shelf.inside(SOURCES_NAME, name)

    def _names(self) -> list[str]:
        paths = self._folder.glob("[!.]*")
        return sorted(path.name for path in paths if path.suffix.lower() in _EXTENSIONS)


def routes(workspace: Workspace) -> APIRouter:
    router, imports = APIRouter(), _Imports(workspace)

    @router.put(PREFIX)
    async def upload(name: str, request: Request) -> Response:
        return json_response({"name": await imports.store(name, request)})

    @router.get("/api/import")
    def described() -> Response:
        return json_response(imports.described())

    @router.post("/api/import")
    async def search(names: Annotated[list[str], Body(embed=True, min_length=1)]) -> Response:
        workspace.job.start("import", lambda: imports.search(names))
        return json_response(workspace.job.state)

    @router.get("/api/cuts")
    def view(cut: Annotated[SourceCut, Query()]) -> Response:
        return json_response(imports.view(cut))

    @router.put("/api/cuts/{id}")
    def recut(id: str, cut: SourceCut) -> Response:
        imports.recut(id, cut)
        return json_response(imports.described())

    return router
