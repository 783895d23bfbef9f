"""Time a cold `huiyin say`, against a Python that only imports numpy, soundfile and lxml."""

import compileall
import os
import subprocess
import sys
from pathlib import Path
from random import Random
from statistics import median
from tempfile import TemporaryDirectory

import huiyin
from benchmarks.frames import random_frame

RUNS = 21
PEER = ["-c", "import numpy, soundfile, lxml.etree"]
# A child's reported peak memory is at least its parent's, so a minimal Python launches each run.
_LAUNCHER = """
import os, sys, time
start = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ), 0)
print(status, time.perf_counter() - start, usage.ru_maxrss)
"""


def measure(arguments: list[str]) -> tuple[float, float]:
    """Run a new Python with these arguments, and return its seconds and peak megabytes."""
    command = [sys.executable, "-S", "-c", _LAUNCHER, sys.executable, *arguments]
    status, seconds, peak = map(float, subprocess.check_output(command).split()[-3:])
    if status:
        raise SystemExit(f"this command failed: {' '.join(arguments)}")
    return seconds, peak / (1e6 if sys.platform == "darwin" else 1e3)


def main() -> None:
    compileall.compile_dir(Path(huiyin.__file__).parent, quiet=1)  # pip does this too.
    for lang in ("cmn", "yue"):
        rng, peers, ours = Random(2026), [], []
        with TemporaryDirectory() as scratch:
            for _ in range(RUNS):
                slots = map("=".join, random_frame(rng).items())
                say = ["say", "forex", "report", *slots, "--lang", lang]
                peers.append(measure(PEER))
                ours.append(measure(["-m", "huiyin", *say, "-o", f"{scratch}{os.sep}reply.wav"]))
        peer, own = (median(seconds for seconds, _ in runs) for runs in (peers, ours))
        print(
            f"{lang}: {own:.3f} s, {own / peer:.2f} times the imports; "
            f"at most {max(mb for _, mb in ours):.0f} MB, against {peers[0][1]:.0f}"
        )


if __name__ == "__main__":
    main()
