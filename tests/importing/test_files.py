import zipfile
from pathlib import Path, PurePosixPath

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from huiyin.audio.decoders import Block
from huiyin.importing import sources
from huiyin.importing.cutting import _excerpts
from huiyin.importing.names import ScriptNames, order_of
from huiyin.language import MANDARIN
from huiyin.language.prompt import Prompt
from tests.importing.sessions import (
    contents,
    false_start,
    places,
    quote,
    talk,
    write_script,
    write_session,
)

TEXTS = {
    "p6dacf55623": "请到三号窗口。",
    "p0012ab": "请稍等，马上就好。",
    "hello": "欢迎光临本店。",
}


def sources_of(result):
    return {each["id"]: each["source"] for each in result["imported"]}


@pytest.mark.parametrize(
    ("name", "id"),
    [
        ("P6DACF55623.wav", "p6dacf55623"),
        ("2_p6dacf55623_take3 (1).m4a", "p6dacf55623"),
        ("hello/take2.wav", "hello"),
        *((f"{name}.wav", "p0012ab") for name in ("2", "002", "２", "2_3", "2b", "2-take1")),
        *((f"{name}.wav", "p0012ab") for name in ("第2句", "REC002", "新录音 2", "day1/2")),
        ("請稍等馬上就好.wav", "p0012ab"),
        ("3 请到3号窗口.wav", "p6dacf55623"),
        ("欢迎光临.wav", "hello"),
        ("4.wav", None),
        ("2f9a1c.wav", None),
    ],
)
def test_a_name_gives_a_prompt_by_its_id_row_or_text(name, id):
    names = ScriptNames([Prompt(*each, ()) for each in TEXTS.items()], MANDARIN)
    assert [each.id for each in names.of_file(PurePosixPath(name)).prompts] == [id] * bool(id)


def test_files_are_in_the_order_of_their_numbers_and_takes():
    names = ["2.wav", "2_take2.wav", "2_take10.wav", "10.wav", "day2/1.wav", "day10/1.wav"]
    assert sorted(set(names), key=lambda name: order_of(PurePosixPath(name))) == names


def test_names_are_checked_against_the_sound(report, huiyin):
    write_script()
    for n in range(20):
        write_session(f"in/{n + 1}.wav", [quote({3: 4, 4: 3}.get(n, n))])
    write_session("in/7.wav", [talk("这一句我等一下再录，先喝一点水")])
    Path("in/8.wav").write_text("not sound")
    Path("in/._1.wav").write_text("what a Mac leaves")
    before = contents("in")
    result = report("import takes in --lang cmn")
    expected = {f"q{n}": f"in/{n + 1}.wav" for n in range(20) if n not in (6, 7)}
    assert sources_of(result) == expected | {"q3": "in/5.wav", "q4": "in/4.wav"}
    assert (result["missing"], sorted(result["unmatched"])) == (
        ["q6", "q7"],
        ["in/7.wav", "in/8.wav"],
    )
    assert "in/4.wav is named for q3, but it says q4." in result["notes"]
    assert contents("in") == before


def test_files_with_names_that_say_nothing_are_matched_by_sound(report):
    write_script("yue")
    for n, letter in enumerate("kdqamrbxhescwolgtfpi"):
        write_session(f"takes/{letter}{letter}.flac", [quote(n, "yue")])
    result = report("import takes takes --lang yue")
    assert "".join(sources_of(result)[f"q{n}"][6] for n in range(20)) == "kdqamrbxhescwolgtfpi"


def test_a_slate_is_trimmed_and_the_best_of_several_takes_is_chosen(report):
    write_script()
    for n in range(1, 12):
        write_session(f"in/q{n}.wav", [quote(n)])
    spans = write_session("in/q0.wav", [talk("第一句，第一遍"), false_start(0), quote(0)])
    for name in ("q1_take2", "q1_take10", "q2_ng", "q3_take2", "补录/q3"):
        write_session(f"in/{name}.wav", [quote(int(name.split("q")[1][0]))])
    write_session("in/q4_take2.wav", [(quote(4) * 12).clip(-1, 1)])
    write_session("in/q5_take2.wav", [false_start(5, 0.8)])
    result = report("import takes in/q1_take10.wav in --lang cmn")
    chosen = [Path(sources_of(result)[f"q{n}"]).relative_to("in") for n in range(1, 6)]
    assert " ".join(map(str, chosen)) == "q1_take10.wav q2.wav 补录/q3.wav q4.wav q5.wav"
    assert places({"imported": [t for t in result["imported"] if t["id"] == "q0"]}, spans) == {
        "q0": 2
    }


def test_no_name_in_a_zip_leads_outside(report, tmp_path):
    write_script(folder="deep/takes", names=["q0", "q1", "q2", "q3"])
    names = ["../../q0.wav", f"{tmp_path}/q1.wav", "..\\q2.wav", "ZZZZ/4.wav"]
    with zipfile.ZipFile("in.zip", "w") as archive:
        for n, name in enumerate(names):
            write_session("one.wav", [quote(n)])
            archive.writestr(name, Path("one.wav").read_bytes())
        archive.writestr("__MACOSX/._q0.wav", "")
    # Chinese Windows writes names in GBK.
    Path("in.zip").write_bytes(Path("in.zip").read_bytes().replace(b"ZZZZ/", "录音/".encode("gbk")))
    before = contents(tmp_path)
    result = report("import deep/takes in.zip --lang cmn --encoding gb18030")
    assert sources_of(result)["q3"] == "in.zip/录音/4.wav"
    assert contents(tmp_path).keys() - before == {
        tmp_path / f"deep/takes/q{n}.wav" for n in range(4)
    }


def test_a_zip_is_refused_past_its_limit_or_if_it_is_damaged(huiyin, monkeypatch):
    write_script()
    with zipfile.ZipFile("in.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("1.wav", bytes(2 << 20))
    monkeypatch.setattr(sources, "_MAX_UNPACKED_MEGABYTES", 1)
    assert "at most 20,000 files and 1 MB" in huiyin("import takes in.zip --lang cmn")[2]
    # An entry that understates its size is not unpacked past that.
    data = Path("in.zip").read_bytes()
    Path("in.zip").write_bytes(
        data.replace((2 << 20).to_bytes(4, "little"), (9).to_bytes(4, "little"))
    )
    assert "damaged" in huiyin("import takes in.zip --lang cmn")[2]


@given(
    st.lists(st.integers(1, 30), min_size=1, max_size=8),
    st.lists(st.tuples(st.floats(0, 0.99), st.integers(1, 60)), max_size=6),
)
def test_excerpts_are_the_slices_of_the_whole_sound(sizes, wanted):
    whole = np.arange(sum(sizes), dtype="f4")[None]
    blocks = [Block(part, 10, "") for part in np.split(whole, np.cumsum(sizes)[:-1], axis=1)]
    spans = [(start := int(share * sum(sizes)), start + length) for share, length in sorted(wanted)]
    found = _excerpts(blocks, [(start / 10, stop / 10) for start, stop in spans])
    assert [each.channels.tolist() for each in found] == [whole[:, a:b].tolist() for a, b in spans]
