"""Selection by features, with the tonal back-off (Fung 2001, 3.4 and 5.3)."""

from typing import NamedTuple

from huiyin.errors import HuiyinError
from huiyin.language import Dialect
from huiyin.language.tones import substitution_rank
from huiyin.language.utterance import EDGE, Variant
from huiyin.wavebank.index import Take, TakeIndex


class Choice(NamedTuple):
    wanted: Variant
    take: Take
    among: int
    """How many takes of these syllables there were."""


def choose(wanted: Variant, index: TakeIndex, dialect: Dialect) -> list[Choice]:
    """Return the best take of a unit or, if it was never said whole, of each of its syllables."""
    syllables = wanted.unit.syllables
    if takes := index.takes_of(syllables):
        best = min(takes, key=lambda take: _rank(take, wanted, dialect))
        return [Choice(wanted, best, len(takes))]
    if len(syllables) == 1:
        raise HuiyinError(f"this voice has no take of the syllable {syllables[0]}.")
    return [choice for part in wanted.by_syllable() for choice in choose(part, index, dialect)]


def reason(choice: Choice) -> str:
    """Say how far the take matches, and so where selection backed off."""
    wanted, said = choice.wanted, choice.take.variant
    codes = _agreement("code", wanted.unit[1:], said.unit[1:])
    tones = _agreement("tone", wanted[1:], said[1:])
    ranked = ", the best left tone by Fung's ranking" if said.left_tone != wanted.left_tone else ""
    return f"{codes}; {tones}{ranked if choice.among > 1 else ''}"


def _rank(take: Take, wanted: Variant, dialect: Dialect) -> tuple[object, ...]:
    """Order takes from the best. The left tone matters far more than the right one (5.2.3)."""
    said = take.variant
    return (
        take.codes_missed(wanted.unit),
        said.left_tone != wanted.left_tone,
        _left_tone_rank(said, wanted, dialect),
        (said.right_tone == EDGE) != (wanted.right_tone == EDGE),
        said.right_tone != wanted.right_tone,
    )


def _left_tone_rank(said: Variant, wanted: Variant, dialect: Dialect) -> tuple[int, ...]:
    """Extend Fung's ranking to pauses, which have no tone."""
    if said.left_tone == EDGE:
        return (1,)
    target, substitute = dialect.tones[wanted.unit.syllables[0].tone], dialect.tones[said.left_tone]
    if wanted.left_tone == EDGE:  # After a pause, a tone starts where it means to.
        return (0, abs(target.start - substitute.end))
    return (0, *substitution_rank(target, dialect.tones[wanted.left_tone], substitute))


def _agreement(noun: str, wanted: tuple[object, ...], said: tuple[object, ...]) -> str:
    if wanted == said:
        return f"both {noun}s match"
    return ", ".join(
        f"{side} {noun} matches" if want == have else f"{side} {noun} {have} for {want}"
        for side, want, have in zip(("left", "right"), wanted, said, strict=True)
    )
