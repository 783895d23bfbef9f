import http.client
import shutil
import signal
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import chdir, closing
from threading import Event

import psutil
import pytest

from huiyin import load_voice
from huiyin.cli import main
from testbed.running import serving
from tests.builders import record, write_grammar

URL = "/v1/say/shop/cmn/r/-/reply.wav"

pytestmark = pytest.mark.skipif(not hasattr(signal, "SIGHUP"), reason="there is no SIGHUP")


@pytest.fixture(scope="module")
def banks(tmp_path_factory):
    """Return a folder with the banks `old` and `new`."""
    with chdir(folder := tmp_path_factory.mktemp("banks")):
        for name, text, spellings in (("old", "你好", "ni2 hao3"), ("new", "再见", "zai4 jian4")):
            write_grammar(folder, f'<fix cmn="{text}"/>')
            record(folder / f"{name}-takes", "a", spellings)
            assert main(f"build {name}-takes --grammar test.xml --lang cmn -o {name}".split()) == 0
    return folder


@pytest.fixture
def sounds(banks, tmp_path, monkeypatch):
    """Copy the two banks here, put `old` in shop.wavebank, and return their replies."""
    monkeypatch.chdir(tmp_path)
    for name, copy in (("old", "old"), ("new", "new"), ("old", "shop.wavebank")):
        shutil.copy(banks / name, copy)
    return {name: load_voice(name, rate=8000).say("r", {}).encode() for name in ("old", "new")}


def wait_until_it_says(server, sound, url=URL):
    """A worker switches a moment after the first process has logged the reload."""
    deadline = time.monotonic() + 60
    while {server.ask(url).body for _ in range(20)} != {sound}:
        assert time.monotonic() < deadline, server.log


def answers_on_one_connection(server, is_over):
    answers = set()
    with closing(http.client.HTTPConnection("127.0.0.1", server.port, timeout=60)) as connection:
        while not is_over.is_set():
            connection.request("GET", URL)
            answer = connection.getresponse()
            answers.add((answer.status, answer.will_close, answer.read()))
    return answers


@pytest.mark.parametrize("workers", [1, 2])
def test_sighup_loads_a_new_bank_with_no_failed_request_and_keeps_the_old_for_a_bad_one(
    sounds, tmp_path, workers
):
    is_over = Event()
    with serving("shop.wavebank", f"--workers={workers}") as server, ThreadPoolExecutor() as pool:
        callers = [pool.submit(answers_on_one_connection, server, is_over) for _ in range(3)]
        try:
            (tmp_path / "shop.wavebank").write_bytes((tmp_path / "new").read_bytes()[:500])
            server.process.send_signal(signal.SIGHUP)
            assert "damaged" in server.wait_for("could not reload shop-cmn")
            wait_until_it_says(server, sounds["old"])
            shutil.copy("new", "shop.wavebank")
            server.process.send_signal(signal.SIGHUP)
            wait_until_it_says(server, sounds["new"])
        finally:
            is_over.set()
        heard = set().union(*(caller.result() for caller in callers))
        assert heard == {(200, False, sound) for sound in sounds.values()}
        server.wait_for("reloaded shop-cmn")
        metrics = server.ask("/metrics").body.decode()
        assert 'reloads_total{result="loaded"} 1.0' in metrics
        assert 'reloads_total{result="failed"} 1.0' in metrics


@pytest.mark.parametrize("workers", [1, 2])
def test_a_bank_that_has_lost_replies_is_not_loaded(sounds, report, tmp_path, workers):
    write_grammar(tmp_path, '<fix cmn="你好"/>')
    record(tmp_path / "half", "a", "ni2")
    with serving("shop.wavebank", f"--workers={workers}") as server:
        report("build half --grammar test.xml --lang cmn -o shop.wavebank --force")
        server.process.send_signal(signal.SIGHUP)
        assert "no take of hao3" in server.wait_for("could not reload shop-cmn")
        assert {server.ask(URL).body for _ in range(20)} == {sounds["old"]}


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux lists a process's memory maps so")
def test_workers_share_one_copy_of_the_reloaded_audio_and_so_does_a_successor(sounds):
    def audio_files(process):
        with open(f"/proc/{process.pid}/maps") as maps:  # noqa: PTH123
            return {line.split()[4] for line in maps if "memfd:huiyin" in line}

    with serving("shop.wavebank", "--workers=2") as server:
        parent = psutil.Process(server.process.pid)
        for times in (1, 2, 3):
            shutil.copy("new", "shop.wavebank")
            parent.send_signal(signal.SIGHUP)
            server.wait_for("reloaded", times)
        parent.children()[0].kill()
        server.wait_for("a worker ended")
        wait_until_it_says(server, sounds["new"])
        [file] = audio_files(parent)
        deadline = time.monotonic() + 60
        while [audio_files(each) for each in parent.children()] != [{file}, {file}]:
            assert time.monotonic() < deadline
            time.sleep(0.05)


def test_one_bad_bank_does_not_hold_up_another(sounds, tmp_path):
    shutil.copy("old", "other.wavebank")
    with serving("other.wavebank", "shop.wavebank") as server:
        (tmp_path / "other.wavebank").unlink()
        shutil.copy("new", "shop.wavebank")
        server.process.send_signal(signal.SIGHUP)
        wait_until_it_says(server, sounds["new"])
        assert server.ask(URL.replace("shop", "other")).body == sounds["old"]
        assert server.ask("/v1/say/shop", {"text": "再见"}).status == 200


def test_watch_loads_only_the_bank_that_changed(sounds):
    shutil.copy("old", "other.wavebank")
    with serving("other.wavebank", "shop.wavebank", "--watch") as server:
        shutil.copy("new", "shop.wavebank")
        wait_until_it_says(server, sounds["new"])
        server.wait_for("reloaded")
        assert server.log == ["huiyin: reloaded shop-cmn\n"]


def test_watch_follows_the_table_of_a_grammars_list(tmp_path):
    (table := tmp_path / "shops.csv").write_text("value,cmn\na,北京\n", "utf-8")
    grammar = write_grammar(
        tmp_path, "<option>shop</option>", '<options id="shop" src="shops.csv"/>'
    )
    with serving(grammar, "--lang=cmn", "--watch") as server:
        assert server.ask(url := "/v1/say/test/cmn/r/shop=b/reply.wav").status == 400
        table.write_text("value,cmn\na,北京\nb,上海\n", "utf-8")
        server.wait_for("reloaded test-cmn")
        assert server.ask(url).status == 200
        assert server.ask("/v1/voices").json["voices"][0]["lists"]["shop"]["b"] == "上海"
