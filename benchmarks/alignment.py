"""Measure how close the aligner's syllable edges are to reference times, which it never sees.

The corpus is a folder of Mandarin recordings with `prompts.tsv`, and `reference_times.tsv` with
the columns id, start, end (in seconds) and syllable.
"""

import argparse
from collections.abc import Iterable
from itertools import groupby
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.corpora import Row, link_takes, rows_of, run_huiyin
from huiyin.language import MANDARIN
from huiyin.recording.labels.textgrids import read_grid

FIRST_BATCH = 20
"""The number of takes in each small batch, on which the aligner is trained separately."""


def edge_errors(corpus: Path, rows: list[Row]) -> dict[str, list[float]]:
    """Train on and align only these takes, and return each take's syllable edge errors in ms."""
    with TemporaryDirectory() as scratch:
        takes, labels = link_takes(corpus, rows, Path(scratch, "takes")), Path(scratch, "labels")
        run_huiyin("align", takes, "--lang", "cmn", "-o", labels, cache=Path(scratch))
        errors, names = {}, {row["id"] for row in rows}
        for name, times in groupby(rows_of(corpus / "reference_times.tsv"), lambda t: t["id"]):
            if name in names:
                found = read_grid(labels / f"{name}.TextGrid").tiers["syllables"]
                wanted = [time for time in times if MANDARIN.parse(time["syllable"])]
                errors[name] = [
                    1000 * abs(edge - float(time[key]))
                    for (start, stop, _), time in zip(found, wanted, strict=True)
                    for edge, key in ((start, "start"), (stop, "end"))
                ]
    return errors


def summary(takes: Iterable[list[float]]) -> str:
    errors = np.concatenate(list(takes))
    return (
        f"{np.mean(errors <= 25):.1%} of {len(errors)} edges within 25 ms, "
        f"median {np.median(errors):.1f} ms, {np.mean(errors > 60):.1%} over 60 ms"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    corpus = parser.parse_args().corpus
    rows = rows_of(corpus / "prompts.tsv")
    batches = [rows[start : start + FIRST_BATCH] for start in range(0, len(rows), FIRST_BATCH)]
    for label, parts in ((f"all {len(rows)} takes", [rows]), (f"{FIRST_BATCH} at a time", batches)):
        errors = [take for part in parts for take in edge_errors(corpus, part).values()]
        print(f"{label}: {summary(errors)}")
        print(f"  every other sentence, on which settings were chosen: {summary(errors[::2])}")
        print(f"  the rest: {summary(errors[1::2])}", flush=True)


if __name__ == "__main__":
    main()
