"""Time a cold `huiyin say` and `huiyin serve`, against a Python that only imports libraries."""

import argparse
import compileall
import json
import os
import subprocess
import sys
import time
from collections import defaultdict
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from functools import partial
from http.client import HTTPConnection
from pathlib import Path
from random import Random
from statistics import median
from tempfile import TemporaryDirectory

import huiyin
from benchmarks.serving import running
from testbed.frames import random_frame

RUNS, SERVER_RUNS, CALLERS = 21, 5, 20
PEER = ["-c", "import numpy, soundfile, lxml.etree"]
SERVER_PEER = ["-c", "import numpy, soundfile, lxml.etree, fastapi, uvicorn"]
TEXT = "今天天气很好，我们去银行取三百元。"
# A child's reported peak memory is at least its parent's, so a minimal Python launches each run.
_LAUNCHER = """
import os, sys, time
start = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ), 0)
print(status, time.perf_counter() - start, usage.ru_maxrss, usage.ru_utime + usage.ru_stime)
"""


def measure(arguments: list[str]) -> tuple[float, float, float]:
    """Run a new Python, and return its seconds, peak megabytes and seconds of CPU."""
    command = [sys.executable, "-S", "-c", _LAUNCHER, sys.executable, *arguments]
    status, seconds, peak, cpu = map(float, subprocess.check_output(command).split()[-4:])
    if status:
        raise SystemExit(f"this command failed: {' '.join(arguments)}")
    return seconds, peak / (1e6 if sys.platform == "darwin" else 1e3), cpu


def report_say() -> None:
    for lang in ("cmn", "yue"):
        rng, peers, ours = Random(2026), [], []
        with TemporaryDirectory() as scratch:
            for _ in range(RUNS):
                slots = map("=".join, random_frame(rng).items())
                say = ["say", "forex", "report", *slots, "--lang", lang]
                peers.append(measure(PEER))
                ours.append(measure(["-m", "huiyin", *say, "-o", f"{scratch}{os.sep}reply.wav"]))
        peer, own = (median(seconds for seconds, _, _ in runs) for runs in (peers, ours))
        print(
            f"{lang}: {own:.3f} s, {own / peer:.2f} times the imports; "
            f"at most {max(mb for _, mb, _ in ours):.0f} MB, against {peers[0][1]:.0f}"
        )


def ask(port: int, path: str, body: dict[str, str] | None = None) -> None:
    with closing(HTTPConnection("127.0.0.1", port)) as connection:
        connection.request("POST" if body else "GET", path, body and json.dumps(body))
        (answer := connection.getresponse()).read()
        if answer.status != 200:
            raise SystemExit(f"{path} got the status {answer.status}")


def first_answers(rng: Random) -> Iterator[tuple[str, float, float]]:
    """Serve all the shipped voices, and yield each first step's name, seconds and CPU seconds."""
    start = time.perf_counter()
    with running("huiyin", "serve", "--port=0") as (process, port):

        def say(voice: str, body: dict[str, str]) -> None:
            ask(port, f"/v1/say/{voice}?format=ulaw", body)

        def say_together(voice: str) -> None:
            frames = [{"grammar": "report", **random_frame(rng)} for _ in range(CALLERS)]
            with ThreadPoolExecutor(CALLERS) as pool:
                list(pool.map(partial(say, voice), frames))

        frame, used = {"grammar": "report", **random_frame(rng)}, 0.0
        for name, step in {
            "the first answer": partial(ask, port, "/healthz"),
            "the first frame": partial(say, "forex-yue", frame),
            "the first Cantonese text": partial(say, "stocks-yue", {"text": TEXT}),
            "the first Mandarin text": partial(say, "stocks-cmn", {"text": TEXT}),
            f"the last of {CALLERS} first frames at once": partial(say_together, "forex-cmn"),
        }.items():
            step()
            seconds, cpu = time.perf_counter() - start, sum(process.cpu_times()[:2])
            yield name, seconds, cpu - used
            start, used = time.perf_counter(), cpu


def report_serve(runs: int) -> None:
    rng, times = Random(2026), defaultdict(list)
    random_frame(rng)  # The first call reads the grammar, which must not be timed.
    for _ in range(runs):
        times["the imports"].append(measure(SERVER_PEER)[::2])
        for name, *both in first_answers(rng):
            times[name].append(both)
    medians = {name: [*map(median, zip(*each, strict=True))] for name, each in times.items()}
    peer, peer_cpu = medians["the imports"]
    for name, (seconds, cpu) in medians.items():
        print(
            f"{name}: {seconds:.2f} s, {seconds / peer:.2f} times the imports; "
            f"of CPU, {cpu:.2f} s and {cpu / peer_cpu:.2f} times"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=["say", "serve"])
    parser.add_argument("--servers", type=int, default=SERVER_RUNS, help="how many to start")
    options = parser.parse_args()
    compileall.compile_dir(Path(huiyin.__file__).parent, quiet=1)  # pip does this too.
    if options.only != "serve":
        report_say()
    if options.only != "say":
        report_serve(options.servers)


if __name__ == "__main__":
    main()
