import pytest

from testbed.caller import Caller


@pytest.fixture
def caller(server):
    with Caller(server) as made:
        yield made


@pytest.fixture
def call(caller):
    return caller.connect()
