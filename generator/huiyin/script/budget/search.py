"""Searching a grammar's graph for the passage with the most gain for its reading time."""

from collections.abc import Hashable, Iterable
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from huiyin.grammar.graph.acceptor import SINK, Acceptor, minimal_acceptor
from huiyin.grammar.graph.automaton import END, FreeValues, PhraseAutomaton
from huiyin.grammar.graph.cases import likely_part
from huiyin.grammar.graph.replies import in_context
from huiyin.grammar.parts import FreeText, Option, Parts, Spoken, Value
from huiyin.language import Dialect
from huiyin.language.utterance import Token
from huiyin.language.words import LONG_PAUSE, Pause, Piece
from huiyin.script.budget.gains import FeatureTable, Gains
from huiyin.script.network import Arc, levels_of
from huiyin.script.script import PAUSE_SECONDS, SYLLABLE_SECONDS

_UNLIKELY_FACTOR = 4
"""The time of a value that may be unlikely is multiplied by this, so that likely values win."""


class SlotTag:
    """A hashable handle for a part that speaks a slot, for use in the graph's labels.

    Parts are not hashable themselves. Equal parts share one tag.
    """

    def __init__(self, part: Spoken) -> None:
        self.part = part
        self.is_likely = likely_part(part) == part


class TaggedStep(NamedTuple):
    """The label of an arc: a piece of a reply, its slot if it has one, and its token or pause."""

    piece: Piece
    slot: SlotTag | None
    step: Token | Pause


class Passage(NamedTuple):
    """Consecutive clauses of one sentence, each with the pause that ends it."""

    said: list[TaggedStep]
    is_opening: bool
    """Whether the first clause can begin a sentence."""


def slot_graph(
    rules: Iterable[Parts], dialect: Dialect, free_values: FreeValues
) -> Acceptor[TaggedStep]:
    """Return the graph of the rules' replies, with the slot that says each step."""
    automaton = PhraseAutomaton(abridged=True, free_values=free_values)
    starts = list(map(automaton.rule, rules))
    tags: dict[Hashable, SlotTag] = {}
    parts = {id(part): part for part in automaton.slots.values()}
    tag_of = {n: tags.setdefault(_identity(part), SlotTag(part)) for n, part in parts.items()}

    def successors(node: int) -> Iterable[tuple[tuple[Piece, SlotTag | None] | None, int]]:
        tag = tag_of.get(id(automaton.slots.get(node)))
        for piece, target in automaton.arcs[node]:
            yield (LONG_PAUSE if piece == END else piece, tag) if piece else None, target

    phrases: Acceptor[tuple[Piece, SlotTag | None]] = minimal_acceptor(starts, successors)
    return in_context(
        phrases, dialect, lambda label: label[0], lambda label, step: TaggedStep(*label, step)
    )


def _identity(part: Spoken) -> Hashable:
    match part:
        case Option():
            return part.slot, part.hints, part.list_name, tuple(part.items)
        case Value():
            return part.slot, part.hints, part.kind, tuple(part.attributes.items())
        case FreeText():
            return part.slot, part.hints, part.kind


class PassageSearch:
    """A best-path search in which a path may start and stop at any pause between clauses."""

    def __init__(self, graph: Acceptor[TaggedStep], table: FeatureTable) -> None:
        numbers: dict[TaggedStep, int] = {}
        self._openings, starts, arcs = {graph.start}, {graph.start}, []
        for source, said, target in graph.arcs():
            number = numbers.setdefault(said, len(numbers))
            is_pause = isinstance(said.step, Pause)
            is_last = isinstance(said.step, Pause) and said.step.is_long
            ends_clause = is_pause and not said.slot and _has_words(graph, target)
            if is_last or (is_pause and source in self._openings):
                self._openings.add(target)
            if is_last or ends_clause:
                starts.add(target)
                arcs.append(Arc(source, SINK, number))
            if not is_last:
                arcs.append(Arc(source, target, number))
        arcs.sort(key=lambda arc: arc.source)
        self._labels, self._levels = list(numbers), levels_of(arcs)
        sources, self._targets, self._numbers = np.array(arcs).T.copy()
        self._offsets = np.searchsorted(sources, np.arange(len(graph.nodes) + 1))
        """The index of each node's first arc."""
        self._starts = np.array(sorted(starts - {SINK}, reverse=True))

        of_token = cache(table.of_token)
        steps = [said.step for said in self._labels]
        self._features = [of_token(step) if isinstance(step, Token) else [] for step in steps]
        columns = [number for features in self._features for number in features]
        rows = np.cumsum([0, *map(len, self._features)])
        self._matrix = csr_array(
            (np.ones(len(columns)), columns, rows), (len(steps), len(table.ids))
        )
        self._seconds = np.array(list(map(_seconds, self._labels)))

    def has_gain(self, gains: Gains) -> bool:
        return bool((self._matrix @ gains).any())

    def best(self, gains: Gains, price: float) -> Passage:
        """Return the passage with the most gain, after subtracting `price` for each of its seconds.

        A plain best-path search would count a feature again each time that the path has it. So the
        path is followed one arc at a time, and the gain of each feature on it is set to 0. Whenever
        the next arc has lost gain in that way, the rest of the path is planned again.
        """
        gains = gains.copy()
        label_gains, scores, values = self._planned(gains, price)
        node = start = int(self._starts[values[self._starts].argmax()])
        path = []
        while node != SINK:
            arcs = slice(self._offsets[node], self._offsets[node + 1])
            targets, numbers = self._targets[arcs], self._numbers[arcs]
            best = (scores[numbers] + values[targets]).argmax()
            features = self._features[number := numbers[best]]
            if gains[features].sum() < label_gains[number] * (1 - 1e-9):
                label_gains, scores, values = self._planned(gains, price)
                continue
            gains[features] = 0
            path.append(self._labels[number])
            node = targets[best]
        return Passage(path, start in self._openings)

    def _planned(self, gains: Gains, price: float) -> tuple[Gains, Gains, Gains]:
        """Return each label's gain and score, and the best total score from each node to the end.

        A score is a gain less the price of the label's time.
        """
        label_gains = self._matrix @ gains
        scores, values = label_gains - price * self._seconds, np.zeros(len(self._offsets) - 1)
        for _, targets, numbers, nodes, firsts in self._levels:
            values[nodes] = np.maximum.reduceat(scores[numbers] + values[targets], firsts)
        return label_gains, scores, values


def _has_words(graph: Acceptor[TaggedStep], node: int) -> bool:
    return any(isinstance(said.step, Token) for said, _ in graph.nodes[node])


def _seconds(said: TaggedStep) -> float:
    """Return a step's reading time in seconds, multiplied if its value may be unlikely."""
    if isinstance(said.step, Pause):
        return PAUSE_SECONDS
    factor = _UNLIKELY_FACTOR if said.slot and not said.slot.is_likely else 1
    return SYLLABLE_SECONDS * len(said.step.unit.syllables) * factor
