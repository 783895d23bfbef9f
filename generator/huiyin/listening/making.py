"""Choosing a test's sentences, and speaking each in every condition."""

import secrets
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import cycle, islice
from pathlib import Path
from random import Random
from typing import NamedTuple

import numpy as np

from huiyin.errors import HuiyinError, located, quoted
from huiyin.grammar.frames.frame import Frame
from huiyin.grammar.frames.samples import random_frame
from huiyin.grammar.parts import Fix
from huiyin.language.utterance import Utterance
from huiyin.listening.conditions import Condition
from huiyin.listening.contexts import splice, triplets
from huiyin.listening.plan import PLAN_NAME, QUESTIONS, SCALES, SOUNDS_NAME, Plan, save_plan
from huiyin.messages import tr, tr_later
from huiyin.synthesis.speech import Speech

USUAL_SENTENCES, MOST_SENTENCES, MOST_CONDITIONS = 10, 200, 8
_FEWEST_CONDITIONS = {"mos": 1, "ab": 2, "rank": 3}
_TRIES_FOR_A_SENTENCE = 20


class Design(NamedTuple):
    """The options for a new listening test. `Plan` explains `kind` and `scale`."""

    kind: str
    sentences: int = USUAL_SENTENCES
    questions: Sequence[str] = QUESTIONS[:1]
    scale: int = SCALES[0]
    seed: int = 0


def make_test(
    folder: Path, design: Design, conditions: Sequence[Condition], frames: Sequence[Frame] = ()
) -> Plan:
    """Write a test's sounds and plan into a folder, and return the plan.

    Its sentences are `frames` if there are any. Otherwise they are digit triplets if a condition
    has `splice=`, and random replies if none has.
    """
    _check(folder, design, conditions, frames)
    spoken = _speak_frames(frames, conditions) if frames else _speak_random(design, conditions)
    texts, sounds = [], []
    # All sounds get the same sample rate, or listeners could identify a voice by its bandwidth.
    rate = min(condition.voice.bank.rate for condition in conditions)
    for speeches in spoken:
        texts.append(speeches[0].text)
        sounds.append(names := [f"{secrets.token_hex(8)}.wav" for _ in speeches])
        for speech, name in zip(speeches, names, strict=True):
            speech.save(folder / SOUNDS_NAME / name, rate=rate)
    names, questions = [each.name for each in conditions], list(dict.fromkeys(design.questions))
    save_plan(plan := Plan(design.kind, names, questions, design.scale, texts, sounds), folder)
    return plan


def _check(
    folder: Path, design: Design, conditions: Sequence[Condition], frames: Sequence[Frame]
) -> None:
    if (folder / PLAN_NAME).exists():
        raise HuiyinError.tr(
            "{folder}: there is already a listening test here. Name another folder.", folder=folder
        )
    if not (fewest := _FEWEST_CONDITIONS[design.kind]) <= len(conditions) <= MOST_CONDITIONS:
        first = tr(" The first is the reference.") * (design.kind == "rank")
        raise HuiyinError.tr(
            "this test needs {fewest} to {most} conditions.{first}",
            fewest=fewest,
            most=MOST_CONDITIONS,
            first=first,
        )
    if not 1 <= (len(frames) or design.sentences) <= MOST_SENTENCES:
        raise HuiyinError.tr("a test must have 1 to {most} sentences.", most=MOST_SENTENCES)
    [(name, times)] = Counter(each.name for each in conditions).most_common(1)
    if times > 1:
        raise HuiyinError.tr("the condition {name} is given twice.", name=quoted(name))
    if len({each.voice.bank.grammar.dialect for each in conditions}) > 1:
        raise HuiyinError.tr("the voices must speak the same dialect.")
    if frames and any(each.context for each in conditions):
        raise HuiyinError.tr(
            "a test with splice= speaks strings of three digits, so it can't be given frames."
        )


def _speak_frames(frames: Sequence[Frame], conditions: Sequence[Condition]) -> list[list[Speech]]:
    """Speak each frame in every condition. The first voice that has a grammar realises them."""
    reader = max(conditions, key=lambda each: bool(each.voice.bank.grammar.rules)).voice
    spoken = []
    for number, frame in enumerate(frames, start=1):
        with located(tr_later("frame {number}", number=number)):
            utterance = reader.realise_frame(frame)
            spoken.append([_speech(utterance, each) for each in conditions])
    return spoken


def _speak_random(design: Design, conditions: Sequence[Condition]) -> list[list[Speech]]:
    """Draw random sentences, and speak each in every condition.

    A sentence is skipped if a voice can't say it, or if it sounds the same in every condition.
    """
    rng, wanted = Random(design.seed), design.sentences
    draw = _triplets if any(each.context for each in conditions) else _replies
    spoken: dict[str, list[Speech]] = {}
    for utterance in islice(draw(conditions, rng), wanted * _TRIES_FOR_A_SENTENCE):
        with suppress(HuiyinError):
            first, *others = speeches = [_speech(utterance, each) for each in conditions]
            if not others or not all(np.array_equal(first.samples, s.samples) for s in others):
                spoken[utterance.text] = speeches
        if len(spoken) == wanted:
            return list(spoken.values())
    raise HuiyinError.tr(
        "only {spoken} of {wanted} sentences were found that every condition can say, "
        "and whose sounds are not all alike. Ask for fewer, or choose other conditions.",
        spoken=len(spoken),
        wanted=wanted,
    )


def _replies(conditions: Sequence[Condition], rng: Random) -> Iterator[Utterance]:
    """Yield random replies from the first voice that has a grammar, using its rules in turn."""
    grammars = (each.voice.bank.grammar for each in conditions)
    if not (grammar := next((each for each in grammars if each.rules), None)):
        raise HuiyinError.tr(
            "no voice has a grammar to draw replies from. Give texts with --frames."
        )
    rules = rng.sample(list(grammar.rules), len(grammar.rules))
    # Rules with slots come first: a fixed phrase is one take, so it has no joins to judge.
    rules.sort(key=lambda rule: all(isinstance(part, Fix) for part in grammar.rules[rule]))
    for rule in islice(cycle(rules), MOST_SENTENCES * _TRIES_FOR_A_SENTENCE):
        # A rule may use one slot in two ways, and a random value may fit only one of them.
        with suppress(HuiyinError):
            yield grammar.realise(rule, random_frame(grammar.rules[rule], rng))


def _triplets(conditions: Sequence[Condition], rng: Random) -> Iterator[Utterance]:
    """Return the triplets that every condition can splice, with the fewest flaws first."""
    found = []
    for triplet in triplets(conditions[0].voice.bank.grammar.dialect):
        splices = [splice(triplet, c.voice.bank, c.context) for c in conditions if c.context]
        if all(splices):
            found.append((sum(each.flaws for each in splices if each), rng.random(), triplet))
    return (triplet for *_, triplet in sorted(found, key=lambda each: each[:2]))


def _speech(utterance: Utterance, condition: Condition) -> Speech:
    voice, delivery, context = condition.voice, condition.delivery, condition.context
    spliced = splice(utterance, voice.bank, context) if context else None
    return voice.join(spliced.selection if spliced else voice.select(utterance), delivery)
