"""The words of a library's clips, from their names."""

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from pathlib import PurePosixPath
from statistics import median

from huiyin.errors import HuiyinError, quoted
from huiyin.importing.names import folded, without_take
from huiyin.importing.sources import SourceFile
from huiyin.language import Dialect
from huiyin.language.characters import HAN
from huiyin.recording.isolated import LONGEST_SYLLABLE_SECONDS
from huiyin.recording.transcript import pronounced, transcript_of
from huiyin.script.prompts import Prompt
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
_NAMED_BY_SOUND = (
    *"0123456789",
    "yao",
    "pair",
    "10^1",
    *_POWERS.values(),
    "point",
    "minus",
    "dollar",
    "dime",
    "cent",
)
"""The terms that a name may spell in Pinyin or Jyutping. The first of two homophones is meant."""
_TWO_SYLLABLES = 1.4
"""A clip is of two syllables if it is this many times as long as the library's clips of one."""
_SHORTEST_SYLLABLE_SECONDS, _SLOWEST_SYLLABLE_SECONDS = 0.06, 0.7


def clip_prompts(
    seconds: Mapping[SourceFile, float],
    listed: Mapping[SourceFile, tuple[str, str]],
    dialect: Dialect,
) -> Iterator[tuple[SourceFile, Prompt | HuiyinError]]:
    """Yield a prompt with no id for each clip, or why it has none.

    `seconds` has the length of each clip's speech, and `listed` what the tables say of it.
    """
    words = dict(zip(seconds, _telling_words([clip.inner for clip in seconds]), strict=True))
    texts = {clip: _text_of(words[clip], clip.inner, dialect) for clip in seconds}
    single = [seconds[c] for c, text in texts.items() if len(text) == 1 and words[c] not in _POWERS]
    for clip, text in texts.items():
        if words[clip] in _POWERS and single and seconds[clip] > _TWO_SYLLABLES * median(single):
            text = _term("1", dialect) + text  # 100 is 百 in some libraries, and 一百 in others.
        elif words[clip] == _sound_of("10^8", dialect) and list(texts.values()).count(text) > 1:
            text = _term("10^8", dialect)  # The library has 一 under another name, so yi is 亿.
        try:
            yield clip, _prompt(*listed.get(clip, (text, "")), seconds[clip], dialect)
        except HuiyinError as error:
            yield clip, error


def _telling_words(paths: Sequence[PurePosixPath]) -> list[str]:
    """Return the part of each name that tells its words: no prefix, take or running number."""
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
    if (
        key := _POWERS.get(words)
        or _ENGLISH_TERMS.get(joined)
        or _terms_by_sound(dialect).get(words)
    ):
        return _term(key, dialect)
    if re.fullmatch("[0-9]{1,9}", number := _ENGLISH_NUMBERS.get(words, words)):
        return "".join(phrase.text for phrase in cardinal(str(int(number)), dialect))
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
        for key in reversed(_NAMED_BY_SOUND)
        for spelling in (_sound_of(key, dialect), *map(str, dialect.term_syllables(key)))
    }


def _prompt(text: str, spellings: str, seconds: float, dialect: Dialect) -> Prompt:
    """Return a clip's prompt, or raise an error if so much speech can't be that text."""
    if not text:
        raise HuiyinError("its name doesn't tell its words. Give a table of file and text.")
    prompt = Prompt("", text, dialect.syllables(spellings))
    if transcript_of(prompt, dialect).words:
        raise HuiyinError(f"{quoted(text)} has a Latin word. Give its syllables in a table.")
    prompt = pronounced(prompt, dialect)
    count = len(prompt.syllables)
    longest = LONGEST_SYLLABLE_SECONDS + (count - 1) * _SLOWEST_SYLLABLE_SECONDS
    if not count * _SHORTEST_SYLLABLE_SECONDS <= seconds <= longest:
        raise HuiyinError(f"its {seconds:.1f} s of speech can't be just {quoted(text)}.")
    return prompt
