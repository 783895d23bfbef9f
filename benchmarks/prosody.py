"""Score the prosody models on held-out sentences, and the break models on held-out lines."""

import argparse
from pathlib import Path

import numpy as np

from huiyin.building.sentences import sentences_of
from huiyin.grammar.rules import CompiledGrammar
from huiyin.language import Dialect, dialect_named
from huiyin.language.words import Gap
from huiyin.prosody.break_training import compare_breaks, read_marked
from huiyin.prosody.comparison import compare
from huiyin.prosody.factors import boundaries, fit_mean
from huiyin.prosody.places import COLUMN
from huiyin.recording.review import review_folder


def show(scores: dict) -> None:
    print(" " * 10, *next(iter(scores.values()))._fields)
    for name, score in scores.items():
        print(f"{name:10}", *(f"{v:{len(field)}.4g}" for field, v in score._asdict().items()))


def show_models(folder: Path, dialect: Dialect) -> None:
    usable = review_folder(folder, dialect).usable(keep_flagged=False)
    corpus = sentences_of(usable, CompiledGrammar("", dialect, {})).corpus
    print(f"{folder.name}: {corpus.size} syllables in {len(usable)} recordings")
    show(compare(corpus, range(5)))
    mean = fit_mean(corpus.voiced())
    # Convert the tones' effects from semitones to the paper's unit, the log of the pitch period.
    on_log_period = -np.log(2) / 12 * mean.effects[0][list(dialect.tones), 0]
    print("the tones' factors, as in table V:", on_log_period.round(3))
    print(f"the likelihood's least gain in a round: {np.diff(mean.likelihoods).min():.3g}")
    is_reset, gaps = boundaries(corpus) > Gap.NONE, corpus.features[:, COLUMN["gap after"]]
    at_pauses, inside = (is_reset[gaps == gap].mean() for gap in (Gap.PAUSE, Gap.NONE))
    print(f"equation 25 finds a boundary at {at_pauses:.0%} of pauses, {inside:.0%} inside words")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpora", nargs="*", type=Path)
    parser.add_argument("--lang", type=dialect_named, default="cmn")
    parser.add_argument("--breaks", type=Path, help="text with #1 to #4 marks")
    options = parser.parse_args()
    for folder in options.corpora:
        show_models(folder, options.lang)
    if options.breaks:
        show(compare_breaks(read_marked(options.breaks, options.lang)))


if __name__ == "__main__":
    main()
