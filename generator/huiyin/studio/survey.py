"""What the Replies page shows of a grammar: each rule's reply and slots, and its doubtful words."""

from collections import Counter
from collections.abc import Collection
from contextlib import suppress
from dataclasses import asdict, replace
from functools import cache, cached_property
from itertools import islice
from pathlib import Path

from huiyin.authoring.editing import SLOT_TAGS, GrammarEditor
from huiyin.errors import HuiyinError, quoted
from huiyin.grammar.check import Report, check_grammar
from huiyin.grammar.frames.description import describe_slots
from huiyin.grammar.frames.samples import typical_sample
from huiyin.grammar.parts import Fix, Option, Parts, walk
from huiyin.grammar.xml.document import survey_document
from huiyin.grammar.xml.nodes import Problems
from huiyin.grammar.xml.schema import shapes
from huiyin.language import Dialect
from huiyin.language.words import is_silent
from huiyin.recording.cache import digest
from huiyin.studio.words import ShownWord, words_of
from huiyin.synthesis.loading import general_bank, general_speaking
from huiyin.synthesis.pipeline import Pipeline
from huiyin.synthesis.settings import BY_FEATURES
from huiyin.text.doubts import Doubt

SLOT_FORMS = {tag: [n for n in shapes()[tag].optional if n != "from"] for tag in SLOT_TAGS}
"""The attributes that the page's form has for each type."""
_MOST_PHRASES = 300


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
        self._described = cache(self._rule_fields)

    def fields(self, only: Collection[str] | None = None) -> dict[str, object]:
        """Describe the grammar, or `only` some of its rules."""
        causes, names = tuple(self._report.doubts), [n for n in self.rules if n in (only or [n])]
        return {
            "errors": self.errors,
            "warnings": [each for each in self._report.warnings if not each.endswith(causes)],
            "doubts": list(map(self._doubt_fields, self._report.doubts.values())),
            "readings": self._editor.readings() if self._report.grammars else {},
            "rules": list(map(self._described, names)),
        }

    def version_of(self, rule: str) -> object:
        """Return a digest of a rule and its slots, or `None` if there is no such rule."""
        return self._described(rule)["version"] if rule in self.rules else None

    def phrases(self, rule: str) -> list[list[ShownWord]]:
        """Return the words of all a rule's fixed texts, and of its lists' first items."""
        texts = [part.pieces for part in walk(self._rule(rule)) if isinstance(part, Fix)]
        for option in (part for part in walk(self.rules[rule]) if isinstance(part, Option)):
            texts += islice(option.items.values(), _MOST_PHRASES)
        spoken = (pieces for pieces in dict.fromkeys(texts) if not is_silent(pieces))
        return [words_of(pieces, self._dialect) for pieces in islice(spoken, _MOST_PHRASES)]

    def wav(self, rule: str) -> bytes:
        """Return the reply that the page shows for a rule, in the synthetic voice."""
        slots = typical_sample(self._rule(rule), rule).slots
        return self._voice.speak(self._voice.realise(rule, slots)).encode()

    def _rule(self, name: str) -> Parts:
        if name not in self.rules:
            raise HuiyinError.tr("the grammar has no rule {rule}.", rule=quoted(name))
        return self.rules[name]

    def _doubt_fields(self, doubt: Doubt) -> dict[str, object]:
        """Give each reading both as a lexicon spells it, and as a reader knows it."""
        printed = (map(self._dialect.printed, self._dialect.syllables(s)) for s in doubt.ranked)
        readings = dict(zip(doubt.ranked, map(" ".join, printed), strict=True))
        return {"word": doubt.word, "say": doubt.say, "readings": readings}

    def _rule_fields(self, rule: str) -> dict[str, object]:
        slots, words = [], []
        for slot in describe_slots(self.rules[rule]):
            fields = {"name": (name := slot["name"]), "kind": slot["kind"]}
            if found := self._editor.slot_type(rule, name):
                fields |= {"attributes": dict(found.attributes), "items": found.items}
                fields["rules"] = self._uses[name] if self._editor.is_shared(rule, name) else 1
            slots.append(fields)
        with suppress(HuiyinError):  # No frame fits the rule, which a warning says.
            words = words_of(typical_sample(self.rules[rule], rule).pieces, self._dialect)
        template, parts = self._editor.wording_of(rule)
        types = [(slot["name"], slot.get("attributes"), slot.get("items")) for slot in slots]
        return {
            "name": rule,
            "version": digest(repr((self._editor.xml_of(rule), types)).encode()),
            "template": template,
            "parts": list(map(asdict, parts)),
            "words": words,
            "slots": slots,
        }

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
        if bank.grammar.foreign:
            bank = general_speaking(
                survey_document(self._path, Problems(), self._text), self._dialect
            )
        return Pipeline([bank], BY_FEATURES)
