"""A grammar's graph, whose arcs are units and pauses and whose paths are replies."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import NamedTuple, TypeVar

from huiyin.grammar.frames.relations import relations_in
from huiyin.grammar.graph.acceptor import SINK, Acceptor, LabelT, minimal_acceptor
from huiyin.grammar.graph.automaton import END, PhraseAutomaton
from huiyin.grammar.graph.cases import with_conditions_agreeing, with_relations_holding
from huiyin.grammar.rules import CompiledGrammar
from huiyin.language import Dialect
from huiyin.language.syllable import Syllable
from huiyin.language.utterance import EDGE, Token, Unit, code_after, token_in_context
from huiyin.language.words import LONG_PAUSE, Grain, Lead, Pause, Piece, lead_of

Graph = Acceptor[Token | Pause]
StepT = TypeVar("StepT", bound=Hashable)


def reply_graph(
    grammar: CompiledGrammar, *, abridged: bool = False, related: bool = False
) -> Graph:
    """Return the graph of all replies. With `abridged`, it has fewer replies but the same units.

    With `related`, it has only the replies in which the relations that the grammar declares hold.
    """
    automaton = PhraseAutomaton(abridged=abridged)
    rules = list(map(with_conditions_agreeing, grammar.rules.values()))
    if related:
        rules = [with_relations_holding(r, relations_in(r, implied=False)) for r in rules]
    starts = list(map(automaton.rule, rules))
    phrases: Acceptor[Piece] = minimal_acceptor(starts, automaton.arcs.__getitem__)
    return in_context(phrases, grammar.dialect, lambda piece: piece, lambda _, step: step)


def sentence_graph(replies: Graph) -> Graph:
    """Return the graph of the single sentences in replies. Each ends with its long pause."""

    def successors(node: int) -> Iterator[tuple[Token | Pause, int]]:
        for step, target in replies.nodes[node]:
            yield LONG_PAUSE if step == END else step, SINK if _ends_sentence(step) else target

    starts = [target for _, step, target in replies.arcs() if _ends_sentence(step)]
    return minimal_acceptor([replies.start, *starts], successors)


def tokens_of(graph: Graph) -> list[Token]:
    """Return the tokens that a voice needs, each once. Free text's can't be foreseen."""
    tokens = dict.fromkeys(step for _, step, _ in graph.arcs() if isinstance(step, Token))
    return [token for token in tokens if token.grain is not Grain.FREE]


def units_of(graph: Graph) -> list[Unit]:
    """Return the units that a voice needs, each once."""
    return units_in(tokens_of(graph))


def citation_forms(graph: Graph) -> dict[Syllable, set[Syllable]]:
    """Return what each spoken syllable of a graph may have been before sandhi."""
    forms: dict[Syllable, set[Syllable]] = {}
    for token in dict.fromkeys(step for _, step, _ in graph.arcs() if isinstance(step, Token)):
        spoken = token.unit.syllables
        for syllable, cited in zip(spoken, token.cited or spoken, strict=True):
            forms.setdefault(syllable, set()).add(cited)
    return forms


def units_in(tokens: Iterable[Token]) -> list[Unit]:
    """Return the units that speak some tokens, each once."""
    return list(dict.fromkeys(variant.unit for token in tokens for variant in token.variants()))


def _ends_sentence(step: Token | Pause) -> bool:
    return isinstance(step, Pause) and step.is_long


class _Context(NamedTuple):
    """A node of the phrase graph, with the context in which a path reaches it."""

    node: int
    left: int
    """The left context code that the previous step gives to the next."""
    lead: Lead | None
    """How the next step must begin, since the previous step's tones and right code assumed it.

    `None` means that a pause or the end comes next.
    """


def in_context(
    phrases: Acceptor[LabelT],
    dialect: Dialect,
    piece_of: Callable[[LabelT], Piece],
    relabelled: Callable[[LabelT, Token | Pause], StepT],
) -> Acceptor[StepT]:
    """Apply sandhi and context codes, splitting each node by the contexts that meet there.

    `piece_of` finds the piece in a label, and `relabelled` makes the new label for its step.
    A step depends only on the next step's `Lead`, and there are few leads. So the cost of two long
    lists in a row is the sum of their lengths, not the product.
    """
    by_lead: list[dict[Lead | None, list[tuple[LabelT, int]]]] = [{} for _ in phrases.nodes]
    for source, label, target in phrases.arcs():
        by_lead[source].setdefault(lead_of(piece_of(label)), []).append((label, target))
    by_lead[SINK][None] = []

    def successors(context: _Context) -> Iterator[tuple[StepT, _Context]]:
        for label, target in by_lead[context.node][context.lead]:
            for lead in by_lead[target]:
                step: Token | Pause
                if isinstance(piece := piece_of(label), Pause):
                    step = piece
                else:
                    step = token_in_context[piece, context.left, lead, dialect]
                yield relabelled(label, step), _Context(target, code_after(step), lead)

    starts = [_Context(phrases.start, EDGE, lead) for lead in by_lead[phrases.start]]
    return minimal_acceptor(starts, successors)
