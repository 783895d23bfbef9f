"""The Cantonese dictionary: ToJyutping, with PyCantonese for tagging and a second opinion."""

import re
from collections.abc import Iterator, Mapping

from huiyin.language.cantonese.corrections import corrected, is_listed
from huiyin.language.characters import HAN, traditional
from huiyin.language.dictionary import Dictionary

# The letter of `word_class` for each of PyCantonese's tags. Any other tag counts as a noun.
_JIEBA_TAGS = {"VERB": "v", "AUX": "v", "ADJ": "a", "ADV": "d", "PRON": "r", "NUM": "m"}
_JIEBA_TAGS |= {"ADP": "p", "CCONJ": "c", "SCONJ": "c", "PART": "u", "INTJ": "y"}

_SPLIT_VERB = re.compile(
    "(?=(.)(?:[咗緊完過返翻埋晒多]{1,2}[個件次場架陣]?|[下吓個件次])(?!\\1)(.))"
)
"""Matches a verb and its object with a particle or a classifier between them, as in 開完會."""


class CantoneseDictionary(Dictionary):
    def __init__(self, terms: Mapping[str, str]) -> None:
        # Digits bypass the dictionaries, which give slang readings: luk1 for the 六 of 二零二六.
        self._digits = dict(terms[key].split() for key in (*"0123456789", "10^1"))
        self._digits["〇"] = self._digits["零"]

    def look_up(self, text: str, words: list[range]) -> list[str]:
        text = traditional(text)  # ToJyutping misreads simplified text, such as 价 as gaai3.
        spellings = _spelled(text)
        for word in words:
            if len(word) > 1:  # Look each word up alone, or ToJyutping finds 港銀 in 香港銀行.
                spellings[word.start : word.stop] = _spelled(text[word.start : word.stop])
        return [self._digits.get(c, spelling) for c, spelling in zip(text, spellings, strict=True)]

    def in_context(self, text: str, words: list[range]) -> list[str]:
        text = traditional(text)
        spellings = corrected(text, words, self.look_up(text, words))
        for index, spelling in _split_verbs(text):
            spellings[index] = spelling
        return spellings

    def opinions(self, text: str, words: list[range]) -> dict[str, list[list[str]]]:
        import pycantonese

        text = traditional(text)
        second = [""] * len(text)
        # PyCantonese fails on punctuation, so it is given only runs of Chinese characters.
        for run in re.finditer(f"{HAN.pattern}+", text):
            start = run.start()
            for word, spellings in pycantonese.characters_to_jyutping(run[0]):
                if len(found := (spellings or "").split()) == len(word):
                    second[start : start + len(word)] = found
                start += len(word)
        first = [each for word in words for each in _spelled(text[word.start : word.stop])]
        settled = {*self._digits, "請"}  # The rules read every 請, and the dictionaries only guess.
        return {
            name: [
                [spelling] if spelling and character not in settled else []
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

    def readings(self, character: str) -> list[str]:
        import ToJyutping

        forms = (ToJyutping.get_jyutping_candidates(c) for c in (character, traditional(character)))
        return [spelling for [(_, spellings)] in forms for spelling in spellings]

    def parts_of_speech(self, words: list[str]) -> list[str]:
        import pycantonese

        tagged = pycantonese.pos_tag(list(map(traditional, words)))
        return [_JIEBA_TAGS.get(tag, "n") for _, tag in tagged]

    def in_usual_script(self, text: str) -> str:
        return traditional(text)


def _split_verbs(text: str) -> Iterator[tuple[int, str]]:
    """Yield the index and spelling of each character that a split word reads in its own way.

    開完會 has the changed tone of 開會, and 着多件衫 has the verb of 着衫.
    """
    for split in _SPLIT_VERB.finditer(text):
        for part, together in enumerate(_spelled(split[1] + split[2]), 1):
            following = text[split.end(part) : split.end(part) + 1]
            starts_a_word = part == 2 and is_listed(split[part] + following)
            if [together] != _spelled(split[part]) and not starts_a_word:
                yield split.start(part), together


def _spelled(text: str) -> list[str]:
    import ToJyutping

    return [spelling or "" for _, spelling in ToJyutping.get_jyutping_list(text)]
