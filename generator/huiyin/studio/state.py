"""The state of a folder, from which every page and the header take what they show."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Literal, NamedTuple

from huiyin.grammar.rules import CompiledGrammar
from huiyin.language.prompt import Prompt
from huiyin.messages import ENGLISH, reader_language
from huiyin.recording.cache import digest
from huiyin.recording.contents import TakeDigests
from huiyin.recording.transcript import pronounced_if_possible
from huiyin.script.ruby import Ruby, prompt_ruby
from huiyin.studio.verdicts import TakeVerdict
from huiyin.wavebank.bank import Wavebank
from huiyin.workflow.tally import Lacks, Tally
from huiyin.workflow.voices import grammar_digest

Standing = Literal["todo", "done", "good", "warning", "bad", "retired"]
"""How a prompt stands. A take is only "done" until it has been checked against its text."""


@dataclass(frozen=True)
class Scripted:
    """A script with its grammar. This part of the state is slow to derive, and seldom changes."""

    key: str
    """A digest of the script's file and the grammar's."""
    rows: Sequence[Prompt]
    grammar: CompiledGrammar
    has_broken_grammar: bool
    """Whether the grammar can't be read. Recording goes on with an empty one."""

    @cached_property
    def prompts(self) -> dict[str, Prompt]:
        """The rows by id, with any syllables that the file leaves out."""
        return {row.id: pronounced_if_possible(row, self.grammar.dialect) for row in self.rows}

    @cached_property
    def tally(self) -> Tally:
        return Tally([*self.prompts.values()], self.grammar)

    @cached_property
    def rubies(self) -> dict[str, list[Ruby]]:
        return {id: prompt_ruby(each, self.grammar.dialect) for id, each in self.prompts.items()}

    @cached_property
    def grammar_digest(self) -> str:
        return grammar_digest(self.grammar)


class PromptCounts(NamedTuple):
    """The counts of prompts. Only `retired` includes those that are of no more use."""

    prompts: int
    done: int
    left: int
    flagged: int
    unchecked: int
    retired: int
    covered: int
    units: int
    """The needed units that the recorded prompts have, and that all of them have."""


@dataclass(frozen=True)
class FolderState:
    """All of it is derived from the contents of files, and none from their times or their paths."""

    script: Scripted
    sounds: Mapping[str, Path]
    digests: Mapping[str, TakeDigests]
    """The digests of each prompt that has a take."""
    verdicts: Mapping[str, TakeVerdict]
    """The last verdict on each prompt, which may be on an earlier take."""
    last_check: Mapping[str, Any]
    bank: Wavebank | None

    @cached_property
    def retired(self) -> set[str]:
        return self.script.tally.retired(self.digests)

    @cached_property
    def in_use(self) -> list[Prompt]:
        return [each for id, each in self.script.prompts.items() if id not in self.retired]

    @cached_property
    def standings(self) -> dict[str, Standing]:
        """Each prompt's standing, in the script's order but with the retired ones last."""
        ids = sorted(self.script.prompts, key=self.retired.__contains__)
        return {id: self._standing(id) for id in ids}

    @cached_property
    def counts(self) -> PromptCounts:
        standings, tally = Counter(self.standings.values()), self.script.tally
        ids = [prompt.id for prompt in self.in_use]
        done = [id for id in ids if id in self.digests]
        return PromptCounts(
            prompts=len(ids),
            done=len(done),
            left=standings["todo"],
            flagged=standings["bad"],
            unchecked=sum(not self.is_checked(id) for id in done),
            retired=standings["retired"],
            covered=tally.covered(done),
            units=tally.covered(ids),
        )

    def verdict(self, id: str) -> TakeVerdict | None:
        """Return the verdict on a prompt's take, even if its labels or marks have since changed."""
        found, digests = self.verdicts.get(id), self.digests.get(id)
        return found if found and digests and found["sound"] == digests.sound else None

    def is_checked(self, id: str) -> bool:
        return bool((found := self.verdict(id)) and found["rest"] == self.digests[id].rest)

    def described(self, id: str) -> dict[str, object]:
        """Return what every list of prompts shows of one."""
        verdict, language = self.verdict(id), reader_language.get()
        faults = [
            {**fault, "why": fault["why"].get(language) or fault["why"][ENGLISH]}
            for fault in (verdict["faults"] if verdict else ())
        ]
        return {
            "id": id,
            "text": self.script.prompts[id].text,
            "done": id in self.digests,
            "mark": self.standings[id],
            "faults": faults,
            "checked": self.is_checked(id),
        }

    @cached_property
    def takes_digest(self) -> str:
        """A digest of all that a check depends on."""
        return digest(ascii((self.script.grammar_digest, sorted(self.digests.items()))).encode())

    @property
    def needs_check(self) -> bool:
        """Whether anything has changed since the last check, or its notes need translating."""
        language = self.last_check.get("language") or reader_language.get()
        is_same = (
            self.last_check.get("of") == self.takes_digest and language == reader_language.get()
        )
        return bool(self.digests) and not (is_same and all(map(self.is_checked, self.digests)))

    @cached_property
    def is_built(self) -> bool:
        """Whether the voice was built from the grammar and the takes as they now are."""
        if not self.bank or self.bank.grammar_digest != self.script.grammar_digest:
            return False
        built = self.bank.sources
        return built.keys() - self.retired <= self.digests.keys() and all(
            built.get(id) == each for id, each in self.digests.items() if id not in self.retired
        )

    @cached_property
    def next_step(self) -> tuple[str, Lacks]:
        """The next step, and what the script lacks or, once that is built, what the voice does."""
        tally, grammar = self.script.tally, self.script.grammar
        if not self.in_use:
            return "script" if grammar.rules else "replies", Lacks([], [], 0)
        lacks = tally.script_lacks(prompt.id for prompt in self.in_use)
        of_voice = tally.voice_lacks(self.bank) if self.bank and self.is_built else None
        # A build may have made the syllables that the script lacks.
        if lacks.syllables and (not of_voice or of_voice.syllables):
            return "extend", lacks
        if self.counts.left or not of_voice:
            return "record" if self.counts.left else "build", lacks
        if of_voice.syllables:
            return "retake", of_voice
        has_doubts = self.counts.flagged or self.counts.unchecked or grammar.rules_with_free_text
        return "usable" if of_voice.units or has_doubts else "done", of_voice

    def _standing(self, id: str) -> Standing:
        if id in self.retired:
            return "retired"
        if id not in self.digests:
            return "todo"
        faults = verdict["faults"] if (verdict := self.verdict(id)) else []
        if any(fault["flags"] for fault in faults):
            return "bad"
        if not self.is_checked(id) or self.script.prompts[id].foreign:
            return "done"
        return "warning" if faults else "good"
