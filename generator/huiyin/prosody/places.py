"""Each syllable's place in its sentence, as the features that models go by (Dong 2002, 5.5.1)."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from huiyin.audio.spectra import Track
from huiyin.language import Dialect
from huiyin.language.phones import Manner
from huiyin.language.syllable import Syllable
from huiyin.language.utterance import Token, Utterance, steps_of
from huiyin.language.words import Gap, Pause

_KINDS = "?nvadrmqpucfty"
_VOWELS = {**dict.fromkeys("aɐ", 0), **dict.fromkeys("iuv", 2), "ɨ": 3}
"""By height. The rest are mid vowels."""

CLASSES = {
    **dict.fromkeys(("tone", "tone before", "tone after"), 7),
    **dict.fromkeys(("onset", "onset after"), len(Manner) + 1),
    **dict.fromkeys(("coda", "coda before"), 10),
    "vowel": 4,
    **dict.fromkeys(("kind", "kind before", "kind after"), len(_KINDS)),
}
"""How many values each has. A neighbour across a pause is 0."""
COUNTS = {
    **dict.fromkeys(("gap before", "gap after", "ending"), len(Gap)),
    **dict.fromkeys(("in word", "left in word", "in foot", "left in foot"), 4),
    **dict.fromkeys(("in phrase", "left in phrase"), 7),
    **dict.fromkeys(("in breath", "left in breath"), 12),
    **dict.fromkeys(("in sentence", "left in sentence"), 20),
}
"""Each stops counting below this. A foot is a prosodic word, and a breath runs between pauses."""
FEATURES = CLASSES | COUNTS
"""Banks store models of these, so a change here needs models of another name."""
COLUMN = {name: column for column, name in enumerate(FEATURES)}
_SPANS = (Gap.WORD, Gap.PROSODIC_WORD, Gap.PHRASE, Gap.PAUSE, Gap.SENTENCE)

Features = NDArray[np.intp]
"""(syllables, FEATURES)."""


class Place(NamedTuple):
    syllable: Syllable
    part_of_speech: str
    gap: Gap
    """After it."""


def places_of(utterance: Utterance) -> list[Place]:
    places: list[Place] = []
    for step in steps_of(utterance):
        if isinstance(step, Token):
            places += _places(step)
        elif places:
            places[-1] = places[-1]._replace(gap=_gap_of(step))
    if places and places[-1].gap < Gap.PAUSE:
        places[-1] = places[-1]._replace(gap=Gap.SENTENCE)
    return places


@lru_cache(1 << 12)
def _places(token: Token) -> list[Place]:
    outlines = (
        (kind, gap if left == 1 else Gap.NONE)
        for length, kind, gap in token.words
        for left in range(length, 0, -1)
    )
    return [
        Place(each, *outline) for each, outline in zip(token.unit.syllables, outlines, strict=True)
    ]


def _gap_of(pause: Pause) -> Gap:
    if "?" in pause.text or "？" in pause.text:
        return Gap.QUESTION
    return Gap.SENTENCE if pause.is_long else Gap.PAUSE


def features_of(places: Sequence[Place], dialect: Dialect) -> Features:
    tone, onset, coda, vowel, kind, gap = np.array([_own(each, dialect) for each in places]).T
    gap[-1] = max(gap[-1], Gap.PAUSE)
    gap_before = np.append(Gap.SENTENCE, gap[:-1])
    number = np.arange(len(places))
    has_before, has_after = gap_before < Gap.PAUSE, gap < Gap.PAUSE

    levels = np.array(_SPANS)[:, None]
    starts = np.maximum.accumulate(np.where(gap_before >= levels, number, 0), axis=1)
    ends = np.where(gap >= levels, number, number[-1])
    ends = np.minimum.accumulate(ends[:, ::-1], axis=1)[:, ::-1]
    before, after = number - 1, np.minimum(number + 1, number[-1])
    columns = [
        *(tone, tone[before] * has_before, tone[after] * has_after),
        *(onset, onset[after] * has_after, coda, coda[before] * has_before, vowel, kind),
        kind[starts[0] - 1] * has_before[starts[0]],
        kind[after[ends[0]]] * has_after[ends[0]],
        *(gap_before, gap, gap[ends[_SPANS.index(Gap.PAUSE)]]),
        *(
            count
            for start, end in zip(starts, ends, strict=True)
            for count in (number - start, end - number)
        ),
    ]
    return np.array(columns).T.clip(0, _SIZES - 1)


@lru_cache(1 << 14)
def _own(place: Place, dialect: Dialect) -> tuple[int, ...]:
    syllable, kind, gap = place
    manner, _, final = dialect.phones(syllable)
    vowel = min((_VOWELS.get(each, 1) for each in final if each not in "mnŋptkr"), default=3)
    return syllable.tone, manner.value, syllable.coda_class, vowel, max(_KINDS.find(kind), 0), gap


_SIZES = np.array(list(FEATURES.values()))
_OWNERS = np.repeat(np.arange(len(FEATURES)), _SIZES)
_VALUES = np.concatenate([np.arange(size) for size in _SIZES])
_IS_COUNT = len(CLASSES) <= _OWNERS


def answers(features: Features) -> Track:
    """Answer every question, whether a class is this one or a count is over that, with 0 or 1."""
    values = features[:, _OWNERS]
    return np.where(_IS_COUNT, values > _VALUES, values == _VALUES).astype(np.float64)


def questions_about(names: Sequence[str]) -> NDArray[np.intp]:
    """Return the columns of `answers` that belong to these features."""
    return np.flatnonzero(np.isin(_OWNERS, [COLUMN[name] for name in names]))
