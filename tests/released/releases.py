"""The folders of the recorded releases."""

import json
import shutil
from dataclasses import dataclass
from pathlib import Path

import pytest


@dataclass(frozen=True)
class Release:
    folder: Path

    def __str__(self):
        return self.folder.name

    def has(self, name):
        return (self.folder / name).exists()

    def read(self, name):
        return json.loads((self.folder / name).read_text("utf-8"))

    def grammar_names(self):
        return sorted(path.stem for path in self.folder.glob("frames/*.jsonl"))

    def frames(self, grammar_name):
        """Return each frame's `rule` and `slots`, with its reply under `cmn` and under `yue`."""
        lines = (self.folder / f"frames/{grammar_name}.jsonl").read_text("utf-8").splitlines()
        return [json.loads(line) for line in lines]


RELEASES = [Release(path.parent) for path in sorted(Path(__file__).parent.glob("*/files"))]


def copy_stored_files(target):
    """Copy what users stored with all the releases, so that no command can change the originals."""
    for release in RELEASES:
        shutil.copytree(release.folder / "files", target, dirs_exist_ok=True)
    return target


def for_each_release_with(file_name):
    """Return a mark that runs a test for each `release` that has recorded this file."""
    releases = [release for release in RELEASES if release.has(file_name)]
    return pytest.mark.parametrize("release", releases, ids=str)


def cases_in(file_name, *, named_by):
    """Return a test parameter for each case in this file of each release."""
    return [
        pytest.param(case, id=f"{release}: {case[named_by]}")
        for release in RELEASES
        if release.has(file_name)
        for case in release.read(file_name)
    ]
