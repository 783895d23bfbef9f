"""Counts and lists in the commands' output."""

from collections.abc import Sequence
from math import floor
from typing import TYPE_CHECKING

from huiyin.language.utterance import Utterance, steps_of
from huiyin.language.words import foreign_in
from huiyin.messages import tr, tr_n

if TYPE_CHECKING:
    from huiyin.authoring.log_check import LogCoverage

MOST_SHOWN = 8
"""The most items of a list to print. `--json` gives them all."""


def abridged(items: Sequence[object]) -> str:
    """Join the first few items with spaces, and say how many more there are."""
    more = len(items) - MOST_SHOWN
    shown = " ".join(map(str, items[:MOST_SHOWN]))
    if more <= 0:
        return shown
    return tr("{shown} and {more} more; --json lists them.", shown=shown, more=more)


def listed_warnings(warnings: Sequence[str], others: str) -> list[str]:
    """Return the first few warnings, and then a line such as "3 more `others`" for the rest."""
    more = len(warnings) - MOST_SHOWN
    rest = tr("{more} more {others}; --json lists them.", more=more, others=others)
    return [*warnings[:MOST_SHOWN], *[rest] * (more > 0)]


def skipped_warnings(causes: Sequence[str], others: str) -> list[str]:
    return listed_warnings([tr("skipped {cause}", cause=cause) for cause in causes], others)


def percent(share: float) -> str:
    """Return a share to a tenth of a percent, rounded down, so that only all of it is 100%."""
    return f"{floor(round(share * 1000, 6)) / 10:g}%"


def coverage_lines(log: "LogCoverage") -> list[str]:
    """Return how much of a log a grammar covers, and what that means."""
    from huiyin.authoring.logs.covering import COVERED

    lines = tr_n("the log's {count:,} line", "the log's {count:,} lines", log.lines)
    if log.tried < log.lines:
        lines = tr("a sample of {tried:,} of {lines}", tried=log.tried, lines=lines)
    text = tr("The grammar covers {share} of {lines}.", share=percent(log.share), lines=lines)
    if log.only_free:
        text += tr(" Another {share} are mostly in a text slot.", share=percent(log.free_share))
    return [text, str(COVERED)]


def utterance_fields(utterance: Utterance) -> dict[str, object]:
    return {
        "text": utterance.text,
        "syllables": list(map(str, utterance.syllables)),
        "units": list(map(str, utterance.units)),
        "foreign": [each._asdict() for each in foreign_in(steps_of(utterance))],
        "warnings": utterance.warnings,
    }
