"""Choosing sentences from a user's own text (Dong 2002, 7.2.3).

A sentence's score is the total frequency, in the whole text, of the units that it would add. Here a
unit is a syllable with its context codes.
"""

import heapq
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path

from huiyin.errors import HuiyinError
from huiyin.files.access import read_text
from huiyin.language import Dialect
from huiyin.language.characters import LONG_MARKS
from huiyin.language.utterance import Utterance, Variant, units_and_pauses, utter
from huiyin.language.words import LONG_PAUSE, Grain, Pause, Phrase, Piece, in_grain
from huiyin.messages import tr
from huiyin.script.needs import Goal
from huiyin.script.script import Script, with_prompt_ids
from huiyin.text.free_text import read_free_text

_MOST_SYLLABLES = 30
"""The most syllables in a prompt. Dong's limit is 12, but few real sentences are that short."""
_INNER_POINT = r"(?<=[\dA-Za-z])[.．](?=[\dA-Za-z])"
"""Matches a dot that does not end a sentence, as in 3.5 or a.cn."""
_SENTENCE = re.compile(f"(?:[^{LONG_MARKS}]|{_INNER_POINT})+(?:[{LONG_MARKS}]+[」』”’）)]*)?")


def corpus_script(path: Path, dialect: Dialect, goal: Goal, *, most: int | None) -> Script:
    """Choose sentences from a text file until every unit is covered, or until there are `most`."""
    sentences, skipped = _read_sentences(path, dialect)
    needs = {sentence: _needs(sentence, goal) for sentence in sentences}
    frequency = Counter(need for sentence in sentences for need in needs[sentence])
    wanted = {need: goal.takes for need in frequency if not goal.is_recorded(need)}
    recorded = len(frequency) - len(wanted)

    def score(sentence: Utterance) -> int:
        return sum(frequency[need] for need in set(needs[sentence]) if wanted.get(need, 0) > 0)

    # Lazy greedy search: scores only fall, so the top sentence is the best if its score is current.
    heap = sorted((-score(s), len(needs[s]), order, s) for order, s in enumerate(needs))
    chosen: list[Utterance] = []
    while heap and heap[0][0] < 0 and len(chosen) != most:
        old, length, order, sentence = heap[0]
        if score(sentence) == -old:
            chosen.append(sentence)
            for need in filter(wanted.__contains__, needs[sentence]):
                wanted[need] -= 1
        heapq.heapreplace(heap, (-score(sentence), length, order, sentence))

    covered = [need for need in frequency if wanted.get(need, 0) <= 0]
    return Script(
        path.stem,
        with_prompt_ids(chosen),
        units=len(frequency),
        covered=len(covered),
        recorded=recorded,
        lower_bound=(len(covered) - recorded) * goal.takes,
        share=sum(map(frequency.__getitem__, covered)) / frequency.total(),
        skipped=skipped,
    )


def _needs(sentence: Utterance, goal: Goal) -> list[Variant]:
    steps = units_and_pauses(sentence)
    return [goal.need(step.variant) for step in steps if not isinstance(step, Pause)]


def _read_sentences(path: Path, dialect: Dialect) -> tuple[list[Utterance], list[str]]:
    """Return a text's usable sentences, and a message for each one that was skipped."""
    sentences, skipped = [], []
    for number, line in enumerate(read_text(path).splitlines(), start=1):
        for text in _SENTENCE.findall(line):
            try:
                pieces = in_grain(read_free_text(text, dialect), Grain.SYLLABLES)
            except HuiyinError as error:
                skipped.append(f"{path}:{number}: {error}")
                continue
            for part in _divided(pieces):
                if _syllable_count(part) > _MOST_SYLLABLES:
                    skipped.append(
                        tr(
                            "{path}:{line}: over {most} syllables in a row have no pause.",
                            path=path,
                            line=number,
                            most=_MOST_SYLLABLES,
                        )
                    )
                else:
                    sentences.append(utter([*part, LONG_PAUSE], dialect))
    if not (sentences := [sentence for sentence in sentences if sentence.units]):
        first = tr(" The first: {why}", why=skipped[0]) if skipped else ""
        raise HuiyinError.tr(
            "{path}: no sentence can be read in {dialect}.{first}",
            path=path,
            dialect=dialect.title,
            first=first,
        )
    return sentences, skipped


def _divided(sentence: Sequence[Piece]) -> Iterator[list[Piece]]:
    """Yield a sentence whole or, if it is too long, in parts that end at pauses."""
    ends = [index for index, piece in enumerate(sentence, start=1) if isinstance(piece, Pause)]
    part: list[Piece] = []
    for start, stop in pairwise([0, *ends, len(sentence)]):
        clause = sentence[start:stop]
        if part and _syllable_count([*part, *clause]) > _MOST_SYLLABLES:
            yield part
            part = []
        part += clause
    yield part


def _syllable_count(pieces: Sequence[Piece]) -> int:
    phrases = (piece for piece in pieces if isinstance(piece, Phrase))
    return sum(len(word.syllables) for phrase in phrases for word in phrase.words)
