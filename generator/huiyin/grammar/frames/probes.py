"""Frames that are drawn so as to say certain syllables, however rare those are in a rule."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import suppress
from functools import cache
from random import Random
from typing import Any

from huiyin.errors import HuiyinError
from huiyin.grammar.frames.samples import Fields, Sampler
from huiyin.grammar.parts import Fix, FreeText, Option, Parts, Repeat, Spoken, Value, walk
from huiyin.language import Dialect
from huiyin.language.characters import HAN
from huiyin.language.syllable import Syllable
from huiyin.language.words import ForeignPhrase, Phrase, Piece, foreign_in
from huiyin.values import Verbaliser

_MAX_DRAWS = 500
_DETOUR_CHANCE = 0.15
"""How often a value takes any move, and not one towards its end. Sandhi needs some variety."""

Need = Syllable | ForeignPhrase
"""Something that a voice must have a take of."""
SyllableTest = Callable[[Need], bool]
"""A test of a syllable in its citation tone, or of a foreign phrase."""
_Values = Callable[[Random], str] | None
"""A function that draws one of a slot's values that pass some test, or `None` if none does."""


class Prober:
    """Draws frames in which some syllable is `wanted`, and the others are `allowed` if possible.

    Sandhi and conditions are left to chance, so the caller must test each frame that it gets.
    """

    def __init__(self, wanted: SyllableTest, allowed: SyllableTest = lambda _: True) -> None:
        self._wanted, self._allowed = cache(wanted), cache(allowed)
        self._known: dict[Hashable, tuple[_Values, _Values]] = {}

    def frames(self, rule: Parts) -> Iterator[Fields]:
        """Yield some hundreds of frames, or none if no part of the rule has a wanted syllable."""
        chance = Random(0)

        def value(part: Spoken) -> str | None:
            wanted, allowed = self._values_of(part)
            draw = wanted if wanted and (not allowed or chance.random() < 0.5) else allowed
            return draw(chance) if draw else None

        if any(map(self._may_be_wanted, walk(rule))):
            sampler = Sampler(rule, preferred=value)
            with suppress(HuiyinError):  # `check` reports a rule that no random frame fits.
                for _ in range(_MAX_DRAWS):
                    yield sampler.sample(chance).slots

    def _may_be_wanted(self, part: object) -> bool:
        if isinstance(part, Fix):
            return self._has_wanted(part.pieces)
        if isinstance(part, Repeat):
            return self._has_wanted(part.between + part.before_last)
        return isinstance(part, Spoken) and self._values_of(part)[0] is not None

    def _values_of(self, part: Spoken) -> tuple[_Values, _Values]:
        """Return how to draw a value with a wanted syllable, and any that is allowed."""
        if isinstance(part, Value):
            key: Hashable = part.kind, tuple(part.attributes.items())
        else:
            key = part.list_name if isinstance(part, Option) else None
        if key not in self._known:
            self._known[key] = (
                self._walks(part.verbaliser) if isinstance(part, Value) else self._choices(part)
            )
        return self._known[key]

    def _choices(self, part: Option | FreeText) -> tuple[_Values, _Values]:
        """Choose among a list's items or, for free text, among single characters."""
        if isinstance(part, Option):
            said = {name: list(_cited(pieces)) for name, pieces in part.items.items()}
        else:
            said = {text: [syllable] for syllable, text in characters_of(part.dialect).items()}
        allowed = [name for name, its in said.items() if all(map(self._allows, its))]
        wanted = [name for name in allowed if any(map(self._wanted, said[name]))]
        return _choice_of(wanted), _choice_of(allowed)

    def _walks(self, verbaliser: Verbaliser[Any]) -> tuple[_Values, _Values]:
        """Walk a verbaliser's moves, mostly by the shortest way that passes a wanted syllable."""

        @cache
        def ways(state: Hashable, needs_wanted: bool) -> list[tuple[int, Hashable, Any, bool]]:
            """Return the moves that can end well: how many follow, and where each one leads."""
            found = []
            for symbol, (pieces, target) in verbaliser.moves(state).items():
                if all(map(self._allows, _cited(pieces))):
                    still = needs_wanted and not self._has_wanted(pieces)
                    if onward := ways(target, still):
                        found.append((min(way[0] for way in onward) + 1, symbol, target, still))
                    elif not (still or verbaliser.moves(target)):
                        found.append((0, symbol, target, still))
            return found

        def walk_from(needs_wanted: bool) -> _Values:
            def draw(chance: Random) -> str:
                state, still, symbols = None, needs_wanted, []
                while options := ways(state, still):
                    if chance.random() > _DETOUR_CHANCE:
                        fewest = min(way[0] for way in options)
                        options = [way for way in options if way[0] == fewest]
                    _, symbol, state, still = chance.choice(options)
                    symbols.append(symbol)
                return verbaliser.value_of(symbols)

            return draw if ways(None, needs_wanted) else None

        return walk_from(True), walk_from(False)

    def _has_wanted(self, pieces: Sequence[Piece]) -> bool:
        return any(map(self._wanted, _cited(pieces)))

    def _allows(self, syllable: Need) -> bool:
        return self._allowed(syllable) or self._wanted(syllable)


@cache
def characters_of(dialect: Dialect) -> dict[Syllable, str]:
    """Return the commonest character for each syllable that is the usual reading of one."""
    uses, found = dialect.dictionary.word_counts(), dict[Syllable, str]()
    for text, (usual, *_) in sorted(dialect.dictionary.characters(), key=lambda c: -uses[c[0]]):
        if HAN.match(text) and (syllable := dialect.parse(usual)):
            found.setdefault(syllable, text)
    return found


def _cited(pieces: Sequence[Piece]) -> Iterator[Need]:
    words = (word for piece in pieces if isinstance(piece, Phrase) for word in piece.words)
    yield from (syllable for word in words for syllable in word.cited or word.syllables)
    yield from foreign_in(pieces)


def _choice_of(names: Sequence[str]) -> _Values:
    return (lambda chance: chance.choice(names)) if names else None
