"""A listening test's `answers.csv`, which has a row for each sound and question of each trial."""

import unicodedata
from collections import Counter
from collections.abc import Mapping, Sequence
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple

from huiyin.errors import HuiyinError, located, quoted
from huiyin.files.tables import read_records, write_records
from huiyin.listening.plan import Plan

ANSWERS_NAME = "answers.csv"
_REQUIRED_COLUMNS = ("listener", "trial", "sentence", "condition", "question", "answer")
_COLUMNS = (*_REQUIRED_COLUMNS, "position", "text", "comment", "time")

Marks = Mapping[str, Sequence[int]]
"""For each question, a number for each sound of a trial, in the order shown."""


class Answer(NamedTuple):
    """One listener's answer to one question about one sound.

    `trial` and `sentence` count from 1, and `condition` is an index into `Plan.conditions`.
    """

    listener: str
    trial: int
    sentence: int
    condition: int
    question: str
    value: int
    """A score in a MOS test, and otherwise a rank: 1 is the best, and ties share a rank."""


def read_answers(folder: Path, plan: Plan) -> list[Answer]:
    path, answers = folder / ANSWERS_NAME, []
    for line, row in _records(path).items():
        with located(f"{path}:{line}"):
            if row["condition"] not in plan.conditions:
                raise HuiyinError.tr(
                    "this test has no condition {condition}.", condition=quoted(row["condition"])
                )
            trial, sentence = _whole_number(row, "trial"), _whole_number(row, "sentence")
            condition, value = plan.conditions.index(row["condition"]), _whole_number(row, "answer")
            _check_value(plan, value)
        answers.append(Answer(row["listener"], trial, sentence, condition, row["question"], value))
    return answers


def listener_named(answers: Sequence[Answer], name: str) -> str:
    """Return a name as it was first given, so that Bob and bob are one listener."""

    def folded(text: str) -> list[str]:
        return unicodedata.normalize("NFKC", text).casefold().split()

    known = dict.fromkeys(answer.listener for answer in answers)
    return name if name in known else next((n for n in known if folded(n) == folded(name)), name)


def unfinished(plan: Plan, answers: Sequence[Answer]) -> dict[str, int]:
    """Return how many trials each listener has answered, if that is not all of them."""
    done = Counter(listener for listener, _ in dict.fromkeys(each[:2] for each in answers))
    return {name: count for name, count in done.items() if count < len(plan.trials(name))}


def unanswered(folder: Path, plan: Plan, listener: str) -> list[int]:
    """Return the numbers, counted from 1, of the trials that a listener has yet to answer."""
    done = {each.trial for each in read_answers(folder, plan) if each.listener == listener}
    return [n for n in range(1, len(plan.trials(listener)) + 1) if n not in done]


def add_answer(
    folder: Path, plan: Plan, listener: str, number: int, marks: Marks, comment: str
) -> None:
    """Check and save a listener's answers to trial `number`, counted from 1."""
    if number not in unanswered(folder, plan, listener):
        raise HuiyinError.tr("trial {number} is answered already, or doesn't exist.", number=number)
    sentence, conditions = plan.trials(listener)[number - 1]
    if {name: len(each) for name, each in marks.items()} != dict.fromkeys(
        plan.questions, len(conditions)
    ):
        raise HuiyinError.tr("every question needs an answer for every sound.")
    time = datetime.now(UTC).isoformat(timespec="seconds")
    records: list[Mapping[str, object]] = list(_records(folder / ANSWERS_NAME).values())
    for question, values in marks.items():
        for position, (condition, value) in enumerate(zip(conditions, values, strict=True), 1):
            _check_value(plan, value)
            answer = (listener, number, sentence + 1, plan.conditions[condition], question, value)
            cells = (*answer, position, plan.texts[sentence], comment, time)
            records.append(dict(zip(_COLUMNS, cells, strict=True)))
    write_records(folder / ANSWERS_NAME, _COLUMNS, records)


def _records(path: Path) -> dict[int, dict[str, str]]:
    return read_records(path, _REQUIRED_COLUMNS) if path.exists() else {}


def _whole_number(row: Mapping[str, str], column: str) -> int:
    if not row[column].isdecimal() or len(row[column]) > 9:
        raise HuiyinError.tr(
            "the {column} must be a whole number, not {text}.",
            column=column,
            text=quoted(row[column]),
        )
    return int(row[column])


def _check_value(plan: Plan, value: int) -> None:
    most = {"mos": plan.scale, "ab": 2, "rank": len(plan.conditions) - 1}[plan.kind]
    if not 1 <= value <= most:
        raise HuiyinError.tr(
            "an answer in this test must be from 1 to {most}, not {value}.", most=most, value=value
        )
