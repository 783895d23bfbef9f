"""Measure `import` on long recordings: which readings it takes, and its time and memory."""

import argparse
from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory

import soundfile

from benchmarks.corpora import Run, rows_of, run_huiyin, write_script
from benchmarks.sessions import Event, write_session

TOLERANCE_SECONDS = 0.1
"""How much of a reading's speech a cut may lack at each end, or have of other speech."""
PAGE_TOLERANCE_SECONDS = 0.5
"""The same for a story's pages, whose reference times take in some silence."""


def outcomes(run: Run, events: list[Event], tolerance: float) -> Counter[str]:
    """Count the prompts by what they got. A prompt that was never read should get nothing."""
    last = {event.row["id"]: event for event in events if event.kind == "reading"}
    counts = Counter(read=len(last))
    for take in run.fields["imported"]:
        start, stop = take["start"], take["stop"]
        heard = [e for e in events if min(e.stop, stop) - max(e.start, start) > tolerance]
        is_right = heard == [last.get(take["id"])]
        is_whole = (
            is_right and start < heard[0].start + tolerance and stop > heard[0].stop - tolerance
        )
        counts["right" if is_whole else "wrong"] += 1
    return counts


def summary(counts: Counter[str]) -> str:
    read, right, wrong = counts["read"], counts["right"], counts["wrong"]
    return f"{right} of {read} right ({right / read:.1%}), {wrong} wrong ({wrong / read:.1%})"


def session(
    options: argparse.Namespace, seed: int, **layout: int
) -> tuple[Run, Counter[str], float]:
    """Make and import one session, and return the run, its outcomes and its length in seconds."""
    with TemporaryDirectory() as scratch:
        folder, sound = Path(scratch, "takes"), Path(scratch, "session.wav")
        events = write_session(
            options.corpus,
            folder,
            sound,
            lang=options.lang,
            prompts=options.prompts,
            seed=seed,
            **layout,
        )
        run = run_huiyin("import", folder, sound, "--lang", options.lang, cache=Path(scratch))
        return run, outcomes(run, events, TOLERANCE_SECONDS), soundfile.info(sound).duration


def sessions(options: argparse.Namespace) -> None:
    total = Counter()
    for seed in range(options.first_seed, options.first_seed + options.seeds):
        total += (counts := session(options, seed, rate=options.rate)[1])
        print(f"seed {seed}: {summary(counts)}", flush=True)
    print(f"all: {summary(total)}")


def stories(options: argparse.Namespace) -> None:
    total = Counter()
    for story in sorted(path.parent for path in options.corpus.glob("*/prompts.tsv")):
        times = rows_of(story / "reference_times.tsv")
        events = [Event("reading", row, float(row["start"]), float(row["end"])) for row in times]
        with TemporaryDirectory() as scratch:
            (folder := Path(scratch, "takes")).mkdir()
            write_script(rows_of(story / "prompts.tsv"), folder)
            arguments = (folder, story / "whole.mp3", "--lang", options.lang)
            run = run_huiyin("import", *arguments, cache=Path(scratch))
        total += (counts := outcomes(run, events, PAGE_TOLERANCE_SECONDS))
        print(f"{story.name}: {summary(counts)}", flush=True)
    print(f"all: {summary(total)}")


def lengths(options: argparse.Namespace) -> None:
    first = None
    for times in (1, 4):
        run, counts, seconds = session(options, options.first_seed, rate=48_000, times=times)
        first = first or run
        print(
            f"{seconds / 60:.0f} min: {run.seconds:.0f} s ({run.seconds / first.seconds:.1f}x), "
            f"{run.megabytes:.0f} MB ({run.megabytes / first.megabytes:.2f}x), {summary(counts)}",
            flush=True,
        )


def main() -> None:
    measures = {each.__name__: each for each in (sessions, stories, lengths)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("measure", choices=measures)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--lang", default="cmn")
    parser.add_argument("--prompts", type=int, default=500, help="the most prompts in a script")
    parser.add_argument("--rate", type=int, default=16_000, help="the sessions' sample rate")
    parser.add_argument("--seeds", type=int, default=3)
    help_text = "the settings were chosen on seeds below 1000"
    parser.add_argument("--first-seed", type=int, default=1000, help=help_text)
    options = parser.parse_args()
    measures[options.measure](options)


if __name__ == "__main__":
    main()
