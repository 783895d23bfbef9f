"""Show a frame's words, syllables and units, with no sound."""

from argparse import Namespace

from huiyin.cli.command import DOMAIN_HELP, Parser, Result, conventions_of, frame_of
from huiyin.cli.wording import utterance_fields
from huiyin.errors import HuiyinError
from huiyin.grammar.xml.compiler import compile_grammar
from huiyin.grammar.xml.document import read_document
from huiyin.language import dialect_named
from huiyin.language.utterance import steps_of
from huiyin.language.words import foreign_in

EXAMPLE = "forex quote currency=USD base=HKD bid=7.7743 ask=7.7744 --lang cmn"


def configure(parser: Parser) -> None:
    parser.add_argument("domain", metavar="DOMAIN", help=str(DOMAIN_HELP))
    parser.add_frame()


def run(options: Namespace) -> Result:
    document = read_document(options.domain)
    rule, frame = frame_of(options)
    if not frame.language:
        raise HuiyinError.tr("no language is named. Give --lang cmn or --lang yue.")
    grammar = compile_grammar(document, dialect_named(frame.language))
    slots = conventions_of(options).applied(frame.slots, grammar.rules.get(rule, ()))
    utterance = grammar.realise(rule, slots)
    lines = [" ".join(map(str, items)) for items in (utterance.syllables, utterance.units)]
    for phrase in foreign_in(steps_of(utterance)):
        lines.append(f"{phrase.language}: {phrase.text} {phrase.reading}".rstrip())
    return Result(
        "\n".join([utterance.text, *lines]), utterance_fields(utterance), utterance.warnings
    )
