"""Measuring how much of a log a grammar covers."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from random import Random
from typing import NamedTuple

from huiyin.authoring.logs.covering import COVERED, ONLY_FREE_TEXT, covers
from huiyin.authoring.outline import Outline
from huiyin.authoring.placeholders import plain
from huiyin.authoring.sources import log_lines, read_replies_file, replies_in
from huiyin.errors import HuiyinError, located
from huiyin.files.access import StrPath
from huiyin.grammar.matching.reader import TextReader
from huiyin.grammar.parts import FreeText, Nested, Parts, Repeat, walk
from huiyin.grammar.xml.compiler import compile_grammar
from huiyin.grammar.xml.document import read_document
from huiyin.language import Dialect
from huiyin.messages import tr, tr_later
from huiyin.progress import progress
from huiyin.text.lexicon import Lexicon
from huiyin.text.normalise.scanner import scan

MOST_MATCHED = 5_000
"""The most different lines to match. A log with more is sampled."""


class LogCoverage(NamedTuple):
    lines: int
    tried: int
    """How many of the lines were matched against the grammar."""
    unsaid: Counter[str]
    """The lines among those that are not covered, with how often each was tried."""
    only_free: set[str]
    """Those of the `unsaid` that a rule does match, but mostly with a text slot."""

    @property
    def share(self) -> float:
        return 1 - self.unsaid.total() / self.tried

    @property
    def free_share(self) -> float:
        return sum(self.unsaid[text] for text in self.only_free) / self.tried

    def fields(self) -> dict[str, object]:
        """Return the shares for `--json`, and what they mean."""
        return {"said": self.share, "only_free_text": self.free_share, "said_means": str(COVERED)}

    def reason_for(self, text: str, dialect: Dialect) -> str:
        """Return why a line that a rule was learned from is not covered."""
        if text in self.only_free:
            return str(ONLY_FREE_TEXT)
        errors = (
            str(part.error) for part in scan(plain(text), dialect, Lexicon(dialect)) if part.error
        )
        return next(errors, tr("a word or a value in it is unlike the others in its slot."))


def check_log(domain: StrPath, path: Path, dialect: Dialect | None) -> LogCoverage:
    """Match the replies in a file against a grammar. A line that is no reply counts as unsaid."""
    texts, dialect = log_texts(path, dialect)
    return log_coverage(domain, texts, dialect)


def log_texts(path: Path, dialect: Dialect | None) -> tuple[list[str], Dialect]:
    """Return the text of each line of a log, and its dialect."""
    outline = Outline()
    replies = replies_in(read_replies_file(path), path, dialect, outline)
    with located(str(path)):
        lines, dialect = log_lines(replies, dialect)
    return [*lines.values(), *(each.text for each in outline.left_out)], dialect


def log_coverage(domain: StrPath, texts: Iterable[str], dialect: Dialect) -> LogCoverage:
    """Match a log's lines, or a random sample of them if there are many."""
    lines = list(texts)
    counts = Counter(lines)
    if len(counts) > MOST_MATCHED:
        counts = Counter(Random(0).sample(lines, MOST_MATCHED))
    grammar = compile_grammar(read_document(domain), dialect)
    reader, coverage = (
        TextReader(grammar),
        LogCoverage(len(lines), counts.total(), Counter(), set()),
    )
    for text in progress(counts, tr_later("Matching"), unit=tr("line")):
        match, reply = None, plain(text)
        with suppress(HuiyinError):
            match = reader.match(reply)
        if match:
            free = list(_free_words(grammar.rules[match.rule], match.slots))
            words, names = ([w for kind, w in free if kind == tag] for tag in ("text", "name"))
            if covers(reply, words, names):
                continue
            coverage.only_free.add(text)
        coverage.unsaid[text] = counts[text]
    return coverage


def _free_words(parts: Parts, frame: object) -> Iterator[tuple[str, str]]:
    """Yield the kind, text or name, and the words of each free slot in a matched frame."""
    kinds = {part.slot: part.kind for part in walk(parts) if isinstance(part, FreeText)}
    inner = {part.slot: part.parts for part in walk(parts) if isinstance(part, Nested | Repeat)}
    if isinstance(frame, str):  # It is the value of an inner frame's only slot.
        yield from ((kind, frame) for kind in kinds.values())
    for slot, value in frame.items() if kinds and isinstance(frame, Mapping) else ():
        if slot in inner:
            for each in value if isinstance(value, list) else [value]:
                yield from _free_words(inner[slot], each)
        elif slot in kinds:
            yield kinds[slot], value
