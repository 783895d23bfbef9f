import shutil

import pytest
import soundfile
from playwright.sync_api import expect, sync_playwright

from testbed.running import running
from tests.quotes import say_quotes

expect.set_options(timeout=30_000)


@pytest.fixture(scope="session")
def microphone(tmp_path_factory):
    """The file that Chromium plays as its microphone, from the start each time a page opens it."""
    soundfile.write(path := tmp_path_factory.mktemp("microphone") / "in.wav", [0.0] * 100, 48_000)
    return path


@pytest.fixture(scope="module")
def browser(microphone):
    if not (chromium := shutil.which("chromium")):
        pytest.skip("Chromium is not installed")
    flags = [
        "--use-fake-ui-for-media-stream",
        "--use-fake-device-for-media-stream",
        f"--use-file-for-fake-audio-capture={microphone}%noloop",
    ]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=flags)


@pytest.fixture
def page(browser):
    """A browser tab. The test fails if it throws an error or sends a request beyond loopback."""
    with browser.new_context(locale="en-GB") as context:
        page, errors, addresses = context.new_page(), [], []
        page.on("pageerror", lambda error: errors.append(error))
        page.on("request", lambda request: addresses.append(request.url))
        yield page
    assert not errors
    assert all(address.startswith("http://127.0.0.1:") for address in addresses)


@pytest.fixture
def folder(tmp_path):
    """Twenty Mandarin quotes with their script."""
    (folder := tmp_path / "my voice 录音").mkdir()
    say_quotes(folder, "cmn")
    return folder


@pytest.fixture
def studio(folder):
    with running("studio", folder, "--lang=cmn", "--grammar=forex") as studio:
        yield studio
