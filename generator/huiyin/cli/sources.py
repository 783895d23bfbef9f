"""The inputs of a build, read from the arguments of `Parser.add_build_options`."""

from argparse import Namespace
from pathlib import Path

from huiyin.errors import HuiyinError
from huiyin.grammar.rules import CompiledGrammar
from huiyin.grammar.xml.compiler import compile_grammar
from huiyin.grammar.xml.document import read_document
from huiyin.language import dialect_named
from huiyin.prosody.break_training import MarkedRun, fit_breaks, read_marked


def marked_lines(options: Namespace) -> list[list[MarkedRun]]:
    """Return the lines of the `--breaks` file, or none if it was not given."""
    return read_marked(options.breaks, dialect_named(options.lang)) if options.breaks else []


def grammar_of(options: Namespace, marked: list[list[MarkedRun]]) -> CompiledGrammar:
    """Return the `--grammar`, or an empty grammar, with a break model if there are marked lines."""
    dialect, breaks = dialect_named(options.lang), fit_breaks(marked) if marked else None
    if options.grammar is None:
        return CompiledGrammar("", dialect, {}, breaks)
    return compile_grammar(read_document(options.grammar), dialect, breaks)


def labels_of(options: Namespace) -> Path | None:
    labels: Path | None = options.labels
    if labels and not labels.is_dir():
        raise HuiyinError(f"{labels}: there is no such folder of labels.")
    return labels
