import json
import os
import shlex
from pathlib import Path

import pytest
from hypothesis import settings

from huiyin.cli import main
from tests.quotes import say_quotes

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def cache_apart(tmp_path_factory):
    """Keep builds' cached work out of the user's home, and models where they are."""
    models = os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache"
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("HF_HOME", os.environ.get("HF_HOME", f"{models}/huggingface"))
        patch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(scope="session", autouse=True)
def in_english():
    """Have the commands speak English, whatever this machine's locale is."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("LANGUAGE", "en")
        yield


@pytest.fixture
def huiyin(capsys, tmp_path, monkeypatch):
    """Run a command in an empty folder, and return its exit code, output and errors."""
    monkeypatch.chdir(tmp_path)
    return lambda line: (main(shlex.split(line)), *capsys.readouterr())


@pytest.fixture
def report(huiyin):
    """Run a command that must succeed, and return what `--json` prints."""

    def run(line):
        code, out, err = huiyin(f"{line} --json")
        assert code == 0, err
        return json.loads(out)

    return run


@pytest.fixture
def takes(tmp_path):
    """Twenty unlabelled Mandarin takes, with the ids q0 to q19, in the folder `takes`."""
    say_quotes(tmp_path / "takes", "cmn")
    return tmp_path / "takes"
