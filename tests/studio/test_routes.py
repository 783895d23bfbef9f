import io
import time
from pathlib import Path

import numpy as np
import soundfile

from huiyin.listening.contexts import CONTEXTS
from huiyin.studio import page
from huiyin.synthesis.settings import SELECTIONS
from tests.voiced import RATE, voiced


def wav(samples):
    soundfile.write(data := io.BytesIO(), samples, RATE, "FLOAT", format="WAV")
    return data.getvalue()


def files_in(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def finished(studio, job, body):
    studio.ask(f"/api/{job}", body)
    while (state := studio.ask("/api/job").json)["running"]:
        time.sleep(0.1)
    return state["result"]


def test_nothing_is_written_for_another_site_or_outside_the_folder(studio, folder, tmp_path):
    (outside := tmp_path / "outside").mkdir()
    before, take = files_in(tmp_path), wav(np.pad(voiced([200, 200], 1), RATE))
    for headers in [
        {"Host": "example.com"},
        {"Origin": "http://example.com"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
    ]:
        assert studio.ask("/api/takes/q0", take, headers, "PUT").status == 403
    for id in ("..%2Foutside%2Fq0", "..", "unknown"):
        assert studio.ask(f"/api/takes/{id}", take, method="PUT").status in (400, 404)
    wish = {"kind": "mos", "sentences": 1, "questions": ["naturalness"], "scale": 5}
    for name, voice in [("../../outside", "forex"), ("a", str(folder / "voice.wavebank"))]:
        assert studio.ask("/api/tests", wish | {"name": name, "conditions": [voice]}).status == 400
    assert studio.ask("/api/takes/q0", wav(np.zeros(RATE)), method="PUT").status == 422
    assert studio.ask("/api/takes/q0", b"not sound", method="PUT").status in (400, 422)
    (folder / "earlier").symlink_to(outside)
    assert "outside the folder" in studio.ask("/api/takes/q0", take, method="PUT").error[1]
    assert files_in(tmp_path) == before


def test_the_worst_take_comes_first_and_bad_labels_are_refused(studio, folder):
    samples, rate = soundfile.read(folder / "q7.wav")
    soundfile.write(folder / "q7.wav", (20 * samples).clip(-1, 1), rate)
    finished(studio, "review", {})
    worst = studio.ask("/api/review").json["takes"][0]
    assert (worst["id"], worst["faults"][0]["kind"]) == ("q7", "clipped")

    view, before = studio.ask("/api/takes/q1/view").json, files_in(folder)
    first, *rest = view["labels"]
    for change, why in [
        ({"sound": "another"}, "recorded again"),
        ({"labels": [*rest, first]}, "in order"),
        ({"labels": [first | {"text": "xyz9"}, *rest]}, "xyz9"),
    ]:
        edit = {"sound": view["sound"], "labels": view["labels"]} | change
        assert why in studio.ask("/api/takes/q1/labels", edit, method="PUT").error[1]
    assert files_in(folder) == before

    studio.ask("/api/takes/q1/bans", first)
    assert len(studio.ask("/api/takes/q1/view").json["bans"]) == 1
    studio.ask("/api/takes/q1", (folder / "q2.wav").read_bytes(), method="PUT")
    assert studio.ask("/api/takes/q1/view").json["bans"] == []


def test_the_page_has_a_name_for_each_setting_to_compare():
    code = (Path(page.__file__).with_name("static") / "compare.js").read_text("utf-8")
    settings = [*(f"select={n}" for n in SELECTIONS), *(f"splice={n}" for n in CONTEXTS)]
    assert [each for each in settings if f'"{each}": t(' not in code] == []


def test_a_job_fails_in_the_language_of_the_page_that_started_it(studio, folder):
    for path in folder.glob("*.wav"):
        path.unlink()
    for language, error in ("zh-Hant", "還沒有錄音。"), ("", "nothing is recorded yet."):
        studio.ask("/api/review", {}, {"Huiyin-Language": language})
        while (state := studio.ask("/api/job").json)["running"]:
            time.sleep(0.1)
        assert state["error"] == error
