"""Finding all the errors and warnings of a grammar in one run."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from random import Random

from huiyin.errors import either, located
from huiyin.files.access import StrPath
from huiyin.grammar.frames.samples import Sampler
from huiyin.grammar.rules import CompiledGrammar
from huiyin.grammar.xml.compiler import Compiler
from huiyin.grammar.xml.document import dialects_in, survey_document
from huiyin.grammar.xml.names import NOUNS, name_of, unused
from huiyin.grammar.xml.nodes import Node, Problems
from huiyin.grammar.xml.schema import language_of
from huiyin.grammar.xml.templates import doubted_marks, unused_slots
from huiyin.language import Dialect
from huiyin.language.utterance import spelling_caveat, utter
from huiyin.language.words import Phrase
from huiyin.messages import tr, tr_later
from huiyin.text.doubts import Doubt, doubts
from huiyin.text.lexicon import lexicon_line


@dataclass(frozen=True)
class Report:
    """The result of checking a grammar."""

    errors: list[str]
    """The mistakes that stop the grammar from being used."""
    warnings: list[str]
    samples: dict[str, dict[str, str]]
    """A sample reply's text, by dialect code and then by rule. Empty if there are errors."""
    grammars: list[CompiledGrammar]
    """The grammar in each dialect. Empty if there are errors."""
    doubts: dict[str, Doubt] = field(default_factory=dict)
    """The words whose reading is in doubt, each by the cause that its warning gives."""


_SOURCES = {
    "the context": tr_later("the context"),
    "the surname": tr_later("the surname"),
    "its other sense": tr_later("its other sense"),
}
"""The sources of a reading that are not names of dictionaries."""


def check_grammar(
    domain: StrPath,
    dialect: Dialect | None = None,
    text: str | None = None,
    *,
    may_be_empty: bool = False,
) -> Report:
    """Check a grammar in `dialect` or, if that is `None`, in each dialect that it has text for.

    `text` and `may_be_empty` are as for `survey_document`.
    """
    errors, warnings, doubted = Problems(), Problems(), {}
    document = survey_document(domain, errors, text, may_be_empty=may_be_empty)
    unused_definitions = unused(document)
    for node in unused_definitions:
        tag, name = name_of(node)
        warnings.add(
            node.location, tr('no rule uses the {kind} "{name}".', kind=NOUNS[tag], name=name)
        )
    for node in unused_slots(document):
        warnings.add(node.location, tr('no rule uses the slot "{slot}".', slot=node.text))
    for node, cause in doubted_marks(document):
        warnings.add(node.location, cause)

    grammars = []
    for each in [dialect] if dialect else dialects_in(document):
        compiler = Compiler(document, each, errors)
        grammars.append(compiler.grammar())
        compiler.problems = warnings  # A mistake in an unused definition is only a warning.
        for node in (inner for definition in unused_definitions for inner in definition.walk()):
            if each in node.dialects and each.code in node.attributes and node.tag != "say":
                compiler.text(node)
        for node, cause, doubt in _doubtful(compiler, each):
            warnings.add(node.location, cause)
            doubted[cause] = doubt
        for node, pieces in compiler.texts.items():
            if words := [word for p in pieces if isinstance(p, Phrase) for word in p.spelled]:
                warnings.add(node.location, spelling_caveat(words))

    grammars = [] if errors else grammars
    samples = {each.dialect.code: _samples(each, document, warnings) for each in grammars}
    return Report(errors.messages(), warnings.messages(), samples, grammars, doubted)


def _doubtful(compiler: Compiler, dialect: Dialect) -> Iterator[tuple[Node, str, Doubt]]:
    """Yield a warning for each word that the dictionaries disagree on, at its first use."""
    seen = set()
    for node in sorted(compiler.texts, key=lambda node: node.location):
        if not (compiler.texts[node] and (spoken := language_of(node, dialect))):
            continue
        for doubt in doubts(node[dialect.code], spoken, compiler.lexicon_in(spoken)):
            word, say, others, ranked = doubt
            if (word, say) not in seen:
                seen.add((word, say))
                other_readings = tr(" and ").join(
                    tr("{source} has {other}", source=_SOURCES.get(name, name), other=other)
                    for name, other in others.items()
                )
                lines = either(lexicon_line(word, reading, spoken) for reading in ranked)
                yield (
                    node,
                    tr(
                        "{word} is read {say}, but {others}. "
                        "Settle it in the lexicon, where the first line is the likeliest: {lines}",
                        word=word,
                        say=say,
                        others=other_readings,
                        lines=lines,
                    ),
                    doubt,
                )


def _samples(grammar: CompiledGrammar, document: Node, warnings: Problems) -> dict[str, str]:
    """Return the text of a likely reply of each rule, and warn of a rule that has none."""
    samples = {}
    for rule in document.find("rule", grammar.dialect):
        name = rule["name"]
        with warnings.at(rule.location), located(tr_later('rule "{rule}"', rule=name)):
            sample = Sampler(grammar.rules[name], example_share=1).sample(Random(name))
            samples[name] = utter(sample.pieces, grammar.dialect).text
    return samples
