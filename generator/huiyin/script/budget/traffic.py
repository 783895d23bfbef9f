"""Counting how often a voice's replies need each unit, in real replies or in random ones."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from random import Random

from huiyin.errors import HuiyinError
from huiyin.grammar.frames.samples import Sampler
from huiyin.grammar.parts import FreeText, Parts, slot_names, walk
from huiyin.grammar.rules import CompiledGrammar
from huiyin.language import Dialect
from huiyin.language.syllable import Syllable
from huiyin.language.utterance import Token, Unit, steps_of, utter
from huiyin.language.words import Grain, Phrase, Piece

_WEIGHING_PIECES, _MEASURING_PIECES = 80_000, 40_000
"""How many phrases and pauses are in the random replies that choose prompts, and that test them."""
_FREE_PIECES = 12
"""How many pieces a slot of free text counts as, since it is slow to read."""
_RULE_DRAWS, _MIN_RULE_DRAWS, _MAX_DRAWS = 30, 3, 20_000
"""Each rule with a slot gets at least `_RULE_DRAWS` random replies.

That is lowered, down to `_MIN_RULE_DRAWS`, if all the rules would have over `_MAX_DRAWS` together.
"""

WeightedReply = tuple[Sequence[Piece], float]
"""What a reply says, and how many times."""


@dataclass(frozen=True)
class Traffic:
    """How many times a set of replies needs each unit. Counts are weights, and may be fractions."""

    replies: float
    units: Mapping[Unit, float]
    free_text: Mapping[tuple[Token, ...], float]
    """The tokens of all the names and free text in a reply, for the replies that have any."""
    free_phrases: Counter[Phrase]
    """The phrases of those names and texts, which no prompt may quote."""
    disguised: "Traffic | None" = None
    """The same replies with made-up numbers in place of callers' own. These choose the prompts."""

    @staticmethod
    def of(replies: Iterable[WeightedReply], dialect: Dialect) -> "Traffic":
        total, phrases = 0.0, Counter[Phrase]()
        tokens = defaultdict[Token, float](float)
        free_text = defaultdict[tuple[Token, ...], float](float)
        for pieces, count in replies:
            total += count
            said = [step for step in steps_of(utter(pieces, dialect)) if isinstance(step, Token)]
            for token in said:
                tokens[token] += count
            if free := tuple(token for token in said if token.grain is Grain.FREE):
                free_text[free] += count
                phrases.update(p for p in pieces if isinstance(p, Phrase) and p.grain is Grain.FREE)
        units = defaultdict[Unit, float](float)
        for token, count in tokens.items():
            for variant in token.variants():
                units[variant.unit] += count
        return Traffic(total, dict(units), dict(free_text), phrases)

    def matched(self, has: Callable[[Unit], bool]) -> float:
        """Return the share of the replies' units that a voice `has` in their own context."""
        counts = self.units.items()
        return sum(count for unit, count in counts if has(unit)) / (sum(self.units.values()) or 1)

    def free_share(self, has: Callable[[Syllable], bool], dialect: Dialect) -> float | None:
        """Return the share of the replies with free text that a voice can say, if any have it."""

        @cache
        def can_say(token: Token) -> bool:
            spoken = token.unit.syllables
            forms = zip(token.cited or spoken, spoken, strict=True)
            return all(any(all(map(has, s)) for s in dialect.stand_ins(*each)) for each in forms)

        said = sum(count for tokens, count in self.free_text.items() if all(map(can_say, tokens)))
        return said / sum(self.free_text.values()) if self.free_text else None

    def plus(self, other: "Traffic", replies: float) -> "Traffic":
        """Return this traffic with `other` added, scaled so that it counts as `replies` replies.

        The `disguised` counts of this traffic are used, if it has them.
        """
        own, factor = self.disguised or self, replies / (other.replies or 1)
        units, free_text = dict(own.units), dict(own.free_text)
        for unit, count in other.units.items():
            units[unit] = units.get(unit, 0) + factor * count
        for tokens, count in other.free_text.items():
            free_text[tokens] = free_text.get(tokens, 0) + factor * count
        return Traffic(self.replies + replies, units, free_text, self.free_phrases)


def likely_traffic(grammar: CompiledGrammar) -> Traffic:
    """Return the random replies that give each unit its weight when prompts are chosen."""
    return _random_traffic(grammar, _WEIGHING_PIECES, seed=1)


def held_out_traffic(grammar: CompiledGrammar) -> Traffic:
    """Return other random replies, on which a script or a voice is measured."""
    return _random_traffic(grammar, _MEASURING_PIECES, seed=2)


def matched_share(
    grammar: CompiledGrammar, has: Callable[[Unit], bool], missing: Sequence[Unit]
) -> float | None:
    """Return `Traffic.matched` for a voice that lacks `missing`, or `None` if it has no rules."""
    if missing or grammar.free_texts():
        return held_out_traffic(grammar).matched(has)
    return 1.0 if grammar.rules else None


def _random_traffic(grammar: CompiledGrammar, size: int, seed: int) -> Traffic:
    """Return random replies of about `size` pieces in all. Each rule counts as one reply."""
    chance = Random(seed)
    varied = [rule for rule in grammar.rules.values() if slot_names(rule)]
    rule_draws = min(_RULE_DRAWS, max(_MAX_DRAWS // (len(varied) or 1), _MIN_RULE_DRAWS))

    def draws(rule: Parts) -> Iterator[Sequence[Piece]]:
        sampler, pieces, count = Sampler(rule), 0, 0
        extra = _FREE_PIECES * sum(isinstance(part, FreeText) for part in walk(rule))
        least, share = (rule_draws, size / len(varied)) if slot_names(rule) else (1, 0)
        with suppress(HuiyinError):  # `check` reports a rule that no random frame fits.
            while count < least or pieces < share:
                yield (said := sampler.sample(chance).pieces)
                pieces, count = pieces + len(said) + extra, count + 1

    by_rule = (list(draws(rule)) for rule in grammar.rules.values())
    weighted = ((said, 1 / len(replies)) for replies in by_rule for said in replies)
    return Traffic.of(weighted, grammar.dialect)
