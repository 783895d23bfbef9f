"""From a grammar and a number of minutes to a voice, as a command and as a program."""

import json
from collections import Counter
from pathlib import Path
from random import Random

import pytest

import huiyin as library
from huiyin.errors import HuiyinError, HuiyinWarning
from huiyin.grammar.frames.conventions import Conventions
from huiyin.language import MANDARIN
from huiyin.script.prompts import read_prompts
from huiyin.workflow import traffic
from huiyin.workflow.tally import Tally
from huiyin.workflow.traffic import read_traffic
from tests.builders import ROOT, compiled, domain, record_script, write_grammar, write_workbook

QUEUE = ROOT / "tests/script/queue.xml"
FLOORS = '<fix cmn="去"/><label min="1" max="30">floor</label><fix cmn="楼。"/>'


def test_a_voice_from_two_minutes_says_any_reply_as_well_as_was_predicted(huiyin, tmp_path):
    made = library.make_script(QUEUE, "script.tsv", lang="cmn", minutes=2)
    assert (made["unsaid"], made["free_text"]) == ([], None)
    assert 1.9 <= made["minutes"] <= 2
    record_script("script.tsv", tmp_path / "takes")
    Path("script.tsv").replace("takes/prompts.tsv")

    status, out, err = huiyin(f"build takes --grammar {QUEUE} --lang cmn -o bank --keep-flagged")
    left = made["units"] - made["covered"]
    assert (status, "no take" in err, "missing" in out) == (0, False, False)
    assert f"The script leaves {left} to back-off." in out
    built = library.build_voice("takes", "bank", lang="cmn", grammar=QUEUE, keep_flagged=True)
    assert (built["planned"], built["matched"]) == (built["missing"], made["matched"])
    assert json.loads(huiyin("inspect bank --json")[1])["matched"] == made["matched"]
    prompts = read_prompts(Path("takes/prompts.tsv"), MANDARIN)
    tally = Tally(prompts, domain(QUEUE, "cmn"))
    assert tally.covered(prompt.id for prompt in prompts) == made["covered"]

    voice, chance, matched, units = library.load_voice("bank", select="features"), Random(7), 0, 0
    for _ in range(1_000):
        ticket = f"{chance.choice('ABC')}{chance.randrange(1000):03}"
        speech = voice.say("call", {"ticket": ticket, "room": chance.randint(1, 20)})
        wanted = Counter(map(str, speech.utterance.units))
        matched += (wanted & Counter(take["chosen"] for take in speech.explain())).total()
        units += wanted.total()
    assert matched / units == pytest.approx(made["matched"], abs=0.01)

    more = library.make_script(QUEUE, "takes/prompts.tsv", lang="cmn", minutes=2, have="bank")
    assert (more["recorded"], more["least_minutes"]) == (made["covered"], 0)
    assert more["matched"] > made["matched"] + 0.1
    both = read_prompts(Path("takes/prompts.tsv"), MANDARIN)
    assert len(both) == made["prompts"] + more["prompts"]


def test_a_gap_that_an_unrecorded_prompt_would_fill_is_still_reported(huiyin, tmp_path):
    write_grammar(tmp_path, FLOORS)
    assert huiyin("script test.xml --lang cmn --minutes 1 -o script.tsv")[0] == 0
    record_script("script.tsv", tmp_path / "takes")
    Path("script.tsv").replace("takes/prompts.tsv")
    last = read_prompts(Path("takes/prompts.tsv"), MANDARIN)[-1]
    Path(f"takes/{last.id}.wav").unlink()
    _, out, err = huiyin("build takes --grammar test.xml --lang cmn -o bank --keep-flagged --json")
    assert set() < set(json.loads(out)["planned"]) < set(json.loads(out)["missing"])
    assert "no take in their own context" in err

    write_grammar(tmp_path, f'{FLOORS}<fix cmn="猫"/>')
    with pytest.warns(HuiyinWarning, match="no take at all: mao1"):
        library.build_voice("takes", "other", lang="cmn", grammar="test.xml", keep_flagged=True)


def test_a_complete_script_has_the_sounds_of_any_name(huiyin):
    out = huiyin(f"script {ROOT}/tests/script/name_slot.xml --lang cmn -o script.tsv")[1]
    assert "97 of 97 units outside names and free text" in out
    assert "with a name or free text, 100% can be spoken" in out


def test_the_summary_and_check_give_one_curve_and_draw_it(huiyin, tmp_path):
    write_grammar(tmp_path, FLOORS)
    made = json.loads(
        huiyin("script test.xml --lang cmn -o s.tsv --minutes 1 --plot a.svg --json")[1]
    )
    cost = json.loads(huiyin("check test.xml --plot b.png --json")[1])["cost"]["cmn"]
    assert cost.items() < made.items()
    shares = [point["matched"] for point in cost["curve"]]
    assert shares == sorted(shares)
    assert shares[0] <= made["matched"] < shares[-1] == 1
    assert "this script" in Path("a.svg").read_text()
    assert Path("b.png").read_bytes().startswith(b"\x89PNG")
    assert "cost" not in json.loads(huiyin("check test.xml --quick --json")[1])


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("test.xml --minutes 0", "above 0"),
        ("test.xml --minutes nan", "above 0"),
        ("test.xml --minutes 1e9", "up to 1,440"),
        ("test.xml --minutes 0.01", "The least that will do is"),
        ("test.xml --minutes 5 --takes 2", "--takes is for a complete script"),
        ("--general --minutes 5", "--minutes is only for DOMAIN"),
        ("test.xml --plot a.doc", "must end in .png"),
        ("test.xml --traffic nothing.csv", "nothing.csv"),
        ("test.xml --traffic test.xml", "test.xml"),
    ],
)
def test_a_bad_request_is_refused_before_anything_is_written(huiyin, tmp_path, flags, cause):
    write_grammar(tmp_path, FLOORS)
    status, _, err = huiyin(f"script {flags} --lang cmn -o s.tsv")
    assert (status, cause in err, Path("s.tsv").exists()) == (2, True, False), err


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.csv", "floor\n3\n3\n12\n"),
        ("a.csv", "id;grammar;floor\r\n7;r;3\r\n7;r;3\r\na/b;r;12\r\n"),
        ("a.jsonl", '{"grammar": "r", "floor": 3}\n{"floor": "3"}\n{"text": "去12楼。"}\n'),
        ("a.json", '[{"grammar": "r", "floor": 3}, {"floor": 3},\n {"floor": 12}]'),
        ("a.jsonl", '{"reply": "去3楼"}\n{"reply": "去三楼。"}\n{"reply": "去12楼。"}\n'),
        ("a.csv", "time,text\n1,去3楼。\n2,去3楼。\n3,去十二楼。\n"),
        ("a.log", "".join(f"2026-12-01 08:00:00 INFO 去{n}楼。\n" for n in (3, 3, 12))),
        ("a.xlsx", [["floor"], [3], [3], [12]]),
    ],
)
def test_traffic_may_be_frames_or_replies(tmp_path, monkeypatch, name, content):
    monkeypatch.setenv("HUIYIN_ENCODING", "gb18030")  # The log has too few characters to tell by.
    if isinstance(content, list):
        write_workbook(tmp_path / name, sheet=content)
    else:
        (tmp_path / name).write_text(content, "gb18030" if name == "a.log" else "utf-8-sig")
    found, tried, unusable = read_traffic(tmp_path / name, compiled(FLOORS), Conventions())
    counts = {str(unit): count for unit, count in found.units.items()}
    assert (found.replies, tried, unusable) == (3, 3, {})
    assert (counts["5_san1_4"], counts["3_er4_4"]) == (2, 1)


def test_traffic_that_the_grammar_cannot_say_is_reported(tmp_path):
    grammar, log, script = write_grammar(tmp_path, FLOORS), tmp_path / "a.csv", tmp_path / "s.tsv"
    log.write_text("floor\n3\n99\n")
    with pytest.warns(HuiyinWarning, match="1 of 2 replies are left out. The first: line 3: slot"):
        made = library.make_script(grammar, script, lang="cmn", minutes=1, traffic=log)
    assert made["matched"] == 1
    log.write_text("你好\n再见\n", "utf-8")
    with pytest.raises(HuiyinError, match=r'can say nothing.*no rule says "你好"'):
        library.make_script(grammar, script, lang="cmn", traffic=log)


def test_much_traffic_is_sampled_and_too_much_is_refused(tmp_path, monkeypatch):
    (log := tmp_path / "a.csv").write_text("floor\n" + "3\n" * 1_000)
    monkeypatch.setattr(traffic, "_MOST_FRAMES", 100)
    assert read_traffic(log, compiled(FLOORS), Conventions()).tried == 100
    (log := tmp_path / "a.log").write_text(
        "".join(f"去{n % 30 + 1}楼\n" for n in range(900)), "utf-8"
    )
    monkeypatch.setattr(traffic, "_MOST_TEXTS", 20)
    assert 10 < read_traffic(log, compiled(FLOORS), Conventions()).tried < 30
    log.write_text("floor\n" + "3\n" * 1_000_000)
    with pytest.raises(HuiyinError, match="at most 1,000,000 lines"):
        read_traffic(log, compiled(FLOORS), Conventions())
