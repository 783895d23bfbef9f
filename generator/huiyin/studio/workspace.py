"""The folder that a studio has open: its script, its grammar, its takes and its bank."""

from collections import deque
from contextlib import nullcontext, suppress
from pathlib import Path
from threading import RLock
from typing import NamedTuple, Self

from huiyin.building.build import Build, wavebank_of
from huiyin.building.clips import Packing
from huiyin.building.replacing import replace_bank
from huiyin.errors import HuiyinError, quoted, reason_of
from huiyin.grammar.rules import CompiledGrammar
from huiyin.grammar.xml.compiler import compile_grammar
from huiyin.grammar.xml.document import survey_document
from huiyin.grammar.xml.nodes import Problems
from huiyin.language import Dialect
from huiyin.language.prompt import Prompt
from huiyin.messages import ENGLISH, reader_language
from huiyin.recording.folder import SCRIPT_NAME, script_path, sound_paths
from huiyin.recording.review import Review, review_folder
from huiyin.recording.shelf import Shelf
from huiyin.recording.takes import Recording
from huiyin.recording.transcript import pronounced
from huiyin.script.domain import domain_script
from huiyin.script.needs import Goal
from huiyin.script.prompts import read_prompts, write_prompts
from huiyin.serving.service import Service
from huiyin.studio.grammar_file import GrammarFile
from huiyin.studio.job import Job
from huiyin.studio.tally import Tally
from huiyin.synthesis.catalogue import Catalogue, VoiceSource
from huiyin.synthesis.loading import GENERAL
from huiyin.wavebank.finding import open_wavebank

BANK_NAME, SYNTHETIC_VOICE = "voice.wavebank", "synthetic"
_RECENT_TAKES = 20
_MOST_SYLLABLES = 600


class _Script(NamedTuple):
    """The parsed script, with the modification time of its file and the grammar's version."""

    stamp: tuple[int, str]
    prompts: dict[str, Prompt]
    tally: Tally
    has_broken_grammar: bool
    """Whether the grammar can't be read. Recording goes on without it."""


class Workspace:
    """The state that the studio's routes share."""

    def __init__(self, folder: Path, dialect: Dialect, domain: str | None) -> None:
        self.folder, self.dialect = folder, dialect
        self.shelf, self.job = Shelf(folder), Job()
        self.grammar_file = GrammarFile(self.shelf, domain)
        self.lock = RLock()
        """The lock to hold while changing the folder's files."""
        self.recent = deque[Recording](maxlen=_RECENT_TAKES)
        """The takes that were checked most recently, with which a new take is compared."""
        self.review = Review(folder)
        self.is_reviewed = False
        """Whether `review` is up to date: nothing has been saved since it began."""
        self.review_language = ENGLISH
        """The language in which `review` says why it skipped a take."""
        self._script: _Script | None = None
        self._service: tuple[tuple[int, str], Service] | None = None

    @classmethod
    def open(cls, folder: Path, dialect: Dialect, domain: str | None) -> Self:
        """Open a folder, which may be new. A grammar that was written elsewhere gets its script.

        An error in the script or in `domain` shows at once, in the terminal. One in the folder's
        own grammar shows in the page.
        """
        workspace, grammar = cls(folder, dialect, domain), None
        with nullcontext() if domain else suppress(HuiyinError):
            grammar = workspace.grammar()
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise HuiyinError.tr(
                "{folder}: the folder can't be made: {reason}.",
                folder=folder,
                reason=reason_of(error),
            ) from None
        if script_path(folder).exists():
            read_prompts(script_path(folder), dialect)
        elif grammar and grammar.rules and not workspace.grammar_file.has_copies:
            prompts = domain_script(grammar, Goal()).prompts
            write_prompts(prompts, workspace.shelf.inside(SCRIPT_NAME))
        return workspace

    def grammar(self) -> CompiledGrammar:
        """Return the grammar, read again because it may have been edited.

        If there is no file of one, use the built bank's grammar, or else an empty one.
        """
        if self.grammar_file.path.exists():
            document = survey_document(
                self.grammar_file.path, problems := Problems(), may_be_empty=True
            )
            problems.raise_first()
            if document.find("rule"):
                return compile_grammar(document, self.dialect)
        else:
            with suppress(HuiyinError):
                return open_wavebank(self.folder / BANK_NAME, self.dialect).grammar
        return CompiledGrammar("", self.dialect, {})

    def script(self) -> _Script:
        """Return the script, which may be empty. It is read again if it or the grammar changes."""
        with self.lock:
            stamp = _modified_ns(path := script_path(self.folder)), self.grammar_file.version()
            if not self._script or self._script.stamp != stamp:
                listed = read_prompts(path, self.dialect) if path.exists() else []
                prompts = {prompt.id: self._pronounced(prompt) for prompt in listed}
                try:
                    grammar, is_broken = self.grammar(), False
                except HuiyinError:
                    grammar, is_broken = CompiledGrammar("", self.dialect, {}), True
                tally = Tally([*prompts.values()], grammar)
                self._script = _Script(stamp, prompts, tally, is_broken)
                self.is_reviewed = False
            return self._script

    def recorded(self) -> list[Prompt]:
        sounds = sound_paths(self.folder)
        return [prompt for prompt in self.script().prompts.values() if prompt.id in sounds]

    def prompt(self, id: str) -> Prompt:
        if not (prompt := self.script().prompts.get(id)):
            raise HuiyinError.tr("the script has no prompt {id}.", id=quoted(id))
        return prompt

    def sound_path(self, id: str) -> Path:
        if not (path := sound_paths(self.folder).get(self.prompt(id).id)):
            raise HuiyinError.tr("prompt {id} is not recorded yet.", id=quoted(id))
        return path

    def service(self) -> Service:
        """Return a service with the built voice, if there is one, and then the synthetic voice."""
        stamp = _modified_ns(bank := self.folder / BANK_NAME), self.grammar_file.version()
        if not self._service or self._service[0] != stamp:
            voices = {bank.stem: str(bank)} if stamp[0] else {}
            voices[SYNTHETIC_VOICE] = GENERAL
            with suppress(
                HuiyinError
            ):  # A grammar that is broken must not silence the built voice.
                if self.grammar_file.path.exists() and self.grammar().rules:
                    voices[SYNTHETIC_VOICE] = str(self.grammar_file.path.absolute())
            code = self.dialect.code
            sources = {
                f"{n}-{code}": VoiceSource(each, code, None, {}) for n, each in voices.items()
            }
            service = Service(Catalogue(sources), default=None, most_syllables=_MOST_SYLLABLES)
            self._service = stamp, service
        return self._service[1]

    def check(self) -> Review:
        """Align and check all the takes, and keep the result in `review`."""
        if not self.recorded():
            raise HuiyinError.tr("nothing is recorded yet.")
        self.is_reviewed, self.review_language = True, reader_language.get()
        try:
            self.review = review_folder(self.folder, self.dialect, grammar=self.grammar())
        except BaseException:
            self.is_reviewed = False
            raise
        return self.review

    def build(self, *, keep_flagged: bool | None, force: bool) -> Build:
        """Build the voice. If `keep_flagged` is `None`, it is as in the last build."""
        grammar, path = self.grammar(), self.shelf.inside(BANK_NAME)
        keeps = self.keeps_flagged() if keep_flagged is None else keep_flagged
        build = wavebank_of(self.check(), grammar, Packing(), keep_flagged=keeps)
        replace_bank(build.bank, path, force=force)
        return build

    def keeps_flagged(self) -> bool:
        """Return whether the voice was built with its flagged takes."""
        with suppress(HuiyinError):
            return open_wavebank(self.folder / BANK_NAME, self.dialect).keeps_flagged
        return False

    def _pronounced(self, prompt: Prompt) -> Prompt:
        # A prompt with no known pronunciation can still be recorded. The review reports it.
        with suppress(HuiyinError):
            return pronounced(prompt, self.dialect)
        return prompt


def _modified_ns(path: Path) -> int:
    """Return a file's modification time in nanoseconds, or 0 if there is no such file."""
    return path.stat().st_mtime_ns if path.is_file() else 0
