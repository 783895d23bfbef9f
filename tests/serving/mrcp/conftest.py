import pytest

from tests.serving.mrcp.caller import Caller
from tests.serving.running import running


@pytest.fixture(scope="package")
def server():
    with running("serve", "forex", "--default=forex-yue", "--mrcp-port=0") as started:
        yield started


@pytest.fixture
def caller(server):
    with Caller(server) as made:
        yield made


@pytest.fixture
def call(caller):
    return caller.connect()
