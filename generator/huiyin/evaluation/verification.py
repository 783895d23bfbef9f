"""Deciding whether a voice is fit for callers, as `huiyin verify` does."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from huiyin.evaluation.changes import Changes, changes_between
from huiyin.files.access import StrPath
from huiyin.synthesis.gaps import Example, Repertoire, RuleGaps, gaps_of
from huiyin.synthesis.loading import load_pipeline
from huiyin.synthesis.losses import dropped_replies, lost_replies
from huiyin.synthesis.pipeline import Pipeline
from huiyin.wavebank.numerals import NumeralTake, numeral_takes, unconfirmed_in


@dataclass(frozen=True)
class Verification:
    """What a voice can't say and what may be wrong in it, also against the one it replaces."""

    voice: Pipeline
    old: Pipeline | None = None

    @property
    def passed(self) -> bool:
        return not (any(rule.unsaid for rule in self.rules) or self.lost)

    @cached_property
    def rules(self) -> list[RuleGaps]:
        return gaps_of(self.voice.bank.grammar, Repertoire(self.voice.banks))

    @cached_property
    def unconfirmed(self) -> dict[tuple[int, int], NumeralTake]:
        """The takes of numerals that nothing shows to be right.

        In a person's bank from before builds judged numerals, that is all of them.
        """
        bank = self.voice.bank
        return unconfirmed_in(bank) if bank.is_judged or bank.synthetic else numeral_takes(bank)

    @cached_property
    def lost(self) -> list[Example]:
        """A frame of each rule that only the old voice says, for lack of a take or of the reply."""
        if not self.old:
            return []
        banks = self.old.bank, self.voice.bank
        by_rule = {each.rule: each for each in (*dropped_replies(*banks), *lost_replies(*banks))}
        return list(by_rule.values())

    @cached_property
    def changes(self) -> Changes | None:
        return changes_between(self.old, self.voice) if self.old else None

    def fields(self) -> dict[str, Any]:
        """Return the object that `--json` prints."""
        fields = {
            "passed": self.passed,
            "rules": list(map(_rule_fields, self.rules)),
            "unconfirmed": [take.fields() for take in self.unconfirmed.values()],
            "judged": self.voice.bank.is_judged,
        }
        if self.changes:
            lost = [each.fields() for each in self.lost]
            return fields | {"lost": lost, "changed": round(self.changes.share, 4)}
        return fields


def verify_voice(
    voice: StrPath,
    *,
    lang: str | None = None,
    against: StrPath | None = None,
    fallback: StrPath | None = None,
) -> dict[str, Any]:
    """Check a voice for release, and return what `huiyin verify --json` prints.

    `against` is the voice that it replaces. `fallback` is the second voice that it is served with.

    >>> verify_voice("forex", lang="cmn")["passed"]
    True
    """
    return verification_of(voice, lang, against, fallback).fields()


def verification_of(
    voice: StrPath,
    lang: str | None = None,
    against: StrPath | None = None,
    fallback: StrPath | None = None,
) -> Verification:
    new = load_pipeline(voice, lang=lang, fallback=fallback)
    if against is None:
        return Verification(new)
    code = new.bank.grammar.dialect.code
    return Verification(new, load_pipeline(against, lang=code, fallback=fallback))


def _rule_fields(rule: RuleGaps) -> dict[str, object]:
    def substitutes(kind: str) -> list[dict[str, str]]:
        return [
            {"text": text, "syllable": str(syllable), "instead": " ".join(map(str, instead))}
            for syllable, text, instead, its_kind in rule.substitutes
            if its_kind == kind
        ]

    return {
        "name": rule.name,
        "speakable": not rule.unsaid,
        "unsaid": list(map(str, rule.unsaid)),
        "examples": [each.fields() for each in rule.examples],
        "made": substitutes("made"),
        "stand_ins": substitutes("stand-in"),
        "borrowed": substitutes("borrowed"),
    }
