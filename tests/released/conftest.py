import pytest

from tests.released.releases import copy_stored_files


@pytest.fixture
def files(tmp_path, monkeypatch):
    """Work in a copy of what users stored with the releases."""
    monkeypatch.chdir(copy_stored_files(tmp_path))
    return tmp_path
