from types import SimpleNamespace

import pytest

from huiyin.workflow import shell


@pytest.fixture
def on_windows(monkeypatch):
    monkeypatch.setattr(shell, "os", SimpleNamespace(name="nt"))


@pytest.mark.parametrize(
    ("word", "written"),
    [
        (r"C:\语音\grammar.xml", r"C:\语音\grammar.xml"),
        (r"my shop\grammar.xml", r'"my shop\grammar.xml"'),
        ("R&D(1)", '"R&D(1)"'),
        ("Li's", '"Li\'s"'),
        ("my shop\\", r'"my shop\\"'),
        ('{"a": "b&c"}', '"{""a"": ""b&c""}"'),
        ("", '""'),
    ],
)
def test_cmd_gets_double_quotes_where_a_word_needs_any(on_windows, word, written):
    assert shell.shell_line("huiyin", word) == f"huiyin {written}"


def test_new_suggests_a_command_for_the_users_own_shell(huiyin, request):
    assert huiyin("new a&b")[1].endswith("huiyin check 'a&b/grammar.xml'\n")
    request.getfixturevalue("on_windows")
    assert huiyin("new c&d")[1].endswith('huiyin check "c&d/grammar.xml"\n')
