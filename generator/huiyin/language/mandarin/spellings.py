"""Mandarin spellings: Pinyin and Zhuyin in the names of files, and the phones of a syllable."""

import re
from collections.abc import Collection
from functools import cache

from huiyin.language.phones import MANNERS, Manner, Phones
from huiyin.language.syllable import Syllable

_ZHUYIN = re.compile("(˙?)([ㄅ-ㄩ]+)([0-5ˉˊˇˋ˙]?)")
ZHUYIN_TONES = dict(zip("ˉˊˇˋ˙0", "123455", strict=True))


def numbered_pinyin(names: Collection[str]) -> dict[str, str]:
    """Map each name, in Zhuyin or in Pinyin with a tone mark or number, to numbered Pinyin.

    A name that is not a syllable maps to a spelling that does not parse.
    """
    from pypinyin.contrib.tone_convert import to_tone3

    zhuyin = {name: match for name in names if (match := _ZHUYIN.fullmatch(name))}
    numbered = {
        name: re.sub("0$", "5", name)
        if name[-1:].isdigit()
        else to_tone3(name.lower(), neutral_tone_with_five=True)
        for name in names
        if name not in zhuyin
    }
    toneless = pinyin_of_zhuyin() if zhuyin else {}
    marks = [match[1] or match[3] for match in zhuyin.values()]
    # Where the first tone goes unmarked, as in gcin's voices, 1 stands for the neutral tone.
    is_first_bare = marks.count("") > marks.count("1")
    tones = ZHUYIN_TONES | ({"": "1", "1": "5"} if is_first_bare else {"": "5"})
    for (name, match), mark in zip(zhuyin.items(), marks, strict=True):
        numbered[name] = toneless.get(match[2], "") + tones.get(mark, mark)
    return numbered


@cache
def toneless_syllables() -> frozenset[str]:
    """Return the Pinyin, without a tone, of every syllable that has a vowel.

    The others are left out because a lone ㄇ or ㄋ names the letter, not the interjection m or n.
    """
    from pypinyin.constants import PINYIN_DICT
    from pypinyin.contrib.tone_convert import to_normal

    toneless = map(to_normal, set(",".join(PINYIN_DICT.values()).split(",")))
    return frozenset(each for each in toneless if re.search("[aeiouv]", each))


@cache
def pinyin_of_zhuyin() -> dict[str, str]:
    """Map the Zhuyin of each syllable to its Pinyin, both without a tone."""
    from pypinyin.style.bopomofo import BopomofoConverter

    convert = BopomofoConverter().to_bopomofo
    return {convert(f"{each}1"): each for each in sorted(toneless_syllables(), reverse=True)}


_PINYIN_SEGMENTS = {
    "ao": "au",
    "iao": "iau",
    "iu": "iou",
    "ei": "ɛi",
    "ui": "uɛi",
    "un": "uen",
    "ie": "iɛ",
    "ian": "iɛn",
    "ve": "vɛ",
    "van": "vɛn",
}
"""The phones of each final that Pinyin does not spell as it sounds."""


def pinyin_final(syllable: Syllable) -> str:
    """Return a syllable's final as it is spelled after most consonants, without any erhua.

    For example, you has the final iu. The vowel ü is written v, and the vowel of si and shi is ɨ.
    """
    onset, rime = syllable.onset, syllable.rime
    rime = rime.removesuffix("r") if syllable.has_erhua else rime
    if onset in ("j", "q", "x", "y") and rime.startswith("u"):
        rime = "v" + rime[1:]
    elif onset == "y" and not rime.startswith("i"):
        rime = "i" + rime
    elif onset == "w" and rime != "u":
        rime = "u" + rime
    elif rime == "i" and onset in ("z", "c", "s", "zh", "ch", "sh", "r"):
        rime = "ɨ"
    return {"iou": "iu", "uei": "ui", "uen": "un"}.get(rime, rime)


def pinyin_phones(syllable: Syllable) -> Phones:
    spelled = pinyin_final(syllable)
    final = _PINYIN_SEGMENTS.get(spelled, spelled).replace("ng", "ŋ")
    if syllable.has_erhua:
        final = re.sub("(?<=.)[inŋ]$", "", final) + "r"
    if syllable.onset in MANNERS:
        return Phones(MANNERS[syllable.onset], syllable.onset, final)
    return Phones(Manner.GLIDE if syllable.onset else Manner.NONE, final[0], final)
