"""Tones, and which left tone best stands in for another (Fung 2001, 5.3)."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Tone:
    """A tone's starting and ending heights in Chao numerals, from 1 (low) to 5 (high)."""

    start: int
    end: int
    shape: str
    overshoots: bool = False
    """It throws the next syllable's pitch off course, so it is the last choice of left tone."""


def substitution_rank(target: Tone, wanted: Tone, substitute: Tone) -> tuple[int, ...]:
    """Rank a take of `target` said after `substitute`, for use after `wanted`. Lower is better.

    The items are Fung's four principles in order. The shape counts only among substitutes that
    keep the direction of the step.
    """
    step = target.start - wanted.end
    other_step = target.start - substitute.end
    reverses = step * other_step < 0
    return (
        reverses,
        not reverses and substitute.shape != wanted.shape,
        abs(other_step) > abs(step),
        abs(other_step - step),
        substitute.overshoots,
    )
