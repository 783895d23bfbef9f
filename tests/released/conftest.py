import pytest

from tests.released.releases import RELEASES


@pytest.fixture(scope="module", params=RELEASES, ids=str)
def release(request):
    return request.param


@pytest.fixture
def files(release, tmp_path, monkeypatch):
    """Work in a copy of what a user stored with the release."""
    monkeypatch.chdir(release.copy_files(tmp_path))
    return tmp_path
