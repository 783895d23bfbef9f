"""The folder that a studio has open: its script, its grammar, its takes and its bank."""

from collections import deque
from contextlib import suppress
from pathlib import Path
from threading import RLock
from typing import NamedTuple, Self

from huiyin.building.build import Build, wavebank_of
from huiyin.building.clips import Packing
from huiyin.errors import HuiyinError, quoted
from huiyin.grammar.rules import CompiledGrammar
from huiyin.grammar.xml.compiler import compile_grammar
from huiyin.grammar.xml.document import read_document
from huiyin.language import Dialect
from huiyin.recording.folder import SCRIPT_NAME, script_path, sound_paths
from huiyin.recording.review import Review, review_folder
from huiyin.recording.shelf import Shelf
from huiyin.recording.takes import Recording
from huiyin.recording.transcript import pronounced
from huiyin.script.domain import domain_script
from huiyin.script.needs import Goal
from huiyin.script.prompts import Prompt, read_prompts, write_prompts
from huiyin.serving.service import Service
from huiyin.studio.job import Job
from huiyin.studio.tally import Tally
from huiyin.synthesis.catalogue import Catalogue
from huiyin.wavebank.finding import open_wavebank
from huiyin.wavebank.storage import save_wavebank

BANK_NAME = "voice.wavebank"
_RECENT_TAKES = 20
_MOST_SYLLABLES = 600


class _Script(NamedTuple):
    """The parsed script, with the modification time of its file."""

    modified_ns: int
    prompts: dict[str, Prompt]
    tally: Tally


class Workspace:
    """The state that the studio's routes share."""

    def __init__(self, folder: Path, dialect: Dialect, domain: str | Path | None) -> None:
        self.folder, self.dialect, self._domain = folder, dialect, domain
        self.shelf, self.job = Shelf(folder), Job()
        self.lock = RLock()
        """The lock to hold while changing the folder's files."""
        self.recent = deque[Recording](maxlen=_RECENT_TAKES)
        """The takes that were checked most recently, with which a new take is compared."""
        self.review = Review(folder)
        self.is_reviewed = False
        """Whether `review` is up to date: nothing has been saved since it began."""
        self._script: _Script | None = None
        self._service: tuple[int, Service] | None = None

    @classmethod
    def open(cls, folder: Path, dialect: Dialect, domain: str | None) -> Self:
        """Open a folder, and write the grammar's script there if it has none.

        The script and grammar are read at once, so an error shows in the terminal and not in the
        page.
        """
        own_grammar = folder / "grammar.xml"
        workspace = cls(folder, dialect, domain or (own_grammar if own_grammar.is_file() else None))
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
        """Return the grammar, read again because it may have been edited.

        If none was given, use the built bank's grammar, or else an empty one.
        """
        if self._domain:
            return compile_grammar(read_document(self._domain), self.dialect)
        with suppress(HuiyinError):
            return open_wavebank(self.folder / BANK_NAME, self.dialect).grammar
        return CompiledGrammar("", self.dialect, {})

    def script(self) -> _Script:
        """Return the script, which is read again only if its file has changed."""
        with self.lock:
            modified_ns = _modified_ns(path := script_path(self.folder))
            if not self._script or self._script.modified_ns != modified_ns:
                prompts = {p.id: self._pronounced(p) for p in read_prompts(path, self.dialect)}
                self._script = _Script(
                    modified_ns, prompts, Tally([*prompts.values()], self.grammar())
                )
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
        """Return a service that speaks with the built bank, or None if there is no bank yet."""
        if not (modified_ns := _modified_ns(path := self.folder / BANK_NAME)):
            return None
        if not self._service or self._service[0] != modified_ns:
            voices = Catalogue.open([str(path)], self.dialect.code, ())
            self._service = (
                modified_ns,
                Service(voices, default=None, most_syllables=_MOST_SYLLABLES),
            )
        return self._service[1]

    def check(self) -> Review:
        """Align and check all the takes, and keep the result in `review`."""
        if self.script().prompts.keys().isdisjoint(sound_paths(self.folder)):
            raise HuiyinError("nothing is recorded yet.")
        self.is_reviewed = True
        try:
            self.review = review_folder(self.folder, self.dialect, grammar=self.grammar())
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
        # A prompt with no known pronunciation can still be recorded. The review reports it.
        with suppress(HuiyinError):
            return pronounced(prompt, self.dialect)
        return prompt


def _modified_ns(path: Path) -> int:
    """Return a file's modification time in nanoseconds, or 0 if there is no such file."""
    return path.stat().st_mtime_ns if path.is_file() else 0
