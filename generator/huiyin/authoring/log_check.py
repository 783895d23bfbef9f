"""Measuring how much of a log a grammar says."""

from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from random import Random
from typing import NamedTuple

from huiyin.authoring.outline import Outline
from huiyin.authoring.placeholders import plain
from huiyin.authoring.sources import log_lines, read_replies_file, replies_in
from huiyin.errors import HuiyinError, located
from huiyin.files import StrPath
from huiyin.grammar.grammar import Grammar, load_grammar
from huiyin.language import Dialect

MOST_MATCHED = 5_000
"""The most different lines to match. A log with more is sampled."""


class LogCoverage(NamedTuple):
    lines: int
    tried: int
    """How many of the lines were matched against the grammar."""
    unsaid: Counter[str]
    """The lines among those that no rule says, with how often each was tried."""

    @property
    def share(self) -> float:
        return 1 - self.unsaid.total() / self.tried


def check_log(domain: StrPath, path: Path, dialect: Dialect | None) -> LogCoverage:
    """Match the replies in a file against a grammar. A line that is no reply counts as unsaid."""
    texts, dialect = log_texts(path, dialect)
    return log_coverage(load_grammar(domain), texts, dialect)


def log_texts(path: Path, dialect: Dialect | None) -> tuple[list[str], Dialect]:
    """Return the text of each line of a log, and its dialect."""
    outline = Outline()
    replies = replies_in(read_replies_file(path), path, dialect, outline)
    with located(str(path)):
        lines, dialect = log_lines(replies, dialect)
    return [*lines.values(), *(each.text for each in outline.left_out)], dialect


def log_coverage(grammar: Grammar, texts: Iterable[str], dialect: Dialect) -> LogCoverage:
    """Match a log's lines, or a random sample of them if there are many."""
    lines = list(texts)
    counts = Counter(lines)
    if len(counts) > MOST_MATCHED:
        counts = Counter(Random(0).sample(lines, MOST_MATCHED))
    grammar.match("", lang=dialect.code)  # A mistake in the grammar is not a line's.

    def is_said(text: str) -> bool:
        with suppress(HuiyinError):
            return bool(grammar.match(plain(text), lang=dialect.code))
        return False

    unsaid = Counter({text: count for text, count in counts.items() if not is_said(text)})
    return LogCoverage(len(lines), counts.total(), unsaid)
