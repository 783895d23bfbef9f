"""Show what a voice holds and lacks, and its worst joins."""

from argparse import Namespace
from collections.abc import Iterator
from typing import TYPE_CHECKING

from huiyin.cli.command import BANK_HELP, Parser, Result
from huiyin.cli.report import made_lines, matched_line, model_line
from huiyin.cli.wording import MOST_SHOWN, abridged
from huiyin.language import dialect_named
from huiyin.messages import tr, tr_n
from huiyin.wavebank.bank import Wavebank
from huiyin.wavebank.finding import open_wavebank, wavebank_path

if TYPE_CHECKING:
    from huiyin.evaluation.coverage import Coverage
    from huiyin.evaluation.joins import Join

EXAMPLE = "forex --lang yue"


def configure(parser: Parser) -> None:
    parser.add_argument("voice", metavar="VOICE", help=str(BANK_HELP))
    parser.add_lang(required=False)


def run(options: Namespace) -> Result:
    from huiyin.evaluation.coverage import Coverage, coverage_of
    from huiyin.evaluation.joins import joins_of
    from huiyin.evaluation.verdict import gap_lines
    from huiyin.grammar.graph.replies import reply_graph
    from huiyin.synthesis.gaps import Repertoire, gaps_of

    dialect = dialect_named(options.lang) if options.lang else None
    bank = open_wavebank(options.voice, dialect)
    size = wavebank_path(options.voice, dialect).stat().st_size
    seconds = sum(clip.cuts[-1] - clip.cuts[0] for clip in bank.recorded) / bank.rate
    syllables = {syllable for clip in bank.recorded for syllable in clip.variant.unit.syllables}
    graph = reply_graph(bank.grammar, abridged=True) if bank.grammar.rules else None
    coverage = coverage_of(bank, graph) if graph else Coverage(0, [], [])
    worst = joins_of(bank, graph)[:MOST_SHOWN] if graph else []
    gaps = gaps_of(bank.grammar, Repertoire([bank]))
    lines = [
        tr(
            "{voice}: {dialect}, {megabytes:.1f} MB, {codec} at {rate:,} Hz.",
            voice=options.voice,
            dialect=bank.grammar.dialect.title,
            megabytes=size / 1e6,
            codec=bank.codec,
            rate=bank.rate,
        ),
        tr(
            "{takes}: {seconds:,.0f} s of speech, with {syllables}.",
            takes=tr_n("{count:,} take", "{count:,} takes", len(bank.recorded)),
            seconds=seconds,
            syllables=tr_n("{count:,} tonal syllable", "{count:,} tonal syllables", len(syllables)),
        ),
        *(f"{line}." for line in (*bank.synthetic, bank.made) if line),
        *made_lines(bank.made_syllables),
        model_line(bank),
        *_coverage_lines(bank, coverage),
        *(line for rule in gaps for line in gap_lines(rule)),
        *_join_lines(worst),
    ]
    fields = {
        "lang": bank.grammar.dialect.code,
        "bytes": size,
        "rate": bank.rate,
        "codec": bank.codec,
        "synthetic": bank.synthetic,
        "made": bank.made,
        "model": bank.model_name,
        "takes": len(bank.recorded),
        "seconds": round(seconds, 2),
        "syllables": len(syllables),
        "made_syllables": len(bank.made_syllables),
        "rules": list(bank.grammar.rules),
        "units": coverage.units,
        "covered": coverage.units - len(coverage.missing),
        "missing": list(map(str, coverage.missing)),
        "matched": coverage.matched and round(coverage.matched, 4),
        "unsaid": list(map(str, coverage.unsaid)),
        "unspeakable": [rule.name for rule in gaps if rule.unsaid],
        "retakes": [prompt.id for prompt in bank.retakes],
        "worst_joins": [join.fields() for join in worst],
    }
    return Result("\n".join(lines), fields)


def _coverage_lines(bank: Wavebank, coverage: "Coverage") -> Iterator[str]:
    units, missing, unsaid, matched = coverage
    if bank.grammar.rules:
        yield tr(
            'Grammar "{grammar}", with the rules {rules}',
            grammar=bank.grammar.name,
            rules=abridged(list(bank.grammar.rules)),
        )
        yield tr_n(
            "Covered: {covered:,} of {count:,} unit.",
            "Covered: {covered:,} of {count:,} units.",
            units,
            covered=units - len(missing),
        )
    else:
        yield tr("It has no grammar: it speaks text, or is another voice's fallback.")
    if matched is not None and matched < 1:
        yield matched_line(matched)
    if missing:
        yield tr("No take in their own context: {names}", names=abridged(missing))
    if unsaid:
        yield tr("No take at all: {unsaid}", unsaid=abridged(unsaid))
    if bank.retakes:
        yield tr("To record again: {names}", names=abridged([prompt.id for prompt in bank.retakes]))


def _join_lines(joins: list["Join"]) -> Iterator[str]:
    if joins:
        yield tr("The worst joins, with their steps in spectrum and pitch:")
    for join in joins:
        step = tr("unvoiced") if join.semitones is None else f"{join.semitones:+.1f} st"
        yield (
            f"  {join.decibels:4.1f} dB  {step:>8}  {join.left} ({join.recordings[0]}) "
            f"| {join.right} ({join.recordings[1]})"
        )
