"""Computing a listening test's results from its answers."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from itertools import combinations
from statistics import fmean
from typing import NamedTuple

from huiyin.listening.answers import Answer, unfinished
from huiyin.listening.plan import Plan
from huiyin.listening.statistics import Mean, Share, mean_of, z_test

AGREEMENT = 0.7
"""The share of pairs on which listeners must agree with the ranking (Fung 2001, appendix G)."""


class Votes(NamedTuple):
    """How often the first of two conditions was judged better, worse or the same."""

    better: int
    worse: int
    same: int
    preference: Share | None
    """The share of `better` among the votes that aren't `same`, or `None` if there are none."""
    sameness: Share | None
    """The share of `same` among all the votes, or `None` if there are none."""


class Pair(NamedTuple):
    """A comparison of two conditions, which are given by name."""

    first: str
    second: str
    difference: Mean | None
    """In a MOS test, the first condition's score minus the second's. Otherwise `None`."""
    votes: Votes | None
    """In an AB test or a ranking, the votes between the two. Otherwise `None`."""


class QuestionResults(NamedTuple):
    """A test's results for one question, such as naturalness."""

    question: str
    listeners: int
    means: dict[str, Mean]
    """Each condition's mean score or rank. It is empty for an AB test."""
    pairs: list[Pair]
    agreement: Votes | None
    """In a ranking, the votes of all pairs together, with the expected order as `better`."""


def votes_of(better: int, worse: int, same: int = 0, chance: float = 0.5) -> Votes:
    """Test the counts of votes. `chance` is the share of `better` under the null hypothesis."""
    return Votes(better, worse, same, z_test(better, worse, chance), z_test(same, better + worse))


def analyse(plan: Plan, answers: Sequence[Answer]) -> Iterator[QuestionResults]:
    """Yield the results of each question that has answers. An unfinished test is left out."""
    left_out = unfinished(plan, answers)
    answers = [answer for answer in answers if answer.listener not in left_out]
    for question in plan.questions:
        if asked := [answer for answer in answers if answer.question == question]:
            yield _analysis(plan, question, asked)


def _analysis(plan: Plan, question: str, answers: Sequence[Answer]) -> QuestionResults:
    """Return the results of one question.

    Each listener's mean counts as one observation (Fung 2001, 3.5). With only one listener, each
    sentence's mean does instead.
    """
    listeners = len({answer.listener for answer in answers})

    top = plan.scale if plan.kind == "mos" else len(plan.conditions) - 1

    def mean(values: dict[tuple[str, int], float], least: int, most: int) -> Mean:
        """Return a mean of values from `least` to `most`, to which its interval is cut."""
        groups = defaultdict(list)
        for (listener, sentence), value in values.items():
            groups[listener if listeners > 1 else sentence].append(value)
        found = mean_of(list(map(fmean, groups.values())))
        ends = found.interval
        return found._replace(interval=ends and (max(ends[0], least), min(ends[1], most)))

    by_condition: dict[int, dict[tuple[str, int], float]] = {}
    trials: dict[Hashable, dict[int, int]] = defaultdict(dict)
    for answer in answers:
        by_condition.setdefault(answer.condition, {})[answer.listener, answer.sentence] = (
            answer.value
        )
        trials[answer.listener, answer.trial][answer.condition] = answer.value

    pairs = []
    for first, second in combinations(sorted(by_condition), 2):
        names = plan.conditions[first], plan.conditions[second]
        of_first, of_second = by_condition[first], by_condition[second]
        if plan.kind != "mos":
            pairs.append(Pair(*names, None, _votes(trials, first, second)))
        elif differences := {
            key: of_first[key] - of_second[key] for key in of_first if key in of_second
        }:
            pairs.append(Pair(*names, mean(differences, 1 - top, top - 1), None))
    means = {
        plan.conditions[n]: mean(by_condition[n], 1, top)
        for n in sorted(by_condition)
        if plan.kind != "ab"
    }
    return QuestionResults(question, listeners, means, pairs, _agreement(plan, pairs))


def _votes(trials: dict[Hashable, dict[int, int]], first: int, second: int) -> Votes:
    """Count the trials that ranked condition `first` above, below or level with `second`."""
    both = (ranks for ranks in trials.values() if first in ranks and second in ranks)
    signs = Counter((r[first] < r[second]) - (r[first] > r[second]) for r in both)
    return votes_of(signs[1], signs[-1], signs[0])


def _agreement(plan: Plan, pairs: Sequence[Pair]) -> Votes | None:
    votes = (pair.votes for pair in pairs if pair.votes)
    if plan.kind != "rank" or not (counts := [(v.better, v.worse, v.same) for v in votes]):
        return None
    better, worse, same = map(sum, zip(*counts, strict=True))
    return votes_of(better, worse, same, AGREEMENT)


def as_json(value: object) -> object:
    """Convert results for JSON, turning each named tuple into a dictionary of its fields."""
    if isinstance(value, QuestionResults | Pair | Votes | Mean | Share):
        value = value._asdict()
    if isinstance(value, dict):
        return {key: as_json(inner) for key, inner in value.items()}
    return list(map(as_json, value)) if isinstance(value, list) else value
