"""The folder that a studio has open. It derives the folder's state, and checks and builds it."""

import os
from contextlib import nullcontext, suppress
from pathlib import Path
from threading import RLock
from typing import Self

from huiyin.building.build import Build
from huiyin.building.clips import Packing
from huiyin.errors import HuiyinError, quoted, reason_of
from huiyin.grammar.rules import CompiledGrammar
from huiyin.grammar.xml.compiler import compile_grammar
from huiyin.grammar.xml.document import survey_document
from huiyin.grammar.xml.nodes import Problems
from huiyin.language import Dialect
from huiyin.language.prompt import Prompt
from huiyin.messages import reader_language
from huiyin.recording.cache import digest
from huiyin.recording.contents import file_digest, stamp_of, take_digests
from huiyin.recording.folder import SCRIPT_NAME, script_path, sound_paths
from huiyin.recording.review import Review, grid_paths, review_folder
from huiyin.recording.shelf import Shelf
from huiyin.script.prompts import read_prompts
from huiyin.serving.service import Service
from huiyin.studio.grammar_file import GrammarFile
from huiyin.studio.job import Job
from huiyin.studio.notebook import Notebook
from huiyin.studio.state import FolderState, Scripted
from huiyin.studio.verdicts import first_verdict, verdicts_of, without_folder
from huiyin.synthesis.catalogue import Catalogue, VoiceSource
from huiyin.synthesis.loading import GENERAL
from huiyin.wavebank.bank import Wavebank
from huiyin.wavebank.finding import open_wavebank
from huiyin.workflow.scripts import ScriptRequest, write_script
from huiyin.workflow.voices import BuildSources, write_voice

BANK_NAME, SYNTHETIC_VOICE = "voice.wavebank", "synthetic"
_MOST_SYLLABLES = 600


class Workspace:
    """What the studio's routes share. Its memory is only a cache of what the folder holds."""

    def __init__(self, folder: Path, dialect: Dialect, domain: str | None) -> None:
        self.folder, self.dialect = folder, dialect
        self.shelf, self.job = Shelf(folder), Job()
        self.notebook = Notebook(self.shelf)
        self.grammar_file = GrammarFile(self.shelf, self.notebook, domain)
        self.lock = RLock()
        """The lock to hold while changing the folder's files."""
        self._state: tuple[str, FolderState] | None = None
        self._bank: tuple[str, Wavebank | None] = "", None
        self._grammar: tuple[object, CompiledGrammar] | None = None
        self._service: tuple[object, Service] | None = None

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
        file = workspace.grammar_file
        if script_path(folder).exists():
            read_prompts(script_path(folder), dialect)
        elif grammar and grammar.rules and file.path.exists() and not file.has_copies:
            write_script(
                ScriptRequest(workspace.shelf.inside(SCRIPT_NAME), dialect.code, file.path)
            )
        return workspace

    def revision(self) -> str:
        """Return a string that changes whenever any file does, so that a page can look again."""
        with os.scandir(self.folder) as entries:
            stamps = sorted((entry.name, stamp_of(entry)) for entry in entries)
        return digest(ascii((stamps, self.grammar_file.version())).encode())

    def state(self) -> FolderState:
        with self.lock:
            revision = self.revision()
            if not self._state or self._state[0] != revision:
                script, sounds = self._script(), sound_paths(self.folder)
                grids = grid_paths(self.folder, self.folder)
                digests = take_digests(self.folder, script.rows, sounds, grids)
                found = self.notebook["verdicts"], self.notebook["check"]
                self._state = revision, FolderState(script, sounds, digests, *found, self.bank())
            return self._state[1]

    def bank(self) -> Wavebank | None:
        """Return the built voice, or `None` if there is none that opens."""
        if (now := file_digest(path := self.folder / BANK_NAME)) != self._bank[0]:
            self._bank = now, None
            with suppress(HuiyinError):
                self._bank = now, open_wavebank(path, self.dialect)
        return self._bank[1]

    def grammar(self) -> CompiledGrammar:
        """Return the grammar as its file now is. With no file, it is the built voice's, if any."""
        empty = CompiledGrammar("", self.dialect, {})
        if not (path := self.grammar_file.path).exists():
            return bank.grammar if (bank := self.bank()) else empty
        version = self.grammar_file.version()
        if not self._grammar or self._grammar[0] != version:
            document = survey_document(path, problems := Problems(), may_be_empty=True)
            problems.raise_first()
            has_rules = bool(document.find("rule"))
            self._grammar = version, compile_grammar(document, self.dialect) if has_rules else empty
        return self._grammar[1]

    def prompt(self, id: str) -> Prompt:
        if not (prompt := self.state().script.prompts.get(id)):
            raise HuiyinError.tr("the script has no prompt {id}.", id=quoted(id))
        return prompt

    def sound_path(self, id: str) -> Path:
        if not (path := self.state().sounds.get(self.prompt(id).id)):
            raise HuiyinError.tr("prompt {id} is not recorded yet.", id=quoted(id))
        return path

    def service(self) -> Service:
        """Return a service with the built voice, if there is one, and then the synthetic voice."""
        stamp = file_digest(bank := self.folder / BANK_NAME), self.grammar_file.version()
        if not self._service or self._service[0] != stamp:
            voices = {bank.stem: str(bank)} if stamp[0] else {}
            voices[SYNTHETIC_VOICE] = GENERAL
            with suppress(HuiyinError):  # A broken grammar must not silence the built voice.
                if self.grammar_file.path.exists() and self.grammar().rules:
                    voices[SYNTHETIC_VOICE] = str(self.grammar_file.path.absolute())
            code = self.dialect.code
            sources = {
                f"{n}-{code}": VoiceSource(each, code, None, {}) for n, each in voices.items()
            }
            service = Service(Catalogue(sources), default=None, most_syllables=_MOST_SYLLABLES)
            self._service = stamp, service
        return self._service[1]

    def check_sound(self, id: str) -> None:
        """Make the checks that need no labels on a take that has no verdict yet."""
        with self.lock:
            path, state = self.sound_path(id), self.state()
            if not state.verdict(id):
                verdict = first_verdict(self.prompt(id), path, state.digests[id].sound)
                self.notebook.write(verdicts={**state.verdicts, id: verdict})

    def check(self) -> Review:
        """Align all the takes, check them against their texts, and note the verdicts."""
        if not (state := self.state()).digests:
            raise HuiyinError.tr("nothing is recorded yet.")
        grammar = state.script.grammar
        review = review_folder(self.folder, self.dialect, grammar=grammar, may_be_empty=True)
        verdicts = verdicts_of(review)
        notes = [without_folder(note, self.folder) for note in review.notes]
        has_texts = notes or review.skipped.keys() & verdicts.keys()
        check = {"of": state.takes_digest, "notes": notes}
        check["language"] = reader_language.get() if has_texts else ""
        with self.lock:
            now = self.state()
            newer = {id: each for id in now.digests if (each := now.verdict(id))}
            for id, verdict in verdicts.items():
                if id in now.digests and verdict["sound"] == now.digests[id].sound:
                    newer[id] = verdict
            self.notebook.write(verdicts=newer, check=check)
        return review

    def build(self, *, keep_flagged: bool | None, force: bool) -> Build:
        """Build the voice with the options of the last build, unless `keep_flagged` is given."""
        grammar, bank, file = self.grammar(), self.bank(), self.grammar_file.path
        domain = file if grammar.rules and file.exists() else None
        sources = BuildSources(self.folder, self.dialect.code, domain)
        sources.compiled, sources.review = grammar, self.check()
        if keep_flagged is None:
            keep_flagged = bool(bank and bank.keeps_flagged)
        packing, path = Packing(**bank.packing) if bank else Packing(), self.shelf.inside(BANK_NAME)
        return write_voice(sources, path, packing, keep_flagged=keep_flagged, force=force)

    def _script(self) -> Scripted:
        path, file = script_path(self.folder), self.grammar_file
        of_grammar = file.version() if file.path.exists() else file_digest(self.folder / BANK_NAME)
        key = f"{file_digest(path)} {of_grammar}"
        if self._state and self._state[1].script.key == key:
            return self._state[1].script
        rows = read_prompts(path, self.dialect) if path.exists() else []
        try:
            return Scripted(key, rows, self.grammar(), has_broken_grammar=False)
        except HuiyinError:
            return Scripted(key, rows, CompiledGrammar("", self.dialect, {}), True)
