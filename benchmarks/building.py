"""Measure the time and memory of `huiyin build` on unlabelled speech.

Each time is compared with the speech's own duration, and with the first build. Each build runs in
a new process, with nothing cached unless it is a rebuild.
"""

import argparse
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import soundfile

from benchmarks.corpora import Row, Run, link_takes, rows_of, run_huiyin, write_script
from huiyin.recording.folder import sound_paths

COPIES = 10


def write_copies(corpus: Path, rows: list[Row], folder: Path) -> Path:
    """Repeat a corpus, each time with another delay and dither, so that no two files are alike."""
    folder.mkdir()
    sounds, rng = sound_paths(corpus), np.random.default_rng(0)
    copies = []
    for row in rows:
        samples, rate = soundfile.read(sounds[row["id"]])
        for copy in range(COPIES):
            copies.append(row | {"id": f"{row['id']}-{copy}"})
            other = samples[7 * copy :] + rng.normal(0, 3e-5, len(samples) - 7 * copy)
            soundfile.write(folder / f"{copies[-1]['id']}.flac", other, rate)
    write_script(copies, folder)
    return folder


def build(label: str, folder: Path, lang: str, baseline: Run | None = None) -> Run:
    """Build a folder, and print the time and memory, also as ratios to `baseline`."""
    bank, cache = folder.with_suffix(".wavebank"), folder.with_suffix(".cache")
    run = run_huiyin("build", folder, "--lang", lang, "-o", bank, cache=cache)
    speech = sum(soundfile.info(path).duration for path in sound_paths(folder).values())
    time, memory = (
        (run.seconds / baseline.seconds, run.megabytes / baseline.megabytes) if baseline else (1, 1)
    )
    print(
        f"{label}: {speech / 60:.1f} minutes in {run.seconds:.1f} s ({time:.2f}x), "
        f"{speech / run.seconds:.0f} times real time on {run.cores:.1f} cores; "
        f"{run.megabytes:.0f} MB ({memory:.2f}x); a bank of {bank.stat().st_size / 1e6:.1f} MB",
        flush=True,
    )
    return run


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--lang", default="cmn")
    options = parser.parse_args()
    corpus, lang, rows = options.corpus, options.lang, rows_of(options.corpus / "prompts.tsv")

    with TemporaryDirectory() as scratch:
        whole = link_takes(corpus, rows, Path(scratch, "whole"))
        baseline = build("the corpus", whole, lang)
        build("again", whole, lang, baseline)
        path = sound_paths(whole)[rows[0]["id"]]
        samples, rate = soundfile.read(path)
        path.unlink()
        soundfile.write(path.with_suffix(".wav"), samples[100:], rate)
        build("again, with one take changed", whole, lang, baseline)
        build("a tenth", link_takes(corpus, rows[::COPIES], Path(scratch, "tenth")), lang, baseline)
        build("ten times", write_copies(corpus, rows, Path(scratch, "tenfold")), lang, baseline)


if __name__ == "__main__":
    main()
