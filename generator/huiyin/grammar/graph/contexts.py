"""Finding the contexts in which rules say each phrase, without making the graph of their replies.

That graph has a copy of a slot's values for each use of the slot, which is thousands of arcs for a
code or a price. Here each type of slot is walked once, and a use only adds its two neighbours.
"""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

from huiyin.grammar.frames.samples import holds_names
from huiyin.grammar.graph.acceptor import SINK
from huiyin.grammar.graph.automaton import FreeValues, PhraseAutomaton, context_samples
from huiyin.grammar.parts import FreeText, Option, Part, Parts, Spoken, Value
from huiyin.language import Dialect
from huiyin.language.utterance import EDGE, Token, Unit, code_after, token_in_context
from huiyin.language.words import Grain, Lead, Pause, Phrase, lead_of

ContextT = TypeVar("ContextT", bound=Hashable)
_Lefts = tuple[int, ...]
"""The left context codes that a phrase may have."""
_Leads = tuple[Lead | None, ...]
"""The ways in which what follows a phrase may begin."""

_OUTER_LEFT, _OUTER_LEAD = -1, Lead(-1, -1, joins_previous=False, makes_ordinal=False)
"""The contexts that stand for whatever comes before a slot, and whatever comes after it."""


@dataclass(frozen=True, eq=False)
class _PhraseGroup:
    """Phrases that share their contexts. It is compared by identity, since a list may be long."""

    phrases: list[Phrase]
    dialect: Dialect


class PhrasePlacement(NamedTuple):
    """Phrases that are each said after any of `lefts`, and before any of `leads`."""

    group: _PhraseGroup
    lefts: _Lefts
    leads: _Leads

    @property
    def size(self) -> int:
        """About how many arcs it has in a graph of replies."""
        return len(self.group.phrases) * len(self.lefts) * len(self.leads)

    def tokens(self) -> list[Token]:
        """Return each phrase's forms after sandhi, all with `EDGE` as their left context.

        Free text has none, since a voice can't foresee them.
        """
        phrases = (phrase for phrase in self.group.phrases if phrase.grain is not Grain.FREE)
        dialect = self.group.dialect
        found = (token_in_context[p, EDGE, lead, dialect] for p in phrases for lead in self.leads)
        return list(dict.fromkeys(found))

    def units(self) -> list[Unit]:
        units: list[Unit] = []
        for token in self.tokens():
            first, *others = (variant.unit for variant in token.variants())
            units += [*(Unit(first.syllables, left, first.right) for left in self.lefts), *others]
        return units


class _Stretch(NamedTuple):
    """All that a slot or a rule says, and the contexts that it gives to its two neighbours."""

    placements: list[PhrasePlacement]
    leads: _Leads
    codes: _Lefts


class _RuleAutomaton(PhraseAutomaton):
    """An automaton in which a slot is one node, with an empty arc to what follows it."""

    def _part(self, part: Part, end: int) -> int:
        return self._either([((), end)]) if isinstance(part, Spoken) else super()._part(part, end)


class ContextFinder:
    """Finds the placements of an abridged grammar's rules, whose conditions must already agree."""

    def __init__(self, dialect: Dialect, free_values: FreeValues = context_samples) -> None:
        self._dialect, self._free_values = dialect, free_values
        self._slots: dict[Hashable, tuple[Spoken, _Stretch]] = {}
        """What each type of slot says. Its part is kept, so that no other list can get its id."""

    def placements(self, rule: Parts) -> dict[PhrasePlacement, str]:
        """Return a rule's placements, each with its slot's name, which is empty for fixed text.

        Slots of one type share their placements, even between rules, wherever the contexts agree.
        """
        automaton = _RuleAutomaton(abridged=True)
        start = automaton.rule(rule)
        slots = {node: self._slot(part) for node, part in automaton.slots.items()}
        lefts, leads = self._contexts(automaton, start, slots, EDGE, None)
        found = dict.fromkeys(self._placed(automaton, lefts, leads), "")
        for node in sorted(slots.keys() & lefts.keys(), reverse=True):
            [(_, target)] = automaton.arcs[node]
            for group, own_lefts, own_leads in slots[node].placements:
                before = _replaced(own_lefts, _OUTER_LEFT, lefts[node])
                after = _replaced(own_leads, _OUTER_LEAD, leads[target])
                found.setdefault(PhrasePlacement(group, before, after), automaton.slots[node].slot)
        return found

    def units(self, rules: Iterable[Parts]) -> set[Unit]:
        """Return the units that a voice needs for some rules. Free text's can't be foreseen."""
        placements = {each for rule in rules for each in self.placements(rule)}
        return {unit for each in placements for unit in each.units()}

    def _slot(self, part: Spoken) -> _Stretch:
        if (key := _type_of(part)) not in self._slots:
            automaton = PhraseAutomaton(abridged=True, free_values=self._free_values)
            start = automaton.slot(part)
            lefts, leads = self._contexts(automaton, start, {}, _OUTER_LEFT, _OUTER_LEAD)
            placements = self._placed(automaton, lefts, leads)
            self._slots[key] = part, _Stretch(placements, leads[start], lefts.get(SINK, ()))
        return self._slots[key][1]

    def _contexts(
        self,
        automaton: PhraseAutomaton,
        start: int,
        slots: dict[int, _Stretch],
        left: int,
        lead: Lead | None,
    ) -> tuple[dict[int, _Lefts], list[_Leads]]:
        """Return the codes that reach each node, and the leads that leave it.

        Every arc leads to a lower node, so each takes one pass.
        """
        leads: list[_Leads] = [(lead,)]
        for node, arcs in enumerate(automaton.arcs[1:], start=1):
            found = _union((lead_of(piece),) if piece else leads[to] for piece, to in arcs)
            leads.append(
                _replaced(slots[node].leads, _OUTER_LEAD, found) if node in slots else found
            )
        lefts: dict[int, _Lefts] = {start: (left,)}
        for node in filter(lefts.__contains__, range(start, SINK, -1)):
            for piece, target in automaton.arcs[node]:
                if piece:
                    codes: _Lefts = (self._code_after(piece),)
                elif node in slots:
                    codes = _replaced(slots[node].codes, _OUTER_LEFT, lefts[node])
                else:
                    codes = lefts[node]
                lefts[target] = tuple(sorted({*lefts.get(target, ()), *codes}))
        return lefts, leads

    def _code_after(self, piece: Phrase | Pause) -> int:
        if isinstance(piece, Pause):
            return EDGE
        return code_after(token_in_context[piece, EDGE, None, self._dialect])

    def _placed(
        self, automaton: PhraseAutomaton, lefts: dict[int, _Lefts], leads: list[_Leads]
    ) -> list[PhrasePlacement]:
        groups: dict[tuple[_Lefts, _Leads], dict[Phrase, None]] = {}
        for node in sorted(lefts, reverse=True):
            for piece, target in automaton.arcs[node]:
                if isinstance(piece, Phrase):
                    groups.setdefault((lefts[node], leads[target]), {})[piece] = None
        return [
            PhrasePlacement(_PhraseGroup(list(phrases), self._dialect), *contexts)
            for contexts, phrases in groups.items()
        ]


def _type_of(part: Spoken) -> Hashable:
    """Return a key that slots share if they say the same, whatever their names."""
    match part:
        case Option():
            return id(part.items)
        case Value():
            return part.kind, tuple(part.attributes.items())
        case FreeText():
            return part.kind, part.hints.example, holds_names(part)


def _union(groups: Iterable[tuple[ContextT, ...]]) -> tuple[ContextT, ...]:
    return tuple(dict.fromkeys(each for group in groups for each in group))


def _replaced(
    contexts: tuple[ContextT, ...], outer: ContextT, real: tuple[ContextT, ...]
) -> tuple[ContextT, ...]:
    """Return the contexts with the `real` ones in place of `outer`."""
    if outer not in contexts:
        return contexts
    return _union(real if each == outer else (each,) for each in contexts)
