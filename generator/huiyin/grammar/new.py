"""Starting a new domain from a commented example."""

from html import escape
from pathlib import Path

from huiyin import shipped
from huiyin.errors import HuiyinError
from huiyin.files import read_bytes, replacing


def new_domain(folder: Path) -> list[Path]:
    """Copy the starter grammar and the schema into `folder`, and return the new files' paths.

    Nothing is written if any of the files already exists.
    """
    sources = [*sorted(Path(__file__).with_name("starter").iterdir()), shipped.SCHEMA]
    paths = [folder / source.name for source in sources]
    if taken := [path for path in paths if path.exists() or path.is_symlink()]:
        raise HuiyinError(f"{taken[0]} is already there. Name a folder with no grammar in it.")
    name = escape(folder.resolve().name).encode(errors="replace")
    for source, path in zip(sources, paths, strict=True):
        with replacing(path) as file:
            file.write(read_bytes(source).replace(b'name="starter"', b'name="%s"' % name))
    return paths
