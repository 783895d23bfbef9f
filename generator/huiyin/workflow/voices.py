"""Building a voice from a folder of recordings to its file, as `huiyin build` does."""

import json
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any
from warnings import warn

from huiyin.audio.codecs import FEWEST_KILOBITS, MOST_KILOBITS, USUAL_KILOBITS
from huiyin.building.build import Build, wavebank_of
from huiyin.building.clips import Packing
from huiyin.building.recorded_readings import RecordedReadings
from huiyin.building.replacing import replace_bank
from huiyin.errors import HuiyinError, HuiyinWarning
from huiyin.files.access import StrPath, protecting_inputs
from huiyin.grammar.rules import CompiledGrammar
from huiyin.grammar.xml.compiler import compile_grammar
from huiyin.grammar.xml.document import read_document
from huiyin.language import dialect_named
from huiyin.prosody.break_training import MarkedRun, fit_breaks, read_marked
from huiyin.recording.cache import digest
from huiyin.recording.review import Review, review_folder
from huiyin.wavebank.stored_grammar import grammar_to_json


@dataclass
class BuildSources:
    """The inputs of a build, as docs/voices.md describes them.

    Each is read on first use, unless a caller that has it already has set it.
    """

    folder: StrPath
    lang: str
    grammar: StrPath | None = None
    labels: StrPath | None = None
    speaker: str | None = None
    breaks: StrPath | None = None

    @cached_property
    def marked(self) -> list[list[MarkedRun]]:
        """The lines of the `breaks` file, or none if there is no such file."""
        return read_marked(Path(self.breaks), dialect_named(self.lang)) if self.breaks else []

    @cached_property
    def compiled(self) -> CompiledGrammar:
        """The grammar, or else an empty one, with a break model if there are marked lines."""
        dialect, breaks = dialect_named(self.lang), fit_breaks(self.marked) if self.marked else None
        if self.grammar is None:
            return CompiledGrammar("", dialect, {}, breaks)
        return compile_grammar(read_document(self.grammar), dialect, breaks)

    @cached_property
    def review(self) -> Review:
        """The labelled and checked takes. A mistake in the grammar is reported before that work."""
        dialect, labels = self.compiled.dialect, Path(self.labels) if self.labels else None
        if labels and not labels.is_dir():
            raise HuiyinError.tr("{labels}: there is no such folder of labels.", labels=labels)
        return review_folder(
            Path(self.folder), dialect, labels=labels, speaker=self.speaker, grammar=self.compiled
        )

    @cached_property
    def as_recorded(self) -> tuple[CompiledGrammar, dict[str, str]]:
        """The grammar with the readings that its takes have, and `RecordedReadings.kept`."""
        if self.grammar is None:
            return self.compiled, {}
        dialect, breaks = self.compiled.dialect, self.compiled.breaks
        recorded = RecordedReadings([take.prompt for take in self.review.faults], dialect)
        document = read_document(self.grammar)
        grammar = compile_grammar(document, dialect, breaks, recorded.amended, recorded.spells)
        return grammar, recorded.kept


def build_voice(
    folder: StrPath,
    output: StrPath,
    *,
    lang: str,
    grammar: StrPath | None = None,
    labels: StrPath | None = None,
    speaker: str | None = None,
    breaks: StrPath | None = None,
    keep_flagged: bool = False,
    lossless: bool = False,
    bitrate: int | None = None,
    compact: bool = False,
    force: bool = False,
    recorded_only: bool = False,
) -> dict[str, Any]:
    r"""Write the wavebank `output` from recordings, and return what `huiyin build --json` prints.

    The keyword arguments are the command's flags. A `HuiyinWarning` is issued if a syllable of the
    grammar has no take, since some replies then can't be spoken.

    This builds a voice from a library of one clip:

    >>> import huiyin
    >>> Path("takes").mkdir()
    >>> _ = Path("takes/prompts.tsv").write_text("id,text,clip\nhao,好,hao", "utf-8")
    >>> speaker = huiyin.load_voice("general", lang="cmn")  # This stands in for a person.
    >>> speaker.say_text("好").save("takes/hao.wav")
    >>> build_voice("takes", "my.wavebank", lang="cmn")["retakes"]
    []
    >>> huiyin.load_voice("my.wavebank").say_text("好").explain()[0]["recording"]
    'hao'
    """
    sources = BuildSources(folder, lang, grammar, labels, speaker, breaks)
    packing = packing_for(
        lossless=lossless, bitrate=bitrate, compact=compact, recorded_only=recorded_only
    )
    with protecting_inputs(Path(output)):
        build = write_voice(sources, Path(output), packing, keep_flagged=keep_flagged, force=force)
    for warning in build.gap_warnings():
        warn(warning, HuiyinWarning, stacklevel=2)
    return build.fields()


def write_voice(
    sources: BuildSources, path: Path, packing: Packing, *, keep_flagged: bool, force: bool
) -> Build:
    grammar, _ = sources.as_recorded
    build = wavebank_of(sources.review, grammar, packing, keep_flagged=keep_flagged)
    bank = replace(build.bank, grammar_digest=grammar_digest(sources.compiled))
    return replace(build, bank=bank, old_copy=replace_bank(bank, path, force=force))


def grammar_digest(grammar: CompiledGrammar) -> str:
    """Return a digest of what a grammar says. Its comments and layout make no difference."""
    stored = grammar_to_json(grammar)
    del stored["name"]  # It may come from the name of the folder.
    return digest(json.dumps(stored).encode())


def packing_for(
    *, lossless: bool, bitrate: int | None, compact: bool, recorded_only: bool
) -> Packing:
    kilobits = USUAL_KILOBITS if bitrate is None else bitrate
    if not (isinstance(kilobits, int) and FEWEST_KILOBITS <= kilobits <= MOST_KILOBITS):
        raise HuiyinError.tr(
            "--bitrate must be from {least} to {most} kbit/s.",
            least=FEWEST_KILOBITS,
            most=MOST_KILOBITS,
        )
    if bitrate and lossless:
        raise HuiyinError.tr("give either --bitrate or --lossless.")
    return Packing("flac" if lossless else "opus", kilobits, compact, recorded_only)
