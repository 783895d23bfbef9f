"""What the command says of its own installation. `.ci/runtime` tries a real runtime."""

import sys
import tomllib
from importlib.metadata import version
from itertools import chain

import pytest

from huiyin import HuiyinError, errors
from tests.builders import ROOT


def test_the_version_is_that_of_the_distribution(huiyin):
    assert huiyin("--version") == (0, f"huiyin {version('huiyin')}\n", "")


@pytest.mark.parametrize(
    ("library", "has_tools", "target"),
    [
        ("fastapi", True, "'huiyin[serve]'"),
        ("fastapi", False, "'huiyin-runtime[serve]'"),
        ("pypinyin", False, "'huiyin-runtime[text]'"),
        ("onnx", False, "'huiyin[draft]'"),
        ("matplotlib", False, "huiyin"),
    ],
)
def test_a_missing_library_is_named_with_what_installs_it(library, has_tools, target, monkeypatch):
    monkeypatch.setitem(sys.modules, library, None)
    monkeypatch.setattr(errors, "has_tools", lambda: has_tools)
    with pytest.raises(HuiyinError) as error, errors.needing_libraries():
        __import__(library)
    assert str(error.value) == f"this needs {library}. Install it with: pip install {target}"


def test_the_runtime_asks_for_the_same_versions_as_the_full_distribution():
    def requirements(path):
        project = tomllib.loads((ROOT / path).read_text("utf-8"))["project"]
        return set(chain(project["dependencies"], *project["optional-dependencies"].values()))

    assert requirements("runtime/pyproject.toml") <= requirements("pyproject.toml")
