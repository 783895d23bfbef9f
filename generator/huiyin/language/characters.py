"""Simplified and traditional characters, word segmentation and punctuation.

OpenCC and jieba are loaded on first use.
"""

import re
import unicodedata
from collections.abc import Callable, Sequence
from functools import cache
from itertools import accumulate, pairwise
from pathlib import Path

from huiyin.caches import cached

SHORT_MARKS = "，,、；;：:—"
"""Punctuation that makes a short pause."""
LONG_MARKS = "。.．｡！!？?…"
"""Punctuation that ends a sentence."""
ELLIPSIS = "……"
"""The start of a prompt that is the later part of a sentence."""
SILENT_MARKS = "「」『』“”‘’\"'《》〈〉（）()【】[]·•・"
"""Punctuation that makes no pause."""
HAN = re.compile("[〇\u3400-\u4dbf\u4e00-\u9fff\uf900-\ufaff\U00020000-\U000323af]")
DIGITS = "零〇一二三四五六七八九"
NUMERAL, LETTERS = "\ufdd0", "\ufdd1"
"""Placeholders for a verbalised value in free text. Unicode reserves these for internal use."""
VARIANTS = Path(__file__).with_name("variants.txt")
_HALF_WIDTH = {code + 0xFEE0: code for code in range(0x21, 0x7F)}
_DIGIT_STRING = re.compile(f"([{DIGITS}]{{3,}})")


def simplified(text: str) -> str:
    """Return text in simplified characters. Every character keeps its index."""
    return _converted(text, "t2s")


def traditional(text: str) -> str:
    """Return text in traditional characters. Every character keeps its index.

    Text with no simplified-only character is returned unchanged, because converting it would turn
    只, 干 and 吓 into other words.
    """
    changed = (old for old, new in zip(text, _converted(text, "s2hk"), strict=True) if old != new)
    return text if all(map(_is_also_traditional, changed)) else _converted(text, "s2t")


def half_width(text: str) -> str:
    """Return text with full-width forms made ASCII. NFKC would also turn 5² into 52."""
    return text.translate(_HALF_WIDTH)


def with_narrow_signs(text: str) -> str:
    """Return `half_width(text)` with ￥ as ¥, which is how patterns of currencies spell it."""
    return half_width(text).replace("￥", "¥")


def usual_form(character: str) -> str:
    """Return the character that a radical or a rare variant stands for, such as 吉 for 𠮷."""
    return _usual_forms().get(character) or unicodedata.normalize("NFC", character)


@cache
def _usual_forms() -> dict[str, str]:
    return {pair[0]: pair[1] for pair in re.sub("#.*", "", VARIANTS.read_text("utf-8")).split()}


def word_spans(text: str) -> list[range]:
    """Return the span of each word in simplified text. A string of digits is one word."""
    import rjieba

    lengths = (
        len(word)
        for index, part in enumerate(_DIGIT_STRING.split(text))
        for word in ([part] if index % 2 else rjieba.cut(part, hmm=False))
    )
    return [range(start, stop) for start, stop in pairwise(accumulate(lengths, initial=0))]


def word_of_each_character(words: Sequence[range]) -> list[range]:
    """Return, for each index in a text, the span of the word that contains it."""
    return [word for word in words for _ in word]


def straddles(span: range, word_at: Sequence[range]) -> bool:
    """Return whether `span` crosses a word boundary and splits a word, like 上调 in 马上调整.

    `word_at[i]` is the span of the word that contains character `i`.
    """
    first, last = word_at[span.start], word_at[span.stop - 1]
    return first != last and (first.start != span.start or last.stop != span.stop)


@cached(megabytes=4, size=lambda _, word: 80 + 4 * len(word))
def word_class(word: str) -> str:
    """Return a simplified word's usual part of speech, as the first letter of its jieba tag.

    The common ones are n noun, v verb, a adjective, d adverb, r pronoun, m numeral, q measure word,
    p preposition, c conjunction, u particle, z descriptive, and i and l idiom. Punctuation that
    makes a pause gives ",".
    """
    import rjieba

    if word in SHORT_MARKS + LONG_MARKS:
        return ","
    return {NUMERAL: "m", LETTERS: "n"}.get(word) or rjieba.tag(word, hmm=False)[-1][1][0]


def _is_also_traditional(character: str) -> bool:
    """Return whether a simplified character is also in use in traditional text.

    Those are Big5's common characters, without its archaic ones, and the Cantonese particle 吓.
    """
    is_common = b"\xa4\x40" <= character.encode("big5", "ignore") <= b"\xc6\x7e"
    return character == "吓" or (is_common and character not in "丰么儿几划听坏夸帘并扑挂筑虫荐")


def _converted(text: str, direction: str) -> str:
    """Convert text with OpenCC, a character at a time if its length would otherwise change."""
    convert = _converter(direction)
    converted = convert(text)
    return converted if len(converted) == len(text) else "".join(convert(c)[:1] or c for c in text)


@cache
def _converter(direction: str) -> Callable[[str], str]:
    from opencc import OpenCC

    return OpenCC(direction).convert
