"""The examples in the source's docstrings are true."""

import doctest
from importlib import import_module

import pytest

import huiyin
from tests.builders import ROOT

SOURCE = ROOT / "generator"
MODULES = [
    ".".join(path.relative_to(SOURCE).with_suffix("").parts)
    for path in sorted(SOURCE.rglob("*.py"))
    if ">>> " in path.read_text("utf-8")
]


@pytest.mark.parametrize("module", MODULES)
def test_the_examples_give_what_they_show(module, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    failed, attempted = doctest.testmod(import_module(module))
    assert (failed, attempted > 0) == (0, True)


def test_every_public_function_and_class_but_the_exceptions_has_an_example():
    lacking = {name for name in huiyin.__all__ if ">>> " not in getattr(huiyin, name).__doc__}
    assert lacking <= {"HuiyinError", "HuiyinWarning"}
