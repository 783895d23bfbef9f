"""Counts and lists in the commands' output."""

from collections.abc import Sequence
from math import floor
from typing import TYPE_CHECKING

from huiyin.language.utterance import Utterance

if TYPE_CHECKING:
    from huiyin.authoring.log_check import LogCoverage

MOST_SHOWN = 8
"""The most items of a list to print. `--json` gives them all."""


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def abridged(items: Sequence[object]) -> str:
    """Join the first few items with spaces, and say how many more there are."""
    more = len(items) - MOST_SHOWN
    shown = " ".join(map(str, items[:MOST_SHOWN]))
    return f"{shown} and {more} more; --json lists them." if more > 0 else shown


def listed_warnings(warnings: Sequence[str], others: str) -> list[str]:
    """Return the first few warnings, and then a line such as "3 more `others`" for the rest."""
    more = len(warnings) - MOST_SHOWN
    return [*warnings[:MOST_SHOWN], *[f"{more} more {others}; --json lists them."] * (more > 0)]


def skipped_warnings(causes: Sequence[str], things: str) -> list[str]:
    return listed_warnings([f"skipped {cause}" for cause in causes], f"{things} are skipped")


def percent(share: float) -> str:
    """Return a share to a tenth of a percent, rounded down, so that only all of it is 100%."""
    return f"{floor(round(share * 1000, 6)) / 10:g}%"


def coverage_lines(log: "LogCoverage") -> list[str]:
    """Return how much of a log a grammar covers, and what that means."""
    from huiyin.authoring.logs.covering import COVERED

    sample = f"a sample of {log.tried:,} of " * (log.tried < log.lines)
    lines = f"{sample}the log's {counted(log.lines, 'line')}"
    free = f" Another {percent(log.free_share)} are mostly in a text slot." if log.only_free else ""
    return [f"The grammar covers {percent(log.share)} of {lines}.{free}", COVERED]


def utterance_fields(utterance: Utterance) -> dict[str, object]:
    return {
        "text": utterance.text,
        "syllables": list(map(str, utterance.syllables)),
        "units": list(map(str, utterance.units)),
        "warnings": utterance.warnings,
    }
