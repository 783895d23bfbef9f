"""Syllables from the tiers `words` and `phones` that the Montreal Forced Aligner writes."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from huiyin.errors import HuiyinError, quoted
from huiyin.language import Dialect
from huiyin.language.characters import HAN
from huiyin.language.syllable import Syllable
from huiyin.recording.labels.syllables import OTHER_SPEECH, spoken
from huiyin.recording.labels.textgrids import Interval, Tiers

_TONE = re.compile("[0-9˥˦˧˨˩]+")
_CODA = re.compile("(?:ng?|[mptkrŋɻ])\u031a?$")


def tier_named(tiers: Tiers, name: str) -> list[Interval]:
    """Return what is spoken in a tier, whose name may have a speaker's before it."""
    found = (tier for key, tier in tiers.items() if key.rpartition(" - ")[2] == name)
    return spoken(next(found, ()))


def is_spelled(words: Sequence[Interval], dialect: Dialect) -> bool:
    """Tell whether the words are themselves syllables, as they are with a Pinyin dictionary."""
    return 2 * sum(bool(dialect.parse(word.text.lower())) for word in words) > len(words)


def syllable_intervals(
    words: Sequence[Interval],
    phones: Sequence[Interval],
    said: Sequence[Syllable],
    dialect: Dialect,
) -> Iterator[Interval]:
    """Give the syllables of the prompt, `said`, to words in characters, and divide each word."""
    left = list(said)
    for word in words:
        count = _syllables_in(word.text, left)
        syllables, left = left[:count], left[count:]
        inside = [each for each in phones if word.start <= (each.start + each.stop) / 2 < word.stop]
        if len(syllables) < count:
            raise HuiyinError(f"at {word.start:.3f} s: {quoted(word.text)} is not in the prompt.")
        cuts = _inner_cuts(inside, syllables, dialect)
        if not count or cuts is None:
            yield word._replace(text=OTHER_SPEECH)
        else:
            spans = pairwise([word.start, *cuts, word.stop])
            yield from (Interval(*span, str(s)) for span, s in zip(spans, syllables, strict=True))
    if left:
        raise HuiyinError(f"its words have {len(said) - len(left)} syllables, not {len(said)}.")


def _syllables_in(word: str, coming: Sequence[Syllable]) -> int:
    count = 0
    for character in HAN.findall(word):
        is_merged = character in "儿兒" and 0 < count <= len(coming) and coming[count - 1].has_erhua
        count += not is_merged
    return count


def _inner_cuts(
    phones: Sequence[Interval], syllables: Sequence[Syllable], dialect: Dialect
) -> list[float] | None:
    """A syllable ends with the phone that bears its tone, or else with the coda after that."""
    if len(syllables) < 2:
        return []
    nuclei = [index for index, phone in enumerate(phones) if _TONE.search(phone.text)]
    if len(nuclei) != len(syllables):
        return None
    cuts = []
    for (nucleus, following), syllable in zip(pairwise(nuclei), syllables, strict=False):
        has_coda = _CODA.search(dialect.phones(syllable).final)
        is_apart = has_coda and not _CODA.search(_TONE.sub("", phones[nucleus].text).lower())
        cuts.append(phones[min(nucleus + bool(is_apart), following - 1)].stop)
    return cuts
