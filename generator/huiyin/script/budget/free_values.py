"""The names and words that prompts put in a slot of free text."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain
from random import Random

from huiyin.errors import HuiyinError
from huiyin.grammar.frames.samples import holds_names, likely_value
from huiyin.grammar.graph.automaton import context_samples
from huiyin.grammar.parts import FreeText
from huiyin.language.words import Phrase, Piece, lead_of
from huiyin.text.likely import everyday_words, name_book
from huiyin.text.names import is_a_likely_name

_DRAWS = 2_000
_LONGEST_PHRASE = 12
"""The most characters in a phrase of real traffic that a prompt may quote."""


class FreeValuePool:
    """Chooses values that between them have the likely syllables, and give every context.

    `real` counts the phrases of real replies. Those that look like a person's name are not used.
    """

    def __init__(self, real: Counter[Phrase]) -> None:
        short = (phrase for phrase, _ in real.most_common() if len(phrase.text) <= _LONGEST_PHRASE)
        self._real = [(phrase,) for phrase in short if not is_a_likely_name(phrase.text)][:_DRAWS]
        self._pools: dict[tuple[str, bool, str], list[Sequence[Piece]]] = {}

    def __call__(self, part: FreeText) -> list[Sequence[Piece]]:
        if (key := (part.kind, holds_names(part), part.hints.example)) not in self._pools:
            self._pools[key] = list(_with_something_new(self._candidates(part)))
        return self._pools[key]

    def _candidates(self, part: FreeText) -> Iterator[Sequence[Piece]]:
        chance, is_name = Random(0), holds_names(part)
        yield from () if is_name else self._real
        drawn = (likely_value(part, chance) for _ in range(_DRAWS))
        familiar = (name_book if is_name else everyday_words)(part.dialect)
        for text in chain(part.hints.examples, familiar, drawn):
            with suppress(HuiyinError):
                yield part.read(text)
        yield from context_samples(part)


def _with_something_new(values: Iterable[Sequence[Piece]]) -> Iterator[Sequence[Piece]]:
    """Yield each value that has a new syllable, or a new context for the word on either side."""
    seen: set[object] = set()
    for pieces in values:
        words = [word for piece in pieces if isinstance(piece, Phrase) for word in piece.words]
        if syllables := [syllable for word in words for syllable in word.syllables]:
            news = {*syllables, lead_of(pieces[0]), (syllables[-1].coda_class, syllables[-1].tone)}
            if not news <= seen:
                seen |= news
                yield pieces
