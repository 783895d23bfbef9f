"""Three digits, the middle one cut from a right or a wrong tonal context (Fung 2001, 5.2.2)."""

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
CONTEXTS = ("matched", "wrong-left", "wrong-right", *_BACK_OFFS)


class Splice(NamedTuple):
    selection: Selection
    flaws: int
    """In how many other ways the middle take differs from what is wanted."""


def triplets(dialect: Dialect) -> Iterator[Utterance]:
    digits = Digits(dialect)
    return (utter(digits.read(f"{number:03}"), dialect) for number in range(1000))


def splice(triplet: Utterance, bank: Wavebank, context: str) -> Splice | None:
    """The outer digits are the same in every context. None if the bank lacks a take."""
    dialect = bank.grammar.dialect
    wanted = list(units_and_pauses(triplet))
    first, middle, last = (each.variant for each in wanted if isinstance(each, WantedUnit))
    best = partial(choose, indexes=[bank.index], dialect=dialect)
    takes = bank.index.takes_of(middle.unit.syllables)
    inner = [take for take in takes if EDGE not in take.variant[1:]]
    if not (fitting := _fitting(inner, middle, context, dialect)):
        return None

    def flaws(take: Take) -> int:
        is_stray = context in _BACK_OFFS and take.variant.right_tone != middle.right_tone
        return take.codes_missed(middle.unit) + is_stray

    take = min(fitting, key=flaws)
    try:
        choices = [best(first), [Choice(Run(middle), take, 1)], best(last)]
    except NoTakeError:
        return None
    return Splice(Selection(triplet, wanted, choices), flaws(take))


def _fitting(takes: list[Take], wanted: Variant, context: str, dialect: Dialect) -> list[Take]:
    _, left, right = wanted
    if context in _BACK_OFFS:
        rank = partial(left_tone_rank, wanted.unit.syllables[0].tone, left, dialect=dialect)
        others = sorted({take.variant.left_tone for take in takes} - {left}, key=rank)
        place = _BACK_OFFS.index(context)
        return [take for take in takes if take.variant.left_tone in others[place : place + 1]]
    matches = (context != "wrong-left", context != "wrong-right")
    return [
        take
        for take in takes
        if (take.variant.left_tone == left, take.variant.right_tone == right) == matches
    ]
