"""Starting a new domain, from a commented example or from the replies that a user has."""

import re
from collections.abc import Mapping, Sequence
from html import escape
from pathlib import Path
from typing import Literal, NamedTuple

from huiyin import shipped
from huiyin.authoring.log_check import LogCoverage, log_coverage
from huiyin.authoring.logs.hints import NO_HINTS, LogHints
from huiyin.authoring.logs.learning import outline_log
from huiyin.authoring.logs.masking import is_about_a_caller
from huiyin.authoring.outline import LeftOut, Outline
from huiyin.authoring.placeholders import has_placeholder, plain
from huiyin.authoring.sources import (
    ReplyLine,
    log_lines,
    read_replies_file,
    replies_in,
    replies_under,
)
from huiyin.authoring.templates import outline_templates
from huiyin.authoring.writing import grammar_text
from huiyin.errors import HuiyinError, located
from huiyin.files.access import read_bytes, replacing
from huiyin.files.tables import TableFile
from huiyin.language import Dialect
from huiyin.messages import tr

SourceKind = Literal["templates", "log"]
A_LOG = "a log"
"""What a grammar calls the log that it is from, since the file may be named after a caller."""
_GRAMMAR = "grammar.xml"
_LEAST_TEMPLATE_SHARE = 0.1
"""The share of a file's lines that must have slots, for the file to be taken as templates."""
_LEAST_CALLER_SHARE = 0.1
"""The share of a file's lines that must be about callers, for that to show it to be a log."""
_CALL_ID = re.compile(r"\d{6}")
"""Matches part of a line's name that makes it the id of a call or a caller, and not of a rule."""


class NewDomain(NamedTuple):
    files: list[Path]
    outline: Outline
    coverage: LogCoverage | None
    """How much of the source the grammar covers, if that is a log."""


def new_domain(folder: Path) -> list[Path]:
    """Copy the starter grammar and the schema into `folder`, and return the new files' paths.

    Nothing is written if any of the files already exists.
    """
    name = b'name="%s"' % escape(folder.resolve().name).encode(errors="replace")
    sources = sorted(Path(__file__).with_name("starter").iterdir())
    files = {each.name: read_bytes(each).replace(b'name="starter"', name) for each in sources}
    return _write(folder, files)


def domain_from(
    source: Path,
    folder: Path,
    dialect: Dialect | None,
    kind: SourceKind | None = None,
    hints: LogHints = NO_HINTS,
) -> NewDomain:
    """Write a grammar for the templates or the log in `source`. `kind` is guessed if not given.

    `hints` has the options that are only for a log.
    """
    _free_paths(folder, [_GRAMMAR])
    file = None if source.is_dir() else read_replies_file(source)
    outline, lines, dialect = outline_of(file, source, dialect, kind, hints)
    if hints.flag and not lines:
        raise HuiyinError.tr(
            "{source}: {flag} is only for a log. Leave it out, or give --as log.",
            source=source,
            flag=hints.flag,
        )
    if not outline.rules:
        firsts = (
            tr(" Line {line} is left out: {reason}", line=each.line, reason=each.reason)
            for each in outline.left_out
        )
        raise HuiyinError.tr(
            "{source}: there is no reply to make a rule from.{first}",
            source=source,
            first=next(firsts, ""),
        )

    text = grammar_text(outline, folder.resolve().name, A_LOG if lines else source.name)
    files = _write(folder, {_GRAMMAR: text.encode()})
    if not (lines and dialect):
        return NewDomain(files, outline, None)
    coverage = log_coverage(files[0], lines.values(), dialect)
    listed = {each.line for each in outline.left_out}
    unsaid = (n for n, text in lines.items() if text in coverage.unsaid and n not in listed)
    outline.left_out += [
        LeftOut(n, lines[n], coverage.reason_for(lines[n], dialect)) for n in unsaid
    ]
    outline.left_out.sort()
    return NewDomain(files, outline, coverage)


def outline_of(
    file: TableFile | None,
    source: Path,
    dialect: Dialect | None,
    kind: SourceKind | None,
    hints: LogHints = NO_HINTS,
    *,
    expects_templates: bool = False,
) -> tuple[Outline, dict[int, str], Dialect | None]:
    """Return a file's outline and, if it is a log, its replies by line and their dialect.

    `file` is `None` if `source` is a folder.
    With `expects_templates` and no `kind`, only lines about callers can show it to be a log.
    """
    outline, lines = Outline(), dict[int, str]()
    if file is None:
        replies = replies_under(source, dialect, outline)
    else:
        replies = replies_in(file, source, dialect, outline)
    with located(str(source)):
        is_log = kind == "log" if kind else _is_a_log(replies, outline, expects_templates)
        if replies and is_log:
            lines, dialect = log_lines(replies, dialect)
            outline_log(lines, dialect, outline, hints)
        else:
            outline_templates(replies if kind else _impersonal(replies, outline), outline)
    if file is not None:  # Sorting a folder's lines would mix its files.
        outline.left_out.sort()
    return outline, lines, dialect


def _is_a_log(replies: Sequence[ReplyLine], outline: Outline, expects_templates: bool) -> bool:
    """Guess whether a file is a log.

    It has templates if enough replies have slots, or if they have names that seldom recur. But it
    is a log all the same if its replies are more often about callers.
    """
    templates = sum(each.is_template or has_placeholder(_first_text(each)) for each in replies)
    is_catalogue = all(each.name or len(each.texts) > 1 for each in replies)
    is_catalogue &= 2 * len({each.name or each.line for each in replies}) > len(replies)
    if expects_templates or is_catalogue or templates >= _LEAST_TEMPLATE_SHARE * len(replies):
        logged = sum(map(_is_logged, replies))
        if logged <= templates or logged < _LEAST_CALLER_SHARE * len(replies):
            return False
    outline.guesses.append(
        tr("The file is a log, since its slots are not marked. --as can say otherwise.")
    )
    return True


def _impersonal(replies: Sequence[ReplyLine], outline: Outline) -> list[ReplyLine]:
    """Return the templates, and leave out any line among them that seems to be from a log."""
    reason = tr(
        "it seems to be about one caller. Mark its slots, or say that the lines are templates. "
        "The flag for that is --as templates."
    )
    verdicts = [(reply, _is_logged(reply)) for reply in replies]
    outline.left_out += [reply.left_out(reason) for reply, is_logged in verdicts if is_logged]
    return [reply for reply, is_logged in verdicts if not is_logged]


def _is_logged(reply: ReplyLine) -> bool:
    """Return whether a reply has no slots, and has a caller's name or number in their place."""
    if has_placeholder(text := _first_text(reply)) or reply.is_template:
        return False
    return bool(_CALL_ID.search(reply.name)) or is_about_a_caller(plain(text))


def _first_text(reply: ReplyLine) -> str:
    return next(iter(reply.texts.values()))


def _write(folder: Path, files: Mapping[str, bytes]) -> list[Path]:
    """Write the files and the schema, unless any of them exists."""
    contents = [*files.values(), read_bytes(shipped.SCHEMA)]
    paths = _free_paths(folder, list(files))
    for path, content in zip(paths, contents, strict=True):
        with replacing(path) as file:
            file.write(content)
    return paths


def _free_paths(folder: Path, names: Sequence[str]) -> list[Path]:
    paths = [folder / name for name in (*names, shipped.SCHEMA.name)]
    if taken := [path for path in paths if path.exists() or path.is_symlink()]:
        raise HuiyinError.tr(
            "{path} is already there. Name a folder with no grammar in it.", path=taken[0]
        )
    return paths
