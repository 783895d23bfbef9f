"""The text and the frame in a request's body, by the charset that its `Content-Type` declares."""

import codecs
import json
import re

from huiyin.errors import HuiyinError, quoted
from huiyin.files.decoding import codec_named, decode_text
from huiyin.grammar.frames.frame import Frame, parse_frame
from huiyin.serving.mrcp.headers import parameter
from huiyin.text.ssml.document import is_ssml

_NOT_CHARSETS = ("idna", "punycode", "unicode-escape", "raw-unicode-escape")
"""Python has codecs by these names. The first two would take minutes for a large body."""
_LIKE_A_FRAME = re.compile(r"\s*(?:\{|<[?!]|<response\b)")


def json_text(body: bytes, content_type: str) -> str:
    """Return the text of JSON. If no charset is declared, it is Unicode, as for `json.loads`."""
    return _decoded(body, parameter(content_type, "charset") or json.detect_encoding(body))


def parse_body(body: bytes, content_type: str, *, has_unicode_json: bool) -> Frame:
    """Return the frame in a body. Plain text or SSML goes in the slot `text`.

    The content decides more than the media type, which clients often get wrong. A body with no
    charset is read as a file is, unless it is JSON and `has_unicode_json` is set.
    """
    if charset := parameter(content_type, "charset"):
        text = _decoded(body, charset)
    elif has_unicode_json and body.lstrip().startswith(b"{"):
        text = json_text(body, content_type)
    else:
        text = decode_text(body, "the request")
    is_plain = content_type.lower().startswith("text/plain") and not _LIKE_A_FRAME.match(text)
    if is_plain or is_ssml(text):
        return Frame(slots={"text": text})
    return parse_frame(text, "the request")


def _decoded(body: bytes, charset: str) -> str:
    """Decode a body. UTF-8's byte-order mark overrules the charset, as it does in a browser."""
    try:
        name = "utf-8" if body.startswith(codecs.BOM_UTF8) else codec_named(charset)
        if name not in _NOT_CHARSETS:
            return body.decode(name).removeprefix("\ufeff")
    except UnicodeDecodeError as error:
        raise HuiyinError(
            f"the request is not valid {name.upper()} at byte {error.start + 1}. "
            "Send UTF-8, or name its charset in the Content-Type."
        ) from None
    except (HuiyinError, ValueError):
        pass
    raise HuiyinError(f"the request's charset {quoted(charset)} is unknown. Send UTF-8.")
