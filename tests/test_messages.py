"""The Chinese catalogue keeps up with the source. `make messages` mends most failures here."""

import ast
import json
import re
from io import BytesIO
from string import Formatter

import pytest
from babel.messages.mofile import read_mo

from huiyin.messages import in_language, joined, language_of_locale, tr_later, tr_n
from tests.test_layout import TREES
from tools.messages import SOURCE, compiled_files, marked_messages, read_catalogue, untranslated


@pytest.fixture(scope="module")
def marked():
    return [each for each in marked_messages() if each.id]


def forms(text):
    return [text] if isinstance(text, str) else list(text)


def placeholders(text):
    """Return each field of `str.format` with its format, and each of argparse's % fields."""
    fields = {tuple(field) for _, *field in Formatter().parse(text) if field[0] is not None}
    return fields | set(re.findall(r"%(?:\(\w+\))?[rs]", text))


def calls_of(*names):
    for path, tree in TREES.items():
        for node in ast.walk(tree):
            if isinstance(node, ast.Call) and ast.unparse(node.func).rpartition(".")[2] in names:
                yield path, node


def test_the_catalogue_translates_every_marked_message_and_no_other(marked):
    catalogue = read_catalogue()
    assert len(marked) > 1_000
    assert {each.id for each in marked} == {each.id for each in catalogue if each.id}
    assert untranslated(catalogue) == []


def test_a_translation_has_the_placeholders_of_its_english():
    for message in (each for each in read_catalogue() if each.id):
        wanted = placeholders(forms(message.id)[-1])
        assert [placeholders(each) for each in forms(message.string)] == [wanted], message.id


def test_a_call_gives_the_values_that_its_message_names(marked):
    known = {english for each in marked for english in forms(each.id)}
    for path, call in calls_of("tr", "tr_n", "tr_later"):
        where, given = f"{path}:{call.lineno}", {each.arg for each in call.keywords}
        assert not isinstance(call.args[0], ast.JoinedStr), where
        for english in (each.value for each in call.args[:2] if isinstance(each, ast.Constant)):
            named = {field[0] for field in placeholders(english)}
            assert english in known, where
            assert None in given or named == given | ({"count"} & named if call.args[1:] else set())


def test_no_error_or_help_is_left_unmarked():
    texts = [(path, each) for path, call in calls_of("HuiyinError") for each in call.args]
    texts += [
        (path, each.value)
        for path, call in calls_of("add", "add_argument")
        for each in call.keywords
        if each.arg == "help"
    ]
    unmarked = {
        path.as_posix()
        for path, text in texts
        for part in (text.values if isinstance(text, ast.JoinedStr) else [text])
        if isinstance(part, ast.Constant) and re.search("[a-z] [a-z]", part.value)
    }
    # A server answers in English, and the matcher shows none of its errors.
    shown = {path for path in unmarked if not path.startswith("serving/")}
    assert shown == {"grammar/matching/frames.py"}


def test_the_compiled_and_traditional_files_are_up_to_date(marked):
    def contents(path, data):
        if path.suffix == ".json":
            return json.loads(data)
        return {str(each.id): each.string for each in read_mo(BytesIO(data)) if each.id}

    for path, data in compiled_files():
        assert contents(path, path.read_bytes()) == contents(path, data), path
    of_pages = {each.id for each in marked if any(f.endswith(".js") for f, _ in each.locations)}
    assert json.loads((SOURCE / "studio/static/zh-Hans.json").read_bytes()).keys() == of_pages


@pytest.mark.parametrize(
    ("settings", "language"),
    [
        ({}, "en"),
        ({"LANG": "zh_CN.UTF-8"}, "zh-Hans"),
        ({"LANG": "zh_HK.UTF-8"}, "zh-Hant"),
        ({"LANG": "de_DE.UTF-8"}, "en"),
        ({"LANG": "en_GB.UTF-8", "LC_MESSAGES": "zh_SG"}, "zh-Hans"),
        ({"LC_MESSAGES": "zh_CN", "LC_ALL": "C"}, "en"),
        ({"LC_ALL": "zh_CN.UTF-8", "LANGUAGE": "en"}, "en"),
        ({"LANGUAGE": "fr:zh_TW:en"}, "zh-Hant"),
        ({"LANGUAGE": "en_US:zh_CN"}, "en"),
    ],
)
def test_the_first_variable_that_is_set_names_the_language(monkeypatch, settings, language):
    for name in ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"):
        monkeypatch.setenv(name, settings.get(name, ""))
    assert language_of_locale() == language


def test_a_kept_message_is_translated_when_it_is_read():
    kept = joined([tr_later("the recording is silent."), tr_later("line {line}", line="{3}")])
    with in_language("zh-Hant"):
        assert str(kept) == "錄音沒有聲音。 第 {3} 行"
        assert kept.in_english() == "the recording is silent. line {3}"


def test_only_english_has_a_singular():
    assert tr_n("{count:,} file", "{count:,} files", 1) == "1 file"
    with in_language("zh-Hans"):
        assert tr_n("{count:,} file", "{count:,} files", 1) == "1 个文件"
        assert tr_n("{count:,} file", "{count:,} files", 1200) == "1,200 个文件"
