"""What the checks found in a take, in the form in which `studio.json` keeps it."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import TypedDict

from huiyin.errors import HuiyinError
from huiyin.files.access import read_bytes
from huiyin.language.prompt import Prompt
from huiyin.messages import ENGLISH, SIMPLIFIED, TRADITIONAL, in_language
from huiyin.recording.capture import unlabelled
from huiyin.recording.checks.comparing import find_faults
from huiyin.recording.checks.misreads import doubted_numerals
from huiyin.recording.contents import TakeDigests
from huiyin.recording.labels.syllables import OTHER_SPEECH
from huiyin.recording.review import Review
from huiyin.recording.takes import Fault, Recording, worth_reporting


class Finding(TypedDict):
    kind: str
    flags: bool
    why: dict[str, str]
    """The message in each of the page's languages."""


class TakeVerdict(TypedDict):
    sound: str
    rest: str
    """The `TakeDigests` that it was checked with. `rest` is empty if only its sound was."""
    faults: list[Finding]
    badness: list[float]
    """A key that is greater for a worse take."""
    labels: list[tuple[float, float, str]]
    """Each label's start and stop in seconds, and its spelling."""
    doubted: list[int]
    """The labels of the numerals that were doubted, or could not be judged."""


def first_verdict(prompt: Prompt, path: Path, sound: str) -> TakeVerdict:
    """Check a new take for clipping, noise and cut-off ends, which need no labels."""
    try:
        recording = unlabelled(prompt, path, read_bytes(path))
    except HuiyinError as error:
        return _unusable(TakeDigests(sound, ""), str(error))
    faults = find_faults([recording])[recording]
    return TakeVerdict(
        sound=sound,
        rest="",
        faults=_findings(faults),
        badness=_badness(recording, faults),
        labels=[],
        doubted=[],
    )


def verdicts_of(review: Review) -> dict[str, TakeVerdict]:
    """Return the verdict on each take, unless it was replaced while the review ran."""
    verdicts = {
        id: _unusable(review.digests[id], without_folder(why, review.folder))
        for id, why in review.skipped.items()
        if id in review.digests
    }
    for recording, faults in review.faults.items():
        digests, rate = review.digests[recording.prompt.id], recording.measures.rate
        if recording.digest == digests.sound:
            verdicts[recording.prompt.id] = TakeVerdict(
                sound=digests.sound,
                rest=digests.rest,
                faults=_findings(worth_reporting(faults)),
                badness=_badness(recording, faults),
                labels=[
                    (round(start / rate, 5), round(stop / rate, 5), str(said or OTHER_SPEECH))
                    for said, start, stop in recording.labels
                ],
                doubted=sorted(doubted_numerals(faults).keys() | review.unconfirmed[recording]),
            )
    return verdicts


def without_folder(message: str, folder: Path) -> str:
    """Make the paths in a message relative, so that it holds for a copy of the folder too."""
    return message.replace(f"{folder}{os.sep}", "") if folder.name else message


def _unusable(digests: TakeDigests, why: str) -> TakeVerdict:
    """The reason is only in the language of the page that asked for the check."""
    fault = Finding(kind="unusable", flags=True, why={ENGLISH: why})
    return TakeVerdict(
        sound=digests.sound, rest=digests.rest, faults=[fault], badness=[99], labels=[], doubted=[]
    )


def _findings(faults: Iterable[Fault]) -> list[Finding]:
    def said_in(language: str, fault: Fault) -> str:
        with in_language(language):
            return fault.why

    languages = ENGLISH, SIMPLIFIED, TRADITIONAL
    return [
        Finding(kind=f.kind, flags=f.flags, why={each: said_in(each, f) for each in languages})
        for f in faults
    ]


def _badness(recording: Recording, faults: list[Fault]) -> list[float]:
    whole_take_faults = sum(fault.flags and fault.excluded_labels is None for fault in faults)
    worst_fit = round(float(max(recording.fit.misfits[1::2]))) if recording.fit else 0
    return [whole_take_faults, sum(fault.flags for fault in faults), len(faults), worst_fit]
