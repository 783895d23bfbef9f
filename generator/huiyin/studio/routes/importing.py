"""The routes of the Import page: upload recordings, find the takes in them, and correct a cut."""

import base64
import filecmp
import re
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain, count
from pathlib import Path
from typing import Annotated
from zipfile import is_zipfile

from fastapi import APIRouter, Body, Query, Request, Response
from pydantic import BaseModel, Field

from huiyin.audio.decoders import SOUND_EXTENSIONS, Block
from huiyin.audio.formats import WAV, Encoding
from huiyin.audio.sound import Sound, mono, to_pcm
from huiyin.errors import HuiyinError, quoted
from huiyin.files.access import replacing, set_aside
from huiyin.importing.cutting import cut_out, take_bytes
from huiyin.importing.importer import Importer
from huiyin.importing.sources import SourceFile, source_files
from huiyin.messages import tr
from huiyin.recording.aligner.inputs import check_length
from huiyin.recording.cache import digest
from huiyin.recording.capture import unlabelled
from huiyin.recording.folder import EARLIER_NAME, TABLE_EXTENSIONS
from huiyin.serving.responses import json_response
from huiyin.studio.pictures import pictures_of
from huiyin.studio.verdicts import without_folder
from huiyin.studio.workspace import Workspace

PREFIX, MOST_BYTES = "/api/sources", 2_000 << 20
SOURCES_NAME, _REMOVED_NAME = "sources", "removed sources"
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

    @property
    def _folder(self) -> Path:
        return self._workspace.shelf.inside(SOURCES_NAME)

    def described(self) -> dict[str, object]:
        """List the prompts, each with the cut that it was imported from, or with a doubtful one."""
        state, notebook, sources = self._workspace.state(), self._workspace.notebook, self._names()
        last = notebook["search"]

        def cut_of(id: str) -> object:
            found = last.get("doubts", {}).get(id)
            if id in state.digests:
                found = notebook["cuts"].get(state.digests[id].sound)
            return found if found and _upload_of(found["source"]) in sources else None

        skipped = last.get("skipped", {}).items()
        return {
            "sources": sources,
            "prompts": [state.described(id) | {"cut": cut_of(id)} for id in state.standings],
            "progress": state.counts._asdict(),
            "skipped": {name: why for name, why in skipped if _upload_of(name) in sources},
            "notes": last.get("notes", []),
        }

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

    def remove(self, name: str) -> None:
        """Move an upload to `earlier/`. The takes that were cut from it stay."""
        path = self._upload(name)
        (kept := self._workspace.shelf.inside(EARLIER_NAME, _REMOVED_NAME)).mkdir(
            parents=True, exist_ok=True
        )
        set_aside(kept / name)
        path.rename(kept / name)

    def search(self, names: list[str]) -> None:
        """Import some uploads, and note each take's cut. A damaged one stops no other."""
        workspace, paths = self._workspace, [self._upload(name) for name in names]
        broken = [path for path in paths if path.suffix == ".zip" and not is_zipfile(path)]
        if len(broken) < len(paths):
            paths = [path for path in paths if path not in broken]
        found = Importer(workspace.folder, workspace.dialect, scratch=self._folder).run(paths)
        found.unmatched |= {
            str(path): tr("this is not a ZIP, or it is damaged.") for path in broken
        }
        fields = found.fields()
        for each in (*fields["imported"], *fields["doubts"]):
            each["source"] = Path(each["source"]).relative_to(self._folder).as_posix()
        with workspace.lock:
            last, digests = workspace.notebook["search"], workspace.state().digests
            cuts = {digests[each["id"]].sound: each for each in fields["imported"]}
            skipped = {
                n: why for n, why in last.get("skipped", {}).items() if _upload_of(n) not in names
            }
            for name, why in found.unmatched.items():
                skipped[Path(name).relative_to(self._folder).as_posix()] = why
            doubts = last.get("doubts", {}) | {each["id"]: each for each in fields["doubts"]}
            notes = [without_folder(note, self._folder) for note in found.notes]
            search = {"doubts": doubts, "skipped": skipped, "notes": notes}
            workspace.notebook.write(cuts=workspace.notebook["cuts"] | cuts, search=search)

    def view(self, cut: SourceCut) -> dict[str, object]:
        """Return the pictures and the sound of a cut, with some of the recording on each side."""
        offset = max(cut.start - _CONTEXT_SECONDS, 0)
        channels, rate, _ = self._excerpt(cut, offset, cut.stop + _CONTEXT_SECONDS)
        sound = Sound(mono(channels), rate)
        wav = base64.b64encode(Encoding(WAV).encode(to_pcm(sound.samples), rate)).decode()
        return {"offset": offset, "wav": wav, **pictures_of(sound)}

    def recut(self, id: str, cut: SourceCut) -> None:
        """Make a cut the prompt's take. It is checked as one from the microphone is."""
        wav, workspace = take_bytes(self._excerpt(cut, cut.start, cut.stop)), self._workspace
        with workspace.lock:
            unlabelled(prompt := workspace.prompt(id), Path(f"{id}.wav"), wav)  # Refuse silence.
            workspace.shelf.put(prompt.id, wav, overrides=True)
            cuts = workspace.notebook["cuts"] | {digest(wav): cut.model_dump()}
            workspace.notebook.write(cuts=cuts)
            workspace.check_sound(id)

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


def _upload_of(source: str) -> str:
    """Return the name of the upload that is a source, or that has it inside."""
    return source.partition("/")[0]


def routes(workspace: Workspace) -> APIRouter:
    router, imports = APIRouter(), _Imports(workspace)

    @router.put(PREFIX)
    async def upload(name: str, request: Request) -> Response:
        return json_response({"name": await imports.store(name, request)})

    @router.delete(PREFIX)
    def remove(name: str) -> Response:
        with workspace.lock:
            imports.remove(name)
        return json_response(imports.described())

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
