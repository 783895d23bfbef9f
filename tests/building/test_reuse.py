"""Builds that are run again, or cut short."""

import subprocess
import sys
from functools import partial

import pytest

from huiyin.building import clips
from huiyin.recording import labelling
from tests.quotes import rewrite

KILLED_BUILD = """
import os, signal, sys, zipfile
from huiyin.cli import main
zipfile.ZipFile.close = lambda archive: os.kill(os.getpid(), signal.SIGKILL)
main(sys.argv[1:])
"""


@pytest.fixture
def calls(monkeypatch):
    """Record the name of each call that trains, aligns or encodes."""
    noted = []

    def noting(work, *arguments):
        noted.append(work.__name__)
        return work(*arguments)

    for module, name in ((labelling, "train"), (labelling, "align"), (clips, "encode")):
        monkeypatch.setattr(module, name, partial(noting, getattr(module, name)))
    return noted


def test_a_second_build_repeats_no_work_and_gives_the_same_bank(report, takes, calls):
    report("build takes --lang cmn -o first")
    calls.clear()
    report("build takes --lang cmn -o second")
    assert calls == []
    assert (takes.parent / "first").read_bytes() == (takes.parent / "second").read_bytes()


def test_one_new_take_among_many_is_aligned_with_the_old_model(report, takes, calls):
    rows = (takes / "prompts.tsv").read_text("utf-8").splitlines()
    for name in (row.split("\t")[0] for row in rows[1:]):
        (takes / f"x{name}.wav").write_bytes((takes / f"{name}.wav").read_bytes())
        rewrite(takes / f"x{name}.wav", lambda samples: samples[100:])
    (takes / "prompts.tsv").write_text("\n".join(rows + [f"x{r}" for r in rows[1:]]), "utf-8")
    flagged = report("align takes --lang cmn -o labels")["flagged"]
    calls.clear()
    rewrite(takes / "q0.wav", lambda samples: samples[200:])
    assert report("align takes --lang cmn -o labels")["flagged"] == flagged
    assert "q0" not in flagged
    assert calls == ["align"]


@pytest.mark.parametrize("damage", ["entries", "folder"])
def test_a_damaged_or_unusable_cache_only_costs_time(report, takes, monkeypatch, damage):
    monkeypatch.setenv("XDG_CACHE_HOME", str(cache := takes.parent / "cache"))
    first = report("build takes --lang cmn --recorded-only -o bank")
    entries = list(cache.glob("huiyin/builds/*/*"))
    assert entries
    for entry in entries:
        entry.write_bytes(entry.read_bytes()[:-9])
    if damage == "folder":
        monkeypatch.setenv("XDG_CACHE_HOME", str(entries[0]))
    assert report("build takes --lang cmn --recorded-only -o bank") == first


def test_a_build_that_is_killed_as_it_writes_leaves_the_old_bank(report, takes):
    report("build takes --lang cmn --recorded-only -o bank")
    old = (takes.parent / "bank").read_bytes()
    arguments = ["build", "takes", "--lang", "cmn", "--lossless", "--recorded-only", "-o", "bank"]
    assert subprocess.run([sys.executable, "-c", KILLED_BUILD, *arguments]).returncode == -9
    assert (takes.parent / "bank").read_bytes() == old
