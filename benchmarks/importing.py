"""Measure `import`: the readings that it takes, its time and memory, and a library of clips."""

import argparse
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

import numpy as np
import soundfile

import huiyin
from benchmarks.corpora import Run, rows_of, run_huiyin, write_script
from benchmarks.sessions import Event, write_session
from huiyin.audio.sound import read_sound
from huiyin.language import dialect_named
from huiyin.recording.isolated import syllable_files

TOLERANCE_SECONDS = 0.1
"""How much of a reading's speech a cut may lack at each end, or have of other speech."""
PAGE_TOLERANCE_SECONDS = 0.5
"""The same for a story's pages, whose reference times take in some silence."""
CLIPS = {
    **{str(digit): str(digit) for digit in range(10)},
    "ten": "10^1",
    "hundred": "10^2",
    "thousand": "10^3",
    "ten_thousand": "10^4",
    "hundred_million": "10^8",
    "dot": "point",
    "dollar": "dollar",
}
"""The term that each clip of a library says, by its name."""
SUMS = """<grammar><slots><number max="999999999" decimals="2">sum</number></slots>
<rule name="paid" cmn="{sum}元" yue="{sum}蚊"/></grammar>"""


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


@contextmanager
def session(
    options: argparse.Namespace, seed: int, **layout: int
) -> Iterator[tuple[Run, Counter[str], Path]]:
    """Make and import one session, and yield the run, its outcomes and the session's file."""
    with TemporaryDirectory() as scratch:
        folder, sound = Path(scratch, "takes"), Path(scratch, "session.wav")
        layout |= {"prompts": options.prompts, "seed": seed}
        events = write_session(options.corpus, folder, sound, lang=options.lang, **layout)
        run = run_huiyin("import", folder, sound, "--lang", options.lang, cache=Path(scratch))
        yield run, outcomes(run, events, TOLERANCE_SECONDS), sound


def sessions(options: argparse.Namespace) -> None:
    total = Counter()
    for seed in range(options.first_seed, options.first_seed + options.seeds):
        with session(options, seed, rate=options.rate) as (_, counts, _):
            total += counts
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
    """Import a session at 48 kHz, and one four times as long. The peer is `align` on its takes."""
    first = None
    for times in (1, 4):
        with session(options, options.first_seed, rate=48_000, times=times) as (run, counts, sound):
            minutes, scratch = soundfile.info(sound).duration / 60, sound.parent
            arguments = (scratch / "takes", "--lang", options.lang, "-o", scratch / "labels")
            first = first or run_huiyin("align", *arguments, cache=scratch)
        print(
            f"{minutes:.0f} min: {run.seconds:.0f} s ({run.seconds / first.seconds:.1f}x align), "
            f"{run.megabytes:.0f} MB ({run.megabytes / first.megabytes:.2f}x), {summary(counts)}",
            flush=True,
        )


def library(options: argparse.Namespace) -> None:
    """Make a voice from each speaker's digits and units, as tightly trimmed 8 kHz A-law."""
    dialect, speakers = dialect_named(options.lang), {}
    for prompt, path in syllable_files(options.corpus, dialect)[0].items():
        speakers.setdefault(prompt.speaker, {})[prompt.syllables] = path
    for speaker, paths in speakers.items():
        with TemporaryDirectory() as name:
            scratch, lang = Path(name), ("--lang", options.lang)
            (clips := scratch / "clips").mkdir()
            for clip, term in CLIPS.items():
                samples = read_sound(paths[dialect.term_syllables(term)]).at_rate(8000)
                power = np.convolve(samples**2, np.ones(80), "same")
                start, stop = np.flatnonzero(power > power.max() / 100)[[0, -1]]
                loud = samples[start:stop] * 0.9 / np.abs(samples).max()
                soundfile.write(clips / f"tts_{clip}.alaw", loud, 8000, "ALAW", format="RAW")
            (grammar := scratch / "sums.xml").write_text(SUMS, "utf-8")
            run = run_huiyin("import", scratch / "voice", clips, *lang, cache=scratch)
            arguments = (scratch / "voice", "--grammar", grammar, "-o", scratch / "bank", *lang)
            flagged = run_huiyin("build", *arguments, cache=scratch).fields["flagged"]
            voice, rng = huiyin.load_voice(scratch / "bank"), Random(0)
            for _ in range(1000):
                voice.say("paid", {"sum": f"{rng.randrange(10 ** rng.randint(1, 10)) / 100:.2f}"})
        imported = len(run.fields["imported"])
        print(f"speaker {speaker or 1}: {imported} clips, {len(flagged)} flagged, 1,000 sums said")


def main() -> None:
    measures = {each.__name__: each for each in (sessions, stories, lengths, library)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("measure", choices=measures)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--lang", default="cmn")
    parser.add_argument("--prompts", type=int, default=500, help="the most prompts in a script")
    parser.add_argument("--rate", type=int, default=16_000, help="the sessions' sample rate")
    parser.add_argument("--seeds", type=int, default=3)
    help_text = "the settings were chosen on seeds below 2000"
    parser.add_argument("--first-seed", type=int, default=2000, help=help_text)
    options = parser.parse_args()
    measures[options.measure](options)


if __name__ == "__main__":
    main()
