"""An import from start to end: read the sources, find the takes, and put them in the folder."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import count, islice
from pathlib import Path

from huiyin.audio.decoders import Block, declared_length
from huiyin.errors import HuiyinError
from huiyin.importing.clip_tables import listed_texts
from huiyin.importing.cuts import cuts_paths, read_cuts, write_cuts
from huiyin.importing.cutting import cut_out, take_bytes
from huiyin.importing.library import add_clips
from huiyin.importing.names import order_of
from huiyin.importing.readings import FoundReading
from huiyin.importing.report import ImportReport
from huiyin.importing.search import PromptSearch
from huiyin.importing.sources import SourceFile, SourceFiles, source_files
from huiyin.importing.tape import Tape, tape_of
from huiyin.language import Dialect
from huiyin.language.prompt import Prompt
from huiyin.messages import tr, tr_later
from huiyin.progress import progress
from huiyin.recording.folder import library_clips, script_path, sound_paths
from huiyin.recording.shelf import Shelf
from huiyin.script.prompts import read_prompts

_MAX_HOURS = 12


@dataclass(frozen=True)
class Importer:
    """One run of `huiyin import`, which docs/importing.md describes."""

    folder: Path
    dialect: Dialect
    is_library: bool = False
    """Whether the sources are clips to add to the script, whatever the script has so far."""
    cuts_to_read: Path | None = None
    cuts_to_write: Path | None = None
    scratch: Path | None = None
    """Where to unpack ZIPs, if not in the system's temporary folder."""
    report: ImportReport = field(default_factory=ImportReport)

    def run(self, sources: Sequence[Path]) -> ImportReport:
        prompts, report = self._prompts(), self.report
        report.is_library = self.is_library or len(library_clips(self.folder)) == len(prompts)
        self._check_paths()
        with source_files(sources, self.folder, self.scratch) as files:
            if not files.sounds:
                raise HuiyinError.tr(
                    "there is no sound file in {sources}.", sources=", ".join(map(str, sources))
                )
            report.unmatched.update(files.skipped)
            takes = {path.resolve() for path in self._takes(prompts).values()}
            files.sounds[:] = (each for each in files.sounds if each.path.resolve() not in takes)
            if not files.sounds:
                report.notes.append(
                    tr("the sources are the takes that {folder} has already.", folder=self.folder)
                )
            elif report.is_library:
                listed, tapes = listed_texts(files, report.notes), self._tapes(files.sounds)
                self._store(add_clips(self.folder, prompts, tapes, listed, self.dialect, report))
            else:
                self._import_readings(files, prompts)
        recorded = self._takes(prompts := self._prompts())
        report.missing = [prompt.id for prompt in prompts if prompt.id not in recorded]
        report.doubts = [each for each in report.doubts if each.prompt.id not in recorded]
        return report

    def _prompts(self) -> list[Prompt]:
        script = script_path(self.folder)
        return read_prompts(script, self.dialect) if script.exists() else []

    def _takes(self, prompts: Iterable[Prompt]) -> dict[str, Path]:
        sounds = sound_paths(self.folder) if self.folder.exists() else {}
        return {prompt.id: sounds[prompt.id] for prompt in prompts if prompt.id in sounds}

    def _check_paths(self) -> None:
        script = script_path(self.folder)
        if self.folder.is_file():
            raise HuiyinError.tr(
                "{folder} is a file. Name the folder to fill, then the sources.", folder=self.folder
            )
        if self.report.is_library and (self.cuts_to_read or self.cuts_to_write):
            raise HuiyinError.tr(
                "cuts are for readings of a script, such as {script}, not for clips.", script=script
            )

    def _tapes(self, sounds: Sequence[SourceFile]) -> dict[SourceFile, Tape]:
        """Analyse the sounds. One that can't be read is reported, unless none can."""
        too_long = HuiyinError.tr(
            "an import can have at most {most} hours of sound.", most=_MAX_HOURS
        )
        declared = sum(declared_length(sound.path)[0] for sound in sounds)
        if declared > _MAX_HOURS * 3600:
            raise too_long
        tapes, seconds = {}, 0.0
        bar = iter(
            progress(
                count(), tr_later("Reading"), unit=tr("min"), total=int(declared // 60) or None
            )
        )
        next(bar)

        def counted(blocks: Iterator[Block]) -> Iterator[Block]:
            nonlocal seconds
            for block in blocks:
                before, seconds = seconds, seconds + block.channels.shape[1] / block.rate
                if seconds > _MAX_HOURS * 3600:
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
        if not tapes:
            raise HuiyinError(f"{sounds[0].name}: {self.report.unmatched[sounds[0].name]}")
        return tapes

    def _import_readings(self, files: SourceFiles, prompts: list[Prompt]) -> None:
        to_read, to_write = (
            cuts_paths(path, files.sounds) if path else {}
            for path in (self.cuts_to_read, self.cuts_to_write)
        )
        listed, tapes = listed_texts(files, self.report.notes), self._tapes(files.sounds)
        if to_read:
            readings = [
                reading
                for sound, tape in tapes.items()
                for reading in read_cuts(to_read[sound], sound, tape.seconds, prompts, self.dialect)
            ]
            best = list({reading.prompt: reading for reading in readings}.values())
        else:
            search = PromptSearch(prompts, self._takes(prompts), self.dialect, self.report)
            best, readings = search.run(tapes, listed)
        self._store(best, overrides=bool(to_read))
        for sound in to_write.keys() & tapes:
            used, found = ([r for r in each if r.source == sound] for each in (best, readings))
            write_cuts(to_write[sound], used, found, tapes[sound].seconds)

    def _store(self, readings: Iterable[FoundReading], *, overrides: bool = False) -> None:
        """Save each reading as its prompt's take.

        A reading that was imported before and then replaced is restored only with `overrides`.
        """
        self.folder.mkdir(parents=True, exist_ok=True)
        shelf, report = Shelf(self.folder), self.report
        ordered = sorted(
            readings, key=lambda each: (order_of(each.source.inner), each.source, each.start)
        )
        sounds = cut_out([(each.source, each.start, each.stop) for each in ordered])
        for reading, sound in zip(progress(ordered, tr_later("Saving")), sounds, strict=True):
            id, source = reading.prompt.id, reading.source.path
            is_in_place = source.stem == id and source.parent.samefile(self.folder)
            wav = take_bytes(sound)
            outcome = "same" if is_in_place else shelf.put(id, wav, overrides=overrides)
            if outcome == "outdated":
                report.notes.append(
                    tr(
                        "{id} keeps its take, which has replaced the one in {source}.",
                        id=id,
                        source=reading.source.name,
                    )
                )
            else:
                report.imported.append(reading)
                report.replaced += [id] * (outcome == "replaced")
