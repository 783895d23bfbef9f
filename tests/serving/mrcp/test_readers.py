"""Properties of the readers of SIP, SDP and MRCP."""

from contextlib import suppress
from ipaddress import ip_network
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from huiyin import HuiyinError
from huiyin.serving.mrcp.control import MrcpReader, MrcpRequest, MrcpStatus
from huiyin.serving.mrcp.headers import Headers, MalformedError
from huiyin.serving.mrcp.sdp import read_offer
from huiyin.serving.mrcp.settings import MrcpSettings
from huiyin.serving.mrcp.sip import SipReader, parse_datagram
from testbed.caller import CONTROL, Heard, mrcp_bytes

OFFER = (
    f"v=0\r\nc=IN IP4 127.0.0.1\r\n{CONTROL}m=audio 4000 RTP/AVP 96 0\r\nc=IN IP4 127.0.0.2\r\n"
    "a=rtpmap:96 L16/8000\r\na=ptime:30\r\na=mid:1\r\n"
).encode()
INVITE = (
    b"INVITE sip:a SIP/2.0\r\nv: SIP/2.0/UDP pbx:5070;branch=z9hG4bK1, SIP/2.0/UDP b;rport\r\n"
    b'f: "x;tag=no" <sip:b;tag=no>\r\n ;tag=7\r\nt: sip:a\r\ni: 1@b\r\nCSeq: 4 INVITE\r\n'
    b"l: %d\r\n\r\n%s" % (len(OFFER), OFFER)
)
SPEAK = mrcp_bytes("SPEAK 7", "Channel-Identifier:a@speechsynth\r\n", "你好\r\n\r\n".encode())
PIECES = [b"\r\n", b"\n", b" ", b":", b";", b"=", b"0", b"99999", b"\xff", b"\0", "²".encode()]


@st.composite
def damaged(draw, message):
    """Return a message with up to three stretches replaced, or with none."""
    for _ in range(draw(st.integers(0, 3))):
        start = draw(st.integers(0, len(message)))
        stop = start + draw(st.integers(0, 9))
        message = (
            message[:start] + draw(st.sampled_from(PIECES) | st.binary(max_size=4)) + message[stop:]
        )
    return message


def read(reader, data, cuts=()):
    """Return the messages of a stream that arrives in pieces, and then any refusal."""
    found = []
    try:
        for start, stop in pairwise([0, *sorted(cuts), len(data)]):
            for message in reader.feed(data[start:stop]):
                found.append(message)
    except MalformedError as error:
        found.append(str(error))
    return found


@pytest.mark.parametrize(
    ("reader", "message"), [(SipReader, INVITE), (MrcpReader, SPEAK)], ids=["sip", "mrcp"]
)
@given(data=st.data())
def test_a_stream_reads_the_same_however_it_is_split(reader, message, data):
    stream = b"".join(data.draw(st.lists(damaged(message) | st.binary(), min_size=1, max_size=3)))
    cuts = data.draw(st.lists(st.integers(0, len(stream))))
    whole = read(reader(), stream)
    assert read(reader(), stream, cuts) == read(reader(), stream, range(len(stream))) == whole


def test_short_names_folded_lines_and_keep_alives_are_read():
    first, second = read(SipReader(), b"\r\n\r\n" + INVITE + b"\r\n" + INVITE)
    assert first == second == parse_datagram(INVITE)
    assert (first.dialog, first.sequence, first.branch, first.body) == (
        ("1@b", "7"),
        4,
        "z9hG4bK1",
        OFFER,
    )
    assert first.reply_port(9) == 5070
    assert parse_datagram(INVITE.replace(b";branch", b";rport;branch")).reply_port(9) == 9


def test_a_message_that_is_too_large_is_skipped_and_the_next_is_read():
    stream = mrcp_bytes("SPEAK 6", "Channel-Identifier: a\r\n", b"x" * 200_000) + SPEAK
    large, speak = read(MrcpReader(), stream, range(0, len(stream), 999))
    assert (large.id, large.channel, large.fault) == (6, "a", 504)
    assert (speak.id, speak.body.decode(), speak.fault) == (7, "你好\r\n\r\n", None)


@pytest.mark.parametrize("reader", [SipReader, MrcpReader])
def test_a_line_with_no_end_is_refused(reader):
    assert [type(each) for each in read(reader(), b"x" * 20_000)] == [str]


@given(damaged(INVITE) | st.binary())
def test_any_datagram_is_refused_or_can_be_answered(data):
    with suppress(MalformedError):
        message = parse_datagram(data)
        assert 0 < message.reply_port(9) < 65_536
        answer = parse_datagram(message.response(400, ("127.0.0.1", 9), "1"))
        assert (answer.status, answer.sequence, answer.fault) == (400, message.sequence, 0)


@given(damaged(OFFER) | st.binary())
def test_any_offer_is_refused_or_has_an_answer_for_each_medium(data):
    with suppress(HuiyinError):
        offer = read_offer(data)
        lines = offer.answer(channel="a", control_port=1, has_connection=False, audio_port=2)
        assert [line[2:].split()[0] for line in lines if line[0] == "m"] == [
            m.kind for m in offer.media
        ]
        assert all(line.isascii() and line.isprintable() for line in lines)


def test_an_offer_gives_the_streams_own_address_and_first_codec():
    assert read_offer(OFFER).route == (("127.0.0.2", 4000), 96, 0, 8000, 30)


@given(st.text(), st.integers(0, 1000))
def test_a_response_has_its_own_length_and_no_value_adds_a_line(reason, padding):
    request = MrcpRequest("STOP", 1, Headers(), b"")
    data = request.response(MrcpStatus.FAILED, "COMPLETE", [("Reason", reason + "x" * padding)])
    heard = Heard.of(data)
    assert (int(heard.start[1]), list(heard.headers), heard.body) == (len(data), ["Reason"], "")


@pytest.mark.parametrize(
    ("host", "is_allowed"),
    [("192.0.2.7", True), ("198.51.100.7", False), ("127.0.0.1", False), ("224.0.0.9", False)],
)
def test_another_machine_cant_have_audio_sent_to_the_servers_loopback_or_a_group(host, is_allowed):
    networks = [ip_network(each) for each in ("192.0.2.0/24", "127.0.0.0/8", "224.0.0.0/4")]
    settings = MrcpSettings(None, None, None, range(0), networks, None, 1, 1)
    assert settings.allows_audio(host, "192.0.2.1") == is_allowed
