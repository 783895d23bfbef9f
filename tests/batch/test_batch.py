import json
from pathlib import Path

import pytest
from distributed import LocalCluster

from huiyin import load_voice
from tests.builders import FUNG_QUOTE

HEADER = "id,currency,base,bid,ask\n"
COMMAND = "batch forex rows --rule quote --lang yue -o out"


@pytest.fixture(scope="module")
def voice():
    return load_voice("forex", lang="yue")


def write_rows(count, bid="7."):
    rows = (f"r{n},USD,HKD,{bid}{n},7.7744\n" for n in range(count))
    Path("rows").write_text(HEADER + "".join(rows))


def files():
    return sorted(path.name for path in Path("out").glob("[!.]*"))


def test_a_bad_row_is_reported_by_its_line_and_the_rest_are_spoken(huiyin, voice):
    rows = [
        "a,USD,HKD,7.7743,7.7744",
        "b,USD,HKD,x,1",
        'c,"USD,HKD,1,1',
        "",
        "../d,USD,HKD,1,1",
        "A,USD,HKD,1,1",
        "e,USD,HKD,1,234,1",
        ",USD,HKD,1,1",
    ]
    Path("rows").write_text(HEADER + "\n".join(rows))
    code, out, err = huiyin(f"{COMMAND} --json")
    assert (code, files()) == (2, ["000009.wav", "a.wav"])
    assert Path("out/a.wav").read_bytes() == voice.say("quote", FUNG_QUOTE).encode()
    causes = {3: "not a number", 4: "unclosed", 6: "name of a file", 7: "line 2", 8: "more cells"}
    failed = {row["line"]: row["error"] for row in json.loads(out)["failed"]}
    assert failed.keys() == causes.keys()
    assert all(cause in failed[line] and f"rows:{line}: " in err for line, cause in causes.items())


def test_json_lines_may_mix_languages_frames_and_texts(huiyin, voice):
    rows = [
        {"id": 1, "language": "yue", "grammar": "quote", **FUNG_QUOTE},
        {"id": 2, "language": "cmn", "text": "买入7"},
        {"id": 3, "text": "买入7"},
    ]
    Path("rows").write_text("\n".join([*map(json.dumps, rows), "{"]))
    _, _, err = huiyin("batch forex rows --format ulaw -o out")
    assert files() == ["1.ulaw", "2.ulaw"]
    assert Path("out/1.ulaw").read_bytes() == voice.say("quote", FUNG_QUOTE).encode("ulaw")
    assert "rows:3: no language" in err
    assert "rows:4: " in err


def test_a_rerun_makes_only_what_is_missing_changed_or_damaged(report):
    write_rows(20)
    assert report(COMMAND) == {"written": 20, "kept": 0, "failed": [], "warnings": []}
    Path("out/r3.wav").unlink()
    Path("out/r4.wav").write_bytes(b"RIFF")
    Path("rows").write_text(Path("rows").read_text().replace("7.5,", "8.5,"))
    assert report(COMMAND) == {"written": 3, "kept": 17, "failed": [], "warnings": []}
    write_rows(20)
    assert report(COMMAND)["written"] == 1
    assert report(f"{COMMAND} --rate 8000")["written"] == 20


def test_a_dask_cluster_writes_the_same_files(report, voice):
    write_rows(40)
    how = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": None}
    with LocalCluster(host="127.0.0.1", **how) as cluster:
        assert report(f"{COMMAND} --scheduler {cluster.scheduler_address}")["written"] == 40
        assert cluster.scheduler.n_tasks >= 5
    for n in range(40):
        wanted = voice.say("quote", FUNG_QUOTE | {"bid": f"7.{n}"})
        assert Path(f"out/r{n}.wav").read_bytes() == wanted.encode()


@pytest.mark.parametrize(
    ("content", "cause"),
    [("a,b\n1,2", "neither JSON Lines nor CSV"), (HEADER, "no rows"), ("bid,BID\n1,2", "twice")],
)
def test_a_file_that_holds_no_frames_is_refused(huiyin, content, cause):
    Path("rows").write_text(content)
    code, _, err = huiyin(COMMAND)
    assert code == 2
    assert cause in err
