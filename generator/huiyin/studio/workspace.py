"""The folder that a studio is open on: its script, its grammar, its takes and its bank."""

from collections import deque
from contextlib import suppress
from pathlib import Path
from threading import RLock
from typing import NamedTuple, Self

from huiyin.building.build import Build, Packing, wavebank_of
from huiyin.errors import HuiyinError, quoted
from huiyin.grammar.rules import CompiledGrammar
from huiyin.grammar.xml.compiler import compile_grammar
from huiyin.grammar.xml.document import read_document
from huiyin.language import Dialect
from huiyin.recording.folder import SCRIPT_NAME, script_path, sound_paths
from huiyin.recording.review import Review, review_folder
from huiyin.recording.takes import Recording
from huiyin.recording.transcript import pronounced
from huiyin.script.domain import domain_script
from huiyin.script.needs import Goal
from huiyin.script.prompts import Prompt, read_prompts, write_prompts
from huiyin.serving.service import Service
from huiyin.studio.job import Job
from huiyin.studio.shelf import Shelf
from huiyin.studio.tally import Tally
from huiyin.synthesis.catalogue import Catalogue
from huiyin.wavebank.finding import open_wavebank
from huiyin.wavebank.storage import save_wavebank

BANK_NAME = "voice.wavebank"
_RECENT_TAKES = 20
_MOST_SYLLABLES = 600


class _Script(NamedTuple):
    stamp: int
    prompts: dict[str, Prompt]
    tally: Tally


class Workspace:
    def __init__(self, folder: Path, dialect: Dialect, domain: str | Path | None) -> None:
        self.folder, self.dialect, self._domain = folder, dialect, domain
        self.shelf, self.job = Shelf(folder), Job()
        self.lock = RLock()
        """Held while files change."""
        self.recent = deque[Recording](maxlen=_RECENT_TAKES)
        self.review = Review(folder)
        self.is_reviewed = False
        """Whether nothing has been saved since `review` began."""
        self._script: _Script | None = None
        self._service: tuple[int, Service] | None = None

    @classmethod
    def open(cls, folder: Path, dialect: Dialect, domain: str | None) -> Self:
        """Write the grammar's script if there is none. Any mistake shows now, not in the page."""
        own = folder / "grammar.xml"
        workspace = cls(folder, dialect, domain or (own if own.is_file() else None))
        if not script_path(folder).exists():
            if not (grammar := workspace.grammar()).rules:
                raise HuiyinError(
                    f"{folder}: there is no {SCRIPT_NAME}. Give --grammar to have it written, "
                    "or make one with huiyin script."
                )
            prompts = domain_script(grammar, Goal()).prompts
            write_prompts(prompts, workspace.shelf.inside(SCRIPT_NAME))
        workspace.script()
        return workspace

    def grammar(self) -> CompiledGrammar:
        """Read it anew, since it may have been edited. With none given, it is the last bank's."""
        if self._domain:
            return compile_grammar(read_document(self._domain), self.dialect)
        with suppress(HuiyinError):
            return open_wavebank(self.folder / BANK_NAME, self.dialect).grammar
        return CompiledGrammar("", self.dialect, {})

    def script(self) -> _Script:
        with self.lock:
            stamp = _stamp(path := script_path(self.folder))
            if not self._script or self._script.stamp != stamp:
                prompts = {p.id: self._pronounced(p) for p in read_prompts(path, self.dialect)}
                self._script = _Script(stamp, prompts, Tally([*prompts.values()], self.grammar()))
                self.is_reviewed = False
            return self._script

    def prompt(self, id: str) -> Prompt:
        if not (prompt := self.script().prompts.get(id)):
            raise HuiyinError(f"the script has no prompt {quoted(id)}.")
        return prompt

    def sound_path(self, id: str) -> Path:
        if not (path := sound_paths(self.folder).get(self.prompt(id).id)):
            raise HuiyinError(f"prompt {quoted(id)} is not recorded yet.")
        return path

    def service(self) -> Service | None:
        """Return the speaker of the bank, if there is one."""
        if not (stamp := _stamp(path := self.folder / BANK_NAME)):
            return None
        if not self._service or self._service[0] != stamp:
            voices = Catalogue.open([str(path)], self.dialect.code, ())
            self._service = stamp, Service(voices, default=None, most_syllables=_MOST_SYLLABLES)
        return self._service[1]

    def check(self) -> Review:
        if self.script().prompts.keys().isdisjoint(sound_paths(self.folder)):
            raise HuiyinError("nothing is recorded yet.")
        self.is_reviewed = True
        try:
            self.review = review_folder(self.folder, self.dialect)
        except BaseException:
            self.is_reviewed = False
            raise
        return self.review

    def build(self, *, keep_flagged: bool) -> Build:
        grammar, path = self.grammar(), self.shelf.inside(BANK_NAME)
        build = wavebank_of(self.check(), grammar, Packing(), keep_flagged=keep_flagged)
        save_wavebank(build.bank, path)
        return build

    def _pronounced(self, prompt: Prompt) -> Prompt:
        with suppress(HuiyinError):  # It can still be recorded. The review says what is wrong.
            return pronounced(prompt, self.dialect)
        return prompt


def _stamp(path: Path) -> int:
    return path.stat().st_mtime_ns if path.is_file() else 0
