"""A misread numeral, a verdict and a ban that would lose replies, in a real browser."""

from contextlib import chdir

import pytest
from playwright.sync_api import expect

import huiyin
from huiyin.wavebank.storage import load_wavebank
from testbed.running import running
from tests.quotes import rewrite
from tests.recording.checks.test_misreads import read_queue

SLOW = 120_000


@pytest.fixture
def queue(tmp_path):
    """A studio on calls to windows 1 to 10. Take t9 says 4 for 10, so only t19 has 十."""
    with chdir(tmp_path):
        read_queue({9: 4}, takes=20)
    with running(
        "studio", tmp_path / "takes", "--lang=cmn", f"--grammar={tmp_path}/queue.xml"
    ) as studio:
        yield studio


def build(page):
    page.get_by_role("button", name="Build the voice").click()
    expect(page.get_by_text("Verified: it can say every reply.")).to_be_visible(timeout=SLOW)


def recordings_of_ten(tmp_path):
    bank = load_wavebank(tmp_path / "takes/voice.wavebank")
    return {clip.recording for clip in bank.clips if "shi2" in str(clip.variant.unit)}


def test_a_misread_survives_saving_its_labels_and_yields_only_to_a_confirmation(
    page, queue, tmp_path
):
    page.goto(f"{queue.url}/#review/t9")
    expect(page.locator(".label[aria-current=true]")).to_have_text("shi2", timeout=SLOW)
    page.keyboard.press("h")
    page.keyboard.press("s")
    expect(page.get_by_text("Saved.")).to_be_visible()
    build(page)
    expect(page.get_by_text("it seems to say si4 for shi2")).to_be_visible()
    unconfirmed = page.get_by_role("listitem").filter(has_text="no other take confirms")
    expect(unconfirmed.get_by_role("link", name="十")).to_be_visible()
    assert recordings_of_ten(tmp_path) == {"t19"}
    with page.expect_download() as download:
        page.get_by_role("link", name="Listen and sign it off").click()
    sign_off = page.context.new_page()
    sign_off.set_content(download.value.path().read_text("utf-8"))
    ten = sign_off.locator(".row", has_text="十").locator(".doubt")
    ten.get_by_role("button").click()
    expect(ten.locator("audio")).to_have_js_property("ended", True)
    sign_off.close()

    page.keyboard.press("c")
    expect(page.get_by_role("button", name="Withdraw the confirmation")).to_be_visible()
    page.get_by_role("button", name="Check again").click()
    expect(page.get_by_text("20 takes, 0 to record again")).to_be_visible(timeout=SLOW)
    assert huiyin.build_voice(tmp_path / "takes", tmp_path / "bank", lang="cmn")["flagged"] == []


def test_a_ban_keeps_the_builds_options_and_asks_before_it_loses_a_reply(page, queue, tmp_path):
    def ban(word):
        row = page.get_by_role("row").filter(has=page.get_by_role("button", name=word)).first
        source = row.get_by_role("link").inner_text()
        row.get_by_role("button", name="Ban").click()
        return row, source

    bank = tmp_path / "takes/voice.wavebank"
    rewrite(tmp_path / "takes/t19.wav", lambda samples: (samples * 6).clip(-0.8, 0.8))
    page.goto(f"{queue.url}/#review")
    expect(page.get_by_text("2 to record again")).to_be_visible(timeout=SLOW)
    page.get_by_label("Keep flagged takes").check()
    build(page)
    page.reload()
    expect(page.get_by_label("Keep flagged takes")).to_be_checked()

    page.goto(f"{queue.url}/#try")
    page.get_by_label("ticket").fill("123")
    page.get_by_label("window").fill("10")
    page.keyboard.press("Enter")
    row, source = ban("二")
    expect(row.get_by_role("link")).not_to_have_text(source, timeout=SLOW)
    assert recordings_of_ten(tmp_path) == {"t19"}

    before = bank.read_bytes()
    with page.expect_event("dialog", timeout=SLOW) as asked:
        ban("十")
    assert "十号窗口" in asked.value.message
    with page.expect_response(lambda response: response.request.method == "DELETE"):
        asked.value.dismiss()
    assert bank.read_bytes() == before
    assert queue.ask("/api/takes/t19/view").json["bans"] == []
