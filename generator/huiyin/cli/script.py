"""Write the prompts to record: for a grammar, a whole dialect or your own text."""

import math
from argparse import Namespace
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import fields
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from huiyin.cli.command import DOMAIN_HELP, Parser, Result
from huiyin.cli.report import forecast_lines, matched_line
from huiyin.cli.wording import abridged, counted, percent, skipped_warnings
from huiyin.errors import HuiyinError, quoted
from huiyin.script.needs import COVERS, MOST_TAKES
from huiyin.values.scalars import parse_size

if TYPE_CHECKING:
    from huiyin.script.budget.forecast import Outcome
    from huiyin.script.script import Script

EXAMPLE = "forex --lang yue --minutes 10 -o prompts.tsv --html prompts.html"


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
    add(
        "--minutes",
        type=float,
        metavar="M",
        help="write the best script that can be read in this time, and not the complete one",
    )
    add(
        "--traffic",
        type=Path,
        metavar="FILE",
        help="real frames or replies, by which to weigh the units and to measure the script",
    )
    parser.add_conventions()
    parser.add_forecast_plot()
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
    takes = partial(parse_size, "--takes", least=1, most=MOST_TAKES)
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
    from huiyin.workflow.scripts import ScriptRequest, write_script

    arguments = {field.name: getattr(options, field.name) for field in fields(ScriptRequest)}
    written = write_script(ScriptRequest(**arguments))
    script, outcome, forecast = written.script, written.outcome, written.forecast
    lines = [
        f"{options.output}: {counted(len(script.prompts), 'prompt')} of "
        f"{counted(script.syllables, 'syllable')}, "
        f"about {counted(math.ceil(script.minutes), 'minute')} to read."
    ]
    if script.retakes:
        lines.append(
            f"Record again, under the same ids: {abridged([p.id for p in script.retakes])}"
        )
    if script.units:
        lines.append(
            _coverage_line(script, has_free_text=bool(outcome and outcome.free_text is not None))
        )
        lines += () if options.minutes else _bound_lines(script)
    if outcome and forecast:
        lines += _outcome_lines(outcome, "your" if options.traffic else "likely")
        lines += forecast_lines(forecast)
    if written.kept:
        earlier = counted(written.kept, "earlier prompt")
        lines.append(f"The file also keeps {earlier} with a recording beside it.")
    warnings = [*skipped_warnings(script.skipped, "sentences"), *written.warnings]
    return Result("\n".join(lines), written.fields(), warnings)


def _coverage_line(script: "Script", *, has_free_text: bool) -> str:
    share = math.floor(100 * script.covered / script.units)
    voice = "the voice you have" + " and those retakes" * bool(script.retakes)
    had = f", {script.recorded:,} of them by {voice}" if script.recorded else ""
    units = counted(script.units, "unit")
    amount = f"{units} outside names and free text" if has_free_text else f"{units} ({share}%)"
    return f"Covered: {script.covered:,} of {amount}{had}."


def _bound_lines(script: "Script") -> Iterator[str]:
    if script.share is not None:
        yield f"They are {math.floor(1000 * script.share) / 10}% of the text's syllables."
    elif script.syllables == script.lower_bound:
        yield "No complete script is shorter."
    elif not script.retakes:
        yield f"No complete script has fewer than {counted(script.lower_bound, 'syllable')}."


def _outcome_lines(outcome: "Outcome", whose: str) -> Iterator[str]:
    yield matched_line(outcome.matched, whose)
    if outcome.free_text is not None:
        yield (
            f"Of {whose} replies with a name or free text, {percent(outcome.free_text)} can be "
            "spoken. For the rest, record more with --minutes, or speak with --fallback general."
        )


def _seconds(text: str) -> float:
    with suppress(ValueError):
        if 0 <= float(text) < math.inf:
            return float(text)
    raise HuiyinError(f"--time-limit must be a number of seconds, not {quoted(text)}.")
