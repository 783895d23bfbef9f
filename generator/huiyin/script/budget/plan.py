"""Putting prompts in the order in which they do the most for a voice."""

import heapq
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from huiyin.grammar.frames.relations import relations_in, spoken_slots
from huiyin.grammar.graph.cases import (
    likely_part,
    with_conditions_agreeing,
    with_relations_holding,
    with_slots_changed,
)
from huiyin.grammar.graph.replies import units_in
from huiyin.grammar.parts import Fix, Part, Parts, Spoken, Variants
from huiyin.grammar.rules import CompiledGrammar
from huiyin.language.utterance import Token, Unit, Variant
from huiyin.language.words import Grain, Pause
from huiyin.script.budget.composing import Composer
from huiyin.script.budget.free_values import FreeValuePool
from huiyin.script.budget.gains import FeatureTable, Offer, Worth, syllable_feature
from huiyin.script.budget.search import PassageSearch, slot_graph
from huiyin.script.budget.traffic import Traffic, held_out_traffic, likely_traffic

_PRIOR_REPLIES = 20
"""Real traffic is mixed with this many random replies, since a short file misses much."""
_HORIZON_MINUTES = 30
"""Prompts are planned for this long or for twice the budget, unless they cover all sooner."""
_PRICE_SHARE = 0.5
"""The price of a second, as a share of the last prompt's gain per second.

What a prompt leaves out would cost another prompt's pause later, so it takes in some weaker words.
"""


class Planner:
    """Plans prompts greedily by gain per second, as is usual for budgeted maximum coverage.

    `traffic` is the user's own, if any, and `recorded` is the speech that a voice already has.
    """

    def __init__(
        self,
        grammar: CompiledGrammar,
        traffic: Traffic | None = None,
        recorded: Iterable[Variant] = (),
        *,
        minutes: float = 0,
    ) -> None:
        self.grammar, self._horizon_seconds = grammar, 60 * max(2 * minutes, _HORIZON_MINUTES)
        self.traffic = traffic or held_out_traffic(grammar)
        """The replies on which a script is measured."""
        likely = likely_traffic(grammar)
        weighing = traffic.plus(likely, _PRIOR_REPLIES) if traffic else likely
        pool = FreeValuePool(traffic.free_phrases if traffic else Counter())
        graph = slot_graph(map(_sensible, grammar.rules.values()), grammar.dialect, pool)

        said = dict.fromkeys((each.slot, each.step) for _, each, _ in graph.arcs())
        tokens = [(slot, step) for slot, step in said if isinstance(step, Token)]
        self.units_by_slot: dict[str, set[Unit]] = {}
        """The units that each slot needs. Those of fixed text are under the empty name."""
        for slot, token in tokens:
            name = slot.part.slot if slot else ""
            self.units_by_slot.setdefault(name, set()).update(units_in([token]))
        self.units = units_in(token for _, token in tokens if token.grain is not Grain.FREE)
        """The units that the grammar needs, apart from those of its free text."""

        in_graph = units_in(token for _, token in tokens)
        self.table = FeatureTable([*in_graph, *weighing.units, *self.traffic.units])
        self.recorded = self.table.in_stretches(recorded)
        """The features that the voice already has."""
        self._worth = self.table.worth(weighing, self.units)
        self._worth[self.recorded] = 0
        self._search = PassageSearch(graph, self.table)
        self._composer = Composer(self.table, grammar.dialect, pool)
        self._rate = 1.0
        """The gain per second of the last passage that was found."""

    @cached_property
    def essential(self) -> list[Offer]:
        """The prompts without which some reply can't be spoken, the most useful first."""
        needed = self._lacking_syllables()
        worth, offers = needed + self._worth, list[Offer]()
        while (lacking := needed * (worth > 0)).any():
            offer = self._best(worth)
            offers.append(offer if offer.gain(lacking) else self._best(lacking))
            worth[offers[-1].features] = 0
        return _by_rate(_without_redundant(offers, needed), self._worth, keep_useless=True)

    @cached_property
    def further(self) -> list[Offer]:
        """The prompts that follow the essential ones, the most useful first."""
        remaining = _after(self.essential, self._worth)
        worth, offers = remaining.copy(), []
        seconds = sum(offer.seconds for offer in self.essential)
        while seconds < self._horizon_seconds and self._search.has_gain(worth):
            offers.append(offer := self._best(worth))
            worth[offer.features] = 0
            seconds += offer.seconds
        return _by_rate(offers, remaining, keep_useless=False)

    @cached_property
    def is_complete(self) -> bool:
        """Whether the planned prompts leave nothing more to record."""
        return not self._search.has_gain(_after([*self.essential, *self.further], self._worth))

    def _lacking_syllables(self) -> Worth:
        """Return a worth for each syllable that has no take yet.

        One that few phrases have is worth more, since the others will come with those anyway.
        """
        by_slot, needed = self.units_by_slot, set(self.units)
        phrases = {(slot, unit.syllables) for slot in by_slot for unit in by_slot[slot] & needed}
        worth = np.zeros(len(self._worth))
        for syllable, count in Counter(s for _, phrase in phrases for s in set(phrase)).items():
            worth[self.table.ids[syllable_feature(syllable)]] = 1 / count
        worth[self.recorded] = 0
        return worth

    def _best(self, worth: Worth) -> Offer:
        """Return a prompt with nearly the highest gain per second, by Dinkelbach's method.

        Some feature in the graph must have a worth. The price falls until a passage can pay it.
        """
        while True:
            price = _PRICE_SHARE * self._rate
            passage = self._search.best(worth, price)
            found = self._composer.plain(passage).rate(worth)
            self._rate = found or price / 4
            if found >= price:
                return self._composer.compose(passage, worth, price)


def _after(offers: Iterable[Offer], worth: Worth) -> Worth:
    worth = worth.copy()
    for offer in offers:
        worth[offer.features] = 0
    return worth


def _without_redundant(offers: Sequence[Offer], worth: Worth) -> list[Offer]:
    """Drop each offer whose worth the others have too. The longest are tried first."""
    takes, kept = np.zeros(len(worth), np.intp), []
    for offer in offers:
        takes[offer.features] += 1
    for offer in sorted(offers, key=lambda offer: -offer.seconds):
        if worth[offer.features][takes[offer.features] == 1].any():
            kept.append(offer)
        else:
            takes[offer.features] -= 1
    return kept


def _by_rate(offers: Sequence[Offer], worth: Worth, *, keep_useless: bool) -> list[Offer]:
    """Order offers so that each has the highest gain per second after those before it."""
    worth, ordered = worth.copy(), []
    heap = sorted((-offer.rate(worth), n) for n, offer in enumerate(offers))
    while heap:
        stale, n = heapq.heappop(heap)
        if (rate := offers[n].rate(worth)) < -stale:
            heapq.heappush(heap, (-rate, n))
        elif rate or keep_useless:
            ordered.append(offers[n])
            worth[offers[n].features] = 0
    return ordered


def _sensible(rule: Parts) -> Parts:
    """Return a rule whose conditions agree, and whose relations hold within each clause.

    The composer sees to those that span a pause, which keeps the graph small.
    """
    parts = with_conditions_agreeing(rule)
    clauses: list[set[str]] = [set()]
    for part in parts:
        clauses[-1].update(spoken_slots((part,)))
        if isinstance(part, Fix) and any(isinstance(piece, Pause) for piece in part.pieces):
            clauses.append(set())
    relations = relations_in(parts, implied=True)
    close = (r for r in relations if any({r.slot, r.other} <= clause for clause in clauses))
    parts = with_relations_holding(parts, close)
    lower = {relation.slot: relation.other for relation in relations if relation.is_order}
    return with_slots_changed(parts, spoken_slots(parts), partial(_likely_or_not, lower))


def _likely_or_not(lower: Mapping[str, str], part: Spoken) -> Part:
    """Return a choice between a part's likely values and all its values, for the search to make.

    `lower` gives the slot that each is never below. That is written into the part, because an
    order is implied only between slots of the same range, and the choice changes the range.
    """
    if part.slot in lower:
        part = replace(part, hints=part.hints._replace(at_least=lower[part.slot]))
    likely = likely_part(part)
    return part if likely == part else Variants("", ((likely,), (part,)))
