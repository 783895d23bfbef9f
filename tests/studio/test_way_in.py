"""From an empty folder to a voice that answers, in a real browser."""

import io
import re
import subprocess
from contextlib import chdir

import numpy as np
import pytest
import soundfile
from playwright.sync_api import expect

import huiyin
from huiyin.language import MANDARIN
from huiyin.script.prompts import read_prompts
from testbed.running import running
from tests.importing.sessions import RATE, talk, write_session

QUEUE = "call: 请{ticket}号到{window}号窗口。\nwait: 前面还有{people}位，请稍等。"
MARKUP = "<img src=x onerror=alert(1)>"


@pytest.fixture
def new(tmp_path):
    return tmp_path / "排队 voice"


@pytest.fixture
def empty(page, new):
    """A studio on a folder that didn't exist, open in the page."""
    with running("studio", new, "--lang=cmn") as studio:
        page.goto(studio.url)
        yield studio


def add(page, text):
    page.get_by_label("Type or paste replies").fill(text)
    page.get_by_role("button", name="Add the replies").click()
    expect(page.get_by_text("Replies added")).to_be_visible()


def set_slot(page, slot, kind, **fields):
    page.locator(".chip", has_text=slot).click()
    page.get_by_role("combobox", name="Type").select_option(kind)
    for label, value in fields.items():
        page.locator(".rule").get_by_label(label).fill(value)
    page.get_by_role("button", name="Save").click()
    expect(page.locator(".rule form")).to_have_count(0)


def go(page, name):
    page.get_by_role("navigation").get_by_role("link", name=name).click()


def status(page):
    return page.locator("#status")


def test_pasted_replies_and_one_recording_become_a_voice(page, empty, new, tmp_path):
    expect(status(page)).to_contain_text("add the replies")
    page.get_by_label("Type or paste replies").fill(QUEUE)
    expect(page.locator(".preview .reply")).to_have_count(2)
    assert not (new / "grammar.xml").exists()
    add(page, QUEUE)
    set_slot(page, "ticket", "digits", Length="3")
    set_slot(page, "window", "label", Lowest="1", Highest="9")
    set_slot(page, "people", "count", Lowest="1", Highest="20")
    with page.expect_response("**/sound?*") as heard:
        page.get_by_role("button", name="synthetic voice: wait").click()
    assert soundfile.info(io.BytesIO(heard.value.body())).duration > 1.5

    go(page, "Try")
    page.get_by_role("button", name="Speak").click()
    expect(page.locator(".sentence")).to_contain_text("号窗口")
    expect(page.locator(".speaker")).to_contain_text("synthetic voice, and not yours")

    go(page, "Script")
    page.get_by_label("Minutes", exact=True).fill("2")
    page.get_by_role("button", name="Make the script").click()
    expect(page.locator(".stage")).to_be_visible()
    prompts = read_prompts(new / "prompts.tsv", MANDARIN)
    expect(status(page)).to_contain_text(f"left to record or import: {len(prompts)}")

    reader = huiyin.load_voice(new / "grammar.xml", lang="cmn")
    readings = [reader.say_text(prompt.text).samples / 32768 for prompt in prompts]
    spans = write_session(recording := tmp_path / "session.wav", [talk("好，开始吧"), *readings])
    go(page, "Import")
    page.get_by_label("Choose files").set_input_files(recording)
    expect(page.get_by_text(f"found: {len(prompts)}. Still missing: 0")).to_be_visible(
        timeout=180_000
    )

    (start, stop), take = spans[1], new / f"{prompts[0].id}.wav"
    expect(page.locator(".editor .edge")).to_have_count(2)
    page.get_by_label("Start, in seconds").fill(f"{start - 0.5:.2f}")
    page.get_by_label("End, in seconds").fill(f"{stop + 0.5:.2f}")
    with page.expect_response("**/api/cuts/*"):
        page.get_by_role("button", name="Use this cut").click()
    assert soundfile.info(take).duration == pytest.approx(stop - start + 1, abs=0.02)
    assert len(list(new.glob(f"earlier/{prompts[0].id}/*.wav"))) == 1

    expect(status(page)).to_contain_text("build the voice")
    go(page, "Review")
    page.get_by_role("button", name="Build the voice").click()
    page.get_by_role("link", name="Try it").click(timeout=180_000)
    expect(page.locator(".speaker")).to_contain_text("your voice")
    page.get_by_label("ticket").fill("729")
    page.get_by_label("window").fill("6")
    page.keyboard.press("Enter")
    expect(page.locator(".sentence")).to_have_text("请七二九号到六号窗口。")
    assert not any("七二九" in prompt.text for prompt in prompts)
    with page.expect_download() as download:
        page.get_by_role("link", name="Download WAV").click()
    voice = huiyin.load_voice(new / "voice.wavebank")
    said = voice.say("call", {"ticket": "729", "window": 6})
    assert np.array_equal(soundfile.read(download.value.path(), dtype="int16")[0], said.samples)
    expect(status(page)).to_contain_text("ready to use")

    go(page, "Use")
    expect(page.locator(".sentence")).to_contain_text("号窗口")
    code = dict(
        zip(
            *(page.locator(f".copyable {tag}").all_inner_texts() for tag in ("strong", "pre")),
            strict=True,
        )
    )
    for url in (code["URL"], re.search(r"Playback\((.*)\)", code["Asterisk"])[1]):
        assert soundfile.info(io.BytesIO(empty.ask(url).body)).samplerate == 8000
    with chdir(tmp_path):
        subprocess.run(code["curl"], shell=True, check=True, capture_output=True)
        by_curl = soundfile.read("reply.wav")
        exec(code["Python"] + "\n" + code["OpenAI's speech API"], {})
        assert np.array_equal(by_curl[0], soundfile.read("reply.wav")[0])
        assert by_curl[1] == soundfile.info("reply.mp3").samplerate == RATE

    grammar = new / "grammar.xml"
    bye = '<rule name="bye" cmn="谢谢，再见。"/></grammar>'
    grammar.write_text(grammar.read_text("utf-8").replace("</grammar>", bye), "utf-8")
    expect(status(page)).to_contain_text("No prompt has these words: 谢谢、再见")
    go(page, "Script")
    page.get_by_label("Minutes", exact=True).fill("0.2")
    page.get_by_role("button", name="Add to the script").click()
    expect(status(page)).to_contain_text("left to record")
    now = read_prompts(new / "prompts.tsv", MANDARIN)
    assert now[: len(prompts)] == prompts
    assert "再见" in now[len(prompts)].text


def test_a_doubt_is_settled_by_a_click_and_a_change_on_disk_shows(page, empty, new):
    add(page, "请到朝阳路还车。")
    page.get_by_role("button", name="huán chē").click()
    expect(page.get_by_role("button", name="huán chē")).to_have_count(0)
    expect(page.locator(".rule rt")).to_contain_text(["huán"])
    grammar = new / "grammar.xml"
    assert '<word lang="cmn" text="还车" say="huan2 che1"/>' in grammar.read_text("utf-8")
    grammar.write_text(grammar.read_text("utf-8").replace("朝阳路", "{place}"), "utf-8")
    expect(page.locator("main .bad")).to_contain_text("{place} is not a declared slot")
    expect(status(page)).to_contain_text("correct a mistake")
    page.get_by_label("Language").select_option("zh-Hant")
    expect(page.locator("main .bad")).to_contain_text("{place} 不是已聲明的槽位")


def test_a_reply_is_added_and_changed_by_keyboard_on_a_narrow_screen(page, empty, new):
    page.set_viewport_size({"width": 340, "height": 700})
    page.get_by_label("Type or paste replies").fill("您的{item}到了。")
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    page.locator(".chip").press("Enter")
    for typed in ("List", "", "box = 包裹\n外卖"):
        page.keyboard.type(typed)
        page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(page.locator(".chip")).to_contain_text("2 items")
    expect(page.locator(".chip")).to_be_focused()
    assert huiyin.load_grammar(new).match("您的包裹到了。", lang="cmn").slots == {"item": "box"}
    for name in ("Replies", "Script", "Record", "Import", "Review", "Try", "Use", "Compare"):
        go(page, name)
        expect(page.locator("main .card").first).to_be_visible()
        assert page.evaluate("document.documentElement.scrollWidth") == 340, name


def test_text_from_a_template_a_log_or_a_file_name_stays_text(page, empty, new):
    log = f"请到3号窗口。\n请到12号窗口。\n{MARKUP}\n"
    upload = {"name": f"{MARKUP}.log", "mimeType": "text/plain", "buffer": log.encode("gbk")}
    page.get_by_label("Choose files").set_input_files(upload)
    expect(page.get_by_text(MARKUP, exact=True)).to_be_visible()
    expect(page.get_by_text(f"{MARKUP}.log")).to_be_visible()
    page.get_by_role("button", name="Edit").click()
    page.get_by_label("Its name").fill("<b>x</b>")
    page.keyboard.press("Enter")
    expect(page.locator(".rule strong")).to_have_text("<b>x</b>")
    expect(page.locator("main :is(img, b)")).to_have_count(0)
    go(page, "Import")
    expect(page.get_by_text("With no script")).to_be_visible()
    page.get_by_label("Choose files").set_input_files(upload | {"name": f"{MARKUP}.wav"})
    expect(page.get_by_role("alert")).to_contain_text("not a sound file")
    expect(page.locator("body img")).to_have_count(1)  # The logo.


@pytest.mark.parametrize(
    ("language", "error"),
    [
        ("zh-Hans", "但它没有定义。是不是想写“cities”？"),
        ("zh-Hant", "但它沒有定義。是不是想寫“cities”？"),
    ],
)
def test_the_servers_messages_are_in_the_pages_language(page, empty, new, language, error):
    cities = '<options id="cities"><item value="a" cmn="北京"/></options>'
    rule = '<rule name="a"><option from="citys">to</option></rule>'
    (new / "grammar.xml").write_text(f"<grammar>{cities}{rule}</grammar>", "utf-8")
    expect(page.locator("#status")).to_contain_text('which is not defined. Did you mean "cities"?')
    page.get_by_label("Language").select_option(language)
    expect(page.locator("#status")).to_contain_text(error)
