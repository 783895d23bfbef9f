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

    def read(self, name):
        return json.loads((self.folder / name).read_text("utf-8"))

    def grammar_names(self):
        return sorted(path.stem for path in self.folder.glob("frames/*.jsonl"))

    def frames(self, grammar_name):
        """Return each frame's `rule` and `slots`, with its reply under `cmn` and under `yue`."""
        lines = (self.folder / f"frames/{grammar_name}.jsonl").read_text("utf-8").splitlines()
        return [json.loads(line) for line in lines]

    def copy_files(self, target):
        """Copy what a user stored, so that no command can change the original."""
        return shutil.copytree(self.folder / "files", target, dirs_exist_ok=True)


RELEASES = [Release(path.parent) for path in sorted(Path(__file__).parent.glob("*/files"))]


def cases_in(file_name, *, named_by):
    """Return a test parameter `(release, case)` for each case in this file of each release."""
    return [
        pytest.param(release, case, id=f"{release}: {case[named_by]}")
        for release in RELEASES
        for case in release.read(file_name)
    ]
