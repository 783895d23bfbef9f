import pytest

from huiyin import load_voice
from testbed.running import serving
from tests.builders import FUNG_QUOTE


@pytest.fixture(scope="package")
def server():
    with serving("forex", "--default=forex-yue", "--mrcp-port=0") as running:
        yield running


@pytest.fixture(scope="package")
def private():
    """A strict server with a key."""
    with serving("forex", "--lang=yue", "--strict", key="s3cret") as running:
        yield running


@pytest.fixture(scope="package")
def quote():
    return load_voice("forex", lang="yue").say("quote", FUNG_QUOTE)


@pytest.fixture(scope="package")
def quote_at():
    """Return the quote from a voice whose takes are at a rate, as the server's are."""
    return lambda rate, **how: load_voice("forex", lang="yue", rate=rate).say(
        "quote", FUNG_QUOTE, **how
    )
