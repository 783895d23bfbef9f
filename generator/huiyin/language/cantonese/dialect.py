"""Cantonese: Jyutping, context classes and numerals."""

import re
from typing import ClassVar

from huiyin.language.cantonese.dictionary import CantoneseDictionary
from huiyin.language.cantonese.polyphones import CANTONESE_RULES
from huiyin.language.dialect import Dialect
from huiyin.language.phones import MANNERS, Manner, Phones
from huiyin.language.syllable import Syllable, classes
from huiyin.language.tones import Tone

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
_SEGMENTS = {"aa": "a", "a": "ɐ", "oe": "œ", "eo": "œ", "yu": "v", "ng": "ŋ"}
"""The letter in `Phones.final` for each Jyutping spelling that differs from it."""


class Cantonese(Dialect):
    code = "yue"
    name = "Cantonese"
    locale = "zh-HK"
    language_tags = ("zh-HK", "yue")
    spelling = "Jyutping with a tone from 1 to 6, such as jyut6"
    context_rules = CANTONESE_RULES
    free_text_samples = (
        "潘寶貝黃馬麥張董宋陳柱鄧高簡顧吳伍魏殷苑燕楊勇葉拉佬靚林李陸安許愛何厚夏金錦甲染敏萬"
    )
    carrier = ("我要讀", "同", "俾你聽。")
    tones: ClassVar = {
        1: Tone(5, 5, "level"),
        2: Tone(2, 5, "rising", overshoots=True),
        3: Tone(3, 3, "level"),
        4: Tone(2, 1, "level"),
        5: Tone(2, 3, "rising"),
        6: Tone(2, 2, "level"),
    }
    terms: ClassVar = {
        "0": "零 ling4",
        "1": "一 jat1",
        "2": "二 ji6",
        "3": "三 saam1",
        "4": "四 sei3",
        "5": "五 ng5",
        "6": "六 luk6",
        "7": "七 cat1",
        "8": "八 baat3",
        "9": "九 gau2",
        "yao": "一 jat1",
        "pair": "兩 loeng5",
        "2 of thousands": "二 ji6",
        "10^1": "十 sap6",
        "10^2": "百 baak3",
        "10^3": "千 cin1",
        "10^4": "萬 maan6",
        "10^8": "億 jik1",
        "point": "點 dim2",
        "minus": "負 fu6",
        "ordinal": "第 dai6",
        "percent": "百分之 baak3 fan6 zi1",
        "per mille": "千分之 cin1 fan6 zi1",
        "fraction": "分之 fan6 zi1",
        "at": "at et1",
        "dollar": "蚊 man1",
        "dime": "毫 hou4",
        "cent": "仙 sin1",
        "year": "年 nin4",
        "month": "月 jyut6",
        "day": "日 jat6",
        "small hours": "凌晨 ling4 san4",
        "morning": "上午 soeng6 ng5",
        "noon": "中午 zung1 ng5",
        "afternoon": "下午 haa6 ng5",
        "evening": "晚上 maan5 soeng6",
        "hour": "點 dim2",
        "minute": "分 fan1",
        "second": "秒 miu5",
        "A": "A ei1",
        "B": "B bi1",
        "C": "C si1",
        "D": "D di1",
        "E": "E ji1",
        "F": "F e1 fu4",
        "G": "G zi1",
        "H": "H ik1 cyu4",
        "I": "I aai1",
        "J": "J zei1",
        "K": "K kei1",
        "L": "L e1 lou4",
        "M": "M em1",
        "N": "N en1",
        "O": "O ou1",
        "P": "P pi1",
        "Q": "Q kiu1",
        "R": "R aa1 lou4",
        "S": "S e1 si4",
        "T": "T ti1",
        "U": "U ju1",
        "V": "V wi1",
        "W": "W dap1 bi1 ju4",
        "X": "X ik1 si4",
        "Y": "Y waai1",
        "Z": "Z ji6 set1",
    }
    dictionary = CantoneseDictionary(terms)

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
