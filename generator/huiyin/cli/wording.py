"""Counts and lists in the commands' output."""

from collections.abc import Sequence
from math import floor

from huiyin.language.utterance import Utterance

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


def share_said(share: float, tried: int, lines: int) -> str:
    """Return a sentence on how much of a log a grammar says."""
    sample = f"a sample of {tried:,} of " * (tried < lines)
    return f"The grammar says {percent(share)} of {sample}the log's {counted(lines, 'line')}."


def utterance_fields(utterance: Utterance) -> dict[str, object]:
    return {
        "text": utterance.text,
        "syllables": list(map(str, utterance.syllables)),
        "units": list(map(str, utterance.units)),
        "warnings": utterance.warnings,
    }
