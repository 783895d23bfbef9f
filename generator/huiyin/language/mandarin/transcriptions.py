"""Reading a run of Mandarin syllables as people transcribe it, in Pinyin or in Zhuyin."""

import re
import unicodedata
from collections.abc import Container

from huiyin.errors import HuiyinError, quoted
from huiyin.language.dialect import Dialect
from huiyin.language.mandarin.spellings import ZHUYIN_TONES, pinyin_of_zhuyin, toneless_syllables

_ZHUYIN_LETTERS = "(?=[ㄅ-ㄩ])[ㄅ-ㄙ]?+[ㄧㄨㄩ]?+[ㄚ-ㄦ]?+"
_ZHUYIN_SYLLABLE = re.compile(
    f"(?P<dot>˙?)(?P<letters>{_ZHUYIN_LETTERS})(?P<tone>[0-5ˉˊˇˋ˙]?)(?P<erhua>ㄦ(?![0-5ˉˊˇˋ˙]))?"
)
_DOT_OF_EITHER = re.compile(f"[ㄅ-ㄩ]˙{_ZHUYIN_LETTERS}(?![1-4ˉˊˇˋ˙])")
"""Matches a neutral tone's dot between two syllables with no mark. It may belong to either."""
_TONE_MARK = "[\u0304\u0301\u030c\u0300]"
_LONGEST_SYLLABLE = len("zhuangr")


def numbered_transcription(transcription: str, text: str, mandarin: Dialect) -> str:
    """Return the transcription of `text` in numbered Pinyin, with a space after each syllable.

    It may be yin2 hang2, yín háng, yínháng or ㄧㄣˊ ㄏㄤˊ. Pinyin's neutral tone is 5, 0 or
    nothing. What is no syllable is left as it is written, so that it does not parse.
    """
    written = unicodedata.normalize("NFC", transcription).lower().replace("u:", "v")
    if re.search("[ㄅ-ㄩ]", written):
        return _from_zhuyin(written)
    spellings: list[str] = []
    for run, tone in re.findall(r"([^-\s\d'’·]+|\d) *(\d?)", written):
        spellings += [run + tone.replace("0", "5")] if tone else _from_marks(run, text, mandarin)
    if len(spellings) > 1 and not re.search(rf"\d|{_TONE_MARK}", _decomposed(written)):
        raise HuiyinError.tr(
            "{text} has no tones. Write it like yin2 hang2 or yín háng.", text=quoted(transcription)
        )
    return " ".join(spellings)


def _from_zhuyin(written: str) -> str:
    """Return Zhuyin as numbered Pinyin. Its first tone needs no mark."""
    # A word's first syllable is never neutral, so a dot after it belongs to the next.
    written = re.sub(f"^ *({_ZHUYIN_LETTERS})(?=˙[ㄅ-ㄩ])", r"\1 ", written)
    if _DOT_OF_EITHER.search(written):
        raise HuiyinError.tr(
            "a ˙ in {text} may belong to either of two syllables. Part them by a space.",
            text=quoted(written),
        )

    def numbered(found: re.Match[str]) -> str:
        if not (toneless := pinyin_of_zhuyin().get(found["letters"])):
            return f" {found[0]} "
        mark = found["dot"] or found["tone"] or "1"
        return f" {toneless}{'r' if found['erhua'] else ''}{ZHUYIN_TONES.get(mark, mark)} "

    return _ZHUYIN_SYLLABLE.sub(numbered, written.replace("-", " "))


def _from_marks(run: str, text: str, mandarin: Dialect) -> list[str]:
    """Divide letters with tone marks and no spaces into syllables, and number their tones.

    Pinyin writes fāng'àn to tell it from fāngàn, but the apostrophe is often left out. So the best
    division has the fewest syllables that no character of `text` has, and only then the fewest that
    start with a vowel.
    """
    if (whole := _numbered(run)) and mandarin.parse(whole):
        return [whole]
    expected = {
        each[:-1] for character in set(text) for each in mandarin.dictionary.readings(character)
    }
    best: dict[int, list[str]] = {0: []}
    for stop in range(1, len(run) + 1):
        divisions = [
            [*best[start], spelling]
            for start in range(max(stop - _LONGEST_SYLLABLE, 0), stop)
            if start in best and _exists(spelling := _numbered(run[start:stop]))
        ]
        if divisions:
            best[stop] = min(divisions, key=lambda each: _cost(each, expected))
    return best.get(len(run), [run])


def _cost(spellings: list[str], expected: Container[str]) -> tuple[int, int, int]:
    unexpected = sum(re.sub(r"(?<!^e)r?\d$", "", each) not in expected for each in spellings)
    return unexpected, sum(each[0] in "aeo" for each in spellings), len(spellings)


def _exists(spelling: str) -> bool:
    return spelling[:-1] in toneless_syllables() or (
        spelling[-2:-1] == "r" and spelling[:-2] in toneless_syllables()
    )


def _numbered(marked: str) -> str:
    """Return a syllable with its tone as a number, or "" if it has more than one tone mark."""
    from pypinyin.contrib.tone_convert import to_tone3

    if len(re.findall(_TONE_MARK, _decomposed(marked))) > 1:
        return ""
    return to_tone3(marked, neutral_tone_with_five=True)


def _decomposed(text: str) -> str:
    return unicodedata.normalize("NFD", text)
