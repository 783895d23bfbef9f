"""Which units a fallback speaks, so that the speaker never changes inside a word or a slot."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from huiyin.errors import Caveat, blamed, listed
from huiyin.language.utterance import Token, Utterance, slots_of, steps_of, with_warnings
from huiyin.language.words import Grain
from huiyin.messages import tr
from huiyin.synthesis.selection.runs import Run
from huiyin.wavebank.bank import Wavebank

_NUMERAL = "m"
"""The part of speech of a word of a number."""


class Borrowing(NamedTuple):
    """An utterance with any warning about its fallback, and the units that the fallback says."""

    utterance: Utterance
    units: frozenset[int] = frozenset()


def borrowing_for(
    utterance: Utterance, runs_by_unit: Sequence[Sequence[Run]], banks: Sequence[Wavebank]
) -> Borrowing:
    """Widen each run that only the fallback has to its whole word or slot.

    A fallback with the voice's own synthetic speaker is no other voice, so it lends only the run.
    """
    lent = [(unit, run) for unit, runs in enumerate(runs_by_unit) for run in runs if run.bank]
    if not lent or (banks[0].synthetic and banks[0].synthetic == banks[1].synthetic):
        return Borrowing(utterance)
    wholes = list(_wholes(utterance))
    needy = {wholes[unit] for unit, _ in lent}
    lacking = dict.fromkeys(str(s) for _, run in lent for s in run.wanted.unit.syllables)
    message = tr(
        "the fallback voice says each word or slot that has {syllables}, which this voice lacks.",
        syllables=listed(list(lacking)),
    )
    warning = blamed(Caveat(message), cause="fallback voice")
    return Borrowing(
        with_warnings(utterance, warning),
        frozenset(unit for unit, whole in enumerate(wholes) if whole in needy),
    )


def _wholes(utterance: Utterance) -> Iterator[int]:
    """Yield a number for each unit, which is shared by the units that one speaker must say.

    Those are a slot's value, a fixed phrase, a word of free text, or the words of a number.
    """
    in_slot = {token for slot in slots_of(utterance) for token in slot}
    continuing = {token for slot in slots_of(utterance) for token in slot[1:]}
    whole = number = 0
    for _, steps in groupby(steps_of(utterance), type):
        follows_numeral = False
        for token in (step for step in steps if isinstance(step, Token)):
            is_by_word = token.grain is Grain.FREE and number not in in_slot
            by_syllable = []
            for place, (length, kind, _) in enumerate(token.words):
                is_joined = not is_by_word if place else number in continuing
                whole += not (is_joined or (follows_numeral and kind == _NUMERAL))
                follows_numeral = kind == _NUMERAL
                by_syllable += [whole] * length
            yield from by_syllable[: 1 if token.grain is Grain.WHOLE else None]
            number += 1
