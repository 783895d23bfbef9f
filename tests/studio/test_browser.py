"""The pages, in a real browser."""

import csv
import re

import numpy as np
import pytest
import soundfile
from playwright.sync_api import expect

import huiyin
from huiyin.recording.labels.syllables import TIER, spoken
from huiyin.recording.labels.textgrids import read_grid
from testbed.running import running, serving
from tests.builders import EXAMPLES
from tests.quotes import quotes, samples_of
from tests.voiced import RATE, praat_hertz, voiced


def state_is(page, state):
    expect(page.locator(".stage")).to_have_attribute("data-state", state)


def record(page, microphone, samples, rate, key="Space"):
    """Reopen the fake microphone so that it plays these samples, and record them."""
    soundfile.write(microphone, np.pad(samples, (rate // 2, 30 * rate)), rate)
    page.reload()
    state_is(page, "idle")
    page.keyboard.press("Space")
    state_is(page, "recording")
    expect(page.locator("meter")).not_to_have_js_property("value", 0)
    page.wait_for_timeout(1000 * len(samples) / rate + 300)
    page.keyboard.press(key)
    expect(page.locator(".stage")).to_have_attribute("data-state", re.compile("idle|unsaved"))


def stops_in(path):
    return [interval.stop for interval in spoken(read_grid(path).tiers[TIER])]


def test_a_voice_is_recorded_corrected_built_and_heard(page, studio, folder, microphone):
    for name in ("q18", "q19"):
        (folder / f"{name}.wav").unlink()
    page.goto(studio.url)
    expect(page.get_by_text("18 of 20 prompts done")).to_be_visible()
    for name in ("q18", "q19"):
        expect(page.locator(".place code")).to_have_text(name)
        speech = quotes("cmn")[name]
        record(page, microphone, samples_of(speech), speech.rate, "Enter")
        seconds = soundfile.info(folder / f"{name}.wav").duration
        assert seconds == pytest.approx(len(speech.samples) / speech.rate + 0.5, abs=0.5)
    expect(page.get_by_text("20 of 20 prompts done")).to_be_visible()

    page.goto(f"{studio.url}/#review/q19")
    edge = page.locator(".edge").nth(2)
    edge.hover(timeout=120_000)
    before = [label["stop"] for label in studio.ask("/api/takes/q19/view").json["labels"]]
    box = edge.bounding_box()
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"] / 2 + 16, box["y"] + 50, steps=4)
    page.mouse.up()
    page.keyboard.press("s")
    expect(page.get_by_text("Saved.")).to_be_visible()
    after = stops_in(folder / "q19.TextGrid")
    moved = np.subtract(after, before)
    assert sorted(moved.round(3))[-2:] == pytest.approx([0, 16 / 400], abs=0.002)

    page.get_by_role("button", name="Build the voice").click()
    page.get_by_role("link", name="Try it").click(timeout=120_000)
    assert stops_in(folder / "q19.TextGrid") == after

    page.get_by_label("Rule").select_option("quote")
    expect(page.get_by_label("date")).to_have_count(0)
    slots = {"currency": "USD", "base": "HKD", "bid": "7.7743", "ask": "7.7744"}
    for name in ("currency", "base"):
        page.get_by_label(name).select_option(slots[name])
    for name in ("bid", "ask"):
        page.get_by_label(name).fill(slots[name])
    page.keyboard.press("Enter")
    expect(page.locator(".sentence")).to_contain_text("七点七七四三")
    with page.expect_download() as download:
        page.get_by_role("link", name="Download WAV").click()
    said = huiyin.load_voice(folder / "voice.wavebank").say("quote", slots)
    assert np.array_equal(soundfile.read(download.value.path(), dtype="int16")[0], said.samples)

    row = page.get_by_role("row").filter(has=page.get_by_role("button", name="四")).first
    source = row.get_by_role("link").inner_text()
    row.get_by_role("button", name="Ban").click()
    expect(row.get_by_role("link")).not_to_have_text(source, timeout=120_000)
    assert source.split()[0] in (folder / "bans.csv").read_text("utf-8-sig")
    row.get_by_role("link").click()
    expect(page.locator(".label[aria-current=true]")).to_have_text("si4")


def test_a_redo_is_checked_at_once_and_keeps_the_earlier_take(page, studio, folder, microphone):
    first = (folder / "q0.wav").read_bytes()
    page.goto(studio.url)
    record(page, microphone, (40 * voiced([200, 200], 1)).clip(-1, 1), RATE, "Enter")
    expect(page.get_by_text("Too loud")).to_be_visible()
    expect(page.locator(".place code")).to_have_text("q0")
    assert np.median(praat_hertz(*soundfile.read(folder / "q0.wav", always_2d=False))) == (
        pytest.approx(200, abs=1)
    )
    page.keyboard.press("u")
    expect(page.get_by_text("No fault found")).to_be_visible()
    assert (folder / "q0.wav").read_bytes() == first
    assert len(list(folder.glob("earlier/q0/*.wav"))) == 1


def test_a_take_that_could_not_be_stored_is_offered_again(page, studio, folder, microphone):
    (folder / "earlier").write_text("in the way")
    page.goto(studio.url)
    record(page, microphone, voiced([200, 200], 1), RATE)
    state_is(page, "unsaved")
    (folder / "earlier").unlink()
    page.keyboard.press("Space")
    state_is(page, "idle")
    assert soundfile.info(folder / "q0.wav").duration == pytest.approx(1.6, abs=0.1)


def test_a_long_script_is_navigated_by_keyboard_and_its_text_is_escaped(page, tmp_path):
    markup = "<img src=x onerror=alert(1)>你好"
    rows = "".join(f"p{n:04}\t{markup if n == 1234 else '你好'}\n" for n in range(2000))
    (tmp_path / "prompts.tsv").write_text(f"id\ttext\n{rows}", "utf-8")
    with running("studio", tmp_path, "--lang=yue") as studio:
        page.goto(studio.url)
        expect(page.locator("rt")).to_have_text(["nei5", "hou2"])
        for key, id in [("End", "p1999"), ("PageUp", "p1979"), ("ArrowLeft", "p1978")]:
            page.keyboard.press(key)
            expect(page.get_by_role("option", selected=True).last).to_contain_text(id)
        assert page.locator(".row").count() < 30
        page.keyboard.type("g1234\n")
        expect(page.locator(".row[aria-selected=true] .text")).to_have_text(markup)
        expect(page.locator(".place code")).to_have_text("p1234")
        expect(page.locator("main img")).to_have_count(0)
        page.get_by_label("Language").select_option("zh-Hant")
        expect(page.get_by_role("navigation")).to_contain_text("錄音")
        expect(page.locator(".place code")).to_have_text("p1234")


def test_a_listening_test_is_made_taken_blind_and_analysed(page, studio, folder):
    page.goto(f"{studio.url}/#compare")
    page.get_by_label("Name").fill("tones")
    page.get_by_label("Sentences").fill("2")
    for at, context in enumerate(["matched", "wrong-left"]):
        page.get_by_label("Voice").nth(at).select_option("forex")
        page.get_by_label("Setting").nth(at).select_option(f"splice={context}")
    page.get_by_role("button", name="Make the test").click()
    page.get_by_role("link", name="Take it").click()
    page.get_by_label("Your name").fill("Mei")
    page.keyboard.press("Enter")
    for trial in (1, 2):
        expect(page.get_by_text(f"{trial} of 2")).to_be_visible()
        assert not re.search("matched|wrong", page.content())
        page.get_by_label("The same").check()
        page.get_by_role("button", name="Next").click()
        expect(page.get_by_role("alert")).to_contain_text("Play each sound")
        for heard, key in enumerate("ab", 1):
            page.keyboard.press(key)
            expect(page.locator(".heard")).to_have_count(heard)
        page.get_by_label("Comment").fill("=1+1")
        page.keyboard.press("Enter")
    expect(page.get_by_text("Thank you")).to_be_visible()
    with (folder / "listening/tones/answers.csv").open(encoding="utf-8-sig") as file:
        assert {row["comment"] for row in csv.DictReader(file)} == {"'=1+1"}
    page.goto(f"{studio.url}/#compare/tones/report")
    expect(page.get_by_role("cell", name="0 / 0 / 2")).to_be_visible()


def test_the_server_shows_only_the_try_page_and_nothing_to_edit(page):
    with serving() as server:
        page.goto(server.url)
        expect(page.get_by_role("heading")).to_have_text("This is a Huiyin speech server")
        expect(page.locator(".sentence")).to_contain_text("美元汇价对港元，买入七点七七四三")
        expect(page.get_by_role("button", name="Ban")).to_have_count(0)
        expect(page.get_by_role("navigation").get_by_role("link")).to_have_count(0)
        page.get_by_label("bid").fill("7.5")
        page.keyboard.press("Enter")
        expect(page.locator(".sentence")).to_contain_text("七点五")
        url, curl = page.locator("pre").all_inner_texts()
        assert "bid=7.5," in url
        assert (server.ask(url).status, curl) == (200, f'curl --fail -sS -o reply.wav "{url}"')
        assert server.ask("/api/build", {}).status == 404


def test_the_form_takes_every_type_of_slot_in_the_examples(page):
    with running("serve", *EXAMPLES.values(), "--lang=cmn") as server:
        page.goto(server.url)
        for voice, rule, slots, said in [
            ("car-park", "fee", {"plate": "粤B·23456", "stay": "1:25:00"}, "停车一小时二十五分钟"),
            ("car-park", "help", {"helpline": "021-5555 0123"}, "零、二、幺，五"),
            ("weather", "forecast", {"temperatures": "-3~5"}, "气温零下三到五度"),
            ("weather", "rain", {"chance": "80%"}, "出门请带伞"),
            ("hospital", "call", {"patient": "张*三", "room": "2"}, "张某三"),
        ]:
            page.get_by_label("Voice").select_option(f"{voice}-cmn")
            page.get_by_label("Rule").select_option(rule)
            for name, value in slots.items():
                page.get_by_label(name).fill(value)
            page.keyboard.press("Enter")
            expect(page.locator(".sentence")).to_contain_text(said)


def test_random_values_that_arrive_late_do_not_replace_what_was_typed(page):
    with running("serve", EXAMPLES["hospital"], "--lang=cmn") as server:
        page.goto(server.url)
        expect(page.get_by_label("patient")).to_be_enabled()
        held = []
        page.route("**rule=call", lambda route: held.append(route))
        for _ in range(2):
            with page.expect_request("**rule=call"):
                page.get_by_label("Rule").select_option("call")
        expect(page.get_by_label("patient")).to_be_disabled()
        while len(held) < 2:
            page.wait_for_timeout(10)
        held[1].continue_()
        page.get_by_label("patient").fill("张*三")
        with page.expect_request_finished():
            held[0].continue_()
        page.get_by_role("button", name="Speak").click()
        expect(page.locator(".sentence")).to_contain_text("张某三")
