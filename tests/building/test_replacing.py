"""A build never replaces a bank with one that has lost replies, and never loses the old bank."""

from pathlib import Path

import pytest

import huiyin as library
from tests.builders import record, write_grammar

DIGITS = "ling2 yi1 er4 san1 si4 wu3 liu4 qi1 ba1 jiu3"
CODE = '<digits length="8">n</digits>'
BUILD = "build --lang cmn -o bank"


@pytest.fixture
def good(report):
    """Build a bank that says every code, and return its bytes."""
    write_grammar(".", CODE)
    record(Path("all"), "a", DIGITS)
    record(Path("few"), "a", "yi1 er4 san1")
    report(f"{BUILD} all --grammar test.xml")
    return Path("bank").read_bytes()


@pytest.mark.parametrize(
    ("arguments", "body"),
    [
        ("few --grammar test.xml", CODE),
        ("all", CODE),
        ("all --grammar test.xml", f'{CODE}<fix cmn="猫"/>'),
    ],
)
def test_a_bank_that_loses_replies_is_refused_unless_it_is_forced(huiyin, good, arguments, body):
    write_grammar(".", body)
    status, _, err = huiyin(f"{BUILD} {arguments}")
    assert (status, 'lost replies of rule "r"' in err, "--force" in err) == (2, True, True)
    assert [path.read_bytes() for path in Path().glob("bank*")] == [good]
    assert huiyin(f"{BUILD} {arguments} --force")[0] == 0
    assert Path("bank.old").read_bytes() == good != Path("bank").read_bytes()


def test_build_voice_refuses_too(good):
    with pytest.raises(library.HuiyinError, match="is not replaced"):
        library.build_voice("few", "bank", lang="cmn", grammar="test.xml")
    library.build_voice("few", "bank", lang="cmn", force=True)
    assert Path("bank.old").read_bytes() == good


@pytest.mark.parametrize(
    "body", ['<digits length="4">n</digits>', f'{CODE}<if slot="cat"><fix cmn="猫"/></if>']
)
def test_a_reply_that_the_grammar_drops_or_adds_is_no_loss(report, good, body):
    write_grammar(".", body)
    report(f"{BUILD} all --grammar test.xml")
    assert Path("bank.old").read_bytes() == good


def test_a_bank_with_gaps_may_grow_but_not_shrink(huiyin, good):
    """Three digits say one code in 15,000, so random codes would never show the loss."""
    Path("bank").unlink()
    record(Path("fewer"), "a", "yi1 er4 ba1 jiu3")
    assert huiyin(f"{BUILD} few --grammar test.xml")[0] == 0
    assert "no take of san1" in huiyin(f"{BUILD} fewer --grammar test.xml")[2]
    assert huiyin(f"{BUILD} all --grammar test.xml")[0] == 0


def test_a_bank_with_no_grammar_keeps_its_syllables(huiyin, good):
    assert huiyin(f"{BUILD} all --force")[0] == 0
    assert "lost replies of free text" in huiyin(f"{BUILD} few")[2]


def test_each_different_bank_is_kept_and_so_is_any_other_file(report, good):
    report(f"{BUILD} all --grammar test.xml")
    assert not Path("bank.old").exists()
    Path("bank").write_text("notes")
    for bitrate in (24, 32):
        report(f"{BUILD} all --grammar test.xml --bitrate {bitrate}")
    assert Path("bank.old").read_text() == "notes"
    assert "24 kbit/s" in report("inspect bank.old2")["made"]
