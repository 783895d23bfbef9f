"""Choosing the planned prompts that fit a budget, and predicting what a script gives a voice."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from huiyin.errors import HuiyinError
from huiyin.language.prompt import Prompt
from huiyin.language.syllable import Syllable
from huiyin.script.budget.gains import FeatureIds
from huiyin.script.budget.plan import Planner
from huiyin.script.budget.savings import SlotCost, costliest_slot
from huiyin.script.domain import nothing_to_record
from huiyin.script.script import Script, with_prompt_ids
from huiyin.script.sounds import can_make, left_unsaid


class Outcome(NamedTuple):
    """What a voice can do once some prompts are recorded."""

    matched: float
    """The share of the units in replies that have a take with both context codes right."""
    unsaid: list[Syllable]
    """The syllables outside free text that have no take and can't be made."""
    free_text: float | None
    """The share of the replies with a name or free text that can be spoken, if any have one."""


class CurvePoint(NamedTuple):
    minutes: float
    matched: float


@dataclass(frozen=True)
class Forecast:
    """How a grammar's coverage grows with the minutes of recording."""

    least_minutes: float
    """The smallest budget with which every reply can be spoken."""
    curve: Sequence[CurvePoint]
    """`Outcome.matched` before the planned prompts, and after each of them."""
    is_complete: bool
    """Whether the curve goes on until there is nothing more to record."""
    costliest: SlotCost | None

    def matched_in(self, minutes: float) -> float:
        return max(point.matched for point in self.curve if point.minutes <= minutes)

    def fields(self) -> dict[str, object]:
        """Return the keys that `--json` gives. The curve has a point for each whole minute."""
        minutes = range(math.ceil(self.least_minutes), math.ceil(self.curve[-1].minutes) + 1)
        return {
            "least_minutes": self.least_minutes,
            "curve": [{"minutes": m, "matched": round(self.matched_in(m), 4)} for m in minutes],
            "costliest": self.costliest and self.costliest._asdict(),
        }


def budget_script(planner: Planner, minutes: float) -> Script:
    """Return the planned prompts that can be read in `minutes`, in their order."""
    if not planner.units_by_slot:
        raise nothing_to_record(planner.grammar)
    if minutes < (least := _least_minutes(planner)):
        raise HuiyinError.tr(
            '{minutes:g} minutes is too short for every reply of grammar "{grammar}" to be spoken. '
            "The least that will do is {least:g} minutes.",
            minutes=minutes,
            grammar=planner.grammar.name,
            least=least,
        )
    chosen, spare_seconds = list(planner.essential), 60 * minutes - planner.foreign_seconds
    spare_seconds -= sum(candidate.seconds for candidate in chosen)
    for candidate in planner.further:
        if candidate.seconds <= spare_seconds:
            chosen.append(candidate)
            spare_seconds -= candidate.seconds
    recorded, had = _had(planner, ()), _had(planner, (candidate.features for candidate in chosen))
    units = [planner.table.ids[unit] for unit in planner.units]
    return Script(
        planner.grammar.name,
        with_prompt_ids(candidate.sentence for candidate in chosen),
        foreign=planner.foreign,
        units=len(units),
        covered=int(had[units].sum()),
        recorded=int(recorded[units].sum()),
        lower_bound=sum(
            len(u.syllables) for u in planner.units if not recorded[planner.table.ids[u]]
        ),
    )


def outcome_of(planner: Planner, prompts: Iterable[Prompt]) -> Outcome:
    """Return what the voice will be able to say once these prompts are recorded too."""
    phrases = [variant for prompt in prompts for variant in prompt.variants()]
    had, ids = _had(planner, [planner.table.in_stretches(phrases)]), planner.table.ids
    grammar, dialect = planner.grammar, planner.grammar.dialect
    said = planner.recorded_syllables.union(*(each.unit.syllables for each in phrases))
    is_made = can_make(said, dialect)
    needed = (syllable for unit in planner.units for syllable in unit.syllables)
    return Outcome(
        planner.traffic.matched(lambda unit: had[ids[unit]]),
        sorted(left_unsaid(grammar, needed, said)),
        planner.traffic.free_share(lambda each: each in said or is_made(each), dialect),
    )


def forecast_of(planner: Planner) -> Forecast:
    costliest = costliest_slot(planner.grammar, planner.units_by_slot)
    return Forecast(_least_minutes(planner), _curve(planner), planner.is_complete, costliest)


def _curve(planner: Planner) -> list[CurvePoint]:
    """Return the share of matched units before the planned prompts, and after each of them."""
    unmatched = np.zeros(len(planner.table.ids))
    for unit, count in planner.traffic.units.items():
        unmatched[planner.table.ids[unit]] = count
    total, minutes, curve = unmatched.sum() or 1, 0.0, []
    steps = [
        (candidate.features, candidate.seconds)
        for candidate in (*planner.essential, *planner.further)
    ]
    for features, seconds in [(planner.recorded, planner.foreign_seconds), *steps]:
        unmatched[features] = 0
        minutes += seconds / 60
        curve.append(CurvePoint(minutes, float(1 - unmatched.sum() / total)))
    return curve


def _least_minutes(planner: Planner) -> float:
    """Return the time of the essential prompts, rounded up to a tenth of a minute."""
    seconds = planner.foreign_seconds + sum(candidate.seconds for candidate in planner.essential)
    return math.ceil(seconds / 6) / 10


def _had(planner: Planner, features: Iterable[FeatureIds]) -> np.ndarray:
    """Return a flag for each feature: whether it is already recorded, or is among `features`."""
    had = np.zeros(len(planner.table.ids), bool)
    had[np.concatenate([planner.recorded, *features])] = True
    return had
