"""Write the prompts to record for a grammar."""

from argparse import Namespace

from huiyin.cli.command import DOMAIN_HELP, Parser, Result
from huiyin.grammar.compiler import compile_grammar
from huiyin.grammar.document import read_document
from huiyin.language import dialect_named

EXAMPLE = "forex --lang yue -o prompts.tsv"


def configure(parser: Parser) -> None:
    parser.add_argument("domain", metavar="DOMAIN", help=DOMAIN_HELP)
    parser.add_lang(required=True)
    parser.add_output("SCRIPT", "the TSV file to write")
    parser.add_argument(
        "--method",
        choices=["optimal", "tree"],
        default="optimal",
        help="optimal (the default) is the shortest; tree is Fung's, and quicker to find",
    )


def run(options: Namespace) -> Result:
    from huiyin.script.prompts import write_prompts
    from huiyin.script.script import make_script

    grammar = compile_grammar(read_document(options.domain), dialect_named(options.lang))
    script = make_script(grammar, method=options.method)
    write_prompts(script.prompts, options.output)
    return Result(
        f"{options.output}: {len(script.prompts)} prompts of {script.syllables} syllables in all "
        f"cover {script.covered} of {script.units} units. "
        f"No script has fewer than {script.lower_bound} syllables.",
        {
            "prompts": len(script.prompts),
            "syllables": script.syllables,
            "units": script.units,
            "covered": script.covered,
            "lower_bound": script.lower_bound,
        },
    )
