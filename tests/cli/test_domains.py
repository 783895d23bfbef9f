"""The commands that prepare a domain: `new`, `check` and `script`."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.builders import record, record_script, write_grammar


def rows(path):
    return [line.split("\t") for line in Path(path).read_text("utf-8").splitlines()[1:]]


def test_the_starter_grammar_passes_check_and_can_be_built_and_spoken(huiyin):
    assert huiyin("new '新 & co'")[0] == 0
    report = json.loads(huiyin("check '新 & co' --json")[1])
    assert (report["errors"], report["warnings"], list(report["samples"])) == (
        [],
        [],
        ["cmn", "yue"],
    )
    huiyin("script '新 & co' --lang yue -o s.tsv")
    record_script("s.tsv", Path("takes"), "yue")
    built = json.loads(huiyin("build takes --grammar '新 & co' --lang yue -o bank --json")[1])
    assert built["missing"] == []
    _, out, _ = huiyin("say bank waiting parcels=2 place=desk fee=12.5 -o a.wav")
    assert out.startswith("你有兩個包裹，放喺VIP櫃位。保管費係十二蚊五毫。多謝，再見。")
    _, out, _ = huiyin("say bank shops shops=central,sha-tin -o a.wav")
    assert out.startswith("你可以去以下分店：中環，或者沙田。")


def test_new_overwrites_nothing(huiyin, tmp_path):
    (tmp_path / "shops.csv").write_text("mine")
    code, _, err = huiyin("new .")
    assert (code, [path.read_text() for path in tmp_path.iterdir()]) == (2, ["mine"])
    assert "shops.csv is already there" in err


def test_check_fails_on_errors_but_not_on_warnings(huiyin, tmp_path):
    write_grammar(tmp_path, '<fix cmn="好"/>', '<phrase id="a" cmn="好"/>')
    assert huiyin("check test.xml --quick") == (
        0,
        'cmn r: 好\nwarning: test.xml:1: no rule uses the phrase "a".\n'
        "test.xml: 0 errors, 1 warning.\n",
        "",
    )
    write_grammar(tmp_path, "<fix>a</fix><fix>b</fix>")
    code, out, err = huiyin("check test.xml")
    assert (code, out.count("error: "), err) == (2, 2, "huiyin: test.xml: 2 errors, 0 warnings.\n")
    assert huiyin("text test.xml r --lang cmn")[2].endswith("huiyin check lists 1 more.\n")


def test_a_grown_grammar_needs_only_its_new_units_and_keeps_its_recordings(huiyin, tmp_path):
    def grow_to(most):
        write_grammar(tmp_path, f'<fix cmn="共，"/><count min="1" max="{most}">n</count>')

    grow_to(3)
    huiyin("script test.xml --lang cmn -o first.tsv")
    record_script("first.tsv", Path("takes"))
    huiyin("build takes --grammar test.xml --lang cmn -o bank")
    again = json.loads(huiyin("script test.xml --lang cmn --have bank -o none.tsv --json")[1])
    assert (again["prompts"], again["recorded"], again["covered"], rows("none.tsv")) == (
        0,
        4,
        4,
        [],
    )

    grow_to(4)
    _, out, _ = huiyin("script test.xml --lang cmn --have bank -o takes/prompts.tsv")
    new, *kept = rows("takes/prompts.tsv")
    assert "1 prompt of 2 syllables" in out
    assert (new[1], [row[0] for row in kept]) == ("共，四。", [row[0] for row in rows("first.tsv")])
    record(Path("more"), new[0], "gong4 , si4")
    for path in Path("more").glob("p?*.[wT]*"):
        path.rename(Path("takes") / path.name)
    built = json.loads(huiyin("build takes --grammar test.xml --lang cmn -o bank --json")[1])
    assert (built["units"], built["missing"]) == (5, [])


def test_a_script_overwrites_another_unless_it_would_lose_the_text_of_a_recording(huiyin, tmp_path):
    write_grammar(tmp_path, '<fix cmn="七" yue="七"/>')
    (tmp_path / "reply.wav").touch()
    assert [huiyin(f"script test.xml --lang {x} -o s.tsv")[0] for x in ("cmn", "yue")] == [0, 0]
    (tmp_path / f"{rows('s.tsv')[0][0]}.wav").touch()
    assert "it is not overwritten" in huiyin("script test.xml --lang cmn -o s.tsv")[2]
    assert rows("s.tsv")[0][2] == "cat1"
    assert "is an input" in huiyin("script test.xml --lang cmn -o test.xml")[2]


def test_a_voice_may_have_every_unit_but_not_every_tonal_variant(huiyin):
    line = "script forex --lang yue --have forex --method greedy -o s.tsv --json --cover"
    features, tones = (json.loads(huiyin(f"{line} {cover}")[1]) for cover in ("features", "tones"))
    assert features["prompts"] == 0
    assert 497 <= tones["recorded"] < tones["covered"] == tones["units"]


def test_free_text_is_spoken_from_any_syllable_that_was_recorded(huiyin, tmp_path):
    write_grammar(tmp_path, '<fix cmn="请，"/><text>name</text>')
    record(Path("takes"), "a", "qing3 , zhang1 san1 li3")
    huiyin("build takes --grammar test.xml --lang cmn -o bank")
    assert huiyin("say bank r name=李三 -o a.wav")[1].startswith("请，李三")
    assert "no take of the syllable si4" in huiyin("say bank r name=李四 -o a.wav")[2]


def test_the_same_input_gives_the_same_script_in_any_process(tmp_path):
    command = [sys.executable, "-m", "huiyin", "script", "forex", "--lang", "yue", "-o"]
    for seed in "12":
        subprocess.check_output(
            [*command, tmp_path / seed], env={**os.environ, "PYTHONHASHSEED": seed}
        )
    assert rows(tmp_path / "1") == rows(tmp_path / "2") != []


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("", "give one of DOMAIN"),
        ("forex --general", "give one of DOMAIN"),
        ("--general --cover tones", "--cover is only for DOMAIN and --corpus"),
        ("forex --prompts 5", "--prompts is only for --corpus"),
        ("forex --takes 0", "--takes must be a whole number from 1 to 20"),
        ("forex --time-limit nan", "must be a number of seconds"),
        ("forex --have none", "neither a file nor a shipped voice"),
        ("forex --html s.tsv", "s.tsv is named twice"),
        ("--corpus none.txt", "none.txt: can't be read"),
    ],
)
def test_a_mistake_in_script_gets_one_message(huiyin, tmp_path, arguments, cause):
    code, out, err = huiyin(f"script {arguments} --lang yue -o s.tsv")
    assert (code, out, err.count("\n"), list(tmp_path.iterdir())) == (2, "", 1, [])
    assert cause in err
