"""ToJyutping, with PyCantonese for parts of speech and a second opinion."""

import re
from collections.abc import Iterator, Mapping

from huiyin.language.characters import HAN, traditional
from huiyin.language.dictionary import Dictionary

_KINDS = {"VERB": "v", "AUX": "v", "ADJ": "a", "ADV": "d", "PRON": "r", "NUM": "m", "ADP": "p"}
_KINDS |= {"CCONJ": "c", "SCONJ": "c", "PART": "u", "INTJ": "y"}


class CantoneseDictionary(Dictionary):
    def __init__(self, terms: Mapping[str, str]) -> None:
        # The dictionaries' slang reaches numerals: 二零二六 ends in luk1.
        self._digits = dict(terms[key].split() for key in (*"0123456789", "10^1"))
        self._digits["〇"] = self._digits["零"]

    def look_up(self, text: str, words: list[range]) -> list[str]:
        text = traditional(text)  # It misreads simplified text: 价 as gaai3.
        spellings = _spelled(text)
        for word in words:
            if len(word) > 1:  # Read it apart, or the dictionary finds 港銀 in 香港銀行.
                spellings[word.start : word.stop] = _spelled(text[word.start : word.stop])
        return [self._digits.get(c, spelling) for c, spelling in zip(text, spellings, strict=True)]

    def opinions(self, text: str, words: list[range]) -> dict[str, list[list[str]]]:
        import pycantonese

        text = traditional(text)
        second = [""] * len(text)
        for run in re.finditer(f"{HAN.pattern}+", text):  # It fails on a span with punctuation.
            start = run.start()
            for word, spellings in pycantonese.characters_to_jyutping(run[0]):
                if len(found := (spellings or "").split()) == len(word):
                    second[start : start + len(word)] = found
                start += len(word)
        first = [each for word in words for each in _spelled(text[word.start : word.stop])]
        return {
            name: [
                [spelling] if spelling and character not in self._digits else []
                for character, spelling in zip(text, spellings, strict=True)
            ]
            for name, spellings in (("ToJyutping", first), ("PyCantonese", second))
        }

    def characters(self) -> Iterator[tuple[str, list[str]]]:
        import ToJyutping

        for character in filter(HAN.match, map(chr, range(0x3400, 0x323B0))):
            [(_, spellings)] = ToJyutping.get_jyutping_candidates(character)
            if spellings:
                yield character, spellings

    def parts_of_speech(self, words: list[str]) -> list[str]:
        import pycantonese

        tagged = pycantonese.pos_tag(list(map(traditional, words)))
        return [_KINDS.get(tag, "n") for _, tag in tagged]

    def in_usual_script(self, text: str) -> str:
        return traditional(text)


def _spelled(text: str) -> list[str]:
    import ToJyutping

    return [spelling or "" for _, spelling in ToJyutping.get_jyutping_list(text)]
