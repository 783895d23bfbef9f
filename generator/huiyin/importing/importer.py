"""An import from start to end: read the sources, find the takes, and put them in the folder."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import count, groupby, islice
from pathlib import Path
from typing import Any

from huiyin.audio.decoders import Block, declared_seconds
from huiyin.audio.sound import read_sound
from huiyin.errors import HuiyinError, quoted
from huiyin.importing.checking import checked_readings
from huiyin.importing.clip_tables import listed_texts
from huiyin.importing.cuts import cuts_paths, read_cuts, write_cuts
from huiyin.importing.cutting import cut_out, take_bytes
from huiyin.importing.library import clip_prompts
from huiyin.importing.matching import find_matches
from huiyin.importing.names import Hint, ScriptNames, order_of
from huiyin.importing.readings import Reading, best_readings
from huiyin.importing.sources import SourceFile, SourceFiles, source_files
from huiyin.importing.tape import Tape, tape_of
from huiyin.language import Dialect
from huiyin.progress import progress
from huiyin.recording.aligner.inputs import AlignerInput, aligner_input
from huiyin.recording.folder import CLIP_COLUMN, SYNTHETIC, library_clips, script_path, sound_paths
from huiyin.recording.shelf import Shelf
from huiyin.recording.transcript import Transcript, transcript_of
from huiyin.script.prompts import Prompt, read_prompts, write_prompts

_MOST_HOURS = 12
_ENOUGH_SPEECH_SECONDS, _MOST_KNOWN_TAKES = 120, 40
"""With less speech than this to learn from, so many of the folder's own takes are added."""
_MOST_NUMBERED_SECONDS = 45
"""With more speech than this in a file, a number in its name is not taken for a row's."""


@dataclass
class ImportReport:
    """What an import did, and what it could not do."""

    imported: list[Reading] = field(default_factory=list)
    replaced: list[str] = field(default_factory=list)
    """The ids whose earlier takes were moved aside."""
    missing: list[str] = field(default_factory=list)
    """The ids of the prompts that still have no take."""
    unmatched: dict[str, str] = field(default_factory=dict)
    """Why nothing came of each such source, by its name."""
    doubts: list[Reading] = field(default_factory=list)
    """What may be a reading of a missing prompt, but is not sure enough."""
    notes: list[str] = field(default_factory=list)
    is_library: bool = False

    def fields(self) -> dict[str, Any]:
        """Return the object that `--json` prints."""

        def described(reading: Reading) -> dict[str, object]:
            prompt, source, start, stop, *_ = reading
            times = {"start": round(start, 3), "stop": round(stop, 3)}
            return {"id": prompt.id, "text": prompt.text, "source": source.name, **times}

        return {
            "imported": list(map(described, self.imported)),
            "replaced": self.replaced,
            "missing": self.missing,
            "unmatched": list(self.unmatched),
            "skipped": self.unmatched,
            "doubts": [described(each) | {"why": each.doubt} for each in self.doubts],
            "notes": self.notes,
        }


@dataclass(frozen=True)
class Importer:
    """One run of `huiyin import`, which docs/importing.md describes."""

    folder: Path
    dialect: Dialect
    is_library: bool = False
    """Whether the sources are clips to add to the script, whatever the script has so far."""
    cuts_to_read: Path | None = None
    cuts_to_write: Path | None = None
    report: ImportReport = field(default_factory=ImportReport)

    def run(self, sources: Sequence[Path]) -> ImportReport:
        if self.folder.is_file():
            raise HuiyinError(
                f"{self.folder} is a file. Name the folder to fill, and then the sources."
            )
        script = script_path(self.folder)
        prompts = read_prompts(script, self.dialect) if script.exists() else []
        self.report.is_library = self.is_library or len(library_clips(self.folder)) == len(prompts)
        if self.report.is_library and (self.cuts_to_read or self.cuts_to_write):
            raise HuiyinError(
                f"cuts are for recordings of a script, such as {script}, and not for clips."
            )
        with source_files(sources, self.folder) as files:
            self.report.unmatched.update(files.skipped)
            takes = {path.resolve() for path in self._takes(prompts).values()}
            if not files.sounds:
                raise HuiyinError(f"there is no sound file in {', '.join(map(str, sources))}.")
            files.sounds[:] = (each for each in files.sounds if each.path.resolve() not in takes)
            if self.report.is_library:
                prompts = self._import_clips(files, prompts)
            else:
                self._import_readings(files, prompts)
        recorded = self._takes(prompts)
        self.report.missing = [prompt.id for prompt in prompts if prompt.id not in recorded]
        self.report.doubts = [each for each in self.report.doubts if each.prompt.id not in recorded]
        return self.report

    def _takes(self, prompts: Iterable[Prompt]) -> dict[str, Path]:
        sounds = sound_paths(self.folder) if self.folder.exists() else {}
        return {prompt.id: sounds[prompt.id] for prompt in prompts if prompt.id in sounds}

    def _tapes(self, sounds: Sequence[SourceFile]) -> dict[SourceFile, Tape]:
        """Analyse the sounds. One that can't be read is reported, unless none can."""
        too_long = HuiyinError(f"an import can have at most {_MOST_HOURS} hours of sound.")
        declared = sum(declared_seconds(sound.path) for sound in sounds)
        if declared > _MOST_HOURS * 3600:
            raise too_long
        tapes, seconds = {}, 0.0
        bar = iter(progress(count(), "Reading", unit="min", total=int(declared // 60) or None))
        next(bar)

        def counted(blocks: Iterator[Block]) -> Iterator[Block]:
            nonlocal seconds
            for block in blocks:
                before, seconds = seconds, seconds + block.channels.shape[1] / block.rate
                if seconds > _MOST_HOURS * 3600:
                    raise too_long
                list(islice(bar, int(seconds // 60 - before // 60)))
                yield block

        for sound in sounds:
            try:
                tapes[sound] = tape_of(counted(sound.blocks()))
            except HuiyinError as error:
                if error is too_long:
                    raise
                self.report.unmatched[sound.name] = str(error)
        if sounds and not tapes:
            raise HuiyinError(f"{sounds[0].name}: {self.report.unmatched[sounds[0].name]}")
        return tapes

    def _import_clips(self, files: SourceFiles, prompts: list[Prompt]) -> list[Prompt]:
        """Add a row for each clip to the script, and return all its prompts."""
        script, listed, tapes = (
            script_path(self.folder),
            listed_texts(files),
            self._tapes(files.sounds),
        )
        clip_of = library_clips(self.folder)
        rows = {prompt.id.casefold(): prompt for prompt in prompts}
        own_files = sound_paths(self.folder) if self.folder.exists() else {}
        readings: dict[str, Reading] = {}

        def is_free(id: str, clip: SourceFile) -> bool:
            """An id may be used again only for the same clip, and never for another's file."""
            if row := rows.get(id.casefold()):
                return clip_of.get(row.id) == str(clip.inner.with_suffix("")) and id not in readings
            return own_files.get(id, clip.path).resolve() == clip.path.resolve()

        seconds = {clip: tape.audible_seconds for clip, tape in tapes.items()}
        for clip, prompt in clip_prompts(seconds, listed, self.dialect):
            id = next(id for id in _ids_for(clip) if is_free(id, clip))
            if (known := rows.get(id.casefold())) and clip not in listed:
                prompt = known  # The user may have corrected the row.
            if isinstance(prompt, HuiyinError):
                self.report.unmatched[clip.name] = str(prompt)
                continue
            rows[id.casefold()] = prompt = replace(prompt, id=known.id if known else id)
            readings[prompt.id] = Reading(prompt, clip, 0, tapes[clip].seconds)
        if not rows:
            name, why = next(iter(self.report.unmatched.items()))
            raise HuiyinError(
                f"{self.folder} has no {script.name}, so the sources are taken as clips, but none "
                f"can be used. {name}: {why} If they are readings of a script, put it there first."
            )
        clips = {
            id: {CLIP_COLUMN: str(r.source.inner.with_suffix(""))} for id, r in readings.items()
        }
        write_prompts(rows.values(), script, clips)
        self._store(readings.values())
        return list(rows.values())

    def _import_readings(self, files: SourceFiles, prompts: list[Prompt]) -> None:
        names = ScriptNames(prompts, self.dialect)
        to_read, to_write = (
            cuts_paths(path, files.sounds) if path else {}
            for path in (self.cuts_to_read, self.cuts_to_write)
        )
        listed, tapes = listed_texts(files), self._tapes(files.sounds)
        if to_read:
            readings = [
                reading
                for sound, tape in tapes.items()
                for reading in read_cuts(to_read[sound], sound, tape.seconds, prompts, names)
            ]
            best = {reading.prompt: reading for reading in readings}
        else:
            transcripts = dict(self._transcripts(prompts))
            hints = {
                sound: names.of(listed[sound][0]) if sound in listed else names.of_file(sound.inner)
                for sound in tapes
            }
            readings = self._search(tapes, hints, transcripts)
            best = best_readings(readings, transcripts)
            self._explain(readings, best, hints)
        self._store(best.values(), overrides=bool(to_read))
        for sound in to_write.keys() & tapes:
            used = [each for each in best.values() if each.source == sound]
            starts = {each.start for each in used}
            unused = [
                each for each in readings if each.source == sound and each.start not in starts
            ]
            write_cuts(to_write[sound], used, unused, tapes[sound].seconds)

    def _transcripts(self, prompts: Iterable[Prompt]) -> Iterator[tuple[Prompt, Transcript]]:
        for prompt in prompts:
            try:
                yield prompt, transcript_of(prompt, self.dialect)
            except HuiyinError as error:
                self.report.notes.append(f"prompt {quoted(prompt.id)} can't be looked for: {error}")

    def _search(
        self,
        tapes: Mapping[SourceFile, Tape],
        hints: dict[SourceFile, Hint],
        transcripts: Mapping[Prompt, Transcript],
    ) -> list[Reading]:
        """Return all that may be a reading. A hint that is not believable is removed."""
        for sound, tape in tapes.items():
            if tape.whole.speech_seconds > _MOST_NUMBERED_SECONDS and not hints[sound].is_explicit:
                hints[sound] = Hint()
        is_little = (
            sum(tape.whole.speech_seconds for tape in tapes.values()) < _ENOUGH_SPEECH_SECONDS
        )
        known = list(islice(self._known_takes(transcripts), _MOST_KNOWN_TAKES * is_little))
        by_tape = {tape: hints[sound] for sound, tape in tapes.items()}
        matches = find_matches(by_tape, transcripts, self.dialect, known)
        sources = {tape: sound for sound, tape in tapes.items()}
        return checked_readings(matches, sources, transcripts, self.dialect)

    def _known_takes(self, transcripts: Mapping[Prompt, Transcript]) -> Iterator[AlignerInput]:
        """Yield the folder's takes, to learn the speaker from. A draft is another voice."""
        takes = self._takes(transcripts)
        for prompt, transcript in transcripts.items():
            with suppress(HuiyinError):
                if prompt.id in takes and not (
                    sound := read_sound(takes[prompt.id])
                ).comment.startswith(SYNTHETIC):
                    yield aligner_input(sound, transcript, self.dialect)

    def _explain(
        self,
        readings: Sequence[Reading],
        best: Mapping[Prompt, Reading],
        hints: Mapping[SourceFile, Hint],
    ) -> None:
        """Report the sources that gave nothing, the names that misled, and the flawed choices."""
        report = self.report
        report.doubts = [each for each in readings if each.doubt]
        report.notes += (
            f"{r.prompt.id} is imported, but {r.flaw}" for r in best.values() if r.flaw
        )
        by_source = {sound: list(own) for sound, own in groupby(readings, lambda r: r.source)}
        named = {}
        for sound, hint in hints.items():
            own = by_source.get(sound, [])
            if not (sure := {each.prompt for each in own if not each.doubt}):
                guesses = (f"it may be {each.prompt.id}, but {each.doubt}" for each in own[::-1])
                report.unmatched[sound.name] = next(guesses, "it sounds like no prompt.")
            elif hint.prompts and len(sure) == 1:
                named[sound] = (hint, sure.pop())
        # Where most numbers are wrong, they are only a recorder's counter.
        is_numbered = 2 * sum(said in hint.prompts for hint, said in named.values()) > len(named)
        report.notes += (
            f"{sound.name} is named for {min(p.id for p in hint.prompts)}, but it says {said.id}."
            for sound, (hint, said) in named.items()
            if said not in hint.prompts and (hint.is_explicit or is_numbered)
        )

    def _store(self, readings: Iterable[Reading], *, overrides: bool = False) -> None:
        """Put each reading in the folder. With `overrides`, even over a take that replaced it."""
        self.folder.mkdir(parents=True, exist_ok=True)
        shelf, report = Shelf(self.folder), self.report
        ordered = sorted(
            readings, key=lambda each: (order_of(each.source.inner), each.source, each.start)
        )
        sounds = cut_out([(each.source, each.start, each.stop) for each in ordered])
        for reading, sound in zip(progress(ordered, "Saving"), sounds, strict=True):
            id, source = reading.prompt.id, reading.source.path
            is_in_place = source.stem == id and source.parent.samefile(self.folder)
            outcome = (
                "same" if is_in_place else shelf.put(id, take_bytes(sound), overrides=overrides)
            )
            if outcome == "outdated":
                report.notes.append(
                    f"{id} keeps its take, which is newer than the one in {reading.source.name}."
                )
            else:
                report.imported.append(reading)
                report.replaced += [id] * (outcome == "replaced")


def _ids_for(clip: SourceFile) -> Iterator[str]:
    """Yield ids that are safe as file names: the clip's own name, and then numbered ones."""
    name = re.sub(r"[^\w-]+", "-", str(clip.inner.with_suffix(""))).strip("-")[-50:] or "clip"
    yield name
    yield from (f"{name}-{number}" for number in count(2))
