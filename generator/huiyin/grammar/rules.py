"""A grammar compiled for one dialect: rules whose every word has its pronunciation."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from huiyin.errors import HuiyinError, quoted, suggest
from huiyin.grammar.frames.slots import Slots
from huiyin.grammar.parts import FreeText, Option, Part, Parts, Pieces, pieces_of, walk
from huiyin.language import Dialect
from huiyin.language.utterance import Utterance, utter
from huiyin.text.break_model import BreakModel


@dataclass(frozen=True)
class CompiledGrammar:
    name: str
    dialect: Dialect
    rules: Mapping[str, Parts]
    breaks: BreakModel | None = None
    """The model that predicts prosodic breaks in free text, or `None` to place them by rule."""

    def realise(self, rule: str, slots: Slots) -> Utterance:
        """Return the reply that `rule` makes of `slots`. Slots that it doesn't use are ignored."""
        if not isinstance(rule, str) or rule not in self.rules:
            raise HuiyinError(
                f'grammar "{self.name}" has no rule {quoted(rule)} in {self.dialect.name}. '
                + suggest(str(rule), self.rules)
            )
        if not isinstance(slots, Mapping):
            raise HuiyinError(f"the slots must map names to values, but are {quoted(slots)}.")
        return utter(pieces_of(self.rules[rule], slots, f'rule "{rule}"'), self.dialect)

    def parts(self) -> Iterator[Part]:
        """Yield every part of every rule, at any depth."""
        for parts in self.rules.values():
            yield from walk(parts)

    def free_texts(self) -> list[FreeText]:
        return [part for part in self.parts() if isinstance(part, FreeText)]

    def lists(self) -> dict[str, Mapping[str, Pieces]]:
        """Return the items of each list that a rule uses, by the list's name."""
        return {part.list_name: part.items for part in self.parts() if isinstance(part, Option)}
