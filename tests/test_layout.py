"""The rules of the source's layout that import-linter can't check."""

import ast
import re
from collections import Counter, defaultdict

import pytest

from huiyin.language import DIALECTS
from tests.builders import ROOT

SOURCE = ROOT / "generator/huiyin"
TREES = {
    path.relative_to(SOURCE): ast.parse(path.read_text("utf-8")) for path in SOURCE.rglob("*.py")
}


def test_no_package_but_the_commands_has_more_than_16_loose_modules():
    modules = Counter(str(path.parent) for path in TREES if path.stem != "__init__")
    assert {package for package, count in modules.items() if count > 16} == {"cli"}


def types_in(tree):
    """Yield the names of a module's classes and type aliases, but not of its type variables."""
    for node in tree.body:
        match node:
            case ast.ClassDef(name=name):
                yield name
            case ast.Assign(value=ast.Call(func=ast.Name(id="TypeVar"))):
                pass
            case ast.Assign(targets=[ast.Name(id=name)]) if re.match("_?[A-Z][a-z]", name):
                yield name


def test_no_two_types_have_one_name():
    homes = defaultdict(list)
    for path, tree in TREES.items():
        for name in types_in(tree):
            homes[name].append(str(path))
    assert homes["Take"] == ["wavebank/index.py"]
    assert {name: paths for name, paths in homes.items() if len(paths) > 1} == {}


def singles_out_a_dialect(node):
    codes = {dialect.code for dialect in DIALECTS}
    match node:
        case ast.Name(id="MANDARIN" | "CANTONESE"):
            return True
        case ast.Compare() | ast.MatchValue() | ast.Dict():
            return any(
                getattr(child, "value", None) in codes for child in ast.iter_child_nodes(node)
            )
    return False


def test_only_the_list_of_dialects_and_the_draft_accents_single_out_a_dialect():
    found = {
        path.as_posix()
        for path, tree in TREES.items()
        if any(map(singles_out_a_dialect, ast.walk(tree)))
    }
    assert found == {"language/__init__.py", "draft/accents/__init__.py"}


def test_the_architecture_page_has_every_package_and_names_only_real_files():
    page = (ROOT / "docs/architecture.md").read_text("utf-8")
    packages = {path.parts[0] for path in TREES if len(path.parts) > 1}
    assert [name for name in packages if f"`{name}`" not in page] == []
    named = re.findall(r"`([\w/]+\.py|[\w/]+/)`", page)
    assert "synthesis/voice.py" in named
    assert [
        name for name in named if not any((top / name).exists() for top in (SOURCE, ROOT))
    ] == []


def test_the_glossary_names_only_real_types():
    named = set(re.findall(r"`([A-Z][a-z]\w*)`", (ROOT / "docs/glossary.md").read_text("utf-8")))
    assert "Take" in named
    assert named - {name for tree in TREES.values() for name in types_in(tree)} == set()


@pytest.mark.parametrize(
    ("folder", "others"),
    [("tests", "benchmarks"), ("benchmarks", "tests"), ("testbed", "tests|benchmarks")],
)
def test_tests_and_benchmarks_share_code_only_through_the_testbed(folder, others):
    statement = re.compile(rf"^\s*(?:from|import) (?:{others})\b", re.MULTILINE)
    paths = list((ROOT / folder).rglob("*.py"))
    assert paths
    assert [path for path in paths if statement.search(path.read_text("utf-8"))] == []
