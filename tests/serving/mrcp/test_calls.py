"""Setting calls up by SIP, and ending them, on real servers."""

import socket

import pytest

from testbed.caller import (
    CONTROL,
    HERE,
    Caller,
    Heard,
    eventually,
    packets_at,
    padded,
    udp_socket,
)
from testbed.running import running
from tests.serving.mrcp.test_speaking import LONG, SHORT, by_http


@pytest.fixture(scope="module")
def small():
    """A server with little patience and room, for 127.0.0.1 and 127.0.0.2 alone."""
    options = "timeout=1", "calls=2", "allow=127.0.0.1,127.0.0.2", "address=127.0.0.9", "port=0"
    with running("serve", "forex", "--lang=yue", *(f"--mrcp-{o}" for o in options)) as started:
        yield started


def calls_of(server):
    return float(server.ask("/metrics").body.split(b"\nhuiyin_mrcp_calls ")[1].split()[0])


def is_free(port):
    with socket.socket(type=socket.SOCK_DGRAM) as probe:
        try:
            probe.bind((HERE, port))
        except OSError:
            return False
    return True


def test_options_lists_the_resource_and_the_codecs(caller):
    lines = caller.ask("OPTIONS").body.split("\r\n")
    assert {"a=resource:speechsynth", "a=rtpmap:0 PCMU/8000", "a=rtpmap:96 L16/8000"} < set(lines)


def test_the_answer_declines_another_resource_and_keeps_the_order(caller):
    caller.invite(
        caller.offer("101 8", control=CONTROL.replace("speechsynth", "speechrecog") + CONTROL)
    )
    media = caller.sdp.partition("t=0 0\r\n")[2].split("\r\n")
    assert media[:2] == ["m=application 0 TCP/MRCPv2 1", "a=cmid:1"]
    assert media[3:7] == [
        "a=setup:passive",
        "a=connection:new",
        f"a=channel:{caller.channel}",
        "a=cmid:1",
    ]
    assert caller.port_of("audio") in range(7000, 8000, 2)
    assert media[8:] == ["a=rtpmap:8 PCMA/8000", "a=sendonly", "a=ptime:20", "a=mid:1", ""]


@pytest.mark.parametrize(
    ("old", "new", "advice"),
    [
        ("RTP/AVP 0", "RTP/AVP 18", "PCMU"),
        ("RTP/AVP", "RTP/SAVP", "RTP/AVP"),
        ("speechsynth", "speechrecog", "speechsynth"),
        ("TCP/MRCPv2", "TCP/TLS/MRCPv2", "TCP/MRCPv2"),
        ("v=0", "hello", "v=0"),
        ("c=IN IP4 127.0.0.1", "c=IN IP4 localhost", "IP address"),
    ],
)
def test_an_offer_that_cant_be_served_is_refused_with_advice(caller, old, new, advice):
    answer = caller.invite(caller.offer().replace(old, new))
    assert answer.status == 488
    assert advice in answer.headers["Warning"]


def test_other_requests_get_sips_own_statuses(caller):
    assert caller.ask("REGISTER").status == 405
    assert caller.ask("BYE").status == caller.ask("CANCEL").status == 481
    assert caller.ask("INVITE", "{}", "Content-Type: application/json\r\n").status == 415
    assert caller.ask("OPTIONS", "", "Require: 100rel\r\n").headers["Unsupported"] == "100rel"
    assert caller.ask("OPTIONS", "x" * 20_000).status == 513
    assert caller.ask("OPTIONS", "", "no colon\r\n").status == 400


def test_an_answer_is_repeated_until_its_ack_and_a_repeated_invite_makes_no_second_call(caller):
    caller.send(invite := caller.request("INVITE", caller.offer()))
    first = caller.next_sip()
    assert caller.next_sip() == first
    caller.send(invite)
    assert caller.next_sip() == first
    assert caller.ask("CANCEL").headers["To"] == first.headers["To"]
    caller.accept(first)
    caller.send(caller.request("ACK"))
    caller.send(bye := caller.request("BYE"))
    caller.send(bye)
    answers = [caller.next_sip(), caller.next_sip()]
    assert [(each.status, each.headers["CSeq"]) for each in answers] == [(200, "2 BYE")] * 2
    assert is_free(caller.port_of("audio"))


def test_a_reinvite_moves_holds_and_recodes_the_audio(server, call):
    channel, port = call.channel, call.port_of("audio")
    call.speak(LONG)
    call.wait_for_audio()
    call.invite(call.offer(extra="a=inactive\r\n"))
    assert "a=inactive" in call.sdp
    last = packets_at(call.rtp)[-1]
    assert call.invite(call.offer("18")).status == 488
    with udp_socket() as moved:
        call.invite(call.offer("97", "a=rtpmap:97 L16/16000\r\n", to=moved.getsockname()))
        moved.recv(1, socket.MSG_PEEK)
        call.tell("STOP")
        first = packets_at(moved)[0]
    assert (first.payload_type, len(first.payload), first.sequence) == (97, 640, last.sequence + 1)
    assert (call.channel, call.port_of("audio")) == (channel, port)


def test_a_channel_can_be_added_to_a_call_and_removed(server, caller):
    assert caller.invite("v=0\r\no=- 1 1 IN IP4 127.0.0.1\r\ns=-\r\nt=0 0\r\n").status == 200
    assert caller.connect().audio(SHORT) == padded(by_http(server, SHORT))
    caller.invite(caller.offer(control=CONTROL.replace(" 9 ", " 0 ")))
    assert caller.tell("STOP").status == 405


def test_only_the_allowed_networks_are_answered_or_sent_audio(small):
    with Caller(small, "127.0.0.3") as stranger, Caller(small, "127.0.0.2") as known:
        stranger.send(stranger.request("OPTIONS"))
        small.wait_for("MRCP ignores 127.0.0.3")
        assert known.invite(known.offer(to=stranger.rtp.getsockname())).status == 488
        assert known.connect().audio(SHORT)
        assert "c=IN IP4 127.0.0.9" in known.sdp
        assert packets_at(stranger.sip) == packets_at(stranger.rtp) == []
        for port in (small.sip_port, known.port_of("application")):
            with socket.create_connection((HERE, port), 20, (stranger.host, 0)) as refused:
                assert refused.recv(1) == b""


def test_a_call_over_the_limit_is_refused(small):
    eventually(lambda: calls_of(small) == 0)
    with Caller(small) as one, Caller(small) as two, Caller(small) as three:
        assert [each.invite().status for each in (one, two, three)] == [200, 200, 503]
        assert calls_of(small) == 2
        one.ask("BYE")
        assert three.invite().status == 200


@pytest.mark.parametrize("how", ["no ACK", "closed", "silent", "forgotten"])
def test_a_call_whose_client_has_gone_ends_and_frees_its_port(small, how):
    eventually(lambda: calls_of(small) == 0)
    with Caller(small) as caller:
        if how == "no ACK":
            caller.accept(caller.ask("INVITE", caller.offer()))
        else:
            caller.connect()
        assert not is_free(caller.port_of("audio"))
        if how == "closed":
            caller.speak(LONG)
            caller.control.close()
        while (heard := caller.next_sip()).start[0] != "BYE":
            if heard.start[0] == "INFO" and how != "silent":
                caller.respond(heard, 481 if how == "forgotten" else 200)
        assert (heard.headers["From"], heard.headers["To"]) == (caller.to, "<sip:test>;tag=1")
        assert is_free(caller.port_of("audio"))
        assert caller.next_sip().start[0] in ("BYE", "INFO")  # Unanswered, so it comes again.


def test_an_idle_call_lasts_while_its_client_answers(small):
    eventually(lambda: calls_of(small) == 0)
    with Caller(small) as caller:
        caller.connect()
        for status in (200, 405):
            check = caller.next_sip()
            assert check.start[0] == "INFO"
            caller.respond(check, status)
        assert caller.audio(SHORT)


def test_a_call_over_tcp_is_reached_again_after_its_connection_closes(small):
    eventually(lambda: calls_of(small) == 0)
    with Caller(small) as caller, socket.create_server((HERE, 0)) as listener:
        via = b"UDP %s:%d" % (HERE.encode(), caller.sip.getsockname()[1])
        tcp_via = b"TCP %s:%d" % (HERE.encode(), listener.getsockname()[1])
        with socket.create_connection(caller.server, 20) as first:
            first.sendall(caller.request("INVITE", caller.offer()).replace(via, tcp_via))
            caller.accept(Heard.of(first.recv(4000)))
            first.sendall(caller.request("ACK").replace(via, tcp_via))
        listener.settimeout(20)
        with listener.accept()[0] as second:
            assert second.recv(4) == b"INFO"


def test_sigterm_lets_a_call_finish_and_refuses_new_ones():
    with (
        running("serve", "forex", "--lang=yue", "--mrcp-port=0", "--workers=2") as server,
        Caller(server) as caller,
        Caller(server) as late,
    ):
        expected = padded(by_http(server, SHORT))
        caller.connect()
        server.process.terminate()
        eventually(lambda: late.ask("OPTIONS").status == 503)
        assert late.invite().status == 503
        assert caller.audio(SHORT) == expected
        assert caller.ask("BYE").status == 200
        server.process.wait(20)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--mrcp-allow 10.0.0.0/8", "--mrcp-allow needs --mrcp-port"),
        ("--mrcp-port 0 --mrcp-allow pbx", '"pbx" is not a network'),
        ("--mrcp-port 0 --mrcp-rtp-ports 7001-7001", "an even port"),
        ("--mrcp-port 0 --mrcp-address pbx", "not an IP address"),
        ("--mrcp-port 70000", "can't listen on port 70000"),
    ],
)
def test_a_wrong_option_is_explained(huiyin, options, message):
    status, _, error = huiyin(f"serve forex --lang yue --port 0 {options}")
    assert status == 2
    assert message in error
