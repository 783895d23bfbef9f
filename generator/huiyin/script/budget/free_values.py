"""The names and words that prompts put in a slot of free text."""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain, combinations
from random import Random

from huiyin.errors import HuiyinError
from huiyin.grammar.frames.samples import holds_names, likely_value
from huiyin.grammar.graph.automaton import context_samples
from huiyin.grammar.parts import FreeText
from huiyin.language import Dialect
from huiyin.language.characters import HAN, simplified
from huiyin.language.syllable import Syllable
from huiyin.language.words import Phrase, Piece, lead_of
from huiyin.text.likely import everyday_words, likely_name, name_book
from huiyin.text.names import without_title

_DRAWS = 2_000
_LONGEST_NAME = 4
_LATIN = [*re.findall("..", "AKBLCMDNEOFPGQHRISJTUXVYWZ"), "A@B.com"]
"""Texts that between them have each Latin letter, and the words of an e-mail address."""


class FreeValuePool:
    """Chooses values for slots of free text, to cover likely syllables in every context.

    `real` has the free text of real replies. Any of it may be a caller's, so no prompt quotes it,
    and a value that happens to sound the same is skipped. Its characters are covered by other
    words.
    """

    def __init__(self, real: Collection[Phrase]) -> None:
        self._real_text = "\n".join(simplified(phrase.text) for phrase in real)
        self._real_sounds = {_sound_without_title(each) for each in real if len(each.text) > 1}
        self._pools: dict[tuple[str, bool, str], list[Sequence[Piece]]] = {}

    def __call__(self, part: FreeText) -> list[Sequence[Piece]]:
        if (key := (part.kind, holds_names(part), part.hints.example)) not in self._pools:
            made_up = (v for v in self._candidates(part) if not self._is_real(v))
            self._pools[key] = list(_with_something_new(chain(made_up, context_samples(part))))
        return self._pools[key]

    def _candidates(self, part: FreeText) -> Iterator[Sequence[Piece]]:
        chance, is_name = Random(0), holds_names(part)
        drawn = (likely_value(part, chance) for _ in range(_DRAWS))
        familiar = (name_book if is_name else everyday_words)(part.dialect)
        letters = _LATIN if re.search("[A-Za-z]", self._real_text) else ()
        rare = chain(letters, (self._rare_names if is_name else self._rare_words)(part.dialect))
        for text in chain(part.hints.examples, familiar, drawn, rare):
            with suppress(HuiyinError):
                yield part.read(text)

    def _rare_names(self, dialect: Dialect) -> Iterator[str]:
        """Yield a random name that ends in each character, or in each title, of the real names."""
        chance, endings = Random(1), set[str]()
        for phrase in self._real_text.split("\n"):
            if len(name := without_title(phrase)) <= _LONGEST_NAME:
                endings.update(HAN.findall(name), [phrase[len(name) :]])
        for ending in sorted(filter(None, endings)):
            yield likely_name(dialect, chance)[:2] + dialect.dictionary.in_usual_script(ending)

    def _rare_words(self, dialect: Dialect) -> Iterator[str]:
        """Yield dictionary words that together have the characters of the real phrases."""
        from pypinyin.constants import PHRASES_DICT

        lacking = set(self._real_text)
        for word in PHRASES_DICT:
            if len(word) == 2 and not lacking.isdisjoint(word) and word not in self._real_text:
                lacking.difference_update(word)
                yield dialect.dictionary.in_usual_script(word)

    def _is_real(self, value: Sequence[Piece]) -> bool:
        """Return whether two or more consecutive syllables of a value sound like a real phrase."""
        syllables = _syllables(value)
        runs = (syllables[start:stop] for start, stop in combinations(range(len(syllables) + 1), 2))
        return any(len(run) > 1 and run in self._real_sounds for run in runs)


def _sound_without_title(phrase: Phrase) -> tuple[Syllable, ...]:
    syllables, title = _syllables([phrase]), len(phrase.text) - len(without_title(phrase.text))
    return syllables[: len(syllables) - title]


def _syllables(pieces: Iterable[Piece]) -> tuple[Syllable, ...]:
    words = (word for piece in pieces if isinstance(piece, Phrase) for word in piece.words)
    return tuple(syllable for word in words for syllable in word.cited or word.syllables)


def _with_something_new(values: Iterable[Sequence[Piece]]) -> Iterator[Sequence[Piece]]:
    """Yield each value that has a new syllable, or a new context for the word on either side."""
    seen: set[object] = set()
    for pieces in values:
        if syllables := _syllables(pieces):
            news = {*syllables, lead_of(pieces[0]), (syllables[-1].coda_class, syllables[-1].tone)}
            if not news <= seen:
                seen |= news
                yield pieces
