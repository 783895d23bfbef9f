"""A listening test's plan, stored in `test.json`, and the order of each listener's trials."""

import json
from dataclasses import asdict, dataclass
from itertools import combinations
from pathlib import Path
from random import Random
from typing import NamedTuple

from huiyin.errors import HuiyinError
from huiyin.files.access import checked_file_name, read_text, replacing

KINDS = ("mos", "ab", "rank")
"""The kinds of test: mean opinion score, preference between two sounds, and ranking."""
QUESTIONS = ("naturalness", "intelligibility")
SCALES = (5, 6)
"""The top scores of a MOS test: 5 as in Dong 2002, or 6 as in Fung 2001."""
PLAN_NAME, SOUNDS_NAME = "test.json", "sounds"
_VERSION = 1


class Trial(NamedTuple):
    """One step of a test: a sentence's index, and the conditions in which it is heard."""

    sentence: int
    conditions: tuple[int, ...]
    """Indexes into `Plan.conditions`, in the order in which they are shown."""


@dataclass(frozen=True)
class Plan:
    """A listening test's definition. The field names are the keys of `test.json`."""

    kind: str
    """One of `KINDS`."""
    conditions: list[str]
    """The conditions' names. A ranking has its reference first, then the rest in expected order."""
    questions: list[str]
    scale: int
    """The top score in a MOS test."""
    texts: list[str]
    sounds: list[list[str]]
    """For each sentence, each condition's file name. Names are random, to keep the test blind."""

    def trials(self, listener: str) -> list[Trial]:
        """Return a listener's trials, in a random order that is always the same for that name."""
        indexes = range(len(self.conditions))
        groups: dict[str, list[tuple[int, ...]]] = {
            "mos": list(combinations(indexes, 1)),
            "ab": list(combinations(indexes, 2)),
            "rank": [tuple(indexes[1:])],
        }
        rng = Random(f"{self.sounds[0][0]} {listener}")
        trials = [
            Trial(sentence, tuple(rng.sample(group, len(group))))
            for sentence in range(len(self.texts))
            for group in groups[self.kind]
        ]
        return rng.sample(trials, len(trials))


def save_plan(plan: Plan, folder: Path) -> None:
    text = json.dumps({"version": _VERSION, **asdict(plan)}, ensure_ascii=False, indent=1)
    with replacing(folder / PLAN_NAME) as file:
        file.write(text.encode(errors="replace"))


def load_plan(folder: Path) -> Plan:
    if not (path := folder / PLAN_NAME).is_file():
        raise HuiyinError.tr(
            "{folder}: there is no listening test here. Make one with: huiyin listen new",
            folder=folder,
        )
    try:
        fields = json.loads(read_text(path))
        if fields.pop("version") > _VERSION:
            raise HuiyinError.tr(
                "{path}: a newer Huiyin made this test. Upgrade Huiyin.", path=path
            )
        plan = Plan(**fields)
        for _, sounds in zip(plan.texts, plan.sounds, strict=True):
            for _, sound in zip(plan.conditions, sounds, strict=True):
                checked_file_name(sound)
        plan.trials("")
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise HuiyinError.tr(
            "{path}: this is not a listening test, or it is damaged.", path=path
        ) from None
    return plan
