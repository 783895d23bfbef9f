"""Detecting the encoding of a user's file, and decoding its bytes to text."""

import codecs
import math
import os
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import cache

from huiyin.errors import HuiyinError, quoted

_ENCODING_VARIABLE = "HUIYIN_ENCODING"

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    "\ufeff".encode("gb18030"): "gb18030",
}
_CHINESE_CODECS = (("gb18030",), ("big5hkscs", "cp950"))
"""The codecs to try for GB and for Big5. Windows (cp950) adds a few signs to Big5, such as €."""
_ALSO_GB = re.compile(rb"(?:[\0-\x7f]++|[\xc2-\xd7][\xa1-\xbf])*+")
"""Matches UTF-8 whose bytes are also common GB characters: 谢谢 in GB is лл in UTF-8.

A pair whose first byte is below 0xC8 is a Latin character in UTF-8, such as ¥.
"""
SUPERSETS = {"gb2312": "gb18030", "gbk": "gb18030", "big5": "big5hkscs"}
"""The larger encoding to decode with, in place of each of these."""

_EVERYDAY = (
    "嘅咗喺冇唔佢哋啲嘢嚟咁噉嗰睇啦喇吖呀嘞囉喎㗎咩乜嘥攞搵揾啱蚊係您的吗呢吧"
    "，。、：；？！（）“”‘’「」《》…—·％＋－．／＄￥\u3000０１２３４５６７８９"
)
"""Characters that are common in text, but not in a dictionary of Mandarin words."""
# The count added for each everyday character, and the count of a character that no word has.
_EVERYDAY_COUNT, _UNSEEN_COUNT = 100, 0.02
_MOST_SAMPLED = 200
"""The most distinct characters of a text that are scored."""
# The least log likelihood by which the best decoding must lead, and its least mean per character.
_LEAST_LEAD, _LEAST_LIKELIHOOD = 6, -11.5


@contextmanager
def assuming(encoding: str | None) -> Iterator[None]:
    """Set the encoding to assume for a file whose encoding can't be detected.

    An environment variable holds it, so all threads and new processes see it. `None` keeps the
    current setting.
    """
    before = os.environ.get(_ENCODING_VARIABLE, "")
    os.environ[_ENCODING_VARIABLE] = before if encoding is None else _checked_encoding(encoding)
    try:
        yield
    finally:
        os.environ[_ENCODING_VARIABLE] = before


def decode_text(data: bytes, source: object, *, declared: str = "") -> str:
    """Return a file's text, with Unix line endings. `source` names the file in errors.

    `declared` is the encoding that the file itself declares. It is used only if the bytes are
    ambiguous, since editors don't keep it up to date.
    """
    text = _decode_unicode(data, source)
    if text is None:
        decodings = _chinese_decodings(data)
        named = (declared if not declared.lower().startswith("utf") else "", _assumed_encoding())
        text = _likeliest(decodings) or _decode_as_named(data, named, decodings, source)
    elif not text.isascii() and _ALSO_GB.fullmatch(data) and re.search(rb"[\xc8-\xd7]", data):
        decodings = {"utf-8": text, "gb18030": data.decode("gb18030")}
        text = _decode_as_named(data, (declared, _assumed_encoding()), decodings, source)
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")


def _decode_unicode(data: bytes, source: object) -> str | None:
    """Decode data that has a byte-order mark or is clearly UTF-16 or UTF-8, or return `None`."""
    if data.startswith(b"PK\3\4"):
        raise HuiyinError(f"{source}: this is a workbook or an archive. Save it as text.")
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise HuiyinError(
            f"{source}: this is an old .xls workbook, or has a password. Save it as .xlsx or CSV."
        )
    encoding = next(
        (name for mark, name in _BYTE_ORDER_MARKS.items() if data.startswith(mark)), None
    )
    # In UTF-16, one of the two bytes of each ASCII character is zero.
    even_zeros, odd_zeros = data[::2].count(0), data[1::2].count(0)
    if not encoding and abs(even_zeros - odd_zeros) > max(1, len(data) // 100):
        encoding = "utf-16-be" if even_zeros > odd_zeros else "utf-16-le"
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        before = data[: error.start].decode(encoding or "utf-8")
        if not encoding and not _is_mostly_utf8(data):
            return None
        location = f"{source}:{before.count(chr(10)) + 1}"
        raise HuiyinError(
            f"{location}: the text is {(encoding or 'utf-8').upper()}, but is damaged or in "
            "another encoding here. Fix that line, and save the file as UTF-8."
        ) from None


def _is_mostly_utf8(data: bytes) -> bool:
    """Return whether data that is not valid UTF-8 looks like damaged UTF-8.

    Bytes in other encodings form a Chinese character in UTF-8 only by chance, and seldom two in a
    row.
    """
    text = data.decode(errors="replace")
    return sum(map(len, re.findall("[一-鿿，。]{2,}", text))) > text.count("\ufffd") / 2


def _checked_encoding(encoding: str) -> str:
    if _decode_as(b"test", encoding) is None:
        raise HuiyinError(f"there is no encoding {quoted(encoding)}.")
    return encoding


def _decode_as(data: bytes, encoding: str) -> str | None:
    """Return the decoded text, or `None` if the encoding is unknown or does not fit the data."""
    try:
        name = codecs.lookup(encoding).name
        return data.decode(SUPERSETS.get(name, name))
    except (LookupError, ValueError):
        return None


def _assumed_encoding() -> str:
    """Return the encoding that `assuming` or the environment sets, or an empty string."""
    return (encoding := os.environ.get(_ENCODING_VARIABLE, "")) and _checked_encoding(encoding)


def _chinese_decodings(data: bytes) -> dict[str, str]:
    """Return the data decoded as GB and as Big5, by codec name, leaving out any that fails."""
    decodings: dict[str, str] = {}
    for names in _CHINESE_CODECS:
        for name in names:
            with suppress(UnicodeDecodeError):
                decodings.setdefault(names[0], data.decode(name))
    return decodings


def _likeliest(decodings: dict[str, str]) -> str | None:
    """Return the decoding that is clearly the likeliest, or `None` if there is none.

    Most Chinese bytes are valid in both GB and Big5, but give common characters in only one.
    """
    samples = {text: _sample(text) for text in decodings.values()}
    scores = {text: _likelihood_model()(sample) for text, sample in samples.items()}
    if not scores:
        return None
    best, *others = sorted(scores, key=scores.__getitem__, reverse=True)
    size = len(samples[best])
    is_ahead = all(scores[best] - scores[other] >= _LEAST_LEAD and size > 1 for other in others)
    return best if is_ahead and scores[best] >= _LEAST_LIKELIHOOD * size else None


def _sample(text: str) -> str:
    """Return a text's distinct non-ASCII characters, up to `_MOST_SAMPLED` of them.

    Each counts once, since a word on every row is no more evidence than a word on one row.
    """
    return "".join(c for c in dict.fromkeys(text) if not c.isascii())[:_MOST_SAMPLED]


def _decode_as_named(
    data: bytes, names: Iterable[str], decodings: dict[str, str], source: object
) -> str:
    """Decode with the first of `names` that fits, or raise an error that previews `decodings`."""
    if text := next(filter(None, (_decode_as(data, name) for name in names)), None):
        return text
    shown = "".join(f' As {name}, it has "{_sample(t)[:8]}".' for name, t in decodings.items())
    raise HuiyinError(
        f"{source}: the text's encoding can't be determined.{shown} "
        "Save it as UTF-8 with a BOM, or name its encoding, as in --encoding gb18030."
    )


@cache
def _likelihood_model() -> Callable[[str], float]:
    """Return a function that gives a text's log likelihood under a unigram character model.

    A character's count is how often it occurs in the words of pypinyin's dictionary.
    """
    from opencc import OpenCC
    from pypinyin.phrases_dict import phrases_dict

    counts, simplifier = Counter("".join(phrases_dict)), OpenCC("t2s")
    counts.update(dict.fromkeys(_EVERYDAY, _EVERYDAY_COUNT))
    total = counts.total()

    def likelihood(text: str) -> float:
        found = (max(counts[c], counts[simplifier.convert(c)], _UNSEEN_COUNT) for c in text)
        return sum(math.log(count / total) for count in found)

    return likelihood
