"""Compare the models of prosody on recordings, and plot the tones in their contexts."""

from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from huiyin.cli.command import Parser, Result, build_sources
from huiyin.cli.report import review_warnings
from huiyin.cli.wording import counted
from huiyin.language.words import Gap

if TYPE_CHECKING:
    from huiyin.prosody import break_training, comparison

EXAMPLE = "recordings --lang cmn --plot tones.png"
_BREAK_MARKS = {Gap.PHRASE: " #2", Gap.PAUSE: " #3"}


def configure(parser: Parser) -> None:
    parser.add_build_options()
    help_text = "the picture of the tones' contours to write (default: tones.png)"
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
    lines = [f"{counted(corpus.size, 'syllable')} in {counted(len(usable), 'recording')}."]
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
        lines.append(f"The pitch resets at {minor:,} minor and {major:,} major phrase boundaries.")
    else:
        lines.append(
            f"That is too little: a model needs {FEWEST_SYLLABLES} syllables, said in sentences."
        )
    breaks = compare_breaks(marked) if marked else {}
    lines += [*_break_lines(breaks), f"The tones in their contexts: {options.plot}"]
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
        warnings.append("these takes are synthetic, so the figures say nothing of real speech.")
    return Result("\n".join(lines), fields, warnings)


def _model_lines(scores: dict[str, "comparison.ModelScore"], best: str) -> Iterator[str]:
    yield "RMS error and correlation on a fifth of the sentences, held out:"
    yield f"  {'':9}{'pitch contour':>17}{'pitch mean':>17}{'duration':>17}"
    for name, score in scores.items():
        yield (
            f"  {name:9}{score.contour_semitones:8.2f} st  {score.contour_correlation:.2f}"
            f"{score.mean_hz:8.1f} Hz  {score.mean_correlation:.2f}"
            f"{score.duration_ms:8.1f} ms  {score.duration_correlation:.2f}"
            + "  best"
            * (name == best)
        )


def _break_lines(scores: dict[str, "break_training.BreakScore"]) -> Iterator[str]:
    if scores:
        yield "Breaks right on a fifth of the marked lines, held out:"
    for name, score in scores.items():
        words, phrases = score.word_accuracy, score.phrase_accuracy
        yield f"  {name:11}{words:6.1%} for prosodic words, {phrases:.1%} for phrases"
