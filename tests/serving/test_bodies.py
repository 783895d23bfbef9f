import json

import pytest

from huiyin.errors import HuiyinError
from huiyin.serving.bodies import parse_body

JSON = "application/json"
TEXT = "買入七點"
ROUTES = {
    "/v1/say/forex-yue": {"text": TEXT},
    "/v1/audio/speech": {"input": TEXT, "response_format": "wav"},
    "/v1/rasa/forex-yue": {"response": "utter_greet", "arguments": {"text": TEXT}},
}


def text_in(body, content_type):
    return parse_body(body, content_type, has_unicode_json=True).slots["text"]


@pytest.mark.parametrize(
    ("text", "encoding", "charset"),
    [
        ("鍝堝搱", "gbk", "GBK"),  # These bytes are also 哈哈 in UTF-8.
        ("μg", "utf-8", "utf-8"),  # These are also 渭g in GBK.
        ("中", "big5", '"Big5"'),
        ("陶喆", "gbk", "gb2312"),
        ("嘅", "big5hkscs", "big5"),
        ("你好", "utf-16-be", "UTF-16BE"),
        ("你好", "utf-8-sig", "gbk"),
        ("£5", "latin-1", "ISO-8859-1"),
    ],
)
@pytest.mark.parametrize(
    ("media_type", "form"),
    [
        ("Text/Plain", "%s"),
        (JSON, '{"text": "%s"}'),
        ("text/xml", '<?xml version="1.0" encoding="GBK"?><response><text>%s</text></response>'),
    ],
)
def test_a_declared_charset_is_obeyed(text, encoding, charset, media_type, form):
    assert text_in((form % text).encode(encoding), f"{media_type}; charset={charset}") == text


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le"])
def test_json_with_no_charset_is_unicode(encoding):
    assert text_in('{"text": "μg"}'.encode(encoding), JSON) == "μg"


@pytest.mark.parametrize("charset", ["klingon", "hex", "punycode", "undefined", "a\0", "\udc80"])
def test_an_unknown_charset_is_refused(charset):
    with pytest.raises(HuiyinError, match="is unknown"):
        text_in(b"abcd", f"text/plain; charset={charset}")


@pytest.mark.parametrize("path", ROUTES)
def test_every_route_obeys_a_charset_and_refuses_a_wrong_one(server, path):
    def ask(content_type):
        return server.ask(path, body, {"Content-Type": content_type})

    body = json.dumps(ROUTES[path], ensure_ascii=False).encode("big5")
    assert ask(f"{JSON}; charset=big5")[::2] == (200, server.ask(path, ROUTES[path]).body)
    byte = body.index(TEXT.encode("big5")) + 1
    for content_type in (JSON, f"{JSON}; charset=utf-8"):
        status, message = ask(content_type).error
        assert status == 400
        assert message.startswith(f"the request is not valid UTF-8 at byte {byte}.")


def test_windows_line_endings_are_said_as_others_are(server):
    headers = {"Content-Type": "text/plain; charset=utf-8"}
    unix, windows = (
        server.ask("/v1/say/forex-yue", f"買入{n}賣出", headers) for n in ("\n", "\r\n")
    )
    assert windows[::2] == (200, unix.body)
