"""The routes that change the grammar, take uploads and tell what is left, on a real studio."""

import io
import zipfile
from urllib.parse import quote

import numpy as np
import openpyxl
import pytest

import huiyin
from testbed.running import running
from tests.studio.test_routes import files_in, finished, wav

BY_HAND = """<?xml version="1.0" encoding="GBK"?>
<!-- 手写的说明 -->
<grammar name='shop'>
\t<options id="place">
\t\t<!-- Ask 王 before changing these. -->
\t\t<item value="desk"   cmn="前台" yue="前台"/>
\t\t<item value="box" cmn="快递柜" yue="智能櫃"/>
\t</options>
\t<slots><count min="1" max='9'
\t              example="3">parcels</count></slots>
\t<rule name="waiting" cmn="您有{parcels}个包裹，请到{place}领取。"
			yue="你有{parcels}個包裹，請到{place}領取。"/>
</grammar>
"""


@pytest.fixture(scope="module")
def own(tmp_path_factory):
    return tmp_path_factory.mktemp("outside") / "voice"


@pytest.fixture(scope="module")
def server(own):
    with running("studio", own, "--lang=cmn") as started:
        yield started


@pytest.fixture
def grammar(server, own):
    (path := own / "grammar.xml").write_bytes(BY_HAND.replace("\n", "\r\n").encode("gbk"))
    return path


def change(server, what, body=None, method="PUT", query=""):
    version = server.ask("/api/replies").json["version"]
    return server.ask(f"/api/replies/{what}?version={version}{query}", body, method=method)


def is_by_hand_with(grammar, old, new):
    expected = BY_HAND.replace("GBK", "UTF-8").replace(old, new).replace("\n", "\r\n")
    assert grammar.read_bytes().decode() == expected
    return old in BY_HAND


def test_a_slots_form_changes_only_its_own_characters(server, grammar):
    form = {"rule": "waiting", "slot": "parcels", "kind": "number"}
    change(server, "slot", form | {"attributes": {"min": "", "max": "99"}})
    old = """count min="1" max='9'\n\t              example="3">parcels</count"""
    assert is_by_hand_with(
        grammar, old, 'number max="99"\n\t              example="3">parcels</number'
    )


def test_a_list_keeps_its_comments_and_the_other_dialects_words(server, grammar):
    form = {"rule": "waiting", "slot": "place", "kind": "option", "attributes": {}}
    change(server, "slot", form | {"items": [["desk", "服务台"], ["door", "门口"]]})
    old = 'cmn="前台" yue="前台"/>\n\t\t<item value="box" cmn="快递柜" yue="智能櫃"/>'
    new = 'cmn="服务台" yue="前台"/>\n\t\t<item value="box" yue="智能櫃" lang="yue"/>'
    assert is_by_hand_with(grammar, old, f'{new}\n\t  <item value="door" cmn="门口" lang="cmn"/>')


def test_new_replies_use_what_is_declared_and_spare_the_other_dialect(server, grammar):
    text = "waiting: {place}收{fee}元。\n您有{parcels}个包裹，请到{place}领取。\n{{ 1 + 1 }}元"
    found = server.ask("/api/replies", {"text": text}).json
    assert (found["added"], [each["line"] for each in found["leftOut"]]) == (["waiting_2"], [3])
    assert grammar.read_text("utf-8").startswith(
        BY_HAND.replace("GBK", "UTF-8").removesuffix("</grammar>\n")
    )
    loaded = huiyin.load_grammar(grammar)
    assert loaded.match("前台收3.25元。", lang="cmn").slots == {"place": "desk", "fee": "3.25"}
    assert loaded.match("你有3個包裹，請到前台領取。", lang="yue").rule == "waiting"


def test_a_new_template_gets_its_new_slots_declared(server, grammar):
    wish = {"rule": "waiting", "name": "ready", "template": "{parcels}个包裹共{{ fee }}元。"}
    [rule] = change(server, "rule", wish).json["rules"]
    assert (rule["name"], rule["template"]) == ("ready", "{parcels}个包裹共{fee}元。")
    assert [(slot["kind"], slot["attributes"]["max"]) for slot in rule["slots"]] == [
        ("count", "9"),
        ("price", "9999999.99"),
    ]


def test_a_change_that_is_wrong_or_late_changes_nothing(server, grammar):
    before, version = grammar.read_bytes(), server.ask("/api/replies").json["version"]
    form = {"rule": "waiting", "slot": "parcels", "kind": "count", "attributes": {"min": "50"}}
    assert "no value lies between" in change(server, "slot", form).error[1]
    assert change(server, "slot", form | {"kind": "import"}).status == 400
    assert "xyz9" in change(server, "word", {"word": "包", "say": "xyz9"}).error[1]
    grammar.write_bytes(before + b"<!-- later -->")
    late = server.ask(f"/api/replies/rule?version={version}&rule=waiting", method="DELETE")
    assert (late.status, grammar.read_bytes()) == (409, before + b"<!-- later -->")
    grammar.write_bytes(before[:-5])
    assert "malformed" in server.ask("/api/replies", {"text": "你好"}).error[1]
    assert grammar.read_bytes() == before[:-5]


def test_a_removal_keeps_a_copy_and_can_be_undone_but_an_edit_by_hand_cannot(server, grammar, own):
    before = grammar.read_bytes()
    assert change(server, "rule", None, "DELETE", "&rule=waiting").json["rules"] == []
    assert before in files_in(own / "earlier").values()
    assert server.ask("/api/status").json["step"] == "replies"
    assert change(server, "undo", {}, "POST").status == 200
    assert grammar.read_bytes() == before
    server.ask("/api/replies", {"text": "你好"})
    grammar.write_bytes(grammar.read_bytes() + b"<!-- later -->")
    assert change(server, "undo", {}, "POST").status == 400


def test_a_workbook_and_a_rasa_domain_are_added(server, grammar):
    (book := openpyxl.Workbook()).active.append(["rule", "cmn", "yue"])
    book.active.append(["fee", "共{fee}元。", "一共{fee}蚊。"])
    book.save(data := io.BytesIO())
    assert server.ask("/api/replies/file?name=a.xlsx", data.getvalue()).json["added"] == ["fee"]
    domain = "responses:\n  utter_bye:\n  - text: 再见。\n  - text: 慢走。\n"
    assert server.ask("/api/replies/file?name=domain.yml", domain).json["added"] == ["bye"]
    assert huiyin.load_grammar(grammar).match("一共5蚊。", lang="yue").rule == "fee"


def test_uploads_have_limits_and_land_only_in_the_folder(server, own):
    def upload(name, data, headers=None):
        return server.ask(f"/api/sources?name={quote(name, safe='')}", data, headers, "PUT")

    before, sound = files_in(own.parent), wav(np.zeros(800))
    names = ["../../a.wav", "..\\a.WAV", "/a.wav"]
    assert [upload(name, sound).json["name"] for name in names] == ["a.wav"] * 3
    assert upload("a.wav", sound + b"  ").json["name"] == "a (2).wav"
    assert upload("...wav", sound).json["name"] == "_.wav"
    assert upload("grammar.xml", b"<grammar/>").status == 400
    assert upload("b.wav", b"", {"Content-Length": str(2_001 << 20)}).status == 413
    large = {"Content-Length": str(65 << 20)}
    assert server.ask("/api/replies/file?name=a.log", b"", large).status == 413
    assert server.ask("/api/import", {"names": ["../grammar.xml"]}).status == 200
    assert server.ask("/api/cuts?source=../sources/a.wav&start=0&stop=1").status == 400
    added = files_in(own.parent).keys() - before.keys()
    assert added == {own / "sources" / name for name in ("a.wav", "a (2).wav", "_.wav")}


def test_a_cut_in_a_zip_is_corrected(studio, folder):
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        archive.write(folder / "q3.wav", "day/第4句.wav")
    (folder / "q3.wav").unlink()
    studio.ask("/api/sources?name=takes.zip", data.getvalue(), method="PUT")
    finished(studio, "import", {"names": ["takes.zip"]})
    cut = studio.ask("/api/import").json["prompts"][3]["cut"]
    assert cut["source"] == "takes.zip/day/第4句.wav"
    studio.ask("/api/cuts/q3", cut | {"start": 0.5, "stop": 2}, method="PUT")
    assert studio.ask("/api/takes/q3").json["seconds"] == 1.5
    assert [path.name for path in (folder / "sources").iterdir()] == ["takes.zip"]


def test_the_studio_says_all_done_only_while_the_voice_lacks_nothing(tmp_path):
    def step():
        return studio.ask("/api/status").json["step"]

    grammar = tmp_path / "grammar.xml"
    grammar.write_text('<grammar><rule name="a" cmn="欢迎光临，请稍等。"/></grammar>', "utf-8")
    with running("studio", tmp_path, "--lang=cmn") as studio:
        [prompt] = studio.ask("/api/script").json["prompts"]
        assert step() == "record"
        speech = huiyin.load_voice(grammar).say("a", {})
        take = wav(np.pad(speech.samples / 32768, 12_000))
        good = grammar.read_bytes()
        grammar.write_bytes(good[:-3])
        assert studio.ask(f"/api/takes/{prompt['id']}", take, method="PUT").status == 200
        assert step() == "mend"
        grammar.write_bytes(good)
        assert step() == "build"
        finished(studio, "build", {})
        assert step() == "done"

        studio.ask("/api/replies", {"text": "请欢迎。"})
        assert (step(), studio.ask("/api/status").json["words"]) == ("build", ["请欢迎"])
        finished(studio, "build", {})
        assert step() == "usable"
        studio.ask("/api/replies/undo", {})

        label = studio.ask(f"/api/takes/{prompt['id']}/view").json["labels"][0]
        studio.ask(f"/api/takes/{prompt['id']}/bans", label)
        finished(studio, "build", {"force": True})
        assert (step(), studio.ask("/api/status").json["syllables"]) == ("retake", ["huan1"])
