"""The output that several commands share: on takes, a prosody model and the cost of a grammar."""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

from huiyin.cli.wording import counted, listed_warnings, percent, skipped_warnings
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
        f"{name}: {', '.join(words)} has no known syllables, and stays out of the bank."
        for name, words in review.unused_words().items()
    ]
    strays = [why for name, why in review.skipped.items() if name in review.strays]
    prompts = [why for name, why in review.skipped.items() if name not in review.strays]
    return [
        *listed_warnings(review.notes, "notes are not shown"),
        *skipped_warnings(strays, "files"),
        *skipped_warnings(prompts, "prompts"),
        *listed_warnings([f"flagged {why}" for why in flagged], "takes are flagged"),
        *listed_warnings(unused, "prompts have such words"),
    ]


def model_line(bank: Wavebank) -> str:
    if bank.model:
        return f'Its prosody is predicted by the model "{bank.model_name}".'
    return "It has no model of prosody, so its targets are the means of its tones."


def matched_line(share: float, whose: str = "likely") -> str:
    return f"In {whose} replies, {percent(share)} of the units have their right context."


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
        points = (f"{share} in {counted(minutes, 'minute')}" for share, minutes in shares.items())
        yield f"Units in their right context with a budget: {', '.join(points)}."
    if least:
        yield f"Every reply can be spoken with a budget of {least:g} minutes or more."
    if end and forecast.costliest:
        slot, units, advice = forecast.costliest
        yield f'The slot that costs most is "{slot}", with {counted(units, "unit")}. {advice}'
