"""Deciding from a grammar's graph which replies a voice can't say, or says with a substitute."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cache
from itertools import islice
from typing import Literal, NamedTuple

from huiyin.errors import HuiyinError
from huiyin.grammar.frames.probes import Need, Prober, characters_of
from huiyin.grammar.frames.samples import Fields
from huiyin.grammar.graph.cases import with_conditions_agreeing
from huiyin.grammar.graph.contexts import ContextFinder, PhrasePlacement
from huiyin.grammar.parts import foreign_phrases
from huiyin.grammar.rules import CompiledGrammar
from huiyin.language.syllable import Syllable
from huiyin.language.utterance import EDGE, Token, Unit, Utterance, Variant, steps_of
from huiyin.language.words import ForeignPhrase, foreign_in
from huiyin.messages import tr
from huiyin.synthesis.selection.runs import NoTakeError, Run, runs_of
from huiyin.wavebank.bank import Wavebank


class Example(NamedTuple):
    """A frame that a voice can't say, with its reply and the syllables that it lacks for that."""

    rule: str | None
    """The frame's rule, or `None` for free text."""
    slots: Fields
    text: str
    syllables: tuple[Need, ...]

    def fields(self) -> dict[str, object]:
        return self._asdict() | {"syllables": list(map(str, self.syllables))}

    def __str__(self) -> str:
        lacking = tr(" (no take of {syllables})", syllables=" ".join(map(str, self.syllables)))
        return self.text + lacking * bool(self.syllables)


class Substitute(NamedTuple):
    """A syllable that the speaker never recorded, and what is said in its place."""

    syllable: Syllable
    text: str
    """A phrase that has the syllable."""
    instead: tuple[Syllable, ...]
    """What is said, which differs from `syllable` if it is a stand-in."""
    kind: Literal["made", "stand-in", "borrowed"]
    """Whether the build made it, or else whether it comes from the fallback voice."""


class RuleGaps(NamedTuple):
    """What a voice lacks for one rule."""

    name: str
    unsaid: Sequence[Need] = ()
    """The syllables and foreign phrases that keep some replies from being spoken."""
    examples: Sequence[Example] = ()
    """A failing frame for each of those, but only one for all that only free text needs."""
    substitutes: Sequence[Substitute] = ()


class Repertoire:
    """The syllables that a voice can say, by the same rules as selection follows."""

    def __init__(self, banks: Sequence[Wavebank]) -> None:
        """`banks` are the voice's own wavebank and then its fallback, if it has one."""
        indexes, dialect = [bank.index for bank in banks], banks[0].grammar.dialect
        self.recorded = {each for clip in banks[0].recorded for each in clip.variant.unit.syllables}
        self.made, self._foreign = set(banks[0].made_syllables), banks[0].foreign

        @cache
        def runs(spoken: Syllable, cited: Syllable) -> list[Run]:
            with suppress(NoTakeError):
                wanted = Variant(Unit((spoken,), EDGE, EDGE), EDGE, EDGE)
                return runs_of(wanted, (cited,), indexes, dialect)
            return []

        self.runs = runs
        """A function that gives the runs which say a syllable after sandhi, or none if none can."""

    def has(self, cited: Need) -> bool:
        """Return whether a syllable can be said in its citation tone, and so after any sandhi."""
        if isinstance(cited, ForeignPhrase):
            return cited in self._foreign
        return bool(self.runs(cited, cited))

    def lacks(self, utterance: Utterance) -> tuple[Need, ...]:
        """Return the syllables and foreign phrases that keep an utterance from being spoken."""
        tokens = (step for step in steps_of(utterance) if isinstance(step, Token))
        forms = (form for token in tokens for form in forms_of(token))
        lacking: list[Need] = [form[0] for form in forms if not self.runs(*form)]
        lacking += (each for each in foreign_in(steps_of(utterance)) if not self.has(each))
        return tuple(dict.fromkeys(lacking))


def gaps_of(grammar: CompiledGrammar, repertoire: Repertoire) -> list[RuleGaps]:
    """Return what a voice lacks for each rule. The graph decides, and frames only illustrate."""
    prober_of = cache(lambda cited: Prober(cited.__eq__))
    found = []
    for name, tokens in _unrecorded(grammar, repertoire):
        gaps = _gaps_in(tokens, grammar, name, prober_of, repertoire)
        has_free_text = name in grammar.rules_with_free_text
        found.append(_with_free_text(gaps, grammar, repertoire) if has_free_text else gaps)
    return found


def rules_with_gaps(grammar: CompiledGrammar, repertoire: Repertoire) -> list[str]:
    """Return the rules for which `gaps_of` would find unsaid syllables, without its examples."""
    free = grammar.rules_with_free_text
    lacks_characters = free and not all(map(repertoire.has, characters_of(grammar.dialect)))
    return [
        name
        for name, tokens in _unrecorded(grammar, repertoire)
        if (lacks_characters and name in free)
        or _lacking_foreign(grammar, name, repertoire)
        or not all(repertoire.runs(*form) for token in tokens for form in forms_of(token))
    ]


def _lacking_foreign(
    grammar: CompiledGrammar, rule: str, repertoire: Repertoire
) -> list[ForeignPhrase]:
    if all(map(repertoire.has, grammar.foreign)):
        return []
    return [each for each in foreign_phrases([grammar.rules[rule]]) if not repertoire.has(each)]


def _unrecorded(
    grammar: CompiledGrammar, repertoire: Repertoire
) -> Iterator[tuple[str, list[Token]]]:
    """Yield each rule's name, with its tokens that have a syllable which the voice lacks."""

    @cache
    def lacking(placement: PhrasePlacement) -> list[Token]:
        has_all = repertoire.recorded.issuperset
        return [token for token in placement.tokens() if not has_all(token.unit.syllables)]

    finder = ContextFinder(grammar.dialect)
    for name, rule in grammar.rules.items():
        placements = finder.placements(with_conditions_agreeing(rule))
        yield name, [token for each in placements for token in lacking(each)]


def _gaps_in(
    tokens: Sequence[Token],
    grammar: CompiledGrammar,
    rule: str,
    prober_of: Callable[[Need], Prober],
    repertoire: Repertoire,
) -> RuleGaps:
    """Return what a voice lacks for the tokens of a rule's graph."""
    texts = {form: token.text for token in reversed(tokens) for form in forms_of(token)}
    unsaid: dict[Need, Need] = {s: c for s, c in sorted(texts) if not repertoire.runs(s, c)}
    unsaid |= {each: each for each in _lacking_foreign(grammar, rule, repertoire)}
    examples: list[Example] = []
    for spoken, cited in unsaid.items():
        if not any(spoken in example.syllables for example in examples):
            failing = failing_frames(grammar, rule, prober_of(cited), repertoire)
            examples += islice((each for each in failing if spoken in each.syllables), 1)
    return RuleGaps(rule, list(unsaid), examples, list(_substitutes(texts, repertoire)))


def _with_free_text(gaps: RuleGaps, grammar: CompiledGrammar, repertoire: Repertoire) -> RuleGaps:
    """Add what a rule's name or free text may need, which is the usual reading of any character."""
    characters = characters_of(grammar.dialect)
    rest = [each for each in characters if not repertoire.has(each) and each not in gaps.unsaid]
    failing = failing_frames(grammar, gaps.name, Prober(rest.__contains__), repertoire)
    example = islice((each for each in failing if set(each.syllables) - set(gaps.unsaid)), 1)
    substitutes = _substitutes(
        {(each, each): text for each, text in characters.items()}, repertoire
    )
    return RuleGaps(
        gaps.name,
        [*gaps.unsaid, *rest],
        [*gaps.examples, *example],
        [*gaps.substitutes, *substitutes],
    )


def failing_frames(
    grammar: CompiledGrammar, rule: str, prober: Prober, repertoire: Repertoire
) -> Iterator[Example]:
    """Yield those of a prober's frames for which a voice lacks a syllable."""
    for slots in prober.frames(grammar.rules[rule]):
        with suppress(HuiyinError):
            if lacking := repertoire.lacks(reply := grammar.realise(rule, slots)):
                yield Example(rule, slots, reply.text, lacking)


def _substitutes(
    texts: dict[tuple[Syllable, Syllable], str], repertoire: Repertoire
) -> Iterator[Substitute]:
    for (spoken, cited), text in sorted(texts.items()):
        if spoken not in repertoire.recorded and (runs := repertoire.runs(spoken, cited)):
            instead = tuple(each for run in runs for each in run.wanted.unit.syllables)
            if spoken in repertoire.made:
                yield Substitute(spoken, text, instead, "made")
            else:
                is_borrowed = any(run.bank for run in runs)
                yield Substitute(spoken, text, instead, "borrowed" if is_borrowed else "stand-in")


def forms_of(token: Token) -> Iterator[tuple[Syllable, Syllable]]:
    """Yield each of a token's syllables as it is spoken, and in its citation tone."""
    return zip(token.unit.syllables, token.cited or token.unit.syllables, strict=True)
