"""Text with Pinyin or Jyutping above it, for a speaker to read."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from huiyin.language import Dialect
from huiyin.language.characters import HAN, LONG_MARKS, SHORT_MARKS, SILENT_MARKS
from huiyin.language.prompt import Prompt
from huiyin.language.syllable import Syllable
from huiyin.language.utterance import Token
from huiyin.language.words import Pause
from huiyin.script.prompts import in_own_dialect

_SILENT = re.escape(f"{SILENT_MARKS}{SHORT_MARKS}{LONG_MARKS} ")
_PIECE = re.compile(
    rf"(?P<silent>[{_SILENT}]+)|(?P<han>{HAN.pattern}(?P<er>[儿兒])?)"
    rf"|(?:(?!{HAN.pattern})[^{_SILENT}]|(?<=\d)[.,:](?=\d))+"
)
"""Matches a run of silent marks, one Han character with any 儿 after it, or a run of other text."""


class Ruby(NamedTuple):
    """A piece of text, and the pronunciation to print above it, if any."""

    text: str
    above: str = ""


def ruby_of_step(step: Token | Pause, dialect: Dialect) -> list[Ruby]:
    return list(
        _aligned(step.text, step.unit.syllables if isinstance(step, Token) else (), dialect)
    )


def prompt_ruby(prompt: Prompt, dialect: Dialect) -> list[Ruby]:
    prompt, dialect = in_own_dialect(prompt) or (prompt, dialect)
    return list(_aligned(prompt.text, prompt.syllables, dialect))


def _aligned(text: str, syllables: Sequence[Syllable], dialect: Dialect) -> Iterator[Ruby]:
    """Pair each piece of a text with its syllables.

    Each spoken piece gets one syllable, if the counts agree. If syllables are left over, the span
    from the first number or Latin word to the last becomes one piece and takes them. Failing that,
    the whole text is one piece.
    """
    pieces = list(_PIECE.finditer(text))
    if sum(s.has_erhua for s in syllables) != sum(bool(piece["er"]) for piece in pieces):
        pieces = [each for piece in pieces for each in _split_erhua(piece)]
    texts = [piece[0] for piece in pieces]
    counts = [int(not piece["silent"]) for piece in pieces]
    if spare := len(syllables) - sum(counts):
        non_han = [n for n, piece in enumerate(pieces) if not piece.lastgroup]
        shared = slice(non_han[0], non_han[-1] + 1) if non_han and spare > 0 else slice(None)
        texts[shared], counts[shared] = ["".join(texts[shared])], [sum(counts[shared]) + spare]
    for piece, count in zip(texts, counts, strict=True):
        yield Ruby(piece, " ".join(map(dialect.printed, syllables[:count])))
        syllables = syllables[count:]


def _split_erhua(piece: re.Match[str]) -> Iterable[re.Match[str]]:
    """Split a final 儿 off a piece, for a text in which 儿 is a syllable of its own."""
    return [each for c in piece[0] for each in _PIECE.finditer(c)] if piece["er"] else [piece]
