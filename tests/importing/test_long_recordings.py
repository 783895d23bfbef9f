import shutil
import signal
import subprocess
import sys
from pathlib import Path
from random import Random

import numpy as np
import parselmouth
import pytest
import soundfile
from parselmouth.praat import call

from huiyin import load_voice
from huiyin.audio.sound import read_sound, write_wav
from huiyin.importing import importer
from testbed.frames import random_frame
from tests.importing.sessions import (
    RATE,
    contents,
    false_start,
    places,
    quote,
    talk,
    write_script,
    write_session,
)

SIX = [f"q{n}" for n in range(6)]


@pytest.fixture
def session(huiyin):
    """A script of six prompts in `takes`, and a plain reading of it in `a.wav`."""
    write_script(names=SIX)
    return write_session("a.wav", map(quote, range(6)))


@pytest.mark.parametrize(
    ("lang", "words"), [("cmn", "好，我们休息一下"), ("yue", "好，我哋休息一陣")]
)
def test_each_prompt_gets_its_last_whole_good_reading(report, lang, words):
    write_script(lang)
    said = [quote(n, lang) for n in range(20)]
    parts = [
        *(talk(words, lang), said[0], false_start(1, lang=lang), said[1]),
        *(said[2], talk("第三句", lang), said[2]),  # A retake.
        *(said[3], false_start(3, 0.8, lang)),  # A retake that is given up.
        *(said[4], (said[4] * 12).clip(-1, 1)),  # A retake that is clipped.
        *(false_start(5, lang=lang), *said[6:], said[7]),  # A skip, and a retake at the end.
    ]
    spans = write_session("session.flac", parts)
    before = Path("session.flac").read_bytes()
    result = report(f"import takes session.flac --lang {lang}")
    expected = {"q0": 1, "q1": 3, "q2": 6, "q3": 7, "q4": 9, "q7": 26}
    assert places(result, spans) == {f"q{n}": n + 6 for n in range(6, 20)} | expected
    assert (result["missing"], result["unmatched"]) == (["q5"], [])
    assert Path("session.flac").read_bytes() == before
    assert report(f"align takes --lang {lang} -o labels")["flagged"] == []


def test_loud_talk_and_beeps_do_not_hide_a_quiet_speaker(report, session):
    beep = 0.7 * np.sin(2 * np.pi * 1000 * np.arange(RATE) / RATE)
    parts = [part for n in range(6) for part in (talk("下一句") * 3, beep, quote(n) / 8)]
    spans = write_session("a.wav", parts)
    found = places(report("import takes a.wav --lang cmn"), spans)
    assert found == {f"q{n}": 3 * n + 2 for n in range(6)}


def test_a_take_has_the_samples_of_its_source_and_stays_marked_as_synthetic(report, session):
    samples, _ = soundfile.read("a.wav", dtype="int16")
    write_wav(Path("b.wav"), np.c_[samples, samples], RATE, comment="Synthetic speech by a test")
    take = report("import takes b.wav --lang cmn")["imported"][2]
    cut = samples[round(take["start"] * RATE) : round(take["stop"] * RATE)]
    assert np.array_equal(soundfile.read("takes/q2.wav", dtype="int16")[0], cut)
    assert read_sound(Path("takes/q2.wav")).comment == "Synthetic speech by a test"


def test_a_misread_digit_leaves_its_prompt_missing_and_says_why(report, huiyin):
    write_script()
    frame = random_frame(Random(1))  # This is the frame of q0.
    frame["bid"] = f"{frame['bid'][:-1]}{'8' if frame['bid'][-1] != '8' else '3'}"
    misread = load_voice("forex", lang="cmn").say("quote", frame).samples / 32768
    write_session("a.wav", [misread, *map(quote, range(1, 20))])
    result = report("import takes a.wav --lang cmn")
    [doubt] = result["doubts"]
    assert (result["missing"], doubt["id"]) == (["q0"], "q0")
    assert "seems to say" in doubt["why"]


def test_a_reading_of_the_same_sentences_with_other_numbers_gives_nothing(report):
    write_script(names=[f"q{n}" for n in range(10)])
    write_session("a.wav", map(quote, range(10, 20)))
    result = report("import takes a.wav --lang cmn")
    assert (result["imported"], result["unmatched"]) == ([], ["a.wav"])


def test_a_text_that_the_script_has_twice_gets_two_readings(report, session):
    rows = Path("takes/prompts.tsv").read_text("utf-8").splitlines()
    Path("takes/prompts.tsv").write_text(
        "\n".join([*rows, rows[1].replace("q0", "again")]), "utf-8"
    )
    spans = write_session("a.wav", [quote(0), *map(quote, range(6))])
    found = places(report("import takes a.wav --lang cmn"), spans)
    assert {found["q0"], found["again"]} == {0, 1}


@pytest.mark.skipif(not shutil.which("espeak-ng"), reason="espeak-ng is not installed")
def test_a_voice_that_is_unlike_the_shipped_one_is_learned(report):
    write_script()
    speak = "espeak-ng -a 50 -v cmn-latn-pinyin -w {output} {syllables}"
    report(f"draft takes/prompts.tsv --lang cmn -o espeak --command '{speak}'")
    parts = [read_sound(Path(f"espeak/q{n}.wav")).at_rate(RATE) for n in range(20)]
    spans = write_session("a.wav", parts, gap=0.3)
    middles = {
        t["id"]: (t["start"] + t["stop"]) / 2
        for t in report("import takes a.wav --lang cmn")["imported"]
    }
    assert middles == pytest.approx(
        {f"q{n}": sum(span) / 2 for n, span in enumerate(spans)}, abs=0.3
    )


def test_another_run_adds_takes_and_keeps_those_that_it_replaces(report, session):
    write_session("a.wav", map(quote, range(5)))
    assert report("import takes a.wav --lang cmn")["missing"] == ["q5"]
    first = contents("takes")
    assert report("import takes a.wav --lang cmn")["replaced"] == []
    assert contents("takes") == first

    write_session("b.wav", [quote(5), quote(1) * 0.9])
    result = report("import takes b.wav --lang cmn")
    assert (result["missing"], result["replaced"]) == ([], ["q1"])
    assert list(contents("takes/earlier/q1").values()) == [first[Path("takes/q1.wav")]]

    second = contents("takes")
    assert "q1 keeps its take" in report("import takes a.wav --lang cmn")["notes"][0]
    assert contents("takes") == second


@pytest.mark.parametrize("renames", [2, 3])
def test_a_kill_loses_no_take_and_the_next_run_finishes(report, session, renames):
    report("import takes a.wav --lang cmn")
    old = set(contents("takes").values())
    write_session("b.wav", [quote(n) * 0.8 for n in range(6)])
    program = f"""
import os, pathlib, itertools
from huiyin.cli import main
count, rename = itertools.count(1), pathlib.Path.rename
def dying(path, target):
    if next(count) > {renames}:
        os.kill(os.getpid(), 9)
    return rename(path, target)
pathlib.Path.rename = dying
main("import takes b.wav --lang cmn".split())
"""
    killed = subprocess.run([sys.executable, "-c", program], check=False)
    assert killed.returncode == -signal.SIGKILL
    assert old <= set(contents("takes").values())

    assert report("import takes b.wav --lang cmn")["missing"] == []
    assert old.isdisjoint(Path(f"takes/{id}.wav").read_bytes() for id in SIX)
    assert len(contents("takes/earlier")) == 6
    assert old <= set(contents("takes").values())


def test_cuts_that_were_corrected_in_praat_are_read_back(report, session):
    report("import takes a.wav --lang cmn --write-cuts cuts.TextGrid")
    grid = parselmouth.read("cuts.TextGrid")
    interval = call(grid, "Get interval at time", 1, sum(session[2]) / 2)
    assert call(grid, "Get label of interval", 1, interval).startswith("q2 ")
    call(grid, "Set interval text", 1, interval, "q5")
    call(
        grid,
        "Set interval text",
        1,
        call(grid, "Get interval at time", 1, sum(session[5]) / 2),
        "?",
    )
    call(grid, "Save as text file", "cuts.TextGrid")
    result = report("import takes a.wav --lang cmn --cuts cuts.TextGrid")
    assert places(result, session) == {"q0": 0, "q1": 1, "q5": 2, "q3": 3, "q4": 4}
    assert result["replaced"] == ["q5"]


def test_the_reasons_in_a_file_of_cuts_are_english_in_every_locale(huiyin, monkeypatch):
    monkeypatch.setenv("LANGUAGE", "zh_CN")
    write_script(names=SIX)
    write_session("a.wav", [*map(quote, range(6)), (quote(5) * 12).clip(-1, 1)])
    assert "导入了 6 条录音" in huiyin("import takes a.wav --lang cmn --write-cuts cuts.txt")[1]
    assert "?q5 (it is clipped. Lower the gain.)" in Path("cuts.txt").read_text("utf-8")


def test_audacitys_labels_name_a_prompt_by_id_row_or_text(report, session):
    text = Path("takes/prompts.tsv").read_text("utf-8").splitlines()[3].split("\t")[1]
    lines = ["1,5\t2,0\tq0 fine", "\\\t100.0\t900.0", "3\t4\t2", f"5\t6\t{text}", "7\t7\t?cough"]
    Path("cuts.txt").write_bytes("\r\n".join(lines).encode("utf-16"))
    result = report("import takes a.wav --lang cmn --cuts cuts.txt")
    found = [(each["id"], each["start"], each["stop"]) for each in result["imported"]]
    assert found == [("q0", 1.5, 2), ("q1", 3, 4), ("q2", 5, 6)]

    corrected = Path("cuts.txt").read_bytes()
    report("import takes a.wav --lang cmn --write-cuts cuts.txt")
    assert Path("cuts.txt.old").read_bytes() == corrected
    assert report("import takes a.wav --lang cmn --cuts cuts.txt")["replaced"] == []


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("1\t2\tq77", "no prompt's id"),
        ("1\t1\tq1", "a point"),
        ("900\t902\tq1", "lasts only"),
        ("nan\t2\tq1", "cuts.txt:2"),
        ("\t2\t3", "cuts.txt:2"),
    ],
)
def test_a_wrong_label_changes_nothing(huiyin, session, line, cause):
    Path("cuts.txt").write_text(f"0\t1\tq0\n{line}\n")
    code, _, err = huiyin("import takes a.wav --lang cmn --cuts cuts.txt")
    assert (code, cause in err, len(contents("takes"))) == (2, True, 1)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("takes b.wav", "no such file"),
        ("a.wav takes", "is a file"),
        ("takes takes", "no sound file"),
        ("takes a.wav --write-cuts cuts.json", "TextGrid"),
        ("new a.wav", "has no script"),
    ],
)
def test_a_mistake_in_the_arguments_is_named(huiyin, session, arguments, cause):
    code, _, err = huiyin(f"import {arguments} --lang cmn")
    assert (code, cause in err) == (2, True)


def test_too_much_sound_is_refused(huiyin, session, monkeypatch):
    monkeypatch.setattr(importer, "_MAX_HOURS", 0.001)
    assert "at most 0.001 hours" in huiyin("import takes a.wav --lang cmn")[2]


def test_silence_gives_nothing(report, session):
    soundfile.write("b.wav", np.zeros(50 * RATE), RATE)
    soundfile.write("c.wav", np.ones(3) / 2, RATE)
    assert report("import takes b.wav c.wav --lang cmn")["unmatched"] == ["b.wav", "c.wav"]
