"""Searching recordings for a script's prompts, and explaining what was not found."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import groupby, islice
from pathlib import Path

from huiyin.audio.sound import read_sound
from huiyin.errors import HuiyinError, listed, quoted
from huiyin.grammar.matching.reader import TextReader
from huiyin.grammar.rules import CompiledGrammar
from huiyin.importing.checking import checked_readings
from huiyin.importing.matching import find_matches
from huiyin.importing.names import Hint, ScriptNames
from huiyin.importing.readings import FoundReading, best_readings
from huiyin.importing.report import ImportReport
from huiyin.importing.sources import SourceFile
from huiyin.importing.tape import Tape
from huiyin.language import Dialect
from huiyin.language.prompt import Prompt
from huiyin.messages import tr
from huiyin.recording.aligner.inputs import AlignerInput, aligner_input
from huiyin.recording.folder import SYNTHETIC
from huiyin.recording.transcript import Transcript, transcript_of
from huiyin.script.agreement import disagreement

_ENOUGH_SPEECH_SECONDS, _MAX_KNOWN_TAKES = 120, 40
"""If the sources have less speech than this, up to this many existing takes are learned too."""
_MAX_NUMBERED_SECONDS = 45
"""If a file has more speech than this, a number in its name is not taken for a row number."""


class PromptSearch:
    """Searches recordings for one script's prompts, and adds its notes and doubts to `report`."""

    def __init__(
        self,
        prompts: Sequence[Prompt],
        takes: Mapping[str, Path],
        dialect: Dialect,
        report: ImportReport,
    ) -> None:
        """`takes` has the sound files that the folder already holds, by id."""
        self._takes, self._dialect, self._report = takes, dialect, report
        self._names = ScriptNames(prompts, dialect)
        self._transcripts = dict(self._readable([each for each in prompts if not each.foreign]))
        self._foreign = [each for each in prompts if each.foreign]

    def run(
        self, tapes: Mapping[SourceFile, Tape], texts: Mapping[SourceFile, tuple[str, str]]
    ) -> tuple[list[FoundReading], list[FoundReading]]:
        """Return the best reading of each prompt that has one, and then all the readings found."""
        hints = {sound: self._hint(sound, tape, texts) for sound, tape in tapes.items()}
        named = self._named_foreign(hints, tapes)
        hints = {sound: hint for sound, hint in hints.items() if sound not in named}
        tapes = {sound: tapes[sound] for sound in hints}
        speech_seconds = sum(tape.whole.speech_seconds for tape in tapes.values())
        wanted = _MAX_KNOWN_TAKES if speech_seconds < _ENOUGH_SPEECH_SECONDS else 0
        known = list(islice(self._known_takes(), wanted))
        by_tape = {tape: hints[sound] for sound, tape in tapes.items()}
        matches = find_matches(by_tape, self._transcripts, self._dialect, known)
        sources = {tape: sound for sound, tape in tapes.items()}
        readings = checked_readings(matches, sources, self._transcripts, self._dialect)
        best = best_readings(readings, self._transcripts)
        self._report.doubts = [each for each in readings if each.doubt]
        self._explain_sources(readings, hints)
        self._report.notes += (
            tr("{id} is imported, but {flaw}", id=r.prompt.id, flaw=r.flaw) for r in best if r.flaw
        )
        last = {each.prompt: each for each in named.values()}
        return [*best, *last.values()], [*readings, *named.values()]

    def _named_foreign(
        self, hints: Mapping[SourceFile, Hint], tapes: Mapping[SourceFile, Tape]
    ) -> dict[SourceFile, FoundReading]:
        """Take each file that is named for a foreign phrase whole, since no model can find one."""
        named = {
            sound: FoundReading(prompt, sound, 0, tapes[sound].seconds)
            for sound, hint in hints.items()
            for prompt in hint.prompts
            if prompt.foreign and hint.is_explicit
        }
        had = {*self._takes, *(each.prompt.id for each in named.values())}
        if lacking := [each.id for each in self._foreign if each.id not in had]:
            self._report.notes.append(
                tr(
                    "a foreign phrase can't be found by its sound. "
                    "Name its file by its id, or give its cut: {ids}",
                    ids=listed(lacking),
                )
            )
        return named

    def _readable(self, prompts: Sequence[Prompt]) -> Iterator[tuple[Prompt, Transcript]]:
        """Yield each prompt with what a speaker would say for it.

        If a prompt's syllables disagree with its text, the speaker is assumed to read the text.
        """
        read = TextReader(CompiledGrammar("", self._dialect, {})).read
        for prompt in prompts:
            try:
                said = prompt
                if (found := disagreement(prompt, self._dialect, read)) and not found.is_slight:
                    said = replace(prompt, syllables=(), phrases=())
                yield prompt, transcript_of(said, self._dialect)
            except HuiyinError as error:
                self._report.notes.append(
                    tr("prompt {id} is not looked for: {error}", id=quoted(prompt.id), error=error)
                )

    def _hint(
        self, sound: SourceFile, tape: Tape, texts: Mapping[SourceFile, tuple[str, str]]
    ) -> Hint:
        hint = (
            self._names.of(texts[sound][0]) if sound in texts else self._names.of_file(sound.inner)
        )
        is_long = tape.whole.speech_seconds > _MAX_NUMBERED_SECONDS
        return Hint() if is_long and not hint.is_explicit else hint

    def _known_takes(self) -> Iterator[AlignerInput]:
        """Yield the folder's takes to learn the speaker from, leaving out the synthetic ones."""
        for prompt, transcript in self._transcripts.items():
            with suppress(HuiyinError):
                sound = read_sound(self._takes[prompt.id]) if prompt.id in self._takes else None
                if sound and not sound.comment.startswith(SYNTHETIC):
                    yield aligner_input(sound, transcript, self._dialect)

    def _explain_sources(
        self, readings: Sequence[FoundReading], hints: Mapping[SourceFile, Hint]
    ) -> None:
        """Report the sources that gave nothing, and those whose names are wrong."""
        report = self._report
        by_source = {sound: list(own) for sound, own in groupby(readings, lambda r: r.source)}
        named = {}
        for sound, hint in hints.items():
            own = by_source.get(sound, [])
            if not (sure := {each.prompt for each in own if not each.doubt}):
                guesses = (
                    tr("it may be {id}, but {doubt}", id=each.prompt.id, doubt=each.doubt)
                    for each in own[::-1]
                )
                report.unmatched[sound.name] = next(guesses, tr("it sounds like no prompt."))
            elif hint.prompts and len(sure) == 1:
                named[sound] = (hint, sure.pop())
        # Where most numbers are wrong, they are only a recorder's counter.
        is_numbered = 2 * sum(said in hint.prompts for hint, said in named.values()) > len(named)
        report.notes += (
            tr(
                "{sound} is named for {named}, but it says {id}.",
                sound=sound.name,
                named=min(p.id for p in hint.prompts),
                id=said.id,
            )
            for sound, (hint, said) in named.items()
            if said not in hint.prompts and (hint.is_explicit or is_numbered)
        )
