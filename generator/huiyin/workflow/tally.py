"""What a grammar needs, which prompts are of use for that, and what a script or a voice lacks."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple, Self

from huiyin.grammar.graph.cases import with_conditions_agreeing
from huiyin.grammar.graph.contexts import ContextFinder
from huiyin.grammar.rules import CompiledGrammar
from huiyin.language.characters import HAN, simplified
from huiyin.language.prompt import Prompt
from huiyin.language.syllable import Syllable
from huiyin.language.utterance import Token, Unit, Variant
from huiyin.language.words import ForeignPhrase, Grain
from huiyin.script.sounds import in_lists, left_unsaid, sound_sentences
from huiyin.synthesis.gaps import Repertoire, forms_of
from huiyin.wavebank.bank import Wavebank
from huiyin.wavebank.index import TakeIndex


class Lacks(NamedTuple):
    """What some speech has no take of."""

    words: list[str]
    """The phrases that would be spliced from parts, or that can't be said at all."""
    syllables: list[str]
    """The syllables and foreign phrases without which some reply can't be said."""
    units: int
    """How many units have no take in their own context."""


@dataclass
class _Offer:
    """What some speech has of a grammar's needs."""

    units: set[Unit] = field(default_factory=set)
    runs: set[tuple[Syllable, ...]] = field(default_factory=set)
    """The syllables of each needed unit that it has in any context."""
    syllables: set[Syllable] = field(default_factory=set)
    """All its syllables, needed or not."""
    foreign: set[ForeignPhrase] = field(default_factory=set)

    def add(self, others: Iterable["_Offer"]) -> Self:
        for other in others:
            self.units |= other.units
            self.runs |= other.runs
            self.syllables |= other.syllables
            self.foreign |= other.foreign
        return self


class Tally:
    """A script against a grammar. With no grammar, the needs are the script's own syllables."""

    def __init__(self, prompts: Sequence[Prompt], grammar: CompiledGrammar) -> None:
        """A prompt with no syllables gives nothing, and is never retired."""
        self._prompts, self._grammar = prompts, grammar
        phrases = {prompt.id: prompt.variants() if prompt.syllables else [] for prompt in prompts}
        finder = ContextFinder(grammar.dialect)
        rules = map(with_conditions_agreeing, grammar.rules.values() if prompts else ())
        placements = dict.fromkeys(each for rule in rules for each in finder.placements(rule))
        self._tokens = list(dict.fromkeys(token for each in placements for token in each.tokens()))
        self.needed = {unit for each in placements for unit in each.units()}
        if not grammar.rules:
            singles = (part for its in phrases.values() for v in its for part in v.by_syllable())
            self.needed = {part.unit for part in singles}
        self._syllables = {syllable for unit in self.needed for syllable in unit.syllables}
        self._offers = self._offers_of(phrases)
        for prompt in prompts:
            self._offers[prompt.id].foreign.update(filter(None, [prompt.foreign]))

    def covered(self, ids: Iterable[str]) -> int:
        """Count the needed units that the prompts with these ids provide."""
        return len(set[Unit]().union(*(self._offers[id].units for id in ids)))

    def retired(self, recorded: Collection[str]) -> set[str]:
        """Return the ids of the prompts that are of no more use.

        A prompt is of use if the grammar still has all its syllables, or if it has something that
        no other has. A recorded one costs nothing, so any needed unit keeps it. An unrecorded one
        is not worth reading once a word of it is to be read in another way.
        """
        retired, doubtful = set(), []
        for prompt in self._prompts if self._grammar.rules else ():
            offer, is_recorded = self._offers[prompt.id], prompt.id in recorded
            if prompt.foreign:
                retired |= {prompt.id} if prompt.foreign not in self._grammar.foreign else set()
            elif prompt.id in self._misread and not is_recorded:
                retired.add(prompt.id)
            elif not (self._fits(prompt) or (is_recorded and (offer.units or self._makes))):
                doubtful.append(prompt.id)
        others = self._offers.keys() - retired - set(doubtful)
        had = _Offer().add(self._offers[id] for id in others)
        for id in sorted(doubtful, key=lambda id: id not in recorded):
            offer = self._offers[id]
            if offer.units <= had.units and offer.syllables & self._syllables <= had.syllables:
                retired.add(id)
            else:
                had.add([offer])
        return retired

    def script_lacks(self, ids: Iterable[str]) -> Lacks:
        """Return what a voice would lack once these prompts are recorded and it is built."""
        offer = _Offer().add(self._offers[id] for id in ids)
        return self._lacks(offer, left_unsaid(self._grammar, self._syllables, offer.syllables))

    def voice_lacks(self, bank: Wavebank) -> Lacks:
        offer = self._offers_of({"": [clip.variant for clip in bank.recorded]})[""]
        offer.foreign.update(bank.foreign)
        runs, has_all = Repertoire([bank]).runs, offer.syllables.issuperset
        unrecorded = (token for token in self._tokens if not has_all(token.unit.syllables))
        forms = {form for token in unrecorded for form in forms_of(token)}
        return self._lacks(offer, {spoken for spoken, cited in forms if not runs(spoken, cited)})

    def _lacks(self, offer: _Offer, unsaid: set[Syllable]) -> Lacks:
        words = [
            token.text
            for token in self._tokens
            if not offer.syllables.issuperset(token.unit.syllables)
            or (token.grain is Grain.WHOLE and token.unit.syllables not in offer.runs)
        ]
        foreign = [phrase for phrase in self._grammar.foreign if phrase not in offer.foreign]
        return Lacks(
            list(dict.fromkeys([*words, *(phrase.text for phrase in foreign)])),
            [*sorted(map(str, unsaid)), *map(str, foreign)],
            len(self.needed - offer.units),
        )

    def _offers_of(self, speech: Mapping[str, Sequence[Variant]]) -> dict[str, _Offer]:
        stretches = [(name, variant) for name, variants in speech.items() for variant in variants]
        index, offers = TakeIndex([each for _, each in stretches]), {n: _Offer() for n in speech}
        for name, variant in stretches:
            offers[name].syllables.update(variant.unit.syllables)
        for syllables in {unit.syllables for unit in self.needed}:
            for take in index.takes_of(syllables):
                offer = offers[stretches[take.stretch][0]]
                offer.runs.add(syllables)
                offer.units |= {take.variant.unit} & self.needed
        return offers

    def _fits(self, prompt: Prompt) -> bool:
        """Return whether a prompt may be one that was written for this grammar."""
        is_for_making = self._makes and prompt.text in self._sound_texts
        has_free_text = bool(self._grammar.rules_with_free_text)
        return (
            has_free_text or is_for_making or all(s[:2] in self._toneless for s in prompt.syllables)
        )

    @cached_property
    def _toneless(self) -> set[tuple[str, str]]:
        return {syllable[:2] for syllable in self._syllables}

    @cached_property
    def _makes(self) -> bool:
        """Whether a build is to make some syllables of a list, for which any take may serve."""
        scripted = _Offer().add(self._offers.values()).syllables
        return bool(in_lists(self._grammar, self._syllables - scripted))

    @cached_property
    def _sound_texts(self) -> set[str]:
        return {sentence.text for sentence in sound_sentences(self._grammar.dialect)}

    @cached_property
    def _misread(self) -> set[str]:
        """The prompts that have one of the grammar's phrases, but not in any of its readings."""
        readings: dict[str, dict[str, list[Token]]] = {}
        for token in self._tokens:
            if len(text := _characters_of(token.text)) == len(token.unit.syllables) > 1:
                readings.setdefault(text[:2], {}).setdefault(text, []).append(token)

        def is_misread(text: str, said: tuple[Syllable, ...]) -> bool:
            return len(text) == len(said) and any(
                not any(self._may_be(token, said[at:]) for token in tokens)
                for at in range(len(text))
                for phrase, tokens in readings.get(text[at : at + 2], {}).items()
                if text.startswith(phrase, at)
            )

        own = (prompt for prompt in self._prompts if prompt.text not in self._sound_texts)
        return {each.id for each in own if is_misread(_characters_of(each.text), each.syllables)}

    def _may_be(self, token: Token, said: Sequence[Syllable]) -> bool:
        """Return whether some syllables start with a token, under any sandhi."""
        dialect, spoken = self._grammar.dialect, token.unit.syllables
        return all(
            theirs == ours
            or theirs in dialect.spoken_forms(cited)
            or (theirs[:2] == ours[:2] and dialect.neutral_tone in (theirs.tone, ours.tone))
            for theirs, ours, cited in zip(said, spoken, token.cited or spoken, strict=False)
        )


def _characters_of(text: str) -> str:
    return "".join(HAN.findall(simplified(text)))
