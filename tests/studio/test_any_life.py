"""Random edits, takes, imports, bans and restarts, through the studio's routes."""

import shutil
import tempfile
import time
from functools import cache
from itertools import count
from pathlib import Path

import numpy as np
from hypothesis import HealthCheck, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule
from starlette.testclient import TestClient

import huiyin
from huiyin.language import MANDARIN
from huiyin.studio.app import studio_app
from huiyin.studio.sharing import SharedTests
from huiyin.studio.workspace import Workspace
from tests.studio.test_routes import wav
from tests.voiced import RATE

REPLIES = ["a: 欢迎光临，请稍等。", "b: 这里是东门分行。", "c: 谢谢，再见。", "d: 请到前台。"]
PAGES = "script", "import", "review", "replies"
choices = st.integers(0, 11)


@cache
def reading(text):
    speech = huiyin.load_voice("general", lang="cmn", rate=RATE).say_text(text)
    return np.pad(speech.samples / 32768, RATE // 2)


class Life(RuleBasedStateMachine):
    @initialize()
    def begin(self):
        self.top, self.numbers = Path(tempfile.mkdtemp()), count()
        self.folder, self.takes = self.top / "first" / "voice", set()
        self.open()
        self.client.post("/api/replies", json={"text": "\n".join(REPLIES[:3])})
        self.client.post("/api/script", json={"minutes": 1})

    def teardown(self):
        shutil.rmtree(self.top)

    def open(self):
        app = studio_app(Workspace.open(self.folder, MANDARIN, None), SharedTests())
        self.client = TestClient(app, base_url="http://127.0.0.1")

    def get(self, name):
        return self.client.get(f"/api/{name}").raise_for_status().json()

    def finish(self, job, body=None):
        self.client.post(f"/api/{job}", json=body).raise_for_status()
        while self.get("job")["running"]:
            time.sleep(0.02)
        assert "Huiyin failed" not in self.get("job").get("error", "")

    def pick(self, n, *, done=False):
        prompts = [each for each in self.get("script")["prompts"] if each["done"] or not done]
        return prompts[n % len(prompts)] if prompts else None

    def take_of(self, prompt, gain=1):
        """Return a reading that differs from every other."""
        return wav((reading(prompt["text"]) * gain * (1 - next(self.numbers) / 500)).clip(-1, 1))

    def edit(self, method, what, **arguments):
        query = {"version": self.get("replies")["version"]} | arguments.pop("params", {})
        self.client.request(method, f"/api/replies/{what}", params=query, **arguments)

    @rule(n=choices)
    def add_a_reply(self, n):
        self.client.post("/api/replies", json={"text": REPLIES[n % 4]}).raise_for_status()

    @rule(n=choices)
    def remove_a_reply(self, n):
        self.edit("DELETE", "rule", params={"rule": "abcd"[n % 4]})

    @rule(say=st.sampled_from(["fen1 xing2", "fen1 hang2", None]))
    def correct_a_reading(self, say):
        self.edit("PUT", "word", json={"word": "分行", "say": say})

    @rule()
    def add_to_the_script(self):
        before = [each for each in self.get("script")["prompts"] if each["mark"] != "retired"]
        self.client.post("/api/script", json={"minutes": 1})
        after = self.get("script")["prompts"]
        assert [each for each in before if each not in after] == []

    @rule(n=choices, gain=st.sampled_from([1, 1, 40]))
    def record(self, n, gain):
        prompt = self.pick(n)
        answer = self.client.put(f"/api/takes/{prompt['id']}", content=self.take_of(prompt, gain))
        assert answer.json()["mark"] in ("bad" if gain > 1 else "done", "retired")

    @rule(n=choices, is_cut=st.booleans())
    def import_a_file(self, n, is_cut):
        prompt = self.pick(n)
        upload = self.client.put(
            f"/api/sources?name={prompt['id']}.wav", content=self.take_of(prompt)
        )
        name = upload.json()["name"]
        if is_cut:
            cut = {"source": name, "start": 0.2, "stop": len(reading(prompt["text"])) / RATE}
            self.client.put(f"/api/cuts/{prompt['id']}", json=cut).raise_for_status()
        else:
            self.finish("import", {"names": [name]})

    @rule(n=choices)
    def ban(self, n):
        if prompt := self.pick(n, done=True):
            span = {"start": 0.3, "stop": 0.7}
            self.client.post(f"/api/takes/{prompt['id']}/bans", json=span).raise_for_status()

    @rule(builds=st.booleans())
    def check(self, builds):
        self.finish("build", {"force": True}) if builds else self.finish("review")
        status = self.get("status")
        assert (status["unchecked"], status["needsCheck"]) == (0, False)
        assert not (builds and "result" in self.get("job") and status["step"] == "build")

    @rule(is_copy=st.booleans())
    def restart(self, is_copy):
        before = self.shown()
        if is_copy:
            copy = self.top / str(next(self.numbers)) / "voice"
            self.folder = shutil.copytree(self.folder, copy, copy_function=shutil.copyfile)
        self.open()
        assert self.shown() == before

    def shown(self):
        pages = {name: self.get(name) for name in ("status", *PAGES)}
        del pages["replies"]["file"], pages["status"]["revision"], pages["status"]["job"]
        return pages

    @invariant()
    def no_take_is_lost(self):
        now = {path.read_bytes() for path in self.folder.rglob("*.wav")}
        assert self.takes <= now
        self.takes = now
        scripts = "".join(path.read_text("utf-8") for path in self.folder.glob("prompts*.tsv"))
        assert all(f"{path.stem}\t" in scripts for path in self.folder.glob("*.wav"))

    @invariant()
    def the_counts_agree(self):
        status, (script, imports, review) = self.get("status"), map(self.get, PAGES[:3])
        marks = {each["id"]: each["mark"] for each in script["prompts"]}
        assert marks == {each["id"]: each["mark"] for each in imports["prompts"]}
        recorded = {path.stem for path in self.folder.glob("*.wav")} & marks.keys()
        assert {each["id"]: each["mark"] for each in review["takes"]} == {
            id: marks[id] for id in recorded
        }
        counted = [list(marks.values()).count(mark) for mark in ("todo", "bad", "retired")]
        assert [status["left"], status["flagged"], status["retired"]] == counted
        assert self.client.get("/api/script.html").text.count("<li>") == sum(counted[:2])
        assert all(each["checked"] for each in script["prompts"] if each["mark"] == "good")


Life.TestCase.settings = settings(
    max_examples=5, stateful_step_count=25, suppress_health_check=list(HealthCheck)
)
TestLife = Life.TestCase
