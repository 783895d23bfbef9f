"""The takes in a bank that can say a numeral."""

from typing import NamedTuple

from huiyin.grammar.graph.automaton import PhraseAutomaton
from huiyin.grammar.rules import CompiledGrammar
from huiyin.language.characters import simplified
from huiyin.language.numerals import NumeralTerm, numerals_of
from huiyin.language.syllable import Syllable
from huiyin.messages import tr
from huiyin.wavebank.bank import Wavebank


class NumeralTake(NamedTuple):
    """A take of a numeral, and where it was recorded."""

    numeral: str
    syllable: Syllable
    recording: str
    seconds: float
    """Where it starts in that recording."""

    def fields(self) -> dict[str, object]:
        return self._asdict() | {"syllable": str(self.syllable)}

    def __str__(self) -> str:
        return tr(
            "{numeral} ({recording} at {seconds:.2f} s)",
            numeral=self.numeral,
            recording=self.recording,
            seconds=self.seconds,
        )


def numeral_takes(bank: Wavebank) -> dict[tuple[int, int], NumeralTake]:
    """Return the takes of the numerals that a bank may say, by their clips and places in them."""
    numerals = _numerals_in(bank.grammar)
    return {
        (number, place): NumeralTake(
            numerals[syllable].text,
            syllable,
            clip.recording,
            round((clip.offset + clip.cuts[place]) / bank.rate, 2),
        )
        for number, clip in enumerate(bank.clips)
        for place, syllable in enumerate(clip.variant.unit.syllables)
        if syllable in numerals
    }


def unconfirmed_in(bank: Wavebank) -> dict[tuple[int, int], NumeralTake]:
    """Return those of `numeral_takes` that the build could not judge."""
    takes = numeral_takes(bank) if any(clip.unconfirmed for clip in bank.clips) else {}
    return {at: take for at, take in takes.items() if at[1] in bank.clips[at[0]].unconfirmed}


def _numerals_in(grammar: CompiledGrammar) -> dict[Syllable, NumeralTerm]:
    """Return a grammar's numerals. Where no reply has 负, the fu4 of 康复 is not a numeral."""
    if not grammar.rules or grammar.rules_with_free_text:
        return numerals_of(grammar.dialect)
    automaton = PhraseAutomaton(abridged=True)
    for rule in grammar.rules.values():
        automaton.rule(rule)
    texts = {piece.text for arcs in automaton.arcs for piece, _ in arcs if piece}
    return numerals_of(grammar.dialect, frozenset(simplified("".join(texts))))
