import pytest

from huiyin import HuiyinError
from huiyin.files.access import replacing


@pytest.mark.parametrize(
    ("failure", "seen_as"),
    [(OSError(28, "Disk full"), HuiyinError), (KeyboardInterrupt(), KeyboardInterrupt)],
)
def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path, failure, seen_as):
    def write():
        with replacing(tmp_path / "out") as file:
            file.write(b"half")
            raise failure

    (tmp_path / "out").write_bytes(b"old")
    with pytest.raises(seen_as):
        write()
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {"out": b"old"}


def test_writing_through_a_link_keeps_the_link(tmp_path):
    (tmp_path / "link").symlink_to("target")
    with replacing(tmp_path / "link") as file:
        file.write(b"new")
    assert (tmp_path / "link").is_symlink()
    assert (tmp_path / "target").read_bytes() == b"new"
