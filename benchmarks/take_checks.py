"""Count the takes that `align` flags when some are swapped, cut short or clipped."""

import argparse
from collections import Counter
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

import numpy as np
import soundfile

from benchmarks.corpora import link_takes, rows_of, run_huiyin
from huiyin.recording.folder import sound_paths

CORRUPTED_SHARE = 0.05
KINDS = ("swapped", "cut short", "clipped")


def corrupt(folder: Path, corpus: Path, rng: Random) -> dict[str, str]:
    """Corrupt some takes in a copy of the corpus, and return what was done to each, by its id."""
    originals, copies = sound_paths(corpus), sound_paths(folder)
    names = rng.sample(sorted(copies), max(round(CORRUPTED_SHARE * len(copies)), 1))
    first = rng.randrange(len(KINDS))
    kinds = {name: KINDS[index % len(KINDS)] for index, name in enumerate(names, first)}
    for name, kind in kinds.items():
        source = rng.choice(sorted(copies.keys() - {name})) if kind == "swapped" else name
        samples, rate = soundfile.read(originals[source])
        if kind == "cut short":
            samples = samples[: round(len(samples) * rng.uniform(0.4, 0.8))]
        elif kind == "clipped":
            samples = (samples / np.abs(samples).max() * rng.uniform(2, 8)).clip(-1, 1)
            samples *= rng.choice([1, 0.5])
        copies[name].unlink()
        soundfile.write(folder / f"{name}.wav", samples, rate)
    return kinds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--lang", default="cmn")
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument(
        "--takes", type=int, help="use only this many takes, drawn again for each seed"
    )
    help_text = "the ids of takes that really differ from their texts, and so are not good"
    parser.add_argument("--bad", nargs="*", default=[], help=help_text)
    options = parser.parse_args()

    rows = rows_of(options.corpus / "prompts.tsv")
    takes, flags, alarms = Counter(), Counter(), Counter()
    for seed in range(options.seeds):
        rng = Random(seed)
        chosen = rng.sample(rows, options.takes) if options.takes else rows
        with TemporaryDirectory() as name:
            scratch = Path(name)
            folder = link_takes(options.corpus, chosen, scratch / "takes")
            kinds = corrupt(folder, options.corpus, rng)
            arguments = (folder, "--lang", options.lang, "-o", scratch / "labels")
            flagged = run_huiyin("align", *arguments, cache=scratch).fields["flagged"]
        kinds = dict.fromkeys(options.bad, "already bad") | kinds
        takes.update(kinds.get(row["id"], "good") for row in chosen)
        flags.update(kinds.get(name, "good") for name in flagged)
        alarms.update(name for name in flagged if name not in kinds)
    for counts in (takes, flags):
        counts["all three"] = sum(counts[kind] for kind in KINDS)
    for kind in filter(takes.get, (*KINDS, "all three", "already bad", "good")):
        print(f"{kind}: {flags[kind]} of {takes[kind]} flagged, {flags[kind] / takes[kind]:.1%}")
    print("good takes flagged most often:", *(f"{k} ({n})" for k, n in alarms.most_common(5)))


if __name__ == "__main__":
    main()
