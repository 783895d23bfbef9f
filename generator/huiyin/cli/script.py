"""Write the prompts to record: for a grammar, a whole dialect or your own text."""

import math
from argparse import Namespace
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from huiyin.cli.command import DOMAIN_HELP, Parser, Result
from huiyin.cli.wording import abridged, counted, skipped_warnings
from huiyin.errors import HuiyinError, quoted
from huiyin.grammar.xml.compiler import compile_grammar
from huiyin.grammar.xml.document import read_document
from huiyin.language import Dialect, dialect_named
from huiyin.script.needs import COVERS, Goal
from huiyin.values.scalars import parse_size
from huiyin.wavebank.finding import open_wavebank
from huiyin.wavebank.index import TakeIndex

if TYPE_CHECKING:
    from huiyin.script.script import Script

EXAMPLE = "forex --lang yue -o prompts.tsv --html prompts.html"
_MOST_TAKES = 20
_ONLY_FOR = {
    "method": ["DOMAIN"],
    "time_limit": ["DOMAIN"],
    "cover": ["DOMAIN", "--corpus"],
    "prompts": ["--corpus"],
}
"""The flags that apply only to some sources of prompts, each with those sources."""


def configure(parser: Parser) -> None:
    add = parser.add_argument
    add("domain", nargs="?", metavar="DOMAIN", help=DOMAIN_HELP)
    add(
        "--general",
        action="store_true",
        help="instead of a grammar, cover every tonal syllable and Latin letter",
    )
    add(
        "--corpus",
        type=Path,
        metavar="FILE",
        help="instead of a grammar, choose the sentences that best cover this text",
    )
    parser.add_lang(required=True)
    parser.add_output("SCRIPT", "the TSV file to write")
    add("--html", type=Path, metavar="PAGE", help="also write the script as an HTML page to print")
    add(
        "--method",
        choices=["optimal", "greedy", "tree"],
        help="how prompts are chosen: optimal (the default) gives the shortest script; "
        "greedy and tree are Fung's methods, which are quicker",
    )
    add(
        "--cover",
        choices=COVERS,
        help="the contexts to record each unit in: its context codes (features, the default), "
        "those and the tone before it (left-tone), or those and both neighbours' tones (tones)",
    )
    takes = partial(parse_size, "--takes", least=1, most=_MOST_TAKES)
    add(
        "--takes",
        type=takes,
        default=1,
        metavar="N",
        help="how many times to record each unit (default: 1)",
    )
    add(
        "--have",
        metavar="BANK",
        help="an existing voice: list its prompts to record again, and leave out the units it has",
    )
    add(
        "--time-limit",
        type=_seconds,
        metavar="SECONDS",
        help="the time limit of the optimal method's search (default: 60)",
    )
    prompts = partial(parse_size, "--prompts", least=1, most=1_000_000)
    add(
        "--prompts",
        type=prompts,
        metavar="N",
        help="the maximum number of prompts to take from --corpus",
    )


def run(options: Namespace) -> Result:
    from huiyin.recording.folder import recorded_prompts
    from huiyin.script.page import write_page
    from huiyin.script.prompts import write_prompts

    _check_combination(options)
    dialect = dialect_named(options.lang)
    script = _script(options, dialect)
    kept = []
    if options.output.suffix.lower() in (".html", ".htm"):
        write_page(script, dialect, options.output)
    else:
        recorded = recorded_prompts(options.output, dialect)
        listed = {prompt.id for prompt in script.prompts}
        kept = [prompt for prompt in recorded if prompt.id not in listed]
        as_recorded = {prompt.id: prompt for prompt in recorded}
        write_prompts([*(as_recorded.get(p.id, p) for p in script.prompts), *kept], options.output)
    if options.html:
        write_page(script, dialect, options.html)

    warnings = skipped_warnings(script.skipped, "sentences")
    if script.is_cut_short:
        warnings.append(
            "the time limit stopped the search. The script is complete, but may not be optimal."
        )
    return Result(
        "\n".join([f"{options.output}: {_summary(script)}", *_notes(script, len(kept))]),
        {
            "prompts": len(script.prompts),
            "syllables": script.syllables,
            "minutes": round(script.minutes, 1),
            "units": script.units,
            "covered": script.covered,
            "recorded": script.recorded,
            "lower_bound": script.lower_bound,
            "retakes": [prompt.id for prompt in script.retakes],
            **({} if script.share is None else {"share": script.share, "skipped": script.skipped}),
        },
        warnings,
    )


def _script(options: Namespace, dialect: Dialect) -> "Script":
    from huiyin.script.script import Script

    bank = open_wavebank(options.have, dialect) if options.have else None
    retakes = bank.retakes if bank else ()
    if not (options.domain or options.general or options.corpus):
        return Script("retakes", {}, 0, 0, 0, 0, retakes=retakes)
    in_bank = [clip.variant for clip in bank.clips] if bank else []
    index = TakeIndex(in_bank + [variant for prompt in retakes for variant in prompt.variants()])
    goal = Goal(
        options.cover or "features",
        options.takes,
        lambda syllables: [take.variant for take in index.takes_of(syllables)],
    )
    script = _new_prompts(options, dialect, goal)
    return replace(script, retakes=[p for p in retakes if p.id not in script.sentences])


def _new_prompts(options: Namespace, dialect: Dialect, goal: Goal) -> "Script":
    from huiyin.script.corpus import corpus_script
    from huiyin.script.domain import TIME_LIMIT_SECONDS, domain_script
    from huiyin.script.general import general_script

    if options.general:
        return general_script(dialect, goal)
    if options.corpus:
        return corpus_script(options.corpus, dialect, goal, most=options.prompts)
    grammar = compile_grammar(read_document(options.domain), dialect)
    seconds = TIME_LIMIT_SECONDS if options.time_limit is None else options.time_limit
    return domain_script(grammar, goal, method=options.method or "optimal", seconds=seconds)


def _summary(script: "Script") -> str:
    return (
        f"{counted(len(script.prompts), 'prompt')} of {counted(script.syllables, 'syllable')}, "
        f"about {counted(math.ceil(script.minutes), 'minute')} to read."
    )


def _notes(script: "Script", kept: int) -> Iterator[str]:
    if script.retakes:
        yield f"Record again, under the same ids: {abridged([p.id for p in script.retakes])}"
    if script.units:
        yield from _coverage_notes(script)
    if kept:
        yield f"The file also keeps {counted(kept, 'earlier prompt')} with a recording beside it."


def _coverage_notes(script: "Script") -> Iterator[str]:
    percent = math.floor(100 * script.covered / script.units)
    voice = "the voice you have" + " and those retakes" * bool(script.retakes)
    had = f", {script.recorded:,} of them by {voice}" if script.recorded else ""
    yield f"Covered: {script.covered:,} of {counted(script.units, 'unit')} ({percent}%){had}."
    if script.share is not None:
        yield f"They are {math.floor(1000 * script.share) / 10}% of the text's syllables."
    elif script.syllables == script.lower_bound:
        yield "No complete script is shorter."
    elif not script.retakes:
        yield f"No complete script has fewer than {counted(script.lower_bound, 'syllable')}."


def _check_combination(options: Namespace) -> None:
    sources = {"DOMAIN": options.domain, "--general": options.general, "--corpus": options.corpus}
    given = [name for name, value in sources.items() if value] or ["--have"] * bool(options.have)
    if len(given) != 1:
        raise HuiyinError("give one of DOMAIN, --general and --corpus. See huiyin script --help.")
    for flag, allowed in _ONLY_FOR.items():
        if getattr(options, flag) is not None and given[0] not in allowed:
            raise HuiyinError(f"--{flag.replace('_', '-')} is only for {' and '.join(allowed)}.")
    names = (options.domain, options.corpus, options.have)
    paths = [Path(name) for name in names if name and Path(name).is_file()]
    for output in filter(None, (options.output, options.html)):
        if output.resolve() in map(Path.resolve, paths):
            raise HuiyinError(f"{output} is named twice. Write the script to another file.")
        paths.append(output)


def _seconds(text: str) -> float:
    with suppress(ValueError):
        if 0 <= float(text) < math.inf:
            return float(text)
    raise HuiyinError(f"--time-limit must be a number of seconds, not {quoted(text)}.")
