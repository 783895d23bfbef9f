"""The manual's examples run, and print what it says."""

import re
import shlex
import shutil
import subprocess
from contextlib import chdir
from pathlib import Path
from urllib.parse import quote

import pytest

from huiyin import load_voice
from huiyin.cli import main
from huiyin.language import MANDARIN
from huiyin.script.prompts import read_prompts
from huiyin.synthesis.settings import Weights
from testbed.running import running, serving
from tests.builders import ROOT
from tests.importing.sessions import write_session


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)


def test_the_example_grammar_gives_the_example_output(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "parcels.xml").write_text(blocks("docs/grammar.md", "xml")[0], "utf-8")
    command, _, output = blocks("docs/grammar.md", "console")[0].partition("\n")
    assert main(shlex.split(command)[2:]) == 0
    assert capsys.readouterr().out == output
    assert main(shlex.split(blocks("docs/voices.md", "sh")[0].splitlines()[0])[1:]) == 0


def test_a_new_user_gets_from_nothing_to_a_script(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    session = "".join(blocks("docs/new-domain.md", "console"))
    for command, output in re.findall(r"^\$ (.*)\n((?:(?!\$).*\n)*)", session, re.MULTILINE):
        if command.startswith("huiyin "):
            assert main(shlex.split(command)[1:]) == 0
        else:
            subprocess.run(command, shell=True, check=True)
        # Scripts of the same length may differ in their count of prompts.
        printed, shown = (re.sub(r"\d+ prompts", "", t) for t in (capsys.readouterr().out, output))
        assert printed == shown
    assert "長沙灣" in (tmp_path / "takes/prompts.tsv").read_text("utf-8")
    assert "<rt>waan4</rt>" in (tmp_path / "script.html").read_text("utf-8")


def test_the_tutorial_goes_from_replies_to_a_call_in_both_languages(huiyin, tmp_path):
    english, chinese = (blocks(f"docs/tutorial{suffix}.md", r"\w+") for suffix in ("", ".zh"))
    assert english == chinese
    start, replies, serve, curl, dialplan, steps = english
    (first := tmp_path / "first").mkdir()
    with chdir(first), running(*shlex.split(start.splitlines()[1])[1:]) as studio:
        assert studio.ask("/api/replies", {"text": replies}).json["added"] == [
            "call",
            "see",
            "fee",
            "bye",
        ]
        assert studio.ask("/api/script", {"minutes": 5}).status == 200

    Path("replies.txt").write_text(replies, "utf-8")
    for command in steps.splitlines():
        if "session.wav" in command:
            prompts, reader = (
                read_prompts(Path("clinic/prompts.tsv"), MANDARIN),
                load_voice("clinic"),
            )
            write_session("session.wav", [reader.say_text(p.text).samples / 32768 for p in prompts])
        assert huiyin(command.removeprefix("huiyin "))[0] == 0
    with running(*shlex.split(serve.replace("8060", "0"))[1:]) as server:
        subprocess.run(curl.replace("http://127.0.0.1:8000", server.url), shell=True, check=True)
        played = re.search(r":8000(.*)\${URIENCODE\((.*)\)}(.*)\)", dialplan)
        answer = server.ask(played[1] + quote(played[2], safe="") + played[3])
    said = load_voice("clinic/voice.wavebank", rate=8000).say("call", {"number": 128, "window": 3})
    assert Path("reply.wav").read_bytes() == answer.body == said.encode()
    takes = load_voice("clinic/voice.wavebank").say("see", {"patient_name": "庞娆"}).explain()
    assert any(take["made"] for take in takes)


def test_the_verifying_examples_pass(huiyin):
    shutil.copy(ROOT / "wavebanks/forex-cmn.wavebank", "new.wavebank")
    shutil.copy("new.wavebank", "live.wavebank")
    for command in blocks("docs/verifying.md", "sh")[0].splitlines():
        assert huiyin(command.removeprefix("huiyin "))[0] == 0


def test_the_listening_examples_run(huiyin):
    for command in blocks("docs/listening.md", "sh")[0].splitlines():
        assert "listen run" in command or huiyin(command.removeprefix("huiyin "))[0] == 0
    for example in blocks("docs/listening.md", "console")[0].split("$ huiyin ")[1:]:
        command, _, output = example.partition("\n")
        assert huiyin(command)[1] == output


@pytest.mark.parametrize("page", ["README.md", "README.zh.md"])
def test_the_readmes_examples_run(huiyin, page):
    lines = "".join(blocks(page, "sh")).splitlines()
    commands = [re.fullmatch("huiyin ((?:say|new) [^#]*).*", line) for line in lines]
    assert {huiyin(command[1])[0] for command in commands if command} == {0}
    for program in blocks(page, "python"):
        exec(program, names := {})
        assert f"# {names['speech'].text}" in program


def test_every_link_of_the_manual_leads_somewhere():
    for page in [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")]:
        for name, part in re.findall(r"]\((?!http)([^#)]*)#?([^)]*)\)", page.read_text("utf-8")):
            target = page.parent / name if name else page
            assert target.is_file(), (page.name, name)
            if part:
                titles = re.findall("^#+ (.*)", target.read_text("utf-8").lower(), re.MULTILINE)
                anchors = [re.sub(r"[^\w -]", "", title).replace(" ", "-") for title in titles]
                assert part in anchors, (page.name, name, part)


def test_the_weights_are_as_listed():
    rows = re.findall(
        r"^\| (`.*`) \| ([\d.]+) \|", (ROOT / "docs/prosody.md").read_text("utf-8"), re.M
    )
    listed = {name: float(value) for names, value in rows for name in re.findall(r"\w+", names)}
    assert listed == Weights()._asdict()


def test_the_script_examples_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for command in blocks("docs/scripts.md", "sh")[0].splitlines():
        assert main(shlex.split(command)[1:]) == 0


def test_the_recipes_in_python_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with serving("forex") as server:
        for program in blocks("docs/integration.md", "python"):
            exec(program.replace("http://127.0.0.1:8000", server.url), {})
        manual = (ROOT / "docs/integration.md").read_text("utf-8") + blocks(
            "docs/serving.md", "sh"
        )[1]
        filled = re.sub(r"\${url_encode\(\${\w+}\)}", "7.5", manual)
        urls = re.findall(r"/v1/say/\S*/reply\.wav", filled)
        assert [server.ask(url).status for url in urls] == [200] * 3
    assert (tmp_path / "reply.mp3").stat().st_size > 10_000


def test_the_speaking_examples_write_replies(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "frame.xml").write_text(blocks("docs/grammar.md", "xml")[-1], "utf-8")
    replies = set()
    for command in blocks("docs/speaking.md", "sh")[0].splitlines():
        assert main(shlex.split(command)[1:]) == 0
        replies.add((tmp_path / "reply.wav").read_bytes())
    for program in blocks("README.md", "python") + blocks("docs/speaking.md", "python"):
        (tmp_path / "reply.wav").unlink()
        exec(program, {})
        replies.add((tmp_path / "reply.wav").read_bytes())
    assert len(replies) == 1
