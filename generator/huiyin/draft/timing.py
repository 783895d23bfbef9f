"""How long each of the model's tokens lasts.

In a dialect that the model was not trained on, its own rhythm is uneven, so durations are imposed.
Each token is heard during the token before it: a syllable's onset is heard during the token in
front of it, and its rime starts at its last onset token.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from huiyin.draft.accents.accent import IpaSyllable
from huiyin.draft.kokoro import Counts

_LEAD_IN = 20
"""The frames before a phrase. Fewer lose the first sound, and more add a spurious one."""
_LEAD_OUT = (22, 8, 1)
"""The frames of a phrase's last phone (which holds the decay), full stop and end token."""
_FINAL_LENGTHENING = 2
"""The frames added to a phrase's last rime, unless it ends in a stop."""
_HISS_AFTER_A_STOP = 2
"""The frames added to s after a stop. A closure and a short hiss would be heard as an affricate."""
_LONGEST_TOKEN = 4
"""The most frames of a token inside a phrase, in the model's own rhythm. More is a pause."""
_LEAST_SHARE = 0.75
"""The shortest that a rime may be in the model's own rhythm, as a share of its imposed length."""
_LEAST_FINAL_SHARE = 1.1
"""The same for a phrase's last rime. The model would end it before its tone is over."""
_FRICATIVE_FRAMES = 4
_MURMURS = tuple("mnŋl")
"""The nasals and the lateral, which are all heard as a voiced murmur."""
_SONORANTS = ("", *_MURMURS, *"ɻjw")
_FRICATIVES = tuple("fsɕʂxh")


class TimedSyllable(NamedTuple):
    """A syllable's planned position, in frames. `rime` is where its rime starts."""

    start: int
    rime: int
    stop: int
    phones: IpaSyllable

    @property
    def has_voiced_onset(self) -> bool:
        return self.phones.onset[:1] in _SONORANTS

    @property
    def starts_with_murmur(self) -> bool:
        return self.phones.onset in _MURMURS

    @property
    def ends_with_murmur(self) -> bool:
        return self.phones.rime.endswith(_MURMURS)

    @property
    def has_fricative_onset(self) -> bool:
        return self.phones.onset in _FRICATIVES


@dataclass(frozen=True)
class Timing:
    """The model's input for a phrase, and the planned position of each syllable."""

    tokens: str
    durations: Counts
    """The frames of each token, plus an item at each end for silence."""
    slots: list[TimedSyllable]


def time_phrase(phrase: Sequence[IpaSyllable], mark: str = ".") -> Timing:
    """Return a phrase in an imposed, even rhythm. `mark` is the punctuation at its end."""
    durations: list[int] = []
    syllables = []
    for index, phones in enumerate(phrase):
        start = sum(durations) if index else _LEAD_IN
        onset = list(phones.token_frames[: len(phones.onset)])
        rime = [*phones.token_frames[len(onset) :], 1]  # A longer space would leave a gap.
        if index and phrase[index - 1].is_checked and phones.onset == "s":
            onset[0] += _HISS_AFTER_A_STOP
        if index == len(phrase) - 1 and not phones.is_checked:
            rime[rime.index(max(rime))] += _FINAL_LENGTHENING
        durations += onset + rime
        syllables.append(
            TimedSyllable(start, start + sum(onset), start + sum(onset + rime), phones)
        )
        if not index:
            durations[0] += _LEAD_IN
    durations[-1:] = _LEAD_OUT
    tokens = " ".join(phones.onset + phones.rime for phones in phrase) + mark
    return Timing(tokens, np.array(durations, np.int64), syllables)


def own_timing(
    phrase: Sequence[IpaSyllable],
    ends_word: Sequence[bool],
    mark: str,
    durations_of: Callable[[str], Counts],
) -> Timing:
    """Return a phrase in the model's own rhythm, but with no pause inside it."""
    tokens, firsts = "", []
    for phones, is_last in zip(phrase, ends_word, strict=True):
        firsts.append(1 + len(tokens))  # The first duration is that of the silence before.
        tokens += phones.onset + phones.rime + " " * is_last
    durations = durations_of(tokens := tokens.rstrip() + mark)
    durations[1:-3] = durations[1:-3].clip(max=_LONGEST_TOKEN)
    durations[0], durations[-3:] = max(durations[0], 2 * _LONGEST_TOKEN), _LEAD_OUT
    for first, phones in zip(firsts, phrase, strict=True):
        stop = first + len(phones.onset + phones.rime)
        if tokens[stop - 1] == " ":  # A longer last token would leave a gap.
            durations[stop - 1] = 1
        if phones.onset in _FRICATIVES and first > 1:  # A short s would be heard as z.
            durations[first - 1] = max(durations[first - 1], _FRICATIVE_FRAMES)
        share = _LEAST_FINAL_SHARE if first == firsts[-1] else _LEAST_SHARE
        # A tone needs time. The last token is left out, since what follows is heard during it.
        rime = durations[first + len(phones.onset[1:]) : max(stop - 1, first + 1)]
        if phones.onset and len(rime) > 1:  # More would lengthen the consonant and not the vowel.
            rime[0], rime = 1, rime[1:]
        for extra in range(round(share * phones.rime_frames) - rime.sum()):
            rime[-1 - extra % len(rime)] += 1
    times = [0, *durations.cumsum().tolist()]
    starts = [times[1] - _first_frames(phrase[0].onset), *(times[n - 1] for n in firsts[1:])]
    stops = [*starts[1:], times[-4]]
    rimes = (times[n + len(each.onset[1:])] for n, each in zip(firsts, phrase, strict=True))
    return Timing(tokens, durations, list(map(TimedSyllable, starts, rimes, stops, phrase)))


def _first_frames(onset: str) -> int:
    """Return for how many frames of the lead-in a phrase's first sound is heard."""
    return _FRICATIVE_FRAMES if onset in _FRICATIVES else 1 if onset and onset in _SONORANTS else 2
