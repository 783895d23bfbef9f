"""Deriving syllables from the `words` and `phones` tiers of the Montreal Forced Aligner."""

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
) -> Iterator[Interval]:
    """Assign the prompt's syllables, `said`, to words in characters, and yield their intervals.

    A word that has no Han characters, or can't be divided by its phones, becomes other speech.
    """
    remaining = list(said)
    for word in words:
        count = _syllables_in(word.text, remaining)
        syllables, remaining = remaining[:count], remaining[count:]
        inside = [each for each in phones if word.start <= (each.start + each.stop) / 2 < word.stop]
        if len(syllables) < count:
            raise HuiyinError(f"at {word.start:.3f} s: {quoted(word.text)} is not in the prompt.")
        cuts = _inner_cuts(inside, syllables, dialect)
        if not count or cuts is None:
            yield word._replace(text=OTHER_SPEECH)
        else:
            spans = pairwise([word.start, *cuts, word.stop])
            yield from (Interval(*span, str(s)) for span, s in zip(spans, syllables, strict=True))
    if remaining:
        raise HuiyinError(
            f"its words have {len(said) - len(remaining)} syllables, not {len(said)} "
            "as in the prompt."
        )


def _syllables_in(word: str, upcoming: Sequence[Syllable]) -> int:
    """Count a word's syllables. A 儿 that the `upcoming` syllables merge as erhua doesn't count."""
    count = 0
    for character in HAN.findall(word):
        is_merged = (
            character in "儿兒" and 0 < count <= len(upcoming) and upcoming[count - 1].has_erhua
        )
        count += not is_merged
    return count


def _inner_cuts(
    phones: Sequence[Interval], syllables: Sequence[Syllable], dialect: Dialect
) -> list[float] | None:
    """Return the times between a word's syllables, or `None` if its phones don't match them.

    A syllable ends with the phone that carries its tone or, if its coda is a separate phone, with
    that coda.
    """
    if len(syllables) < 2:
        return []
    nuclei = [index for index, phone in enumerate(phones) if _TONE.search(phone.text)]
    if len(nuclei) != len(syllables):
        return None
    cuts = []
    for (nucleus, following), syllable in zip(pairwise(nuclei), syllables, strict=False):
        has_coda = _CODA.search(dialect.phones(syllable).final)
        coda_is_separate = has_coda and not _CODA.search(
            _TONE.sub("", phones[nucleus].text).lower()
        )
        cuts.append(phones[min(nucleus + bool(coda_is_separate), following - 1)].stop)
    return cuts
