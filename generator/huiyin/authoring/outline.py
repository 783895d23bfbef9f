"""What is found in a user's replies, before it is written as a grammar."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from huiyin.errors import listed
from huiyin.language import Dialect
from huiyin.messages import Message, tr

Wording = Mapping[Dialect, str]
"""One template, in each dialect that has it."""


class SlotType(NamedTuple):
    """The element that speaks a slot."""

    tag: str
    attributes: tuple[tuple[str, str], ...] = ()
    items: tuple[tuple[str, str], ...] = ()
    """For an `option`, the value and the words of each item in its list."""

    @staticmethod
    def of(tag: str, **attributes: object) -> "SlotType":
        """Return a type with these attributes. One that is `None` is left out."""
        return SlotType(tag, tuple((k, str(v)) for k, v in attributes.items() if v is not None))

    def but(self, **attributes: object) -> "SlotType":
        """Return the type with some attributes changed, added or, by `None`, left out."""
        return SlotType.of(self.tag, **dict(self.attributes) | attributes)

    def __str__(self) -> str:
        if self.items:
            return tr("a list of {n}", n=len(self.items))
        return " ".join([self.tag, *(f'{name}="{value}"' for name, value in self.attributes)])


class SlotGuess(NamedTuple):
    type: SlotType
    reason: Message
    """The evidence, as a clause: "元 follows it"."""
    quotation: Message | None = None
    """Fuller evidence, which quotes a log. It is shown to the user, and never written to a file."""


class IfOutline(NamedTuple):
    """Parts that are said if a slot is given or, with a `value`, if it has that value."""

    slot: str
    value: str
    parts: "Body"
    otherwise: "Body" = ()


Body = tuple[list[Wording] | IfOutline, ...]
"""The parts of a rule. A list holds the variants of one wording."""


class RuleOutline(NamedTuple):
    name: str
    body: Body
    slots: Mapping[str, SlotGuess]
    comment: str = ""


class LeftOut(NamedTuple):
    """A line of the user's file that the grammar doesn't say."""

    line: int
    text: str
    reason: str


@dataclass
class Outline:
    rules: list[RuleOutline] = field(default_factory=list)
    guesses: list[str] = field(default_factory=list)
    """A sentence on each guess other than a slot's type."""
    left_out: list[LeftOut] = field(default_factory=list)
    declared: dict[str, SlotGuess] = field(default_factory=dict)
    """The types that the user's file gives its slots."""

    def all_guesses(self) -> list[str]:
        """Return `guesses`, and a sentence on each slot. Rules that agree on a slot share one."""
        users: dict[tuple[str, SlotGuess], list[str]] = {}
        for rule in self.rules:
            for use in rule.slots.items():
                users.setdefault(use, []).append(rule.name)
        return self.guesses + [
            tr(
                "In {rules}, {{{slot}}} is {type}: {reason}.",
                rules=listed(rules),
                slot=slot,
                type=guess.type,
                reason=guess.quotation or guess.reason,
            )
            for (slot, guess), rules in users.items()
        ]
