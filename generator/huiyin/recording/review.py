"""Turning a folder of takes into labelled and checked recordings."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from huiyin.errors import HuiyinError, quoted
from huiyin.grammar.matching.reader import TextReader
from huiyin.grammar.rules import CompiledGrammar
from huiyin.language import Dialect
from huiyin.language.prompt import Prompt
from huiyin.messages import tr, tr_later
from huiyin.progress import in_parallel
from huiyin.recording.cache import forget_unused
from huiyin.recording.capture import foreign_recording
from huiyin.recording.checks.comparing import find_faults
from huiyin.recording.checks.marks import BANS_NAME, CONFIRMED_NAME, banned, confirmed, read_marks
from huiyin.recording.checks.misreads import judged, numeral_faults
from huiyin.recording.contents import TakeDigests, take_digests
from huiyin.recording.folder import (
    SCRIPT_NAME,
    nested_label_paths,
    of_speaker,
    retired_path,
    script_path,
    sound_paths,
    speakers_of,
)
from huiyin.recording.isolated import isolated_recording, syllable_files
from huiyin.recording.labelling import Source, aligned_recording, given_recording, model_for
from huiyin.recording.labels.syllables import write_labels
from huiyin.recording.labels.textgrids import TextGrid, read_grid
from huiyin.recording.takes import BadTakeError, Fault, Recording, Stretch, worth_reporting
from huiyin.script.agreement import disagreement
from huiyin.script.prompts import prompts_by_line, read_notes

_Jobs = dict[Prompt, Callable[[], Recording]]
"""For each prompt, a function that labels and measures its take."""


@dataclass(frozen=True)
class Review:
    """The result of labelling and checking a folder's takes."""

    folder: Path
    faults: dict[Recording, list[Fault]] = field(default_factory=dict)
    """Every recording that has labels, with its faults, if any."""
    unconfirmed: dict[Recording, set[int]] = field(default_factory=dict)
    """For each recording, the labels of the numerals that could not be judged."""
    skipped: dict[str, str] = field(default_factory=dict)
    """Why each remaining prompt or file can't be used, by its id."""
    bad_takes: dict[Prompt, str] = field(default_factory=dict)
    """The skipped prompts whose sound itself is bad, such as a silent take, with the reason."""
    unrecorded: set[str] = field(default_factory=set)
    """The ids of the skipped prompts that have no sound file."""
    strays: set[str] = field(default_factory=set)
    """The skipped names that are no prompt's id, but only a file's."""
    notes: list[str] = field(default_factory=list)
    """Warnings about the folder as a whole."""
    prompts: list[Prompt] = field(default_factory=list)
    """All the prompts of the folder's script, whether or not they were recorded."""
    digests: dict[str, TakeDigests] = field(default_factory=dict)
    """What each take of the script was when the review began, by its id."""

    def all_faults(self) -> dict[str, list[str]]:
        """Return the message of every fault by prompt id, even if it doesn't flag its take."""
        found = {
            r.prompt.id: [f.why for f in worth_reporting(faults)]
            for r, faults in self.faults.items()
        }
        bad_takes = {prompt.id: [why] for prompt, why in self.bad_takes.items()}
        return bad_takes | {name: faults for name, faults in found.items() if faults}

    def fields(self) -> dict[str, object]:
        """Return the keys that `--json` gives about a folder's takes."""
        return {
            "flagged": [prompt.id for prompt in self.flagged()],
            "faults": self.all_faults(),
            "skipped": self.skipped,
            "unused": self.unused_words(),
            "notes": self.notes,
        }

    def flagged(self) -> dict[Prompt, str]:
        """Return what is wrong with each bad take."""
        return self.bad_takes | {
            take.prompt: f"{take.path}: {' '.join(f.why for f in worth_reporting(faults))}"
            for take, faults in self.faults.items()
            if any(fault.flags for fault in faults)
        }

    def usable(self, *, keep_flagged: bool) -> dict[Recording, list[Stretch]]:
        """Return the stretches that a bank may use, or raise an error if there are none.

        With `keep_flagged`, only bans and doubted numerals are left out.
        """
        usable = {}
        for recording in sorted(self.faults, key=Recording.order):
            applied = [f for f in self.faults[recording] if f.is_binding or not keep_flagged]
            if stretches := list(recording.stretches(applied)):
                usable[recording] = stretches
        if not usable:
            flagged = [] if keep_flagged else list(self.flagged().values())
            first = (
                tr(
                    " The first problem: {why} Give --keep-flagged to use flagged takes anyway.",
                    why=flagged[0],
                )
                if flagged
                else ""
            )
            raise HuiyinError.tr(
                "{folder}: no take is usable.{first}", folder=self.folder, first=first
            )
        return usable

    def foreign(self, *, keep_flagged: bool) -> list[Recording]:
        """Return the takes of foreign phrases that a bank may use."""
        return [
            recording
            for recording, faults in self.faults.items()
            if recording.prompt.foreign
            and not any(fault.is_binding or not keep_flagged for fault in faults)
        ]

    def unused_words(self) -> dict[str, list[str]]:
        """Return the speech that has no known syllables, such as Latin words, by prompt id."""
        return {each.prompt.id: list(each.words) for each in self.faults if each.words}


def review_folder(
    folder: Path,
    dialect: Dialect,
    *,
    labels: Path | None = None,
    speaker: str | None = None,
    grammar: CompiledGrammar | None = None,
    may_be_empty: bool = False,
) -> Review:
    """Label and check the takes of a script or, where there is none, of isolated syllables.

    The script's syllables may have any reading that `grammar` gives its texts. It is an error if no
    take has labels, unless `may_be_empty`.
    """
    review = Review(folder)
    if script_path(folder).exists():
        grammar = grammar or CompiledGrammar("", dialect, {})
        jobs = _script_jobs(folder, labels or folder, grammar, speaker, review)
    else:
        jobs = _syllable_jobs(folder, dialect, speaker, review)

    recordings = []
    outcomes = in_parallel(_attempt, list(jobs.values()), tr_later("Checking"))
    for prompt, outcome in zip(jobs, outcomes, strict=True):
        if isinstance(outcome, Recording):
            recordings.append(outcome)
        else:
            review.skipped[prompt.id] = str(outcome)
            if isinstance(outcome, BadTakeError):
                review.bad_takes[prompt] = str(outcome)
    if not (recordings or may_be_empty):
        raise _nothing_usable(review, len(review.prompts) or len(jobs))
    _check(recordings, dialect, review)
    forget_unused()
    return review


def _check(recordings: list[Recording], dialect: Dialect, review: Review) -> None:
    """Put the takes' faults into `review`, after what a person has banned or confirmed."""
    bans, confirmations = (read_marks(review.folder / n) for n in (BANS_NAME, CONFIRMED_NAME))
    verdicts = judged(recordings, dialect)
    for recording, faults in find_faults([*verdicts]).items():
        right = confirmed(recording, confirmations)
        left = {label: each for label, each in verdicts[recording].items() if label not in right}
        faults += [*numeral_faults(recording, left, dialect), *banned(recording, bans)]
        review.faults[recording] = sorted(faults, key=lambda fault: not fault.flags)
        review.unconfirmed[recording] = {n for n, each in left.items() if not each.is_doubted}


def _nothing_usable(review: Review, prompts: int) -> HuiyinError:
    """Return the error for a folder with no usable take, which names the most telling problem."""
    first = min(review.skipped, key=lambda name: (name in review.strays, name in review.unrecorded))
    strays = tr(
        " Files that are not named by an id: {strays:,}. "
        "huiyin import finds the prompts in such files.",
        strays=len(review.strays),
    )
    advice = strays if review.strays and review.prompts else ""
    return HuiyinError.tr(
        "none of the {prompts:,} prompts has a usable recording. The first problem: {why}{advice}",
        prompts=prompts,
        why=review.skipped[first],
        advice=advice,
    )


def _attempt(job: Callable[[], Recording]) -> Recording | HuiyinError:
    """Run a job, and return its error instead of raising it."""
    try:
        return job()
    except HuiyinError as error:
        return type(error)(str(error))  # A copy drops the traceback, which holds the whole sound.


def _syllable_jobs(folder: Path, dialect: Dialect, speaker: str | None, review: Review) -> _Jobs:
    """Return the jobs for a folder of isolated syllables. Skips and notes go into `review`."""
    files, others = syllable_files(folder, dialect)
    if not files:
        raise HuiyinError.tr(
            "{folder}: there is no {script}, and no recording that is named as a {dialect} "
            "syllable in {spelling}. For other clips, see huiyin import.",
            folder=folder,
            script=SCRIPT_NAME,
            dialect=dialect.title,
            spelling=dialect.spelling,
        )
    review.strays.update(others)
    for name, path in others.items():
        review.skipped[name] = tr(
            "{path}: this is not named as a {dialect} syllable.", path=path, dialect=dialect.title
        )
    if speaker is None and len(speakers := speakers_of([*files])) > 1:
        speaker = speakers[0]
        others_named = ", ".join(speakers[1:6])
        review.notes.append(
            tr(
                "only the speaker {speaker} is used. Choose another with --speaker: {others}.",
                speaker=speaker,
                others=others_named,
            )
        )
    prompts = of_speaker([*files], speaker)
    return {p: partial(isolated_recording, p, files[p], *p.syllables) for p in prompts}


def _script_jobs(
    folder: Path, labels: Path, grammar: CompiledGrammar, speaker: str | None, review: Review
) -> _Jobs:
    """Return the jobs for a folder with a script. Skips and notes go into `review`."""
    path, dialect, reader = script_path(folder), grammar.dialect, TextReader(grammar)
    lines = {prompt: line for line, prompt in prompts_by_line(path, dialect).items()}
    sounds, grids = sound_paths(folder), grid_paths(folder, labels)
    review.digests.update(take_digests(folder, of_speaker([*lines], speaker), sounds, grids))
    retired = read_notes(retired_path(path))
    review.strays.update(sounds.keys() - {prompt.id for prompt in lines} - retired.keys())
    for name in sorted(review.strays):
        review.skipped[name] = tr(
            "{path}: the script has no prompt with this id.", path=sounds[name]
        )

    sources = []
    review.prompts.extend(of_speaker([*lines], speaker))
    for prompt in review.prompts:
        try:
            if prompt.id not in sounds:
                review.unrecorded.add(prompt.id)
                raise HuiyinError.tr(
                    "{path}.wav: there is no such recording.", path=folder / prompt.id
                )
            if found := disagreement(prompt, dialect, reader.read):
                why = tr(
                    "{path}:{line}: prompt {id}: {why}",
                    path=path,
                    line=lines[prompt],
                    id=quoted(prompt.id),
                    why=found.why,
                )
                if not found.is_slight:
                    raise HuiyinError.tr(
                        "{why} Correct one of them, or leave the syllables empty.", why=why
                    )
                review.notes.append(
                    tr("{why} The syllables are taken as the speaker's own reading.", why=why)
                )
            given = _given_grid(grids.get(prompt.id, []))
            sources.append(Source.of(prompt, sounds[prompt.id], given, dialect))
        except HuiyinError as error:
            review.skipped[prompt.id] = str(error)

    return _jobs_of(sources, review)


def _jobs_of(sources: list[Source], review: Review) -> _Jobs:
    """Return a job for each take, after training the aligner on those that need it."""
    unlabelled = [s for s in sources if not (s.prompt.foreign or s.grid or s.lone_syllable)]
    model = model_for(review.folder, unlabelled) if unlabelled else None

    def job(source: Source) -> Callable[[], Recording]:
        if source.prompt.foreign:
            return partial(foreign_recording, source.prompt, source.path, source.grid)
        if source.grid:
            return partial(given_recording, source, source.grid)
        if source.lone_syllable:
            return partial(isolated_recording, source.prompt, source.path, source.lone_syllable)
        return partial(aligned_recording, source, model)

    return {source.prompt: job(source) for source in sources}


def grid_paths(folder: Path, labels: Path) -> dict[str, list[Path]]:
    if not labels.exists():
        return {}
    return nested_label_paths(labels, has_sounds=labels.resolve() == folder.resolve())


def _given_grid(paths: list[Path]) -> TextGrid | None:
    """Return the one of a take's TextGrids that a person or another tool made, if there is one."""
    given = [grid for grid in map(read_grid, paths) if not grid.is_untouched]
    if any(grid.tiers != given[0].tiers for grid in given):
        raise HuiyinError.tr(
            "{path}: this take also has {other}. Delete one.",
            path=given[0].path,
            other=given[-1].path,
        )
    return given[0] if given else None


def align_folder(folder: Path, dialect: Dialect, labels: Path) -> Review:
    """Review a folder, and write a sealed TextGrid for each take into the folder `labels`.

    A TextGrid that a person has edited, or that another tool wrote, is never overwritten.
    """
    old = {name: paths[0] for name, paths in grid_paths(folder, labels).items() if paths}
    review = review_folder(folder, dialect, labels=labels)
    for recording in review.faults:
        name = recording.prompt.id
        rate, length = recording.measures.rate, recording.measures.length
        if name not in old or read_grid(old[name]).is_untouched:
            path = old.get(name, labels / f"{name}.TextGrid")
            write_labels(path, recording.labels, length=length, rate=rate, sealed=True)
    return review
