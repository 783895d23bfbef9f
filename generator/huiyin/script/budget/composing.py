"""Editing a passage into a prompt that has no useless words and is natural to read aloud."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cache
from itertools import combinations_with_replacement, groupby
from random import Random
from typing import NamedTuple

from huiyin.errors import HuiyinError
from huiyin.grammar.frames.relations import relations_in
from huiyin.grammar.frames.samples import Sampler, likely_value
from huiyin.grammar.graph.automaton import FreeValues
from huiyin.grammar.parts import Fix, Option, Pieces, Value
from huiyin.language import Dialect
from huiyin.language.characters import simplified
from huiyin.language.utterance import continuing, utter
from huiyin.language.words import Pause, Phrase, Piece, Word, without_foreign
from huiyin.script.budget.gains import CandidatePrompt, FeatureTable, Gains
from huiyin.script.budget.search import Passage, PassageSearch, SlotTag, TaggedStep, slot_graph

_LIST_PAUSE = Pause("、", is_long=False)
_MAX_LISTED, _LONGEST_LIST = 5, 42
"""The most values of one slot that a prompt may list, and the most characters in such a prompt."""
_MEASURE_WORD = re.compile(
    "分钟|个?小时|个钟|个月|公[里斤]|[号次个位名人天日年月周岁秒分度级层楼股手点件张条份只米元块倍站排]"
)
"""Matches a measure word, which a speaker repeats after each number of a list: 三天、五天.

It is narrower than free text's `MEASURE`, whose 对 and 下 often begin another word in a template.
"""
_MIN_ITEMS = 4
"""A list with fewer items holds alternatives such as up and down, which nobody says in a row."""
_LIKELY_DRAWS, _LIKELY_TRIES = 60, 8
"""How many likely values are drawn for a slot, and how many of them are tried in one prompt."""
_MIN_GAIN_KEPT = 0.97
"""A likely value replaces the highest-scoring one if the prompt keeps this share of its gain."""


class _Run(NamedTuple):
    """A part of a prompt: one value of a slot or, if `slot` is `None`, fixed words or a pause."""

    slot: SlotTag | None
    pieces: Pieces


class _Carrier(NamedTuple):
    """The fixed words of a clause on each side of a value.

    In 请等三天再来, `before` is 请等, `after` is 天再来, and `measure` is the measure word 天.
    """

    before: Pieces
    measure: Pieces
    after: Pieces


class _Wording(NamedTuple):
    """A prompt that is being edited. `is_opening` tells whether it can begin a sentence."""

    runs: tuple[_Run, ...]
    is_opening: bool

    def but(self, index: int, *runs: _Run) -> "_Wording":
        """Return the wording with `runs` in place of the one at `index`."""
        return self._replace(runs=(*self.runs[:index], *runs, *self.runs[index + 1 :]))

    def related(self) -> list[int]:
        """Return the indexes of the runs whose values must agree with a value in another clause.

        An example is a high that must be at least the low. The graph enforces such a relation only
        within one clause.
        """
        places = {run.slot.part.slot: n for n, run in enumerate(self.runs) if run.slot}
        parts = tuple(run.slot.part for run in self.runs if run.slot)
        pairs = (
            sorted((places[r.slot], places[r.other])) for r in relations_in(parts, implied=True)
        )
        apart = (pair for pair in pairs if any(map(_is_pause, self.runs[pair[0] : pair[1]])))
        return sorted({index for pair in apart for index in pair})


class Composer:
    """Makes a prompt from a passage, in three steps.

    It drops the clauses at either end that gain too little. It lists several values of a slot in
    place of one, as in 三天、五天, if that gains more. Then it replaces unusual values with likely
    ones.
    """

    def __init__(self, table: FeatureTable, dialect: Dialect, free_values: FreeValues) -> None:
        self._table, self._dialect, self._free_values = table, dialect, free_values
        self._chance = Random(0)
        self._value_search = cache(self._new_value_search)
        self._value_choices = cache(self._new_value_choices)

    def compose(self, passage: Passage, gains: Gains, price: float) -> CandidatePrompt:
        """Return the prompt that gains the most, after paying `price` for each of its seconds."""

        def profit(wording: _Wording) -> tuple[bool, float]:
            gain = (candidate := self._candidate(wording)).gain(gains)
            return gain > 0, gain - price * candidate.seconds

        clauses = _clauses(passage)
        useful = [n for n, clause in enumerate(clauses) if self._candidate(clause).gain(gains)]
        spans = (
            clauses[start : end + 1] for start, end in combinations_with_replacement(useful, 2)
        )
        joined = (_Wording(sum((c.runs for c in span), ()), span[0].is_opening) for span in spans)
        best = max((each for wording in joined for each in self._agreeing(wording)), key=profit)
        carriers = dict.fromkeys([best, *(clauses[n] for n in useful)])
        lists = (each for carrier in carriers for each in self._lists(carrier, gains, price))
        return self._candidate(self._with_likely_values(max([best, *lists], key=profit), gains))

    def plain(self, passage: Passage) -> CandidatePrompt:
        """Return a passage as a prompt, with no editing."""
        return self._table.candidate(utter([said.piece for said in passage.said], self._dialect))

    def _candidate(self, wording: _Wording) -> CandidatePrompt:
        pieces = without_foreign(piece for run in wording.runs for piece in run.pieces)
        sentence = utter(pieces, self._dialect)
        return self._table.candidate(sentence if wording.is_opening else continuing(sentence))

    def _agreeing(self, wording: _Wording) -> Iterator[_Wording]:
        """Yield the wording or, if it has related slots, copies with likely values that agree."""
        if not (related := wording.related()):
            yield wording
            return
        tags = {n: tag for n in related if (tag := wording.runs[n].slot)}
        sampler = Sampler(tuple(tag.part for tag in tags.values()))
        with suppress(HuiyinError):
            for _ in range(_LIKELY_TRIES):
                slots = sampler.sample(self._chance).slots
                for n, tag in tags.items():
                    wording = wording.but(n, _Run(tag, tuple(tag.part.read(slots[tag.part.slot]))))
                yield wording

    def _lists(self, wording: _Wording, gains: Gains, price: float) -> Iterator[_Wording]:
        """Yield the wording with several values in place of one, for each slot that allows it."""
        related = wording.related()
        for index, (slot, _) in enumerate(wording.runs):
            if slot and index not in related and (carrier := _carrier(wording.runs, index)):
                for runs in self._values(slot, carrier, gains, price):
                    listing = wording.but(index, *runs)
                    if sum(len(p.text) for run in listing.runs for p in run.pieces) > _LONGEST_LIST:
                        break
                    yield listing

    def _values(
        self, slot: SlotTag, carrier: _Carrier, gains: Gains, price: float
    ) -> Iterator[list[_Run]]:
        """Yield lists of two values of a slot, then of three, and so on.

        The first value is chosen for the words before the list, and the last for those after it.
        """
        before, measure, after = carrier
        places = [(before, measure), ((), after), *[((), measure)] * (_MAX_LISTED - 2)]
        gains, values = gains.copy(), list[_Run]()
        for beside in places:
            passage = self._value_search(slot, *beside).best(gains, price)
            value = _Run(slot, tuple(said.piece for said in passage.said if said.slot))
            if value in values or any(isinstance(piece, Pause) for piece in value.pieces):
                return
            values.append(value)
            gains[self.plain(passage).features] = 0
            if len(values) > 1:
                first, last, *others = values
                link = _Run(None, (*measure, _LIST_PAUSE))
                yield [*(run for each in (first, *others) for run in (each, link)), last]

    def _new_value_search(self, slot: SlotTag, before: Pieces, after: Pieces) -> PassageSearch:
        rule = (Fix(before), slot.part, Fix(after))
        return PassageSearch(slot_graph([rule], self._dialect, self._free_values), self._table)

    def _with_likely_values(self, wording: _Wording, gains: Gains) -> _Wording:
        """Replace each value with an example or a short, likely value, if little gain is lost."""
        least, related = _MIN_GAIN_KEPT * self._candidate(wording).gain(gains), wording.related()
        for index, (slot, _) in enumerate(wording.runs):
            if slot and index not in related:
                taken = {run.pieces for n, run in enumerate(wording.runs) if n != index}
                values = (pieces for pieces in self._likely_values(slot) if pieces not in taken)
                others = (wording.but(index, _Run(slot, pieces)) for pieces in values)
                wording = next(
                    (w for w in others if self._candidate(w).gain(gains) >= least), wording
                )
        return wording

    def _likely_values(self, slot: SlotTag) -> list[Pieces]:
        """Return a slot's examples, and then a few random values, the shortest first."""
        examples, drawn = self._value_choices(slot)
        few = self._chance.sample(drawn, min(_LIKELY_TRIES, len(drawn)))
        return examples + sorted(few, key=lambda pieces: sum(len(piece.text) for piece in pieces))

    def _new_value_choices(self, slot: SlotTag) -> tuple[list[Pieces], list[Pieces]]:
        """Return a slot's example values, and some random likely ones, as they are spoken."""

        def read(values: Iterable[str]) -> Iterator[Pieces]:
            for value in values:
                with suppress(HuiyinError):  # A case may have narrowed the slot.
                    yield tuple(slot.part.read(value))

        drawn = (likely_value(slot.part, self._chance) for _ in range(_LIKELY_DRAWS))
        return list(read(slot.part.hints.examples)), list(dict.fromkeys(read(drawn)))


def _clauses(passage: Passage) -> list[_Wording]:
    """Divide a passage after each pause that is not inside a value."""

    def kind(said: TaggedStep) -> tuple[SlotTag | None, bool]:
        return said.slot, not said.slot and isinstance(said.step, Pause)

    clauses: list[list[_Run]] = [[]]
    for (slot, ends_clause), steps in groupby(passage.said, kind):
        clauses[-1].append(_Run(slot, tuple(said.piece for said in steps)))
        clauses += [[]] * ends_clause
    spoken = (runs for runs in clauses if not all(map(_is_pause, runs)))
    return [_Wording(tuple(runs), passage.is_opening and not n) for n, runs in enumerate(spoken)]


def _is_pause(run: _Run) -> bool:
    return not run.slot and isinstance(run.pieces[0], Pause)


def _carrier(runs: Sequence[_Run], index: int) -> _Carrier | None:
    """Return the words around a value, or `None` if a list of values would sound odd there."""
    slot, around = runs[index].slot, runs[max(index - 1, 0) : index + 2]
    if not slot or index + 1 == len(runs) or sum(bool(run.slot) for run in around) > 1:
        return None
    if isinstance(slot.part, Option) and len(slot.part.items) < _MIN_ITEMS:
        return None
    before, after = (
        () if run.slot or _is_pause(run) else run.pieces for run in (around[0], around[-1])
    )
    measure = _measure_word(after[0]) if after and isinstance(slot.part, Value) else ()
    is_count = isinstance(slot.part, Value) and slot.part.kind in ("count", "range")
    return None if is_count and after and not measure else _Carrier(before, measure, after)


def _measure_word(phrase: Piece) -> Pieces:
    """Return the measure word that a phrase starts with, if any."""
    if not (isinstance(phrase, Phrase) and (found := _MEASURE_WORD.match(simplified(phrase.text)))):
        return ()
    pairs = [pair for word in phrase.words for pair in zip(word.syllables, word.roles, strict=True)]
    syllables, roles = zip(*pairs[: found.end()], strict=True)
    return (Phrase(phrase.text[: found.end()], (Word(syllables, roles),)),)
