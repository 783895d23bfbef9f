"""The output that several commands share: on takes, a prosody model and the cost of a grammar."""

import math
from collections.abc import Collection, Iterator
from typing import TYPE_CHECKING

from huiyin.cli.wording import listed_warnings, percent, skipped_warnings
from huiyin.language.syllable import Syllable
from huiyin.messages import tr, tr_n
from huiyin.wavebank.bank import Wavebank

if TYPE_CHECKING:
    from huiyin.recording.review import Review
    from huiyin.script.budget.forecast import Forecast

_BUDGETS = (2, 5, 10, 20, 30, 60, 120, 240, 480)
"""The minutes for which a forecast is printed."""
_MOST_BUDGETS = 4


def review_warnings(review: "Review") -> list[str]:
    flagged = [why for prompt, why in review.flagged().items() if prompt not in review.bad_takes]
    unused = [
        tr(
            "{name}: {words} has no known syllables, and stays out of the bank.",
            name=name,
            words=", ".join(words),
        )
        for name, words in review.unused_words().items()
    ]
    strays = [why for name, why in review.skipped.items() if name in review.strays]
    prompts = [why for name, why in review.skipped.items() if name not in review.strays]
    return [
        *listed_warnings(review.notes, tr("notes are not shown")),
        *skipped_warnings(strays, tr("files are skipped")),
        *skipped_warnings(prompts, tr("prompts are skipped")),
        *listed_warnings(
            [tr("flagged {why}", why=why) for why in flagged], tr("takes are flagged")
        ),
        *listed_warnings(unused, tr("prompts have such words")),
    ]


def made_lines(made: Collection[Syllable]) -> Iterator[str]:
    if made:
        yield tr_n(
            "{count:,} syllable that was never recorded is made from parts of other takes.",
            "{count:,} syllables that were never recorded are made from parts of other takes.",
            len(made),
        )


def model_line(bank: Wavebank) -> str:
    if bank.model:
        return tr('Its prosody is predicted by the model "{model}".', model=bank.model_name)
    return tr("It has no model of prosody, so its targets are the means of its tones.")


def matched_line(share: float, *, of_traffic: bool = False) -> str:
    if of_traffic:
        return tr(
            "In your replies, {share} of the units have their right context.", share=percent(share)
        )
    return tr(
        "In likely replies, {share} of the units have their right context.", share=percent(share)
    )


def forecast_lines(forecast: "Forecast") -> Iterator[str]:
    """Yield sentences on what each budget would give, and on the slot that costs most."""
    least, end = forecast.least_minutes, forecast.curve[-1].minutes
    last = end - 1 if forecast.is_complete else end + 1
    budgets = [minutes for minutes in _BUDGETS if least <= minutes < last][-_MOST_BUDGETS:]
    budgets += [math.ceil(end)] * (forecast.is_complete or not budgets)
    shares: dict[str, int] = {}  # Each share is shown once, with the least budget that gives it.
    for minutes in budgets:
        shares.setdefault(percent(forecast.matched_in(minutes)), minutes)
    if end:
        points = (
            tr_n(
                "{share} in {count:,} minute", "{share} in {count:,} minutes", minutes, share=share
            )
            for share, minutes in shares.items()
        )
        yield tr("Units in their right context with a budget: {points}.", points=", ".join(points))
    if least:
        yield tr(
            "Every reply can be spoken with a budget of {least:g} minutes or more.", least=least
        )
    if end and forecast.costliest:
        slot, units, advice = forecast.costliest
        yield tr_n(
            'The slot that costs most is "{slot}", with {count:,} unit. {advice}',
            'The slot that costs most is "{slot}", with {count:,} units. {advice}',
            units,
            slot=slot,
            advice=advice,
        )
