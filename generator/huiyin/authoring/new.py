"""Starting a new domain, from a commented example or from the replies that a user has."""

from collections.abc import Mapping, Sequence
from html import escape
from pathlib import Path
from typing import Literal, NamedTuple

from huiyin import shipped
from huiyin.authoring.log_check import LogCoverage, log_coverage
from huiyin.authoring.logs.learning import outline_log
from huiyin.authoring.outline import LeftOut, Outline
from huiyin.authoring.placeholders import has_placeholder
from huiyin.authoring.rasa import is_rasa_domain, outline_rasa
from huiyin.authoring.sources import ReplyLine, log_lines, needed, read_replies_file, replies_in
from huiyin.authoring.templates import outline_templates
from huiyin.authoring.writing import grammar_text
from huiyin.errors import HuiyinError, located
from huiyin.files import read_bytes, replacing
from huiyin.grammar.grammar import load_grammar
from huiyin.language import Dialect
from huiyin.tables import TableFile

SourceKind = Literal["templates", "log"]
_GRAMMAR = "grammar.xml"
_LEAST_TEMPLATE_SHARE = 0.1
"""The share of a file's lines that must have slots, for the file to be taken as templates."""


class NewDomain(NamedTuple):
    files: list[Path]
    outline: Outline
    coverage: LogCoverage | None
    """How much of the source the grammar says, if that is a log."""


def new_domain(folder: Path) -> list[Path]:
    """Copy the starter grammar and the schema into `folder`, and return the new files' paths.

    Nothing is written if any of the files already exists.
    """
    name = b'name="%s"' % escape(folder.resolve().name).encode(errors="replace")
    sources = sorted(Path(__file__).with_name("starter").iterdir())
    files = {each.name: read_bytes(each).replace(b'name="starter"', name) for each in sources}
    return _write(folder, files)


def domain_from(
    source: Path, folder: Path, dialect: Dialect | None, kind: SourceKind | None = None
) -> NewDomain:
    """Write a grammar for the templates or the log in `source`. `kind` is guessed if not given."""
    _free_paths(folder, [_GRAMMAR])
    outline, lines, dialect = outline_of(read_replies_file(source), source, dialect, kind)
    if not outline.rules:
        firsts = (f" Line {each.line} is left out: {each.reason}" for each in outline.left_out)
        raise HuiyinError(f"{source}: there is no reply to make a rule from.{next(firsts, '')}")

    text = grammar_text(outline, folder.resolve().name, source.name)
    files = _write(folder, {_GRAMMAR: text.encode()})
    if not (lines and dialect):
        return NewDomain(files, outline, None)
    coverage = log_coverage(load_grammar(files[0]), lines.values(), dialect)
    listed = {each.line for each in outline.left_out}
    reason = "a word or a value in it is unlike the others in its slot."
    unsaid = (n for n, text in lines.items() if text in coverage.unsaid and n not in listed)
    outline.left_out += [LeftOut(line, lines[line], reason) for line in unsaid]
    outline.left_out.sort()
    return NewDomain(files, outline, coverage)


def outline_of(
    file: TableFile, source: Path, dialect: Dialect | None, kind: SourceKind | None
) -> tuple[Outline, dict[int, str], Dialect | None]:
    """Return a file's outline and, if it is a log, its replies by line and their dialect."""
    outline, lines = Outline(), dict[int, str]()
    if isinstance(file, str) and kind != "log" and is_rasa_domain(file, source):
        with located(str(source)):
            dialect = needed(dialect)
        outline_rasa(file, source, dialect, outline)
    else:
        replies = replies_in(file, source, dialect, outline)
        with located(str(source)):
            if not replies or (kind or _kind_of(replies, outline)) == "templates":
                outline_templates(replies, outline, {}, {})
            else:
                lines, dialect = log_lines(replies, dialect)
                outline_log(lines, dialect, outline)
    outline.left_out.sort()
    return outline, lines, dialect


def _kind_of(replies: Sequence[ReplyLine], outline: Outline) -> SourceKind:
    """Return "templates" if enough replies have slots, or if they have names that seldom recur."""
    texts = [next(iter(reply.texts.values())) for reply in replies]
    if sum(map(has_placeholder, texts)) >= _LEAST_TEMPLATE_SHARE * len(texts):
        return "templates"
    is_catalogue = all(each.name or len(each.texts) > 1 for each in replies)
    if is_catalogue and 2 * len({each.name or each.line for each in replies}) > len(texts):
        return "templates"
    outline.guesses.append(
        "The file is a log, since its slots are not marked. --as can say otherwise."
    )
    return "log"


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
        raise HuiyinError(f"{taken[0]} is already there. Name a folder with no grammar in it.")
    return paths
