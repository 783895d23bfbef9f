"""Copies of a corpus, and runs of `huiyin` on them that share no cached work."""

import csv
import json
import os
import subprocess
import sys
from collections.abc import Iterable
from pathlib import Path
from time import perf_counter
from typing import Any, NamedTuple

from huiyin.recording.folder import SCRIPT_NAME, sound_paths

Row = dict[str, str]


class Run(NamedTuple):
    """The result and cost of one run of `huiyin`."""

    fields: dict[str, Any]
    """The object that `--json` printed."""
    seconds: float
    cores: float
    """The mean number of busy cores: CPU time divided by elapsed time."""
    megabytes: float
    """The peak resident memory."""


def rows_of(table: Path) -> list[Row]:
    with table.open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def write_script(rows: Iterable[Row], folder: Path) -> None:
    rows = list(rows)
    with (folder / SCRIPT_NAME).open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]), delimiter="\t")
        writer.writeheader()
        writer.writerows(rows)


def link_takes(corpus: Path, rows: list[Row], folder: Path) -> Path:
    """Make a folder that holds only these prompts and links to their recordings."""
    folder.mkdir(parents=True)
    write_script(rows, folder)
    sounds = sound_paths(corpus)
    for row in rows:
        (folder / sounds[row["id"]].name).symlink_to(sounds[row["id"]].resolve())
    return folder


def run_huiyin(*arguments: object, cache: Path) -> Run:
    """Run a command in a new process, and take its time and peak memory from the system."""
    command = [sys.executable, "-m", "huiyin", *map(str, arguments), "--json"]
    start = perf_counter()
    environment = os.environ | {"XDG_CACHE_HOME": str(cache)}
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, env=environment
    ) as process:
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    seconds = perf_counter() - start
    if status:
        raise SystemExit(f"this command failed: {' '.join(command)}")
    megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    return Run(json.loads(output), seconds, (usage.ru_utime + usage.ru_stime) / seconds, megabytes)
