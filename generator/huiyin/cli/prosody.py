"""Compare the models of prosody on recordings, and plot the tones in their contexts."""

from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from huiyin.cli.command import Parser, Result, build_sources
from huiyin.cli.report import review_warnings
from huiyin.language.words import Gap
from huiyin.messages import tr, tr_n

if TYPE_CHECKING:
    from huiyin.prosody import break_training, comparison

EXAMPLE = "recordings --lang cmn --plot tones.png"
_BREAK_MARKS = {Gap.PHRASE: " #2", Gap.PAUSE: " #3"}


def configure(parser: Parser) -> None:
    parser.add_build_options()
    help_text = tr("the picture of the tones' contours to write (default: tones.png)")
    parser.add_argument(
        "-o", "--plot", type=Path, default="tones.png", metavar="PICTURE", help=help_text
    )


def run(options: Namespace) -> Result:
    from huiyin.building.sentences import sentences_of
    from huiyin.evaluation.plot import plot_format
    from huiyin.evaluation.tonal_contexts import plot_tonal_contexts
    from huiyin.prosody.break_training import compare_breaks
    from huiyin.prosody.comparison import (
        FEWEST_SYLLABLES,
        best_of,
        compare,
        has_enough_speech,
        sampled,
    )
    from huiyin.prosody.factors import boundaries

    plot_format(options.plot)
    sources = build_sources(options)
    grammar, marked, review = sources.compiled, sources.marked, sources.review
    usable = review.usable(keep_flagged=options.keep_flagged)
    corpus, _, rows = sentences_of(usable, grammar)
    plot_tonal_contexts(corpus, grammar.dialect, options.plot)
    lines = [
        tr(
            "{syllables} in {recordings}.",
            syllables=tr_n("{count:,} syllable", "{count:,} syllables", corpus.size),
            recordings=tr_n("{count:,} recording", "{count:,} recordings", len(usable)),
        )
    ]
    scores, best, phrased = {}, None, dict[str, str]()
    if has_enough_speech(corpus):
        best = best_of(scores := compare(sampled(corpus)))
        lines += _model_lines(scores, best)
        for (recording, label), gap in zip(rows, boundaries(corpus), strict=True):
            name, said = recording.prompt.id, recording.labels[label].syllable
            phrased[name] = f"{phrased.get(name, '')} {said}{_BREAK_MARKS.get(gap, '')}".lstrip()
        minor, major = (
            sum(text.count(m) for text in phrased.values()) for m in _BREAK_MARKS.values()
        )
        lines.append(
            tr(
                "The pitch resets at {minor:,} minor and {major:,} major phrase boundaries.",
                minor=minor,
                major=major,
            )
        )
    else:
        lines.append(
            tr(
                "That is too little: a model needs {least} syllables, said in sentences.",
                least=FEWEST_SYLLABLES,
            )
        )
    breaks = compare_breaks(marked) if marked else {}
    lines += [*_break_lines(breaks), tr("The tones in their contexts: {plot}", plot=options.plot)]
    fields = {
        "syllables": corpus.size,
        "recordings": len(usable),
        "models": {name: score._asdict() for name, score in scores.items()},
        "best": best,
        "boundaries": phrased,
        "breaks": {name: score._asdict() for name, score in breaks.items()},
        "plot": str(options.plot),
    }
    warnings = review_warnings(review)
    if any(recording.measures.synthetic for recording in usable):
        warnings.append(tr("these takes are synthetic, so the figures say nothing of real speech."))
    return Result("\n".join(lines), fields, warnings)


def _model_lines(scores: dict[str, "comparison.ModelScore"], best: str) -> Iterator[str]:
    yield tr("RMS error and correlation on a fifth of the sentences, held out:")
    yield " " * 15 + tr("pitch contour       pitch mean         duration")
    for name, score in scores.items():
        yield (
            f"  {name:9}{score.contour_semitones:8.2f} st  {score.contour_correlation:.2f}"
            f"{score.mean_hz:8.1f} Hz  {score.mean_correlation:.2f}"
            f"{score.duration_ms:8.1f} ms  {score.duration_correlation:.2f}"
            + tr("  best")
            * (name == best)
        )


def _break_lines(scores: dict[str, "break_training.BreakScore"]) -> Iterator[str]:
    if scores:
        yield tr("Breaks right on a fifth of the marked lines, held out:")
    for name, score in scores.items():
        words, phrases = score.word_accuracy, score.phrase_accuracy
        yield tr(
            "  {name:11}{words:6.1%} for prosodic words, {phrases:.1%} for phrases",
            name=name,
            words=words,
            phrases=phrases,
        )
