"""Taiwan's 著, which stands both for the mainland's 著 (zhu4) and for its 着 (zhe5, zhao2, zhuo2).

The dictionaries and the rules for polyphones know only the mainland's words. The lists of
characters here are model-labelled.
"""

import re

from huiyin.language.characters import (
    HAN,
    simplified,
    word_class,
    word_of_each_character,
    word_spans,
)

_WORD_OF_ZHU = re.compile(
    "[显卓昭名巨钜原专论土拙遗译编撰合所新旧大]著|见微知著|著[名作称述者录]|著书立"
)
"""Matches a word with zhu4. It counts only inside one word of the segmented text."""
_WORD_OF_ZHUO = re.compile("著[急火凉迷慌魔手重陆想眼力落地色装实墨床]")
_TO_WRITE = re.compile("(?<=[所合编])著|著有[《「〈]|著于|(?<=[家纷心门年生])著[书文]")
"""Matches the verb 著, "to write", where it is a word by itself."""
_BEFORE_AN_OBJECT = re.compile("(?<![是有最很的])著(?:名[字片单牌称额册]|作[业品用]|称[呼号])")
"""Matches a suffix whose object starts as a word with zhu4 would end, as in 写著名字."""


def with_mainland_zhe(text: str) -> str:
    """Return a text with 着 for each 著 that is not zhu4. Every character keeps its index."""
    if "著" not in text:
        return text
    folded = simplified(text)
    words = word_of_each_character(word_spans(folded))
    words_with_zhe = word_of_each_character(word_spans(folded.replace("著", "着")))

    def is_zhu(index: int) -> bool:
        before = folded[words_with_zhe[max(index - 1, 0)].start : index]
        follows_a_verb = bool(before) and word_class[before,] in "vap"
        if follows_a_verb and _BEFORE_AN_OBJECT.match(folded, index):
            return False
        known = _WORD_OF_ZHU.finditer(folded, words[index].start, words[index].stop)
        if any(each.start() <= index < each.end() for each in known):
            return True
        if len(words_with_zhe[index]) > 1 or _WORD_OF_ZHUO.match(folded, index):
            return False
        if _TO_WRITE.match(folded, index):
            return True
        # At the edge of a clause, it names an author unless a verb has it: 鲁迅著, but 请等著.
        return not (follows_a_verb or (HAN.search(before) and HAN.match(folded, index + 1)))

    return "".join(
        "着" if character == "著" and not is_zhu(index) else character
        for index, character in enumerate(text)
    )
