import shlex

import pytest

from huiyin.cli import main


@pytest.fixture
def huiyin(capsys, tmp_path, monkeypatch):
    """Run a command in an empty folder, and return its exit code, output and errors."""
    monkeypatch.chdir(tmp_path)
    return lambda line: (main(shlex.split(line)), *capsys.readouterr())
