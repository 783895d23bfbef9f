"""The scoring of a recogniser's transcript against a reply, by its numbers and its syllables."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress

import cn2an

from huiyin import HuiyinError
from huiyin.language import Dialect
from huiyin.language.characters import HAN, simplified
from huiyin.language.utterance import utter
from huiyin.text.free_text import read_free_text
from testbed.replies import Numeric

_NUMERAL = "[0-9零〇一二两三四五六七八九十][0-9零〇一二两三四五六七八九十百千万亿]*"
_TO_DIGITS = str.maketrans("零〇一二两三四五六七八九", "001223456789")


def numbers_in(text: str) -> list[str]:
    """Return each number in digits, whether it is written in digits or in characters."""
    text = re.sub(r"(?<=\d),(?=\d{3}(?!\d))", "", simplified(text))
    text = re.sub(f"点(?={_NUMERAL}分)|百分之", " ", text)
    numbers = []
    for whole, fraction in re.findall(f"({_NUMERAL})(?:[.点]({_NUMERAL}))?", text):
        fraction = fraction.translate(_TO_DIGITS).rstrip("0")
        digits = re.sub(r"^0(?=\d$)", "", _in_digits(whole))  # 零五分 and 5分 are the same.
        numbers.append(f"{digits}.{fraction}" if fraction else digits)
    return numbers


def _in_digits(numeral: str) -> str:
    """Convert a numeral to digits. A mix such as 2万0325 or 7100零六 is read as if aloud."""
    digits = numeral.translate(_TO_DIGITS)
    if digits.isdecimal() and not re.fullmatch("[1-9][0-9]*00零.", numeral):
        return digits
    with suppress(ValueError, LookupError):
        aloud = re.sub("(0*)([0-9]+)", lambda m: "零" * bool(m[1]) + cn2an.an2cn(m[2]), numeral)
        return str(int(cn2an.cn2an(aloud, "smart")))
    return digits


def numerics_heard(numerics: Sequence[Numeric], transcript: str) -> list[bool]:
    """Return whether the transcript has each numeric slot, whole and in the right order.

    A slot may appear as its value (3.4) or as it was said (3元4角).
    """
    for high, low in re.findall(r"(\d+),(\d{4})(?!\d)", transcript):
        # The comma of 87,3352 may stand for 万, or separate two numbers.
        if any(high + low in numbers_in(numeric.value) for numeric in numerics):
            transcript = transcript.replace(f"{high},{low}", high + low)
    numbers, heard = numbers_in(transcript), []
    for kind, value, text in numerics:
        forms = [numbers_in(value), numbers_in(text)]
        if kind == "time" and len(clock := numbers_in(text)) == 2:  # 六点零二分 is often 6.02.
            forms.append(numbers_in(f"{clock[0]}.{clock[1]:0>2}"))
        stops = (
            stop
            for stop in range(len(numbers) + 1)
            for start in range(stop)
            if numbers[start:stop] in forms
            or (kind == "digits" and "".join(numbers[start:stop]) == value)
        )
        stop = next(stops, 0)
        heard.append(bool(stop))
        numbers = numbers[stop:]
    return heard


def syllables_in(text: str, dialect: Dialect) -> list[str]:
    """Return a text's syllables without tones, leaving out anything that can't be pronounced."""
    for readable in (text, " ".join(re.findall(rf"(?:{HAN.pattern}|\d(?:\.\d)?)+", text))):
        with suppress(HuiyinError):
            return [
                str(s)[:-1] for s in utter(read_free_text(readable, dialect), dialect).syllables
            ]
    return []


def mistakes(said: Sequence[str], heard: Sequence[str]) -> Iterator[tuple[str, str]]:
    """Yield the edits of a Levenshtein alignment as (said, heard), from the last to the first.

    `said` is empty in an insertion, and `heard` in a deletion.
    """
    edits = [[i + j for j in range(len(heard) + 1)] for i in range(len(said) + 1)]
    for i, one in enumerate(said):
        for j, other in enumerate(heard):
            substitution = edits[i][j] + (one != other)
            edits[i + 1][j + 1] = min(substitution, edits[i][j + 1] + 1, edits[i + 1][j] + 1)
    i, j = len(said), len(heard)
    while i or j:
        if i and j and edits[i][j] == edits[i - 1][j - 1] + (said[i - 1] != heard[j - 1]):
            i, j = i - 1, j - 1
            if said[i] != heard[j]:
                yield said[i], heard[j]
        elif i and edits[i][j] == edits[i - 1][j] + 1:
            yield said[i := i - 1], ""
        else:
            yield "", heard[j := j - 1]
