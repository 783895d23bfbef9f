"""Tone contours, and the ranking of substitutes for a unit's left tone (Fung 2001, 5.3)."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Tone:
    """A tone's starting and ending heights in Chao numerals, from 1 (low) to 5 (high)."""

    start: int
    end: int
    shape: str
    overshoots: bool = False
    """Whether it makes the next syllable's pitch overshoot, so that it is a poor substitute."""


def substitution_rank(target: Tone, wanted: Tone, substitute: Tone) -> tuple[int, ...]:
    """Rank a take of `target` said after `substitute`, for use after `wanted`. Lower is better.

    The step is the change in height from the end of the left tone to the start of `target`. The
    sort key is Fung's four principles in order: keep the step's direction, keep the left tone's
    shape, keep the step no larger and close in size, and avoid a tone that overshoots. The shape
    counts only among substitutes that keep the direction.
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
