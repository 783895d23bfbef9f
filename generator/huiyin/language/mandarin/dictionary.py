"""The Mandarin dictionary: pypinyin, g2pM for polyphones, and CC-CEDICT for a second opinion."""

import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from huiyin.language.characters import HAN, simplified
from huiyin.language.dictionary import Dictionary
from huiyin.language.mandarin.taiwan import with_mainland_zhe

STANDARD_READINGS = Path(__file__).with_name("standard_readings.txt")
# This undoes the sandhi of 一 and 不, which both dictionaries apply in phrases, sometimes wrongly.
_CITATION = {("一", "yi2"): "yi1", ("一", "yi4"): "yi1", ("不", "bu2"): "bu4"}
_SENSES = (
    "长chang2/zhang3 行xing2/hang2 还hai2/huan2 重zhong4/chong2 得de2/de5/dei3 地di4/de5 "
    "只zhi3/zhi1 数shu4/shu3 调diao4/tiao2 量liang4/liang2 种zhong3/zhong4 干gan4/gan1 "
    "空kong1/kong4 转zhuan3/zhuan4 倒dao4/dao3 弹dan4/tan2 藏cang2/zang4 传chuan2/zhuan4"
)
_TWO_WORDS = {entry[0]: entry[1:].split("/") for entry in _SENSES.split()}
"""The readings of characters that are two common words. A dictionary guesses if one is alone."""

_CAUTION = 2
"""To overrule a usual reading, the model needs odds of (words with the character + 1) ** this.

The model learned from Wikipedia, on about as many sentences for a rare character as for a common
one. It is nearly always right about the rare ones, and too bold about those of everyday speech.
"""


class MandarinDictionary(Dictionary):
    def look_up(self, text: str, words: list[range]) -> list[str]:
        from pypinyin import Style, lazy_pinyin

        text = simplified(text)  # pypinyin's phrases are simplified: it misreads 銀行.
        spellings: list[str] = []
        for word in words:
            spellings += lazy_pinyin(
                text[word.start : word.stop],
                style=Style.TONE3,
                neutral_tone_with_five=True,
                errors=lambda unknown: [""] * len(unknown),  # type: ignore[arg-type,return-value]
            )
        for index in _outside_phrases(text, words):
            spellings[index] = _usual_readings().get(text[index], spellings[index])
        return [
            _CITATION.get((character, spelling), spelling) if HAN.match(character) else ""
            for character, spelling in zip(text, spellings, strict=True)
        ]

    def in_context(self, text: str, words: list[range]) -> list[str]:
        from huiyin.language.mandarin.model import reading_probabilities

        spellings, text = self.look_up(text, words), simplified(text)
        for index, probabilities in reading_probabilities(text, _outside_phrases(text, words)):
            best = max(probabilities, key=probabilities.__getitem__)
            least_odds = (self.word_counts()[text[index]] + 1) ** _CAUTION
            if probabilities[best] > least_odds * probabilities.get(spellings[index], 0):
                spellings[index] = best
        return spellings

    def opinions(self, text: str, words: list[range]) -> dict[str, list[list[str]]]:
        from pypinyin_dict.phrase_pinyin_data.cc_cedict import phrases_dict

        text = simplified(text)
        cedict: list[list[str]] = [[] for _ in text]
        alone: list[list[str]] = [[] for _ in text]
        spellings = self.look_up(text, words)
        for word in words:
            spans = [(a, b) for a in word for b in range(a + 2, word.stop + 1)]
            for start, stop in sorted(spans, key=lambda span: span[1] - span[0]):
                for index, readings in enumerate(phrases_dict.get(text[start:stop], ()), start):
                    numbered = map(_numbered, readings)
                    cedict[index] = [_CITATION.get((text[index], s), s) for s in numbered]
            readings = _TWO_WORDS.get(text[word.start : word.stop], [])
            alone[word.start] = [each for each in readings if each != spellings[word.start]]
        first = [[spelling] for spelling in spellings]
        return {"CC-CEDICT": cedict, "pypinyin": first, "its other sense": alone}

    def characters(self) -> Iterator[tuple[str, list[str]]]:
        from pypinyin.constants import PINYIN_DICT

        for code, readings in PINYIN_DICT.items():
            yield chr(code), list(map(_numbered, readings.split(",")))

    def readings(self, character: str) -> list[str]:
        from pypinyin.constants import PINYIN_DICT

        listed = (PINYIN_DICT.get(ord(each)) for each in (character, simplified(character)))
        return [_numbered(each) for marked in listed if marked for each in marked.split(",")]

    def in_usual_script(self, text: str) -> str:
        return simplified(text)

    def respelled(self, text: str) -> str:
        return with_mainland_zhe(text)

    def words(self) -> Iterator[tuple[str, str]]:
        from pypinyin.constants import PHRASES_DICT

        for word, readings in PHRASES_DICT.items():
            yield word, " ".join(_numbered(each[0]) for each in readings)


def _outside_phrases(text: str, words: list[range]) -> Iterator[int]:
    """Yield the index of each character that is in none of pypinyin's phrases."""
    from pypinyin.constants import PHRASES_DICT
    from pypinyin.seg.simpleseg import seg

    for word in words:
        start = word.start
        for part in seg(text[word.start : word.stop]):
            if len(part) == 1 or part not in PHRASES_DICT:
                yield from range(start, start + len(part))
            start += len(part)


@cache
def _usual_readings() -> dict[str, str]:
    """Map a character to its standard reading, if pypinyin's first reading is obsolete."""
    entries = re.sub("#.*", "", STANDARD_READINGS.read_text("utf-8")).split()
    return {entry[0]: entry[1:] for entry in entries}


@cache
def _numbered(marked: str) -> str:
    from pypinyin.contrib.tone_convert import to_tone3

    return to_tone3(marked, neutral_tone_with_five=True)
