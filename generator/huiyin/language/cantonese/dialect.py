"""Cantonese: Jyutping, tones and context classes."""

import re
from collections.abc import Iterator
from typing import ClassVar

from huiyin.language.cantonese.dictionary import CantoneseDictionary
from huiyin.language.cantonese.polyphones import (
    CANTONESE_GIVEN_NAMES,
    CANTONESE_RULES,
    CANTONESE_SURNAMES,
)
from huiyin.language.cantonese.sentences import CANTONESE_SENTENCES
from huiyin.language.cantonese.terms import CANTONESE_LOAN_STAND_INS, CANTONESE_TERMS
from huiyin.language.dialect import Dialect
from huiyin.language.phones import MANNERS, Manner, Phones
from huiyin.language.syllable import Syllable, classes
from huiyin.language.tones import Tone
from huiyin.messages import tr_later

# Fung 2001, table 3.1.
_ONSET_CLASSES = classes({1: "b p m f w", 2: "d t n z c s", 3: "g k ng gw kw", 4: "j", 5: "l"})
_CODA_CLASSES = classes({1: "p m", 2: "t n", 3: "k ng"})
_NEUTRAL_CLASS = 9
"""The class of any onset or coda that the tables above do not list."""
_SPELLING = re.compile(
    r"(?P<onset>[gk]w|ng|[bpmfdtnlgkhwzcsj]|)"
    r"(?P<rime>(?:aa|oe|eo|yu|[aeiou])(?P<coda>ng|[iumnptk]|)|(?P<nasal>m|ng))"
    r"(?P<tone>[1-6])"
)
_MERGED_ONSETS = {"n": "l", "ng": "", "": "ng", "gw": "g", "kw": "k"}
"""The onset that many speakers use in place of each of these."""
_NEAREST_RIMES = {"a": "aa", "ep": "ap", "et": "at", "eu": "iu"}
_SEGMENTS = {"aa": "a", "a": "ɐ", "oe": "œ", "eo": "œ", "yu": "v", "ng": "ŋ"}
"""The letter in `Phones.final` for each Jyutping spelling that differs from it."""


class Cantonese(Dialect):
    code = "yue"
    name = "Cantonese"
    chinese_names = ("粤语", "粵語", "广东话", "廣東話")
    locale = "zh-HK"
    language_tags = ("zh-HK", "yue")
    subtags = frozenset({"yue", "hk", "mo"})
    title = tr_later("Cantonese")
    spelling = tr_later("Jyutping with a tone from 1 to 6, such as jyut6")
    currency = "HKD"
    writes_day_first = True
    counts_minutes_in_fives = True
    context_rules = CANTONESE_RULES
    surnames, given_names = CANTONESE_SURNAMES, CANTONESE_GIVEN_NAMES
    loan_stand_ins = CANTONESE_LOAN_STAND_INS
    free_text_samples = (
        "潘寶貝黃馬麥張董宋陳柱鄧高簡顧吳伍魏殷苑燕楊勇葉拉佬靚林李陸安許愛何厚夏金錦甲染敏萬"
    )
    sound_sentences = CANTONESE_SENTENCES
    carrier = ("我要讀", "同", "俾你聽。")
    tones: ClassVar = {
        1: Tone(5, 5, "level"),
        2: Tone(2, 5, "rising", overshoots=True),
        3: Tone(3, 3, "level"),
        4: Tone(2, 1, "level"),
        5: Tone(2, 3, "rising"),
        6: Tone(2, 2, "level"),
    }
    terms = CANTONESE_TERMS
    dictionary = CantoneseDictionary(terms)

    def spoken_forms(self, cited: Syllable) -> Iterator[Syllable]:
        """Yield the syllable and its changed tones (變調), each also with its merged onset."""
        onsets = {cited.onset, _MERGED_ONSETS.get(cited.onset, cited.onset)}
        spellings = (f"{o}{cited.rime}{tone}" for o in onsets for tone in {cited.tone, 1, 2})
        return filter(None, map(self.parse, spellings))

    def approximations(self, syllable: Syllable) -> Iterator[tuple[Syllable, ...]]:
        """Yield also the everyday ceng2 for 請, which is the only one that many banks have.

        A rime that few words have may be said as the nearest common one: la3 as laa3.
        """
        yield from super().approximations(syllable)
        if rime := _NEAREST_RIMES.get(syllable.rime):
            yield from (self.syllables(f"{syllable.onset}{rime}{t}") for t in (syllable.tone, 6))
        if str(syllable) == "cing2":
            yield self.syllables("ceng2")

    def phones(self, syllable: Syllable) -> Phones:
        final = re.sub("aa?|oe|eo|yu|ng", lambda match: _SEGMENTS[match[0]], syllable.rime)
        if final in ("iŋ", "ik", "uŋ", "uk"):  # These vowels are lowered before a velar.
            final = final.translate(str.maketrans("iu", "eo"))
        if glide := {"j": "i", "w": "u"}.get(syllable.onset):
            return Phones(Manner.GLIDE, glide, final)
        if syllable.onset:
            return Phones(MANNERS[syllable.onset], syllable.onset, final)
        return Phones(Manner.NONE, final[0], final)

    def parse(self, spelling: str) -> Syllable | None:
        match = _SPELLING.fullmatch(spelling)
        if not match:
            return None
        onset, rime, coda, nasal, tone = match.groups()
        if nasal and onset not in ("", "h"):
            return None
        # A syllabic nasal is its own onset and coda.
        onset_class = _ONSET_CLASSES.get(onset or nasal, _NEUTRAL_CLASS)
        coda_class = _CODA_CLASSES.get(coda or nasal, _NEUTRAL_CLASS)
        return Syllable(onset, rime, int(tone), onset_class, coda_class)
