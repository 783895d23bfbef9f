"""A shell script that was written against a release keeps working."""

import json
import re
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path
from threading import Thread

import pytest

from huiyin.cli import main
from tests.released.commands import observe_arguments, observe_command, report
from tests.released.compatibility import changes
from tests.released.releases import cases_in, for_each_release_with

_CUT_TO_THE_SCALE = r"/values/analyses/.*/interval/[01] was .*, and is -?\d\."
MEANT_CHANGES = {
    "listen report takes/listening/ab": r"/values/analyses/\d/(listeners|pairs/0/votes/).*",
    "listen report takes/listening/mos": _CUT_TO_THE_SCALE,
    "listen report takes/listening/rank": _CUT_TO_THE_SCALE,
}
"""The results that were wrong in a release. The changelog has each."""


@for_each_release_with("arguments.json")
def test_every_command_keeps_its_arguments_choices_and_defaults(release):
    recorded = release.read("arguments.json")
    assert list(changes(recorded, {name: observe_arguments(name) for name in recorded})) == []


@pytest.mark.parametrize("case", cases_in("commands.json", named_by="run"))
def test_a_command_keeps_its_status_json_keys_and_files(files, case):
    # The release skipped a line for its emoji, which is now read. This one gives `skipped` an item.
    with (files / "inputs/corpus.txt").open("a", encoding="utf-8") as corpus:
        corpus.write("你好да。\n")
    meant = MEANT_CHANGES.get(case["run"], "")
    found = changes(case["recorded"], observe_command(case))
    assert [change for change in found if not re.fullmatch(meant, change)] == []


def test_a_stored_test_is_analysed_without_the_listener_who_did_not_finish(files):
    found = report("listen report takes/listening/ab")
    assert found["unfinished"] == {"虚构": 1}
    for analysis in found["analyses"]:
        votes = analysis["pairs"][0]["votes"]
        assert (analysis["listeners"], votes["better"] + votes["worse"] + votes["same"]) == (3, 6)


def test_say_writes_only_the_sound_to_standard_output(files, capsysbinary):
    arguments = ["say", "takes/voice.wavebank", "floor", "floor=1", "way=up", "-o"]
    assert main([*arguments, "-"]) == 0
    piped = capsysbinary.readouterr().out
    assert main([*arguments, "reply.wav"]) == 0
    assert piped == Path("reply.wav").read_bytes()


def test_a_build_keeps_its_cache_under_xdg_cache_home(files, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(files / "cache"))
    report("build takes --grammar takes --lang cmn -o new.wavebank")
    assert any((files / "cache/huiyin").iterdir())


@pytest.fixture
def speech_api(files):
    """Serve a stand-in for OpenAI's speech API, and yield its port and the requests that it got."""
    requests, sound = [], (files / "takes/p9d6925384f.wav").read_bytes()

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            body = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
            requests.append({"path": self.path, "key": self.headers["Authorization"], **body})
            self.send_response(200)
            self.end_headers()
            self.wfile.write(sound)

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server.server_port, requests
        server.shutdown()


def test_draft_asks_a_server_with_the_key_in_openai_api_key(speech_api, monkeypatch):
    port, requests = speech_api
    monkeypatch.setenv("OPENAI_API_KEY", "made-up")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    speaker = f"--url http://127.0.0.1:{port}/v1 --model small --speaker nova"
    report(f"draft inputs/one-prompt.tsv --lang cmn -o drafted {speaker}")
    expected = {"path": "/v1/audio/speech", "key": "Bearer made-up", "model": "small"}
    assert list(changes([expected | {"voice": "nova", "input": "三楼向上。"}], requests)) == []
    assert Path("drafted/p9d6925384f.wav").is_file()
