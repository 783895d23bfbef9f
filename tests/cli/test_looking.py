"""The commands that show what a voice does: `inspect` and `say --plot`."""

import pytest
from matplotlib.image import imread

from tests.builders import record, write_grammar

TEXT = "美元匯價對港元，買入7.7743，賣出7.7744。"


def test_inspect_finds_the_gaps_and_ranks_the_joins(huiyin, report, tmp_path):
    write_grammar(tmp_path, '<fix cmn="共"/><number min="1" max="4">n</number>')
    record(tmp_path / "takes", "a", "gong4 yi1")
    record(tmp_path / "takes", "b", "ming2 er4")
    record(tmp_path / "takes", "c", "ming2 san1")
    report("build takes --grammar test.xml --lang cmn -o bank")
    result = report("inspect bank")
    assert (result["units"], result["covered"], result["unsaid"]) == (7, 4, ["si4"])
    assert sorted(result["missing"]) == ["0_gong4_1", "0_gong4_5", "2_si4_0"]
    assert result["bytes"] == (tmp_path / "bank").stat().st_size
    joins = result["worst_joins"]
    assert (len(joins), joins[-1]["reply"]) == (3, "共一")
    assert joins[-1]["decibels"] < 3 < joins[1]["decibels"]
    assert "No take at all: si4" in huiyin("inspect bank")[1]


def test_a_shipped_voice_has_no_gaps_and_says_that_it_is_synthetic(huiyin):
    out = huiyin("inspect forex --lang yue")[1]
    assert "Covered: 497 of 497 units." in out
    assert "Synthetic speech" in out


def test_a_plot_goes_beside_the_reply_and_marks_its_joins(report, tmp_path):
    result = report(f"say forex --lang yue --text {TEXT} -o a.wav --plot")
    assert result["text"] == "美元匯價對港元，買入七點七七四三，賣出七點七七四四。"
    red, green = imread(tmp_path / "a.png")[60, :, :2].T
    assert sum(red - green > 0.2) >= 17


def test_a_plot_names_the_syllables(report, tmp_path):
    report("say forex --lang yue --text 7.4 -o a.wav --plot b.svg")
    assert "dim2" in (tmp_path / "b.svg").read_text()


@pytest.mark.parametrize(
    ("more", "cause"), [("--plot a.doc", "must end in .png"), ("quote", "either a frame or --text")]
)
def test_a_mistake_writes_no_reply(huiyin, tmp_path, more, cause):
    code, _, err = huiyin(f"say forex --lang yue --text 7 -o a.wav {more}")
    assert (code, cause in err, list(tmp_path.iterdir())) == (2, True, [])
