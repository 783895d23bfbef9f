"""The models' input features: a syllable's place in its sentence (Dong 2002, 5.5.1)."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from huiyin.audio.spectra import Track
from huiyin.caches import cached
from huiyin.language import Dialect
from huiyin.language.phones import Manner
from huiyin.language.syllable import Syllable
from huiyin.language.utterance import Token, Utterance, steps_of, token_bytes
from huiyin.language.words import Gap, Pause

_PARTS_OF_SPEECH = "?nvadrmqpucfty"
"""The one-letter tags that the "kind" features number. The first stands for any other tag."""
_VOWEL_HEIGHTS = {**dict.fromkeys("aɐ", 0), **dict.fromkeys("iuv", 2), "ɨ": 3}
"""The class of each vowel: 0 is low, 2 is high and 3 is apical. Any other is 1, a mid vowel."""

CLASSES = {
    **dict.fromkeys(("tone", "tone before", "tone after"), 7),
    **dict.fromkeys(("onset", "onset after"), len(Manner) + 1),
    **dict.fromkeys(("coda", "coda before"), 10),
    "vowel": 4,
    **dict.fromkeys(("kind", "kind before", "kind after"), len(_PARTS_OF_SPEECH)),
}
"""The categorical features, with the number of values of each.

A "kind" is the part of speech of a word. A neighbour across a pause has the value 0.
"""
COUNTS = {
    **dict.fromkeys(("gap before", "gap after", "ending"), len(Gap)),
    **dict.fromkeys(("in word", "left in word", "in foot", "left in foot"), 4),
    **dict.fromkeys(("in phrase", "left in phrase"), 7),
    **dict.fromkeys(("in breath", "left in breath"), 12),
    **dict.fromkeys(("in sentence", "left in sentence"), 20),
}
"""The ordered features, with the number of values of each. Larger values are clipped.

"in word" is the number of syllables before this one in its word, and "left in word" is the number
after it. A foot is a prosodic word, and a breath is the speech between two pauses. "ending" is the
gap that ends the breath.
"""
FEATURES = CLASSES | COUNTS
"""All the features. Banks store models fitted on them, so a change here needs new model names."""
COLUMN = {name: column for column, name in enumerate(FEATURES)}
_SPAN_GAPS = (Gap.WORD, Gap.PROSODIC_WORD, Gap.PHRASE, Gap.PAUSE, Gap.SENTENCE)
"""The gaps that end a word, a foot, a phrase, a breath and a sentence."""
_SPAN_LEVELS = np.array(_SPAN_GAPS)[:, None]

Features = NDArray[np.intp]
"""(syllables, FEATURES): the value of each feature, in the column that `COLUMN` gives."""


class Place(NamedTuple):
    """A syllable of an utterance, with its word's part of speech and the break after it."""

    syllable: Syllable
    part_of_speech: str
    gap: Gap


def places_of(utterance: Utterance) -> list[Place]:
    """Return the place of each syllable of an utterance, in order."""
    return [place for token, gap in _tokens_and_gaps(utterance) for place in _places(token, gap)]


def _tokens_and_gaps(utterance: Utterance) -> list[tuple[Token, Gap | None]]:
    """Return each token, with the gap after it if a pause or the utterance's end sets that."""
    tokens: list[tuple[Token, Gap | None]] = []
    for step in steps_of(utterance):
        if isinstance(step, Token):
            tokens.append((step, None))
        elif tokens:
            tokens[-1] = tokens[-1][0], _gap_of(step)
    if tokens and not tokens[-1][1] and tokens[-1][0].words[-1][2] < Gap.PAUSE:
        tokens[-1] = tokens[-1][0], Gap.SENTENCE
    return tokens


def _places(token: Token, last_gap: Gap | None) -> list[Place]:
    tags = (
        (part_of_speech, gap if remaining == 1 else Gap.NONE)
        for length, part_of_speech, gap in token.words
        for remaining in range(length, 0, -1)
    )
    *places, last = (
        Place(each, *tag) for each, tag in zip(token.unit.syllables, tags, strict=True)
    )
    return [*places, last._replace(gap=last_gap or last.gap)]


def _gap_of(pause: Pause) -> Gap:
    if "?" in pause.text or "？" in pause.text:
        return Gap.QUESTION
    return Gap.SENTENCE if pause.is_long else Gap.PAUSE


def features_of(
    places: Sequence[Place], dialect: Dialect, first_gap: Gap = Gap.SENTENCE
) -> Features:
    """Return the features of consecutive syllables, which follow `first_gap` and end in a pause."""
    return _in_context([_own_features[each, dialect] for each in places], first_gap)


def features_in(utterance: Utterance, dialect: Dialect) -> Features:
    """Return the features of an utterance's syllables, more quickly than by way of `places_of`."""
    own = [_token_features[token, gap, dialect] for token, gap in _tokens_and_gaps(utterance)]
    return _in_context(own, Gap.SENTENCE)


@cached(megabytes=4, size=lambda _, token, *others: token_bytes(token))
def _token_features(token: Token, gap: Gap | None, dialect: Dialect) -> bytes:
    return b"".join([_own_features[each, dialect] for each in _places(token, gap)])


def _in_context(own_features: Sequence[bytes], first_gap: Gap) -> Features:
    """Return all the features of consecutive syllables, given their `_own_features`."""
    own = np.frombuffer(b"".join(own_features), np.uint8).reshape(-1, 6)
    tone, onset, coda, vowel, part_of_speech, gap = own.T.astype(np.intp, order="C")
    gap[-1] = max(gap[-1], Gap.PAUSE)
    gap_before = np.concatenate([[int(first_gap)], gap[:-1]])
    index = np.arange(len(own))
    has_before, has_after = gap_before < int(Gap.PAUSE), gap < int(Gap.PAUSE)

    # `starts` and `ends` are (spans, syllables): the first and last syllable of each one's span.
    starts = np.maximum.accumulate(np.where(gap_before >= _SPAN_LEVELS, index, 0), axis=1)
    ends = np.where(gap >= _SPAN_LEVELS, index, index[-1])
    ends = np.minimum.accumulate(ends[:, ::-1], axis=1)[:, ::-1]
    before, after = index - 1, np.minimum(index + 1, index[-1])
    columns = [
        *(tone, tone[before] * has_before, tone[after] * has_after),
        *(onset, onset[after] * has_after, coda, coda[before] * has_before, vowel, part_of_speech),
        part_of_speech[starts[0] - 1] * has_before[starts[0]],
        part_of_speech[after[ends[0]]] * has_after[ends[0]],
        *(gap_before, gap, gap[ends[_SPAN_GAPS.index(Gap.PAUSE)]]),
        *(
            count
            for start, end in zip(starts, ends, strict=True)
            for count in (index - start, end - index)
        ),
    ]
    return np.asarray(np.minimum(np.array(columns).T, _SIZES - 1))


@cached(megabytes=4, size=lambda *_: 200)
def _own_features(place: Place, dialect: Dialect) -> bytes:
    """Return a syllable's tone, onset, coda, vowel, part of speech and gap, in a byte each."""
    syllable, part_of_speech, gap = place
    manner, _, final = dialect.phones(syllable)
    vowel = min((_VOWEL_HEIGHTS.get(each, 1) for each in final if each not in "mnŋptkr"), default=3)
    kind = max(_PARTS_OF_SPEECH.find(part_of_speech), 0)
    return bytes([syllable.tone, manner.value, syllable.coda_class, vowel, kind, gap])


_SIZES = np.array(list(FEATURES.values()))
# There is one yes-or-no question for each value of each feature.
_QUESTION_FEATURES = np.repeat(np.arange(len(FEATURES)), _SIZES)
_QUESTION_VALUES = np.concatenate([np.arange(size) for size in _SIZES])
_IS_COUNT = len(CLASSES) <= _QUESTION_FEATURES
_LEAST_YES = (_QUESTION_VALUES + _IS_COUNT).astype(np.uint8)
_MOST_YES = np.where(_IS_COUNT, 255, _QUESTION_VALUES).astype(np.uint8)


def answers(features: Features) -> Track:
    """Encode features as answers to yes-or-no questions, as (syllables, questions) of 0 and 1.

    For each value, a feature in `CLASSES` is asked whether it equals it, and one in `COUNTS`
    whether it exceeds it.
    """
    values = features.astype(np.uint8).take(_QUESTION_FEATURES, axis=1)
    return ((values >= _LEAST_YES) & (values <= _MOST_YES)).astype(np.float64)


def questions_about(names: Sequence[str]) -> NDArray[np.intp]:
    """Return the columns of `answers` that belong to these features."""
    return np.flatnonzero(np.isin(_QUESTION_FEATURES, [COLUMN[name] for name in names]))
