"""What the Replies page shows of a grammar: each rule's reply and slots, and its doubtful words."""

from collections import Counter
from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from pathlib import Path

from huiyin.authoring.editing import SLOT_TAGS, GrammarEditor
from huiyin.errors import HuiyinError, quoted
from huiyin.grammar.check import Report, check_grammar
from huiyin.grammar.frames.description import describe_slots
from huiyin.grammar.frames.samples import typical_sample
from huiyin.grammar.xml.schema import shapes
from huiyin.language import Dialect
from huiyin.language.utterance import Utterance, utter
from huiyin.script.ruby import ruby_of
from huiyin.synthesis.loading import general_bank
from huiyin.synthesis.pipeline import Pipeline
from huiyin.synthesis.settings import BY_FEATURES
from huiyin.text.doubts import Doubt

_FORM_FIELDS = ("min", "max", "decimals", "length", "pattern", "currency", "example")
SLOT_FORMS = {tag: [n for n in _FORM_FIELDS if n in shapes()[tag].optional] for tag in SLOT_TAGS}
"""The attributes that the page's form has for each type. The others are edited in the XML."""


class Survey:
    """A grammar's text, checked. It need not have been saved."""

    def __init__(self, text: str, path: Path, dialect: Dialect) -> None:
        self._text, self._path, self._dialect = text, path, dialect
        try:
            self._report = check_grammar(path, dialect, text, may_be_empty=True)
        except HuiyinError as error:
            self._report = Report([str(error)], [], {}, [])
        self.errors = self._report.errors
        self.rules = self._report.grammars[0].rules if self._report.grammars else {}

    def fields(self, only: Collection[str] | None = None) -> dict[str, object]:
        """Describe the grammar, or `only` some of its rules."""
        causes, names = tuple(self._report.doubts), [n for n in self.rules if n in (only or [n])]
        return {
            "errors": self.errors,
            "warnings": [each for each in self._report.warnings if not each.endswith(causes)],
            "doubts": list(map(self._doubt_fields, self._report.doubts.values())),
            "rules": list(map(self._rule_fields, names)),
        }

    def wav(self, rule: str) -> bytes:
        """Return the reply that the page shows for a rule, in the synthetic voice."""
        if rule not in self.rules:
            raise HuiyinError.tr("the grammar has no rule {rule}.", rule=quoted(rule))
        return self._voice.speak(self._reply(rule)).encode()

    def _doubt_fields(self, doubt: Doubt) -> dict[str, object]:
        """Give each reading both as a lexicon spells it, and as a reader knows it."""
        printed = (map(self._dialect.printed, self._dialect.syllables(s)) for s in doubt.ranked)
        readings = dict(zip(doubt.ranked, map(" ".join, printed), strict=True))
        return {"word": doubt.word, "say": doubt.say, "readings": readings}

    def _rule_fields(self, rule: str) -> dict[str, object]:
        slots, ruby = [], []
        for slot in describe_slots(self.rules[rule]):
            fields = {"name": (name := slot["name"]), "kind": slot["kind"]}
            if found := self._editor.slot_type(rule, name):
                fields |= {"attributes": dict(found.attributes), "items": found.items}
                fields["rules"] = self._uses[name] if self._editor.is_shared(rule, name) else 1
            slots.append(fields)
        with suppress(HuiyinError):  # No frame fits the rule, which a warning says.
            ruby = ruby_of(self._reply(rule), self._dialect)
        template = self._editor.template_of(rule)
        return {"name": rule, "template": template, "ruby": ruby, "slots": slots}

    def _reply(self, rule: str) -> Utterance:
        return utter(typical_sample(self.rules[rule], rule).pieces, self._dialect)

    @cached_property
    def _editor(self) -> GrammarEditor:
        return GrammarEditor(self._text, self._path, self._dialect)

    @cached_property
    def _uses(self) -> Counter[str]:
        """How many rules have each slot from a declaration that they share."""
        uses = ((r, slot["name"]) for r in self.rules for slot in describe_slots(self.rules[r]))
        return Counter(slot for rule, slot in uses if self._editor.is_shared(rule, slot))

    @cached_property
    def _voice(self) -> Pipeline:
        bank = replace(general_bank(self._dialect), grammar=self._report.grammars[0])
        return Pipeline([bank], BY_FEATURES)
