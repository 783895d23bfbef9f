"""Grammars of several files: CSV lists and imports."""

import pytest

from huiyin import HuiyinError, load_grammar
from tests.builders import write_grammar


def with_list(folder, content, encoding="utf-8"):
    (folder / "list.csv").write_bytes(content.encode(encoding))
    return load_grammar(
        write_grammar(folder, "<option>o</option>", '<options id="o" src="list.csv"/>')
    )


@pytest.mark.parametrize(
    ("content", "encoding"),
    [
        ('value,cmn,yue\n05,"好,的",好', "utf-8"),
        ("Stocks\r\n\r\n Note ; CMN ;Value\r\n;;\r\nx; 好,的 ; 05 \r\n", "utf-8-sig"),
        ("value\tcmn\r05\t好,的\t\r", "utf-16"),
    ],
)
def test_a_list_as_spreadsheets_save_it(tmp_path, content, encoding):
    grammar = with_list(tmp_path, content, encoding)
    assert grammar.realise("r", {"o": "05"}, lang="cmn").text == "好,的"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("code,cmn\na,好", "list.csv: the list needs a header with the columns value"),
        ("value,cmn,cmn\na,好,的", 'the header has the column "cmn" twice'),
        ("value,cmn\na,好,的", "list.csv:2: the row has more cells"),
        ("value,cmn\n,好", "list.csv:2: the row has no value"),
        ("value,cmn,yue\na,,好", "list.csv:2: <item> has no Mandarin text"),
        ('value,cmn\na,"好\nb,的', "list.csv:2: .* unclosed quote"),
        ("value,cmn\na,好\n\na,的", 'list.csv:4: the item "a" is already defined on line 2'),
        ("value,cmn\na,好\nb,好Ж", 'list.csv:3: "Ж"'),
        ("value,cmn\n", 'the list "o" has no item'),
    ],
)
def test_a_bad_list_is_explained(tmp_path, content, cause):
    with pytest.raises(HuiyinError, match=cause):
        with_list(tmp_path, content).realise("r", {"o": "a"}, lang="cmn")


def test_an_import_brings_definitions_once_and_finds_its_own_files(tmp_path):
    (tmp_path / "common").mkdir()
    (tmp_path / "common/list.csv").write_text("value,cmn\na,单", "utf-8")
    (tmp_path / "common/grammar.xml").write_text(
        """<grammar><import src="../test.xml"/><import src="forex"/>
        <lexicon><word lang="cmn" text="单" say="shan4"/></lexicon>
        <options id="o" src="list.csv"/>
        <template name="t"><option>o</option></template></grammar>""",
        "utf-8",
    )
    imports = '<import src="common"/><import src="./common/grammar.xml"/>'
    grammar = load_grammar(
        write_grammar(tmp_path, '<tmpt name="t"/><option>currency</option>', imports)
    )
    reply = grammar.realise("r", {"o": "a", "currency": "USD"}, lang="cmn")
    assert list(map(str, reply.syllables)) == ["shan4", "mei3", "yuan2"]
    with pytest.raises(HuiyinError, match='no rule "quote"'):
        grammar.realise("quote", {}, lang="cmn")


@pytest.mark.parametrize(
    ("definitions", "cause"),
    [
        ('<import src="none.xml"/>', 'test.xml:1: "none.xml" is neither a file'),
        ('<options id="o" src="none.csv"/>', "test.xml:1: .*none.csv: can't be read"),
        ('<import src="forex"/><phrase id="bid" cmn="买"/>', '"bid" is already defined at .*forex'),
    ],
)
def test_a_bad_reference_to_a_file_is_explained(tmp_path, definitions, cause):
    with pytest.raises(HuiyinError, match=cause):
        load_grammar(write_grammar(tmp_path, '<fix cmn="好"/>', definitions)).realise(
            "r", {}, lang="cmn"
        )
