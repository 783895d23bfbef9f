"""Stimuli for the test of tonal context (Fung 2001, 5.2.2).

Each is three digits, of which the middle one is cut from a matching or a wrong tonal context.
"""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from huiyin.language import Dialect
from huiyin.language.utterance import EDGE, Utterance, Variant, WantedUnit, units_and_pauses, utter
from huiyin.synthesis.selection.by_features import choose, left_tone_rank
from huiyin.synthesis.selection.runs import Choice, NoTakeError, Run
from huiyin.synthesis.selection.selector import Selection
from huiyin.values.strings import Digits
from huiyin.wavebank.bank import Wavebank
from huiyin.wavebank.index import Take

_BACK_OFFS = ("backoff1", "backoff2", "backoff3")
"""The contexts whose left tone is the best, second or third substitute for the wanted one."""
CONTEXTS = ("matched", "wrong-left", "wrong-right", *_BACK_OFFS)


class Splice(NamedTuple):
    """The takes that are chosen for three digits."""

    selection: Selection
    flaws: int
    """How many ways the middle take differs from the wanted one, besides the way under test."""


def triplets(dialect: Dialect) -> Iterator[Utterance]:
    """Return the utterances of all the three-digit strings, from 000 to 999."""
    digits = Digits(dialect)
    return (utter(digits.read(f"{number:03}"), dialect) for number in range(1000))


def splice(triplet: Utterance, bank: Wavebank, context: str) -> Splice | None:
    """Choose takes for a triplet, with the middle one from `context`, or `None` if there are none.

    The takes of the outer digits are the same in every context.
    """
    dialect = bank.grammar.dialect
    wanted = list(units_and_pauses(triplet))
    first, middle, last = (each.variant for each in wanted if isinstance(each, WantedUnit))
    best = partial(choose, indexes=[bank.index], dialect=dialect)
    takes = bank.index.takes_of(middle.unit.syllables)
    inner = [
        take for take in takes if EDGE not in (take.variant.left_tone, take.variant.right_tone)
    ]
    if not (fitting := _fitting(inner, middle, context, dialect)):
        return None

    def flaws(take: Take) -> int:
        has_wrong_right_tone = (
            context in _BACK_OFFS and take.variant.right_tone != middle.right_tone
        )
        return take.codes_missed(middle.unit) + has_wrong_right_tone

    take = min(fitting, key=flaws)
    try:
        choices = [best(first), [Choice(Run(middle), take, 1)], best(last)]
    except NoTakeError:
        return None
    return Splice(Selection.of(triplet, wanted, choices), flaws(take))


def _fitting(takes: list[Take], wanted: Variant, context: str, dialect: Dialect) -> list[Take]:
    """Return the takes whose neighbouring tones are as `context` requires."""
    left, right = wanted.left_tone, wanted.right_tone
    if context in _BACK_OFFS:
        rank = partial(left_tone_rank, wanted.unit.syllables[0].tone, left, dialect=dialect)
        others = sorted({take.variant.left_tone for take in takes} - {left}, key=rank)
        index = _BACK_OFFS.index(context)
        return [take for take in takes if take.variant.left_tone in others[index : index + 1]]
    matches = (context != "wrong-left", context != "wrong-right")
    return [
        take
        for take in takes
        if (take.variant.left_tone == left, take.variant.right_tone == right) == matches
    ]
