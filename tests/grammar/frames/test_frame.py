import os
from pathlib import Path

import pytest

from huiyin import HuiyinError
from huiyin.grammar.frames.frame import parse_assignments, read_frame
from tests.builders import written

XML = """<response><language>cantonese</language><grammar> r </grammar><!-- a comment -->
  <day><yy>2001</yy><mm>6m</mm><dd>12d</dd></day><rate>7.80</rate></response>"""
JSON = """{"language": "cantonese", "grammar": "r",
  "day": {"yy": 2001, "mm": 6, "dd": 12}, "rate": 7.80}"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("content", [XML, JSON], ids=["xml", "json"])
def test_xml_and_json_give_the_same_reply(tmp_path, content, encoding):
    (tmp_path / "frame").write_text(content, encoding)
    frame = read_frame(tmp_path / "frame")
    body = '<date>day</date><number decimals="2">rate</number>'
    assert frame.rule == "r"
    assert written(body, frame.language, **frame.slots) == "二零零一年六月十二日七點八零"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('{"a": 1,\n"b"}', "frame:2: a frame is XML or JSON"),
        ('{"a": 1, "a": 2}', '"a" is given twice'),
        ("<r><grammar>a</grammar><grammar>b</grammar></r>", "only one grammar"),
        ("<r>\n<a></r>", "frame:2: the XML is malformed"),
        ("[1]", "one object"),
    ],
)
def test_a_bad_frame_file_is_explained(tmp_path, content, cause):
    (tmp_path / "frame").write_text(content)
    with pytest.raises(HuiyinError, match=cause):
        read_frame(tmp_path / "frame")


def test_an_argument_needs_its_equals_sign():
    assert parse_assignments(["a=1=2"]) == {"a": "1=2"}
    with pytest.raises(HuiyinError, match="SLOT=VALUE"):
        parse_assignments(["USD"])


@pytest.mark.parametrize("content", [XML, JSON], ids=["xml", "json"])
def test_a_frame_may_come_through_a_pipe(content):
    reader, writer = os.pipe()
    with os.fdopen(writer, "w") as pipe:
        pipe.write(content)
    with os.fdopen(reader):
        assert read_frame(Path(f"/dev/fd/{reader}")).rule == "r"
