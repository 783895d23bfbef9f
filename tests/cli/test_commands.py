import json
import os
import re
import subprocess
import sys

import pytest
import soundfile

from tests.builders import FUNG_REPORT, record, write_grammar

SLOTS = "currency=USD base=HKD bid=7.7743 ask=7.7744"


def test_say_writes_a_wav_and_describes_it(huiyin):
    code, out, err = huiyin(f"say forex --lang yue quote {SLOTS} -o 新/reply.wav --json --explain")
    result, wav = json.loads(out), soundfile.info("新/reply.wav")
    assert (code, err) == (0, "")
    assert result["text"] == "美元匯價對港元，買入七點七七四三，賣出七點七七四四。"
    assert (wav.subtype, wav.channels, wav.duration) == ("PCM_16", 1, result["seconds"])
    assert [take["wanted"] for take in result["explain"]] == result["units"]


def test_explain_names_the_unit_the_take_and_the_reason(huiyin):
    _, out, _ = huiyin(f"say forex quote {SLOTS} --lang cmn -o reply.wav --explain")
    assert "点  wanted 4_dian3_6\n          chose 4_dian3_6 from p" in out
    assert out.count("both codes match") == out.count("wanted") == 17


def test_a_frame_file_names_the_rule_and_language_and_arguments_overrule_it(huiyin, tmp_path):
    frame = {"language": "zh-CN", "grammar": "quote", **FUNG_REPORT}
    (tmp_path / "frame.json").write_text(json.dumps(frame))
    result = json.loads(huiyin("text forex --frame frame.json ask=8 --json")[1])
    assert result["text"] == "美元汇价对港元，买入七点七七四三，卖出八。"
    assert (result["syllables"][-1], result["units"][-1]) == ("ba1", "5_ba1_0")


def test_from_a_grammar_to_speech(huiyin, tmp_path):
    write_grammar(tmp_path, '<fix cmn="共，"/><count min="1" max="3">n</count><fix cmn="个"/>')
    summary = json.loads(huiyin("script test.xml --lang cmn -o script.tsv --json")[1])
    counts = {"prompts": 3, "syllables": 9, "units": 7, "covered": 7, "lower_bound": 9}
    counts |= {"recorded": 0, "minutes": 0.2, "retakes": [], "matched": 1, "unsaid": []}
    assert summary.items() > counts.items()
    for row in (tmp_path / "script.tsv").read_text("utf-8").splitlines()[1:]:
        name, _, syllables, _ = row.split("\t")
        record(tmp_path / "takes", name, syllables.replace("gong4", "gong4 ,"))
    (tmp_path / "labels").mkdir()
    for grid in (tmp_path / "takes").glob("*.TextGrid"):
        grid.rename(tmp_path / "labels" / grid.name)

    _, out, _ = huiyin("build takes --labels labels --grammar test.xml --lang cmn -o bank --json")
    assert (json.loads(out)["units"], json.loads(out)["missing"]) == (7, [])
    (tmp_path / "test.xml").unlink()
    assert huiyin("say bank r n=2 -o reply.wav")[1].startswith("共，两个\n")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (f"say forex qoute {SLOTS} --lang yue", 'no rule "qoute"'),
        (f"say forex quote {SLOTS.replace('USD', 'XYZ')} --lang yue", '"XYZ" is not in the list'),
        ("say forex quote currency=USD base=HKD bid=1 --lang yue", 'missing the slot "ask"'),
        (f"say forex quote {SLOTS.replace('7.7743', '10000')} --lang yue", "maximum of 9999.9999"),
        (f"say forex report {SLOTS} date=2001-02-29 time=8:12 --lang yue", "no such date"),
        (f"say forex quote {SLOTS}", "needs a language"),
        ("say forex --lang yue", "no rule is named"),
        ("say forex --frame none.xml", "none.xml: can't be read"),
        ("say forex quote --loud", "unrecognized arguments: --loud"),
        ("script forex", "required: --lang"),
        ("build none --grammar forex --lang cmn", "none: the folder can't be read"),
        ("draft none.tsv --lang cmn", "none.tsv: can't be read"),
        ("speak", 'no command "speak"'),
    ],
)
def test_a_mistake_gets_one_message_and_leaves_no_file(huiyin, tmp_path, line, cause):
    code, out, err = huiyin(f"{line} -o out.wav")
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert cause in err
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("name", "cause"), [("a.aac", "not one of wav, flac"), (".", "can't be written")]
)
def test_an_unusable_output_is_refused(huiyin, name, cause):
    code, _, err = huiyin(f"say forex quote {SLOTS} --lang yue -o {name}")
    assert code == 2
    assert cause in err


def test_json_survives_a_terminal_that_is_not_utf8():
    command = [
        sys.executable,
        "-m",
        "huiyin",
        *f"text forex quote {SLOTS} --lang cmn --json".split(),
    ]
    out = subprocess.check_output(command, env={**os.environ, "PYTHONIOENCODING": "ascii"})
    assert json.loads(out)["text"].startswith("美元")


def test_every_command_has_help_with_an_example(huiyin, capsys):
    names = re.findall(r"^  (\w+) ", huiyin("--help")[1], re.MULTILINE)
    assert {"say", "studio"} < set(names)
    for name in names:
        with pytest.raises(SystemExit):
            huiyin(f"{name} --help")
        assert f"example:\n  huiyin {name} " in capsys.readouterr().out
