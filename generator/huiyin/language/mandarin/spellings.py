"""Mandarin syllables as files are named: Pinyin with numbers or marks, or Zhuyin."""

import re
from collections.abc import Collection, Iterable

from huiyin.language.phones import MANNERS, Manner, Phones
from huiyin.language.syllable import Syllable

_ZHUYIN = re.compile("(˙?)([ㄅ-ㄩ]+)([0-5ˉˊˇˋ˙]?)")
_TONES = dict(zip("ˉˊˇˋ˙0", "123455", strict=True))


def numbered_pinyin(names: Collection[str], spellings: Iterable[str]) -> dict[str, str]:
    """Return what each name would be in Pinyin with a tone number, given all the `spellings`."""
    from pypinyin.contrib.tone_convert import to_tone3

    zhuyin = {name: match for name in names if (match := _ZHUYIN.fullmatch(name))}
    numbered = {
        name: re.sub("0$", "5", name)
        if name[-1:].isdigit()
        else to_tone3(name.lower(), neutral_tone_with_five=True)
        for name in names
        if name not in zhuyin
    }
    toneless = _pinyin_of_zhuyin(spellings) if zhuyin else {}
    marks = [match[1] or match[3] for match in zhuyin.values()]
    # Where the first tone goes unmarked, as in gcin's voices, 1 stands for the neutral tone.
    is_first_bare = marks.count("") > marks.count("1")
    tones = _TONES | ({"": "1", "1": "5"} if is_first_bare else {"": "5"})
    for (name, match), mark in zip(zhuyin.items(), marks, strict=True):
        numbered[name] = toneless.get(match[2], "") + tones.get(mark, mark)
    return numbered


def _pinyin_of_zhuyin(spellings: Iterable[str]) -> dict[str, str]:
    from pypinyin.style.bopomofo import BopomofoConverter

    convert = BopomofoConverter().to_bopomofo
    # Zhuyin has ㄇ and ㄋ as letters' names, and not as the interjections m and n.
    toneless = {each[:-1] for each in spellings if re.search("[aeiouv]", each)}
    return {convert(f"{each}1"): each for each in sorted(toneless, reverse=True)}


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


def pinyin_final(syllable: Syllable) -> str:
    """Return a final as it is spelled after most consonants, less any erhua."""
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
