"""No command overwrites a file that it reads."""

import shutil
from pathlib import Path

import pytest

from huiyin import HuiyinError, build_voice, make_script, shipped
from huiyin.building.clips import Packing
from huiyin.wavebank.storage import wavebank_bytes
from tests.builders import build_wavebank, compiled, record

GRAMMAR = """<grammar>
  <import src="shared.xml"/>
  <rule name="r"><sound src="chime.wav"/><option>place</option></rule>
</grammar>"""
SAY = "say g.wavebank r --format wav"


@pytest.fixture(scope="module")
def originals(tmp_path_factory):
    folder = tmp_path_factory.mktemp("inputs")
    record(folder / "takes", "a", "ni3 hao3")
    record(folder / "takes", "b", "ni2 hao3")
    bank = build_wavebank(folder / "takes", compiled('<fix cmn="你好"/>'), Packing("flac")).bank
    for name in ("g.wavebank", "spare.wavebank"):
        (folder / name).write_bytes(wavebank_bytes(bank))
    shutil.copy(folder / "takes/a.wav", folder / "chime.wav")
    texts = {
        "g.xml": GRAMMAR,
        "shared.xml": '<grammar><options id="place" src="places.csv"/></grammar>',
        "places.csv": "value,cmn\nhello,你好\n",
        "frame.json": '{"grammar": "r"}',
        "rows.csv": "id,grammar\na,r\n",
        "lines.txt": "你好。\n",
    }
    for name, text in texts.items():
        (folder / name).write_text(text, "utf-8")
    return folder


@pytest.fixture(autouse=True)
def inputs(originals, tmp_path, monkeypatch):
    shutil.copytree(originals, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


def contents():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def assert_refused(huiyin, command, cause="input"):
    before = contents()
    code, _, errors = huiyin(command)
    assert (code, cause in errors) == (2, True), errors
    assert contents() == before


@pytest.mark.parametrize(
    "command",
    [
        f"{SAY} -o g.wavebank",
        f"{SAY} -o takes/../g.wavebank",
        f"{SAY} --fallback spare.wavebank -o spare.wavebank",
        f"{SAY} --frame frame.json -o frame.json",
        *(
            f"say g.xml r place=hello --lang cmn --format wav -o {name}"
            for name in ("g.xml", "shared.xml", "places.csv", "chime.wav")
        ),
        "script g.xml --lang cmn -o places.csv",
        "script g.xml --lang cmn -o s.tsv --html shared.xml",
        "script --corpus lines.txt --lang cmn -o lines.txt",
        "script --have g.wavebank --lang cmn -o g.wavebank",
        *(
            f"build takes --grammar g.xml --lang cmn -o {name}"
            for name in ("g.xml", "places.csv", "takes/prompts.tsv", "takes/b.wav")
        ),
        "build takes --lang cmn -o takes/b.TextGrid",
        "batch g.wavebank rows.csv -o rows.csv",
        "draft takes/prompts.tsv --lang cmn -o takes/prompts.tsv",
        "import takes chime.wav lines.txt --lang cmn --write-cuts lines.txt",
        "import takes chime.wav --lang cmn --cuts lines.txt --write-cuts lines.txt",
    ],
)
def test_an_output_that_is_an_input_is_refused(huiyin, command):
    assert_refused(huiyin, command)


@pytest.mark.parametrize("link", [Path.symlink_to, Path.hardlink_to])
@pytest.mark.parametrize(
    ("command", "target"),
    [
        (f"{SAY} -o link.png", "g.wavebank"),
        (f"{SAY} -o a.wav --plot link.png", "g.wavebank"),
        (f"{SAY} -o link.wav --plot", "g.wavebank"),
        ("check g.xml --plot link.png", "places.csv"),
        ("check g.xml --log lines.txt --plot link.png", "lines.txt"),
        ("prosody takes --lang cmn --plot link.png", "takes/a.wav"),
        ("script g.xml --lang cmn -o s.tsv --plot link.png", "g.xml"),
    ],
)
def test_a_link_to_an_input_is_refused_by_the_inputs_name(huiyin, link, command, target):
    link(Path("link.png"), target)
    assert_refused(huiyin, command, f"link.png is the input {target}")


@pytest.mark.parametrize("name", ["forex", "general"])
def test_a_shipped_voice_and_its_fallback_are_inputs(huiyin, monkeypatch, name):
    copies = {each: {"cmn": Path(f"{each}-cmn.wavebank")} for each in ("forex", "general")}
    for paths in copies.values():
        shutil.copy("g.wavebank", paths["cmn"])
    monkeypatch.setattr(shipped, "voices", lambda: copies)
    assert_refused(huiyin, f"say forex r --lang cmn --format wav -o {name}-cmn.wavebank")


@pytest.mark.parametrize(
    ("command", "source"),
    [
        ("new out --from out/grammar.xml --lang cmn", "lines.txt"),
        ("listen new out g.wavebank --test mos --frames out/test.json", "rows.csv"),
    ],
)
def test_an_input_in_the_folder_to_fill_is_left_alone(huiyin, command, source):
    Path("out").mkdir()
    shutil.copy(source, name := next(word for word in command.split() if "/" in word))
    assert_refused(huiyin, command, "already")
    assert Path(name).read_bytes() == Path(source).read_bytes()


def test_align_does_not_write_labels_over_its_script(huiyin):
    assert_refused(huiyin, "align takes --lang cmn -o takes/prompts.tsv", "Not a directory")


def test_two_outputs_in_one_file_are_refused(huiyin):
    assert_refused(huiyin, f"{SAY} -o a.png --plot", "a.png is named twice")


def test_make_script_refuses_to_overwrite_a_list():
    before = contents()
    with pytest.raises(HuiyinError, match=r"places\.csv is an input"):
        make_script("g.xml", "places.csv", lang="cmn")
    assert contents() == before


def test_an_output_of_an_earlier_run_is_replaced(report):
    for _ in range(2):
        report(f"{SAY} -o a.wav")
        report("script g.xml --lang cmn -o takes/prompts.tsv")
        report("build takes --lang cmn -o spare.wavebank --force")
    assert Path("spare.wavebank").read_bytes() != Path("g.wavebank").read_bytes()
    assert "你好" in Path("takes/prompts.tsv").read_text("utf-8")


@pytest.mark.parametrize("output", ["places.csv", "takes/prompts.tsv", "takes/b.wav"])
def test_build_voice_refuses_to_overwrite_an_input(output):
    before = contents()
    with pytest.raises(HuiyinError, match=f"{output} is an input"):
        build_voice("takes", output, lang="cmn", grammar="g.xml")
    assert contents() == before
