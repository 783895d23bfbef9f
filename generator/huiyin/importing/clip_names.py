"""Guessing what each clip of a library says from its file's name, such as `7.wav` or `dot.wav`."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import PurePosixPath
from statistics import median

from huiyin.importing.names import folded, without_take
from huiyin.importing.sources import SourceFile
from huiyin.language import Dialect
from huiyin.language.characters import HAN
from huiyin.text.normalise.numerals import cardinal

_PREFIXES = {"tts", "digit", "digits", "num", "number", "n", "voice", "sound", "audio", "zh", "cn"}
_ENGLISH_NUMBERS = {
    name: str(number)
    for names, first, step in (
        ("zero one two three four five six seven eight nine ten eleven twelve thirteen", 0, 1),
        ("fourteen fifteen sixteen seventeen eighteen nineteen", 14, 1),
        ("twenty thirty forty fifty sixty seventy eighty ninety", 20, 10),
    )
    for number, name in zip(range(first, 100, step), names.split(), strict=False)
}
_OWN_NAMES = "point minus percent plus dollar dime cent year month day minute second"
_ENGLISH_TERMS = {
    **{name: name for name in (*_OWN_NAMES.split(), "days", "hours", "minutes")},
    "hundred": "10^2",
    "thousand": "10^3",
    "tenthousand": "10^4",
    "hundredmillion": "10^8",
    "dot": "point",
    "decimal": "point",
    "negative": "minus",
    "oclock": "hour",
    "dollars": "dollar",
    "cents": "cent",
    "seconds": "second",
}
"""The key in `Dialect.terms` for each English name."""
_POWERS = {"100": "10^2", "1000": "10^3", "10000": "10^4", "100000000": "10^8"}
_NAMED_BY_SOUND = "0 1 2 3 4 5 6 7 8 9 yao pair 10^1 10^2 10^3 10^4 10^8 point dollar dime cent"
"""The terms that a file name may spell in Pinyin or Jyutping. The first homophone wins."""
_TWO_SYLLABLES = 1.4
"""A clip has two syllables if it is over this many times as long as the median clip of one."""


def clip_texts(seconds: Mapping[SourceFile, float], dialect: Dialect) -> dict[SourceFile, str]:
    """Return each clip's text, or "" if its name doesn't tell.

    `seconds` has the length of each clip's speech.
    """
    words = dict(zip(seconds, _telling_words([clip.inner for clip in seconds]), strict=True))
    texts = {clip: _text_of(words[clip], clip.inner, dialect) for clip in seconds}
    single = [seconds[c] for c, text in texts.items() if len(text) == 1 and words[c] not in _POWERS]
    for clip, text in texts.items():
        if words[clip] in _POWERS and single and seconds[clip] > _TWO_SYLLABLES * median(single):
            texts[clip] = _term("1", dialect) + text  # 100 is 百 in some libraries, and not in all.
        elif words[clip] == _sound_of("10^8", dialect) and list(texts.values()).count(text) > 1:
            texts[clip] = _term("10^8", dialect)  # Another clip is 一, so yi is 亿.
    return texts


def _telling_words(paths: Sequence[PurePosixPath]) -> list[str]:
    """Return the words of each file's name, without a usual or shared prefix or a take's number.

    >>> _telling_words([PurePosixPath("num_7.wav"), PurePosixPath("dot_take2.wav")])
    ['7', 'dot']
    """
    names = [re.findall(r"[^\W_]+", without_take(folded(path.stem))[0]) for path in paths]
    shared = set.intersection(*(set(name[:-1]) for name in names)) if len(names) > 2 else ()
    is_noise = {*_PREFIXES, *(word for word in shared if word.isalpha() and word.isascii())}
    return [
        " ".join(word for word in name if word not in is_noise) or " ".join(name[-1:])
        for name in names
    ]


def _text_of(words: str, path: PurePosixPath, dialect: Dialect) -> str:
    """Return what a clip with this name says, or "" if the name doesn't tell."""
    if HAN.search(words):
        stem = unicodedata.normalize("NFC", path.stem)
        stem = stem[: len(without_take(folded(stem))[0])]
        return re.sub(r"^(?:[A-Za-z0-9]+[-_ .、]+)+(?=\D)", "", stem).replace("_", "")
    words = re.sub(rf"^(?:{'|'.join(_PREFIXES)})(?=\d+$)", "", words)
    joined = words.replace(" ", "")
    key = _POWERS.get(words) or _ENGLISH_TERMS.get(joined) or _terms_by_sound(dialect).get(words)
    if key:
        return _term(key, dialect)
    # A name such as 005 is more often a counter than a number that is said.
    if re.fullmatch("0|[1-9][0-9]{0,8}", number := _ENGLISH_NUMBERS.get(words, words)):
        return "".join(phrase.text for phrase in cardinal(number, dialect))
    return words.upper() if re.fullmatch("[a-z]", words) else ""


def _term(key: str, dialect: Dialect) -> str:
    return dialect.terms[key].split()[0]


def _sound_of(key: str, dialect: Dialect) -> str:
    """Return the spelling of a term's syllable, without its tone."""
    return "".join(each.onset + each.rime for each in dialect.term_syllables(key))


@cache
def _terms_by_sound(dialect: Dialect) -> dict[str, str]:
    return {
        spelling: key
        for key in reversed(_NAMED_BY_SOUND.split())
        for spelling in (_sound_of(key, dialect), *map(str, dialect.term_syllables(key)))
    }
