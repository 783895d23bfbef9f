"""Decoding the bytes of a user's file to text."""

import codecs
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager

from huiyin.errors import HuiyinError, quoted
from huiyin.messages import tr_later

_ENCODING_VARIABLE = "HUIYIN_ENCODING"
_UNICODE = ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
_CHINESE = ("gb18030", "big5hkscs")
_SUPERSETS = {"gb2312": "gb18030", "gbk": "gb18030", "big5": "big5hkscs"}
_ALSO_GB = re.compile(rb"[\0-\xc7]*+[\xc8-\xd7][\0-\xd7]*+")
"""Matches UTF-8 that has no Chinese, but letters whose bytes are common GB: лл is 谢谢.

A named encoding decides such a file.
"""
_OTHER_FORMATS = {
    b"PK\3\4": tr_later("this is a workbook or an archive. Save it as text."),
    b"\xd0\xcf\x11\xe0": tr_later(
        "this is an old .xls workbook, or has a password. Save it as .xlsx or CSV."
    ),
}
"""What people often give in place of a text file, by its first four bytes."""


@contextmanager
def assuming(encoding: str | None) -> Iterator[None]:
    """Set the encoding of every file that is not Unicode.

    An environment variable holds it, so all threads and new processes see it. `None` keeps the
    current setting.
    """
    before = os.environ.get(_ENCODING_VARIABLE, "")
    os.environ[_ENCODING_VARIABLE] = before if encoding is None else codec_named(encoding)
    try:
        yield
    finally:
        os.environ[_ENCODING_VARIABLE] = before


def decode_text(data: bytes, source: object) -> str:
    """Return a file's text, with Unix line endings. `source` names the file in errors."""
    import chardet

    if cause := _OTHER_FORMATS.get(data[:4]):
        raise HuiyinError(f"{source}: {cause}")
    named = os.environ.get(_ENCODING_VARIABLE)
    detected = chardet.detect(
        data,
        max_bytes=len(data) + 1,
        include_encodings=_UNICODE if named else _UNICODE + _CHINESE,
        no_match_encoding=None,
    )
    found = None if named and _ALSO_GB.fullmatch(data) else detected["encoding"]
    encoding = codec_named(found or named or "utf-8")
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding).count("\n") + 1
        raise HuiyinError.tr(
            "{path}:{line}: the text is not valid {encoding} here. "
            "Save it as UTF-8. Or name its encoding, as in --encoding gb18030.",
            path=source,
            line=line,
            encoding=encoding.upper(),
        ) from None
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")


def codec_named(encoding: str) -> str:
    """Return the name of the codec that reads an encoding, with the characters that it gained.

    >>> codec_named("GB2312"), codec_named("UTF8")
    ('gb18030', 'utf-8')
    """
    try:
        "".encode(name := codecs.lookup(encoding).name)  # This refuses codecs such as `hex`.
    except (LookupError, ValueError):
        raise HuiyinError.tr("there is no encoding {name}.", name=quoted(encoding)) from None
    return _SUPERSETS.get(name, name)
