"""Reading a user's traffic: a file of real frames, or a log of real replies."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from random import Random
from typing import NamedTuple

from huiyin.authoring.log_check import log_texts
from huiyin.authoring.placeholders import plain
from huiyin.authoring.sources import read_replies_file
from huiyin.batch.rows import Failure, FrameRow, read_rows
from huiyin.errors import HuiyinError, quoted
from huiyin.grammar.frames.conventions import Conventions
from huiyin.grammar.frames.frame import Frame
from huiyin.grammar.frames.slots import Slots
from huiyin.grammar.matching.reader import TextReader
from huiyin.grammar.parts import pieces_of, slot_names
from huiyin.grammar.rules import CompiledGrammar
from huiyin.language import dialect_named
from huiyin.language.words import Piece
from huiyin.messages import tr, tr_later
from huiyin.script.budget.disguises import disguised
from huiyin.script.budget.traffic import Traffic, WeightedReply

_MOST_FRAMES, _MOST_TEXTS = 20_000, 3_000
"""The most frames to speak, and the most different texts to match. A larger file is sampled."""
_MOST_REDRAWN = 5_000
"""About how many repeats of the same texts are disguised anew. Any more only add weight."""


class TrafficFile(NamedTuple):
    traffic: Traffic
    tried: int
    """How many of the file's replies were looked at."""
    unusable: Counter[str]
    """Why some of those can't be used, with how many for each reason."""


class _SaidFrame(NamedTuple):
    rule: str
    slots: Slots
    pieces: list[Piece]
    times: int = 1


def read_traffic(path: Path, grammar: CompiledGrammar, conventions: Conventions) -> TrafficFile:
    """Read the frames or the replies in a file. One that the grammar can't say is left out."""
    read_replies_file(path)  # This refuses a file that is too large, before any row is parsed.
    rows = _frame_rows(path, grammar, conventions)
    row_texts = [_text_of(row, grammar) for row in rows]
    rows = [row for row, text in zip(rows, row_texts, strict=True) if not text]
    texts = Counter(filter(None, row_texts))
    if not (rows or texts):
        texts = Counter(log_texts(path, grammar.dialect)[0])
    rows, texts = _sampled(rows, texts)
    unusable, reader = Counter[str](), TextReader(grammar)

    said: list[_SaidFrame] = []
    for row in rows:
        try:
            said.append(_said(row, grammar))
        except HuiyinError as error:
            unusable[tr("line {line}: {error}", line=row.line, error=error)] += 1
    for text, count in texts.items():
        with suppress(HuiyinError):
            if found := reader.match(plain(text)):
                pieces = pieces_of(grammar.rules[found.rule], found.slots, "")
                said.append(_SaidFrame(found.rule, found.slots, pieces, count))
                continue
        unusable[tr("no rule says {text}.", text=quoted(text))] += count

    traffic = Traffic.of(((each.pieces, each.times) for each in said), grammar.dialect)
    if not traffic.replies:
        raise HuiyinError.tr(
            '{path}: grammar "{grammar}" can say nothing in this file. The first problem: {why}',
            path=path,
            grammar=grammar.name,
            why=next(iter(unusable)),
        )
    traffic = replace(traffic, disguised=Traffic.of(_in_disguise(said, grammar), grammar.dialect))
    return TrafficFile(traffic, len(rows) + texts.total(), unusable)


def _in_disguise(said: Sequence[_SaidFrame], grammar: CompiledGrammar) -> Iterator[WeightedReply]:
    """Yield the replies with made-up numbers. A reply that recurs gets new ones each time."""
    chance, share = Random(0), min(_MOST_REDRAWN / sum(each.times for each in said), 1)
    rules = {name: disguised(parts, chance) for name, parts in grammar.rules.items()}
    for rule, slots, _, times in said:
        for _ in range(draws := math.ceil(share * times)):
            yield pieces_of(rules[rule], slots, ""), times / draws


def _frame_rows(
    path: Path, grammar: CompiledGrammar, conventions: Conventions
) -> list[FrameRow | Failure]:
    """Return the file's rows or, if it is not a file of frames, none."""
    only_rule = next(iter(grammar.rules)) if len(grammar.rules) == 1 else None
    rows: list[FrameRow | Failure] = []
    with suppress(HuiyinError):  # It has no header that names a slot.
        rows = list(read_rows(path, [grammar], only_rule, conventions, sample=_MOST_FRAMES))
    slots = {"text", *(name for rule in grammar.rules.values() for name in slot_names(rule))}

    def is_frame(frame: Frame) -> bool:
        names = {each for name in frame.slots for each in (name, name.partition(".")[0])}
        return frame.rule != only_rule or bool(names & slots) or not names

    return rows if any(isinstance(row, FrameRow) and is_frame(row.frame) for row in rows) else []


def _text_of(row: FrameRow | Failure, grammar: CompiledGrammar) -> str:
    """Return the `text` of a row that gives a reply in words, and not as a frame."""
    if isinstance(row, Failure) or not isinstance(text := row.frame.slots.get("text"), str):
        return ""
    with suppress(HuiyinError):
        _said(row, grammar)
        return ""
    return text


def _said(row: FrameRow | Failure, grammar: CompiledGrammar) -> _SaidFrame:
    if isinstance(row, Failure):
        raise HuiyinError(row.error)
    rule, language, slots = row.frame.rule, row.frame.language, row.frame.slots
    if language and dialect_named(language) is not grammar.dialect:
        raise HuiyinError.tr("it is not in {dialect}.", dialect=grammar.dialect.title)
    if rule is None:
        raise HuiyinError.tr('it names no rule in "grammar".')
    if rule not in grammar.rules:
        raise HuiyinError.tr("there is no rule {rule}.", rule=quoted(rule))
    return _SaidFrame(
        rule, slots, pieces_of(grammar.rules[rule], slots, tr_later('rule "{rule}"', rule=rule))
    )


def _sampled(
    rows: list[FrameRow | Failure], texts: Counter[str]
) -> tuple[list[FrameRow | Failure], Counter[str]]:
    """Return a share of the texts that can be matched quickly, and the same share of the frames."""
    if len(texts) <= _MOST_TEXTS:
        return rows, texts
    chance, share = Random(0), _MOST_TEXTS / texts.total()
    kept = Counter(text for text in texts.elements() if chance.random() < share)
    return [row for row in rows if chance.random() < share], kept
