"""The words near a number or a mark, and the classes of cues that they belong to."""

import re
from collections import defaultdict
from collections.abc import Mapping
from functools import cache, cached_property
from pathlib import Path

from huiyin.language.characters import HAN, LONG_MARKS, simplified, word_class, word_spans
from huiyin.language.dialect import Dialect
from huiyin.text.normalise.vocabulary import CURRENCY, UNIT
from huiyin.values.calendar import PERIOD
from huiyin.values.currencies import currency_marks

Classes = frozenset[str]

_LONGEST_CUE = 8
_REACH = 32
"""How many characters on each side a clue can see."""
_NEARBY = 14
"""How many characters away a word still counts as nearby."""
_SYMBOLS = {
    "share sign": re.compile("[%‰]"),
    "currency": re.compile(f"{CURRENCY}(?![A-Za-z])"),
    "unit": re.compile(f"(?![A-Z](?![A-Za-z])){UNIT}"),
}
"""The symbols that are cues after a number. A lone capital is none, as in the plate 2345L."""
_NEVER_BEGIN_A_WORD = {"currency", "scale", "year", "result", "deadline"}
"""The classes whose single characters count even where the dictionary joins them to the next."""
_STEM = re.compile(f"(?![〇零一二三四五六七八九十两]){HAN.pattern}|[a-z]")


@cache
def cue_words() -> Mapping[str, Classes]:
    """Map each word of cues.tsv, each currency and each period of the day to its classes."""
    lines = Path(__file__).with_name("cues.tsv").read_text(encoding="utf-8").splitlines()
    _, *rows = (line.split("\t") for line in lines if line and line[0] != "#")
    names = [simplified(mark) for mark in currency_marks() if HAN.match(mark)]
    rows += [["currency", " ".join(names)], ["period", PERIOD.replace("|", " ")]]
    classes = defaultdict(set)
    for name, words in rows:
        for word in words.split():
            classes[word].add(name)
    return {word: frozenset(names) for word, names in classes.items()}


def any_cue(*classes: str) -> str:
    """Return a pattern that matches any word of these classes, and prefers the longest."""
    words = (word for word, own in cue_words().items() if not own.isdisjoint(classes))
    return f"(?:{'|'.join(map(re.escape, sorted(words, key=len, reverse=True)))})"


def classes_ending(text: str) -> Classes:
    """Return the classes of every cue that ends a text, up to the longest ordinary word."""
    cues, found = cue_words(), set[str]()
    text = text[-_LONGEST_CUE - 1 :].lower()
    for start in range(len(text)):
        word, previous = text[start:], text[max(start - 1, 0) : start]
        if word.isascii() and previous.isascii() and previous.isalnum():
            continue
        found.update(cues.get(word, ()))
        if "ordinary" in found:
            break
        if _STEM.match(previous):
            found.update(cues.get(f"*{word}", ()))
    return frozenset(found)


def classes_leading_to_a_slot(words: str) -> Classes:
    """Return the classes of the cues that end a template's words, before any 是 or colon."""
    return classes_ending(simplified(words).rstrip("是为系:： "))


def classes_starting(text: str) -> Classes:
    """Return the classes of the word that starts a text, which follows a number.

    The dictionary says where that word ends, so the 回 of 2回到 is no measure word. It also knows
    measure words that are not listed, by phrases such as 两桌.
    """
    for name, symbol in _SYMBOLS.items():
        if symbol.match(text):
            return frozenset([name])
    cues = cue_words()
    cue = next((text[:n] for n in range(_LONGEST_CUE, 0, -1) if text[:n] in cues), "")
    classes = cues.get(cue, frozenset())
    if len(cue) > 1 or not HAN.match(text):
        return classes
    phrase = f"两{text[:4]}"
    first, *others = (phrase[span.start : span.stop] for span in word_spans(phrase))
    if first == "两" and len(others[0]) > 1 and cue != "人":  # The dictionary has 人大 for 2人大笑.
        classes &= _NEVER_BEGIN_A_WORD
    is_measure = word_class[first,] == "m" if first != "两" else word_class[others[0],] == "q"
    return classes | {"measure"} if is_measure and "rank" not in classes else classes


class Surroundings:
    """A match in a simplified text, with what is around it."""

    def __init__(self, match: re.Match[str], written: str, dialect: Dialect) -> None:
        """`written` is the text before it was simplified."""
        self.match, self.dialect, self._written = match, dialect, written
        start, stop = match.span()
        self.before = match.string[max(start - _REACH, 0) : start]
        self.after = match.string[stop : min(stop + _REACH, match.endpos)]
        self._ending: dict[int, Classes] = {}
        self._starting: dict[int, Classes] = {}

    def classes_before(self, stop: int) -> Classes:
        """Return the classes of the cues that end `before[:stop]`."""
        if stop not in self._ending:
            self._ending[stop] = classes_ending(self.before[:stop])
        return self._ending[stop]

    def classes_after(self, start: int) -> Classes:
        """Return the classes of the word that starts `after[start:]`."""
        if start not in self._starting:
            self._starting[start] = classes_starting(self.after[start:])
        return self._starting[start]

    @cached_property
    def classes_nearby(self) -> Classes:
        """The classes of all the cues within a few words, in the same sentence."""
        ends = f"[{LONG_MARKS}](?!\\d)"
        before = re.split(ends, self.before[-_NEARBY:])[-1]
        text = f"{before} {re.split(ends, self.after[:_NEARBY])[0]}".lower()
        words = (text[at : at + length] for at in range(len(text)) for length in range(1, 5))
        cues = cue_words()
        return frozenset(name for word in words for name in cues.get(word, ()))

    @property
    def is_traditional(self) -> bool:
        """Whether the words around it are in traditional characters."""
        span = slice(self.match.start() - len(self.before), self.match.end() + _REACH)
        return HAN.findall(self._written[span]) != HAN.findall(self.match.string[span])
