"""A grammar compiled for one dialect: rules whose every word has its pronunciation."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from huiyin.errors import Caveat, HuiyinError, OutOfRangeError, blame_of, blamed, quoted, suggest
from huiyin.grammar.frames.omissions import may_omit, omissions
from huiyin.grammar.frames.slots import Slots
from huiyin.grammar.parts import (
    FreeText,
    Option,
    Part,
    Parts,
    Pieces,
    foreign_phrases,
    pieces_of,
    slot_names,
    walk,
)
from huiyin.language import Dialect
from huiyin.language.utterance import Utterance, utter, with_warnings
from huiyin.language.words import ForeignPhrase, is_silent
from huiyin.messages import tr, tr_later
from huiyin.text.break_model import BreakModel

_BUILD_AGAIN = tr_later(
    " The wavebank holds its own copy of the grammar, "
    "so after a change you must record any new prompts and build the bank again."
)


@dataclass(frozen=True)
class CompiledGrammar:
    name: str
    dialect: Dialect
    rules: Mapping[str, Parts]
    breaks: BreakModel | None = None
    """The model that predicts prosodic breaks in free text, or `None` to place them by rule."""
    is_stored: bool = field(default=False, compare=False)
    """Whether it was read from a wavebank, which a change to the grammar's file doesn't reach."""

    def realise(self, rule: str, slots: Slots) -> Utterance:
        """Return the reply that `rule` makes of `slots`. Slots that it doesn't use are ignored."""
        if not isinstance(rule, str) or rule not in self.rules:
            known = suggest(str(rule), self.rules)
            message = tr(
                'grammar "{name}" has no rule {rule} in {dialect}. {known}',
                name=self.name,
                rule=quoted(rule),
                dialect=self.dialect.title,
                known=known,
            )
            raise blamed(HuiyinError(message), cause="no such rule")
        if not isinstance(slots, Mapping):
            raise HuiyinError.tr(
                "the slots must map names to values, but are {slots}.", slots=quoted(slots)
            )
        spans: list[tuple[int, int]] = []
        try:
            pieces = pieces_of(self.rules[rule], slots, tr_later('rule "{rule}"', rule=rule), spans)
        except OutOfRangeError as error:
            advised = HuiyinError(f"{error}{_BUILD_AGAIN if self.is_stored else ''}")
            raise blamed(advised, **blame_of(error)) from None
        warnings = self.warnings(rule, slots)
        if is_silent(pieces):
            takes = ", ".join(slot_names(self.rules[rule], with_variants=False))
            advice = tr(" Also, {warning}", warning=warnings[0]) if warnings else ""
            message = tr(
                'rule "{rule}" says nothing for this frame. It takes {takes}.{advice}',
                rule=rule,
                takes=takes,
                advice=advice,
            )
            raise blamed(HuiyinError(message), cause="nothing to say")
        utterance = utter(pieces, self.dialect, spans)
        return with_warnings(utterance, *warnings) if warnings else utterance

    def warnings(self, rule: str, slots: Slots) -> tuple[Caveat, ...]:
        """Return a sentence on each thing that a valid frame may have meant to say, and won't."""
        if rule not in self._rules_that_may_omit:
            return ()
        return tuple(dict.fromkeys(omissions(self.rules[rule], slots)))

    @cached_property
    def _rules_that_may_omit(self) -> set[str]:
        return {name for name, parts in self.rules.items() if may_omit(parts)}

    @cached_property
    def rules_with_free_text(self) -> set[str]:
        return {
            name
            for name, parts in self.rules.items()
            if any(isinstance(part, FreeText) for part in walk(parts))
        }

    @cached_property
    def foreign(self) -> list[ForeignPhrase]:
        """The phrases that are not in the grammar's dialect."""
        return foreign_phrases(self.rules.values())

    def parts(self) -> Iterator[Part]:
        """Yield every part of every rule, at any depth."""
        for parts in self.rules.values():
            yield from walk(parts)

    def free_texts(self) -> list[FreeText]:
        return [part for part in self.parts() if isinstance(part, FreeText)]

    def lists(self) -> dict[str, Mapping[str, Pieces]]:
        """Return the items of each list that a rule uses, by the list's name."""
        return {part.list_name: part.items for part in self.parts() if isinstance(part, Option)}
