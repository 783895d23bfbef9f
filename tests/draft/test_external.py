import io
import json
import shlex
import shutil
import sys
from http.server import BaseHTTPRequestHandler, HTTPServer
from threading import Thread
from types import SimpleNamespace

import pytest
import soundfile

from huiyin import load_voice
from huiyin.draft import external
from tests.quotes import quotes

PYTHON = shlex.quote(sys.executable)


class Speaker(BaseHTTPRequestHandler):
    """A mock speech API that speaks the test quotes, after first sending each of `refusals`."""

    def do_POST(self):
        body = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        self.server.requests.append((self.path, self.headers["Authorization"], body))
        [speech] = (each for each in quotes("cmn").values() if each.text == body["input"])
        soundfile.write(wav := io.BytesIO(), speech.samples, speech.rate, format="WAV")
        status = self.server.refusals.pop(0) if self.server.refusals else 200
        self.send_response(status)
        self.send_header("Retry-After", self.server.retry_after)
        self.end_headers()
        self.wfile.write(wav.getvalue() if status == 200 else b"no such voice")

    def log_message(self, *_):
        pass


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setenv("OPENAI_API_KEY", "sesame")
    with HTTPServer(("127.0.0.1", 0), Speaker) as server:
        server.requests, server.refusals, server.retry_after = [], [], "0"
        server.draft = "draft takes/prompts.tsv --lang cmn -o out --url "
        server.draft += f"http://127.0.0.1:{server.server_port}"
        Thread(target=server.serve_forever).start()
        yield server
        server.shutdown()


def test_a_server_reads_each_prompt_once_and_its_takes_become_a_voice(report, takes, server):
    server.refusals += [429]
    result = report(f"{server.draft} --model big --speaker mei")
    assert (len(result["written"]), result["flagged"]) == (20, [])
    text = quotes("cmn")["q0"].text
    body = {"model": "big", "voice": "mei", "input": text, "response_format": "wav"}
    assert server.requests[0] == ("/v1/audio/speech", "Bearer sesame", body)
    assert len(report(f"{server.draft} --model big --speaker mei")["reused"]) == 20
    assert len(server.requests) == 21

    report("build out --lang cmn --recorded-only -o bank")
    assert report("inspect bank")["synthetic"] == ["Synthetic speech by big, speaker mei"]
    assert load_voice("bank").say_text("卖出汇价").seconds > 0.8


def test_the_next_run_asks_only_for_the_prompt_that_failed(huiyin, report, takes, server):
    server.refusals += [400]
    code, _, err = huiyin(server.draft)
    assert (code, "answered 400. no such voice" in err) == (2, True)
    assert report(server.draft)["written"] == ["q0"]


def test_a_server_that_refuses_everything_is_asked_only_three_times(huiyin, takes, server):
    server.refusals += [401] * 20
    code, _, err = huiyin(server.draft)
    assert (code, len(server.requests), "sesame" in err) == (2, 3, False)


@pytest.mark.skipif(not shutil.which("espeak-ng"), reason="eSpeak NG is not installed")
@pytest.mark.parametrize("arguments", ["-w {output} {syllables}", "--stdout"])
def test_espeak_reads_a_script_to_a_file_or_to_its_output(report, takes, arguments):
    command = f"'espeak-ng -v cmn-latn-pinyin {arguments}'"
    report(f"draft takes/prompts.tsv --lang cmn -o out --command {command}")
    assert len(list(takes.parent.glob("out/*.TextGrid"))) == 20


def test_a_text_reaches_a_command_as_one_argument_and_no_shell_sees_it(huiyin, tmp_path):
    (tmp_path / "s.tsv").write_text("id\ttext\na\t好 $HOME; '{output}\n", "utf-8")
    (tmp_path / "echo.py").write_text("import sys; sys.exit(ascii(sys.argv[1:]))")
    code, _, err = huiyin(f'draft s.tsv --lang cmn -o out --command "{PYTHON} echo.py {{text}}"')
    assert (code, ascii(["好 $HOME; '{output}"]) in err) == (2, True)


@pytest.mark.parametrize(
    ("speaker", "cause"),
    [
        ("--command no-such-speaker", "can't be run"),
        ("--command 'true {output}'", "wrote no file"),
        ("--command 'echo hello'", "not a sound file"),
        ("--command ''", "is empty"),
        ("--url speaker", "not an address"),
        ("--url speaker --command true", "don't go together"),
    ],
)
def test_a_speaker_that_cannot_speak_is_a_clear_error(huiyin, takes, speaker, cause):
    code, _, err = huiyin(f"draft takes/prompts.tsv --lang cmn -o out {speaker}")
    assert (code, cause in err) == (2, True)


def test_a_persons_take_is_not_replaced(report, takes, server):
    (takes / "q0.wav").unlink()
    result = report(server.draft.replace("-o out", "-o takes"))
    assert (result["written"], len(result["foreign"])) == (["q0"], 19)


@pytest.mark.parametrize(
    ("header", "seconds"),
    [
        ("7", 7),
        ("Thu, 01 Jan 2026 00:00:30 GMT", 30),
        ("Thu Jan  1 00:00:30 2026", 30),
        ("Wed, 31 Dec 2025 23:00:00 GMT", 0),
        ("Fri, 01 Jan 2027 00:00:00 GMT", 300),
        ("soon", 1),
    ],
)
def test_a_busy_server_is_left_alone_as_long_as_it_asks(server, monkeypatch, header, seconds):
    waits, new_year = [], 1_767_225_600
    monkeypatch.setattr(
        external, "time", SimpleNamespace(sleep=waits.append, time=lambda: new_year)
    )
    server.refusals, server.retry_after = [503], header
    speaker = external.Server(f"http://127.0.0.1:{server.server_port}", "m", "v")
    assert speaker.speak(SimpleNamespace(text=quotes("cmn")["q0"].text)).startswith(b"RIFF")
    assert waits == [seconds]


def test_a_windows_command_loses_its_quotes_and_keeps_its_backslashes():
    line = r'''"C:\Program Files\tts.exe" -m C:\O'Neil\#1.onnx --out="{output}" "{text}"'''
    assert external.split_command(line, is_windows=True) == [
        r"C:\Program Files\tts.exe",
        "-m",
        r"C:\O'Neil\#1.onnx",
        "--out={output}",
        "{text}",
    ]


def test_a_mistyped_speaker_is_not_blamed_on_the_connection(huiyin, takes):
    code, _, err = huiyin("draft takes/prompts.tsv --lang cmn -o out --speaker zf_xiaoxaio")
    assert code == 2
    assert 'no speaker "zf_xiaoxaio". Did you mean "zf_xiaoxiao"?' in err
