"""The page's Chinese for the server's messages keeps up with the source."""

import ast
import json
import re

from tests.studio.test_routes import STATIC
from tests.test_layout import TREES

CATALOGUE = json.loads((STATIC / "messages.zh-Hans.json").read_text("utf-8"))


def texts_in(*folders):
    """Yield each string of some packages but their docstrings, with {} for each value in it."""
    for path, tree in TREES.items():
        nodes = list(ast.walk(tree)) if path.as_posix().startswith(folders) else []
        passed = {node.value for node in nodes if isinstance(node, ast.Expr)}
        passed |= {part for n in nodes if isinstance(n, ast.JoinedStr) for part in n.values}
        for node in (node for node in nodes if node not in passed):
            parts = node.values if isinstance(node, ast.JoinedStr) else [node]
            if isinstance(node, ast.JoinedStr) or isinstance(getattr(node, "value", 0), str):
                text = "".join(p.value if isinstance(p, ast.Constant) else "{}" for p in parts)
                yield re.sub(r"^({}:)+ ", "", text.strip())


def fits(template, text):
    return re.fullmatch(".*".join(map(re.escape, template.split("{}"))), text)


def test_every_sentence_of_the_catalogue_is_still_in_the_source():
    texts = set(texts_in(""))
    templates = [text for text in texts if "{}" in text and len(re.findall("[a-z]", text)) > 8]
    sentences = [key for key in CATALOGUE if key.endswith((".", "?"))]
    assert len(sentences) > 200
    assert [
        key
        for key in sentences
        if not any(key.removeprefix("{} ") in text for text in texts)
        and not any(fits(template, key) for template in templates)
    ] == []


def test_every_sentence_of_the_studio_and_the_checks_is_in_the_catalogue():
    folders = "studio/", "recording/checks/", "importing/checking", "authoring/editing"
    sentences = [text for text in texts_in(*folders) if re.search(r"[a-z] [a-z].*\.$", text)]
    assert len(sentences) > 40
    assert [text for text in sentences if not any(fits(text, key) for key in CATALOGUE)] == []


def test_a_translation_has_only_the_values_of_its_sentence():
    for english, chinese in CATALOGUE.items():
        assert all(int(at) < english.count("{}") for at in re.findall(r"{(\d)}", chinese)), english
