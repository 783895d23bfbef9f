"""Report every problem in a grammar, show a reply of each rule, and say what it costs to record."""

import zipfile
from argparse import Namespace
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from huiyin.cli.command import DOMAIN_HELP, Parser, Result
from huiyin.cli.report import forecast_lines
from huiyin.cli.wording import abridged, coverage_lines
from huiyin.errors import HuiyinError, listed, quoted
from huiyin.language import dialect_named
from huiyin.messages import tr, tr_n
from huiyin.synthesis.loading import banks_beside
from huiyin.wavebank.storage import load_wavebank

if TYPE_CHECKING:
    from huiyin.grammar.check import Report
    from huiyin.script.budget.forecast import Forecast

EXAMPLE = "parcels"
_MOST_SHOWN, _MOST_LISTED = 10, 1_000
"""The most unsaid lines of a log to print, and to give in `--json`."""


def configure(parser: Parser) -> None:
    parser.add_argument("domain", metavar="DOMAIN", help=str(DOMAIN_HELP))
    parser.add_lang(required=False)
    help_text = tr(
        "a log of replies: report the share that the grammar covers, and what it doesn't"
    )
    parser.add_argument("--log", type=Path, metavar="FILE", help=help_text)
    parser.add_forecast_plot()
    help_text = tr("leave out what the grammar costs to record, which takes some seconds to find")
    parser.add_argument("--quick", action="store_true", help=help_text)


def run(options: Namespace) -> Result:
    from huiyin.grammar.check import check_grammar

    if options.plot and options.quick:
        raise HuiyinError.tr("give either --plot or --quick.")
    dialect = dialect_named(options.lang) if options.lang else None
    if zipfile.is_zipfile(options.domain):
        raise HuiyinError.tr(
            "{domain} is not a grammar. If it is a wavebank, check it with huiyin verify.",
            domain=options.domain,
        )
    report = check_grammar(options.domain, dialect)
    if not options.quick:
        report.warnings.extend(_gaps_beside(options.domain, report))
    errors = tr_n("{count:,} error", "{count:,} errors", len(report.errors))
    tally = f"{options.domain}: " + tr_n(
        "{errors}, {count:,} warning.",
        "{errors}, {count:,} warnings.",
        len(report.warnings),
        errors=errors,
    )
    foreign = {each.dialect.code: each.foreign for each in report.grammars}
    lines = [
        *(
            f"{lang} {rule}: {text}"
            for lang, replies in report.samples.items()
            for rule, text in replies.items()
        ),
        *(
            f"{code}: " + tr("Foreign phrases, recorded whole: {all}", all=abridged(phrases))
            for code, phrases in foreign.items()
            if phrases
        ),
        *(tr("warning: {warning}", warning=warning) for warning in report.warnings),
        *(tr("error: {error}", error=error) for error in report.errors),
    ]
    fields: dict[str, object] = {
        "errors": report.errors,
        "warnings": report.warnings,
        "samples": report.samples,
        "foreign": {code: [each._asdict() for each in its] for code, its in foreign.items()},
    }
    if report.errors:
        return Result("\n".join(lines), fields, failure=tally)
    if not options.quick:
        forecasts = _forecasts(report, options.plot)
        lines += (
            f"{code}: {line}" for code in forecasts for line in forecast_lines(forecasts[code])
        )
        fields["cost"] = {code: forecast.fields() for code, forecast in forecasts.items()}
    lines.append(tally)
    if not options.log:
        return Result("\n".join(lines), fields)

    from huiyin.authoring.log_check import check_log

    if len(report.samples) == 1:
        dialect = dialect_named(*report.samples)
    log = check_log(options.domain, options.log, dialect)
    lines += coverage_lines(log)
    lines += [tr("The commonest lines that it doesn't cover:")] * bool(log.unsaid)
    lines += [f"{count:7,}  {quoted(text)}" for text, count in log.unsaid.most_common(_MOST_SHOWN)]
    unsaid = [{"text": text, "count": n} for text, n in log.unsaid.most_common(_MOST_LISTED)]
    fields["log"] = {"lines": log.lines, "tried": log.tried, **log.fields(), "unsaid": unsaid}
    return Result("\n".join(lines), fields)


def _gaps_beside(domain: str, report: "Report") -> Iterator[str]:
    """Yield a warning for each bank in a grammar's folder that lacks takes for its rules."""
    from huiyin.synthesis.gaps import Repertoire, rules_with_gaps

    for path in banks_beside(domain) if report.grammars else ():
        with suppress(HuiyinError):  # A damaged bank is no fault of the grammar.
            bank = load_wavebank(path)
            for grammar in report.grammars:
                if (grammar.name, grammar.dialect) == (bank.grammar.name, bank.grammar.dialect):
                    rules = rules_with_gaps(grammar, Repertoire([bank]))
                    if rules:
                        yield tr(
                            "{path} lacks takes for some replies of {rules}. "
                            "Record them, build it again, and check it with huiyin verify.",
                            path=path,
                            rules=listed(rules),
                        )


def _forecasts(report: "Report", plot: Path | None) -> dict[str, "Forecast"]:
    """Return what the grammar costs to record in each dialect, and draw it if there is a `plot`."""
    from huiyin.script.budget.forecast import forecast_of
    from huiyin.script.budget.plan import Planner

    forecasts = {each.dialect.code: forecast_of(Planner(each)) for each in report.grammars}
    if plot:
        from huiyin.evaluation.curves import plot_forecasts

        plot_forecasts(forecasts, plot)
    return forecasts
