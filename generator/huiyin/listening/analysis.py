"""From a test's answers to its figures."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from itertools import combinations
from statistics import fmean
from typing import NamedTuple

from huiyin.listening.answers import Answer
from huiyin.listening.plan import Plan
from huiyin.listening.statistics import Mean, Share, mean_of, z_test

AGREEMENT = 0.7
"""The share of pairs in which Fung asks listeners to agree with her ranking (appendix G)."""


class Votes(NamedTuple):
    better: int
    worse: int
    same: int
    preference: Share | None
    """Of the first, among the votes that aren't `same`."""
    sameness: Share | None


class Pair(NamedTuple):
    first: str
    second: str
    difference: Mean | None
    """Of their scores."""
    votes: Votes | None


class QuestionResults(NamedTuple):
    question: str
    listeners: int
    means: dict[str, Mean]
    """Each condition's score or rank."""
    pairs: list[Pair]
    agreement: Votes | None
    """Of a ranking: all its pairs together, with the expected order as `better`."""


def votes_of(better: int, worse: int, same: int = 0, chance: float = 0.5) -> Votes:
    return Votes(better, worse, same, z_test(better, worse, chance), z_test(same, better + worse))


def analyse(plan: Plan, answers: Sequence[Answer]) -> Iterator[QuestionResults]:
    for question in plan.questions:
        if asked := [answer for answer in answers if answer.question == question]:
            yield _analysis(plan, question, asked)


def _analysis(plan: Plan, question: str, answers: Sequence[Answer]) -> QuestionResults:
    """A listener's mean is one value, as in Fung 3.5. With only one listener, a sentence's is."""
    listeners = len({answer.listener for answer in answers})

    def mean(values: dict[tuple[str, int], float]) -> Mean:
        groups = defaultdict(list)
        for (listener, sentence), value in values.items():
            groups[listener if listeners > 1 else sentence].append(value)
        return mean_of(list(map(fmean, groups.values())))

    given: dict[int, dict[tuple[str, int], float]] = {}
    trials: dict[Hashable, dict[int, int]] = defaultdict(dict)
    for listener, trial, sentence, condition, _, value in answers:
        given.setdefault(condition, {})[listener, sentence] = value
        trials[listener, trial][condition] = value

    pairs = []
    for first, second in combinations(sorted(given), 2):
        names = plan.conditions[first], plan.conditions[second]
        ones, others = given[first], given[second]
        if plan.kind != "mos":
            pairs.append(Pair(*names, None, _votes(trials, first, second)))
        elif differences := {key: ones[key] - others[key] for key in ones if key in others}:
            pairs.append(Pair(*names, mean(differences), None))
    means = {plan.conditions[n]: mean(given[n]) for n in sorted(given) if plan.kind != "ab"}
    return QuestionResults(question, listeners, means, pairs, _agreement(plan, pairs))


def _votes(trials: dict[Hashable, dict[int, int]], first: int, second: int) -> Votes:
    both = (ranks for ranks in trials.values() if first in ranks and second in ranks)
    signs = Counter((r[first] < r[second]) - (r[first] > r[second]) for r in both)
    return votes_of(signs[1], signs[-1], signs[0])


def _agreement(plan: Plan, pairs: Sequence[Pair]) -> Votes | None:
    if plan.kind != "rank" or not (counts := [pair.votes[:3] for pair in pairs if pair.votes]):
        return None
    better, worse, same = map(sum, zip(*counts, strict=True))
    return votes_of(better, worse, same, AGREEMENT)


def as_json(value: object) -> object:
    """Give each named tuple its names."""
    if isinstance(value, QuestionResults | Pair | Votes | Mean | Share):
        value = value._asdict()
    if isinstance(value, dict):
        return {key: as_json(inner) for key, inner in value.items()}
    return list(map(as_json, value)) if isinstance(value, list) else value
