"""Units with their context codes (Fung 2001, 3.1), and the utterances made of them."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from huiyin.language.dialect import Dialect
from huiyin.language.syllable import Syllable
from huiyin.language.words import Gap, Grain, Lead, Pause, Piece, Word, lead_of

EDGE = 0
"""The context code, and the neighbouring tone, of a pause or the edge of an utterance."""


class Unit(NamedTuple):
    """Syllables in their spoken tones, between two context codes: `2_dim2_2`."""

    syllables: tuple[Syllable, ...]
    left: int
    """The class of the coda on the left."""
    right: int
    """The class of the onset on the right."""

    def __str__(self) -> str:
        return f"{self.left}_{'-'.join(map(str, self.syllables))}_{self.right}"


class Variant(NamedTuple):
    """A unit between the tones of its neighbours (Fung 2001, 5.3)."""

    unit: Unit
    left_tone: int
    right_tone: int

    def part(self, start: int, stop: int) -> "Variant":
        """Return syllables `start` to `stop` as a unit, in the context that they have here."""
        syllables, left, right = self.unit
        left_tone, right_tone = self.left_tone, self.right_tone
        if start > 0:
            left, left_tone = syllables[start - 1].coda_class, syllables[start - 1].tone
        if stop < len(syllables):
            right, right_tone = syllables[stop].onset_class, syllables[stop].tone
        return Variant(Unit(syllables[start:stop], left, right), left_tone, right_tone)

    def followed_by(self, other: "Variant") -> "Variant":
        unit = Unit(self.unit.syllables + other.unit.syllables, self.unit.left, other.unit.right)
        return Variant(unit, self.left_tone, other.right_tone)

    def by_syllable(self) -> list["Variant"]:
        return [self.part(start, start + 1) for start in range(len(self.unit.syllables))]


class Token(NamedTuple):
    """A phrase in its context."""

    text: str
    unit: Unit
    """All of it, whatever its grain."""
    grain: Grain = Grain.WHOLE
    cited: tuple[Syllable, ...] = ()
    """Its syllables before sandhi, if that changed any."""
    words: tuple[tuple[int, str, Gap], ...] = ()
    """Each word's length, its part of speech and the gap after it."""

    def variants(self, left_tone: int = EDGE, right_tone: int = EDGE) -> list[Variant]:
        """Return the units that speak it between these tones."""
        whole = Variant(self.unit, left_tone, right_tone)
        return [whole] if self.grain is Grain.WHOLE else whole.by_syllable()


class WantedUnit(NamedTuple):
    """A unit that an utterance calls for, with what selection may need to know of its token."""

    text: str
    variant: Variant
    cited: tuple[Syllable, ...]


@lru_cache(maxsize=1 << 16)
def step_in_context(
    piece: Piece, left: int, following: Lead | None, dialect: Dialect
) -> Token | Pause:
    """Apply sandhi to a phrase and give it its codes. Frames and the graph share this."""
    if isinstance(piece, Pause):
        return piece
    leads = [*(word.lead for word in piece.words[1:]), following]
    syllables = tuple(
        syllable
        for word, lead in zip(piece.words, leads, strict=True)
        for syllable in dialect.sandhi(word, lead)
    )
    right = following.onset_class if following else EDGE
    cited = tuple(syllable for word in piece.words for syllable in word.cited or word.syllables)
    unit, words = Unit(syllables, left, right), tuple(map(_outline, piece.words))
    return Token(piece.text, unit, piece.grain, cited * (cited != syllables), words)


def _outline(word: Word) -> tuple[int, str, Gap]:
    """A word that is not from text is a verbaliser's, whose numerals run on into the next."""
    kind, gap = ("m", Gap.WORD) if len(word.syllables) == 1 else ("n", Gap.PROSODIC_WORD)
    return len(word.syllables), word.part_of_speech or kind, word.gap or gap


@dataclass(frozen=True)
class Utterance:
    """A reply, ready to be spoken: one path through a grammar's graph."""

    _path: tuple[Token | Pause, ...]

    @property
    def text(self) -> str:
        return "".join(step.text for step in self._path)

    @property
    def units(self) -> list[Unit]:
        tokens = (step for step in self._path if isinstance(step, Token))
        return [variant.unit for token in tokens for variant in token.variants()]

    @property
    def syllables(self) -> list[Syllable]:
        """The syllables in their spoken tones, after sandhi."""
        return [syllable for unit in self.units for syllable in unit.syllables]


def utterance_along(path: Iterable[Token | Pause]) -> Utterance:
    """Return a path's utterance: no pause at the start, and one for pauses in a row."""
    kept: list[Token | Pause] = []
    for step in path:
        if isinstance(step, Pause) and kept and isinstance(last := kept[-1], Pause):
            kept[-1] = _one_pause(last, step)
        elif kept or isinstance(step, Token) or step.seconds:
            kept.append(step)
    return Utterance(tuple(kept))


def _one_pause(first: Pause, second: Pause) -> Pause:
    """Return the longer. Set lengths add up, and overrule punctuation."""
    is_markup = first.seconds and not first.text
    longer = second if is_markup or second.is_long > first.is_long else first
    seconds = (first.seconds or 0) + (second.seconds or 0)
    return longer._replace(seconds=seconds) if seconds else longer


def utter(pieces: Sequence[Piece], dialect: Dialect) -> Utterance:
    """Put each phrase in the context of its neighbours."""
    path: list[Token | Pause] = []
    left = EDGE
    for piece, following in zip(pieces, [*map(lead_of, pieces[1:]), None], strict=False):
        step = step_in_context(piece, left, following, dialect)
        path.append(step)
        left = code_after(step)
    return utterance_along(path)


def code_after(step: Token | Pause) -> int:
    """Return the left code of whatever follows `step`."""
    return step.unit.syllables[-1].coda_class if isinstance(step, Token) else EDGE


def steps_of(utterance: Utterance) -> tuple[Token | Pause, ...]:
    return utterance._path


def units_and_pauses(utterance: Utterance) -> Iterator[WantedUnit | Pause]:
    """Yield each pause, and each unit as the tonal variant that it calls for."""
    path = utterance._path
    for before, step, after in zip((None, *path), path, (*path[1:], None), strict=False):
        if isinstance(step, Pause):
            yield step
        else:
            left_tone = before.unit.syllables[-1].tone if isinstance(before, Token) else EDGE
            right_tone = after.unit.syllables[0].tone if isinstance(after, Token) else EDGE
            yield from _wanted_units(step, left_tone, right_tone)


@lru_cache(maxsize=1 << 14)
def _wanted_units(token: Token, left_tone: int, right_tone: int) -> list[WantedUnit]:
    return [
        WantedUnit(token.text, variant, token.cited[start : start + len(variant.unit.syllables)])
        for start, variant in enumerate(token.variants(left_tone, right_tone))
    ]
