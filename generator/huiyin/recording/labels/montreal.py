"""Deriving syllables from the `words` and `phones` tiers of the Montreal Forced Aligner."""

import re
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise

from huiyin.errors import HuiyinError, quoted
from huiyin.language import Dialect
from huiyin.language.characters import HAN, simplified
from huiyin.language.syllable import Syllable
from huiyin.recording.labels.syllables import OTHER_SPEECH, UNKNOWN_WORD, spoken
from huiyin.recording.labels.textgrids import Interval, Tiers

_TONE = re.compile("[0-9˥˦˧˨˩]+")
_VOWEL = re.compile("[aeiouvüɐɑɒɔəɚɛɤɨɪɿʅʊœøɵ\u0329]", re.IGNORECASE)
"""Matches a vowel in Pinyin, Jyutping or IPA, or IPA's mark of a syllabic consonant."""
_CODA = re.compile("(?:ng?|[mptkrŋɻ])\u031a?$")


def tier_named(tiers: Tiers, name: str) -> list[Interval]:
    """Return the non-silent intervals of the tier called `name` or `SPEAKER - name`, if any."""
    found = (tier for key, tier in tiers.items() if key.rpartition(" - ")[2] == name)
    return spoken(next(found, ()))


def is_spelled(words: Sequence[Interval], dialect: Dialect) -> bool:
    """Return whether most words are spelled syllables, as they are with a Pinyin dictionary."""
    return 2 * sum(bool(dialect.parse(word.text.lower())) for word in words) > len(words)


def syllable_intervals(
    words: Sequence[Interval],
    phones: Sequence[Interval],
    said: Sequence[Syllable],
    dialect: Dialect,
    text: str = "",
) -> Iterator[Interval]:
    """Assign the prompt's syllables, `said`, to words in characters, and yield their intervals.

    The prompt's `text` shows what each `<unk>` stands for. A word becomes other speech if it has no
    Han characters, if its phone is `spn`, or if its phones can't be divided into its syllables.
    """
    position = 0
    for word, characters in _whole_words(words, _characters_of(words, text), said):
        count = _syllables_in(characters, said[position:])
        syllables, position = said[position : position + count], position + count
        inside = [each for each in phones if word.start <= (each.start + each.stop) / 2 < word.stop]
        if len(syllables) < count:
            raise HuiyinError.tr(
                "at {start:.3f} s: {word} is not in the prompt.",
                start=word.start,
                word=quoted(word.text),
            )
        is_unknown = word.text == UNKNOWN_WORD or any(each.text == OTHER_SPEECH for each in inside)
        if is_unknown or not count or (cuts := _inner_cuts(inside, syllables, dialect)) is None:
            yield word._replace(text=OTHER_SPEECH)
        else:
            spans = pairwise([word.start, *cuts, word.stop])
            yield from (Interval(*span, str(s)) for span, s in zip(spans, syllables, strict=True))
    if position < len(said):
        raise HuiyinError.tr(
            "its words have {n} syllables, not {wanted} as in the prompt.",
            n=position,
            wanted=len(said),
        )


def _characters_of(words: Sequence[Interval], text: str) -> list[str]:
    """Return each word's Han characters. Those of `<unk>` are what `text` has in its place."""
    characters = [_han(word.text) for word in words]
    unknown = [index for index, word in enumerate(words) if word.text == UNKNOWN_WORD]
    if unknown:
        runs = ["".join(characters[a + 1 : b]) for a, b in pairwise([-1, *unknown, len(words)])]
        gaps = _gaps_between(runs, _han(text))
        from_the_end = _gaps_between([run[::-1] for run in runs[::-1]], _han(text)[::-1])
        # If both directions put each known run in one place, no other place fits it.
        if gaps is None or _starts(runs, gaps) != _starts(runs, (from_the_end or [])[::-1]):
            raise HuiyinError.tr(
                "the prompt doesn't show which words {mark} stands for.", mark=UNKNOWN_WORD
            )
        for index, gap in zip(unknown, gaps, strict=True):
            characters[index] = gap
    return characters


def _han(text: str) -> str:
    return simplified("".join(HAN.findall(text)))


def _gaps_between(runs: Sequence[str], text: str) -> list[str] | None:
    """Return what lies between the runs of a text, with each run as early as it can be."""
    first, *inner, last = runs
    gaps = "".join(f"(?>(.*?){run})" for run in inner)
    found = re.fullmatch(f"{first}{gaps}(.*){last}", text)
    return list(found.groups()) if found else None


def _starts(runs: Sequence[str], gaps: Sequence[str]) -> list[int]:
    """Return how many characters of the gaps come before each run that is not empty."""
    before = accumulate(map(len, gaps), initial=0)
    return [count for run, count in zip(runs, before, strict=False) if run]


def _whole_words(
    words: Sequence[Interval], characters: Sequence[str], said: Sequence[Syllable]
) -> list[tuple[Interval, str]]:
    """Pair words with their characters, and join a lone 儿 of erhua to the word before it."""
    whole: list[tuple[Interval, str]] = []
    earlier = ""
    for word, own in zip(words, characters, strict=True):
        if own[:1] == "儿" and _syllables_in(earlier + "儿", said) == _syllables_in(earlier, said):
            before, its_own = whole.pop()
            whole.append((before._replace(stop=word.stop), its_own + own))
        else:
            whole.append((word, own))
        earlier += own
    return whole


def _syllables_in(characters: str, upcoming: Sequence[Syllable]) -> int:
    """Count a word's syllables. A 儿 that the `upcoming` syllables merge as erhua doesn't count."""
    count = 0
    for character in characters:
        is_merged = (
            character == "儿" and 0 < count <= len(upcoming) and upcoming[count - 1].has_erhua
        )
        count += not is_merged
    return count


def _inner_cuts(
    phones: Sequence[Interval], syllables: Sequence[Syllable], dialect: Dialect
) -> list[float] | None:
    """Return the times between a word's syllables, or `None` if its phones don't match them.

    A syllable ends with its nucleus or, if its coda is a separate phone, with that coda.
    """
    if len(syllables) < 2:
        return []
    guesses = _nuclei([phone.text for phone in phones])
    if not (nuclei := next((each for each in guesses if len(each) == len(syllables)), None)):
        return None
    cuts = []
    for (nucleus, following), syllable in zip(pairwise(nuclei), syllables, strict=False):
        has_coda = _CODA.search(dialect.phones(syllable).final)
        coda_is_separate = has_coda and not _CODA.search(
            _TONE.sub("", phones[nucleus].text).lower()
        )
        cuts.append(phones[min(nucleus + bool(coda_is_separate), following - 1)].stop)
    return cuts


def _nuclei(phones: Sequence[str]) -> Iterator[list[int]]:
    """Yield guesses at the indexes of the syllables' nuclei, the surest first.

    They are the phones with tones, or else the vowels, or else the last of each run of vowels.
    A lone y is an initial in Pinyin and a vowel in IPA.
    """
    yield [index for index, phone in enumerate(phones) if _TONE.search(phone)]
    for also_vowel in ("", "y"):
        vowels = [
            n for n, phone in enumerate(phones) if _VOWEL.search(phone) or phone == also_vowel
        ]
        yield vowels
        yield [index for index in vowels if index + 1 not in vowels]
