import asyncio
import socket
from queue import Queue

import pytest
from wyoming.client import AsyncTcpClient
from wyoming.event import Event
from wyoming.info import Describe, Info
from wyoming.tts import (
    Synthesize,
    SynthesizeChunk,
    SynthesizeStart,
    SynthesizeStop,
    SynthesizeVoice,
)
from zeroconf import ServiceBrowser, Zeroconf

from huiyin import load_voice
from testbed.running import serving
from tests.builders import FUNG_REPORT, record, write_grammar
from tests.serving.test_say import TEXT


def converse(server, *requests, until=None):
    """Return the events received, up to the first of a given type or until the connection ends."""

    async def talk():
        events = []
        async with AsyncTcpClient("127.0.0.1", server.wyoming_port) as client:
            for request in requests:
                await client.write_event(request if isinstance(request, Event) else request.event())
            while event := await client.read_event():
                events.append(event)
                if event.type == until:
                    break
        return events

    return asyncio.run(asyncio.wait_for(talk(), 60))


def audio_in(events):
    return b"".join(event.payload for event in events if event.type == "audio-chunk")


def test_the_voices_are_described(server):
    [program] = Info.from_event(*converse(server, Describe(), until="info")).tts
    assert program.supports_synthesize_streaming
    assert {v.name: v.languages[0] for v in program.voices} == {
        "forex-cmn": "zh-CN",
        "forex-yue": "zh-HK",
    }


@pytest.mark.parametrize(
    "voice",
    [
        None,
        SynthesizeVoice("forex-yue"),
        *(SynthesizeVoice(language=tag) for tag in ("zh-HK", "yue-CN")),
    ],
)
def test_a_text_gets_the_same_audio_as_its_frame(server, quote, voice):
    events = converse(server, Synthesize(TEXT, voice), until="audio-stop")
    assert (events[0].type, events[0].data["rate"]) == ("audio-start", 24_000)
    assert audio_in(events) == quote.encode("pcm")


def test_a_streamed_text_is_spoken_once_and_as_its_frame(server):
    report = load_voice("forex", lang="cmn").say("report", FUNG_REPORT)
    text, voice = report.text.replace("七点七七四三", "7.7743"), SynthesizeVoice("forex-cmn")
    chunks = [SynthesizeChunk(text[n : n + 3]) for n in range(0, len(text), 3)]
    requests = (SynthesizeStart(voice), *chunks, Synthesize(text, voice), SynthesizeStop())
    events = converse(server, *requests, until="synthesize-stopped")
    assert audio_in(events) == report.encode("pcm")
    others = [event.type for event in events if event.type != "audio-chunk"]
    assert others == ["audio-start", "audio-stop", "synthesize-stopped"]


def test_a_sentence_is_spoken_before_the_text_ends(server):
    assert converse(server, SynthesizeStart(), SynthesizeChunk(TEXT + "美"), until="audio-chunk")


@pytest.mark.parametrize(
    ("request_", "cause"),
    [
        (Synthesize("買入₿5"), "₿"),
        (Synthesize("一", SynthesizeVoice("nobody")), "no voice"),
        (Synthesize("一" * 4097), "4,096 characters"),
        (Event("synthesize", {"text": 3}), 'needs a "text"'),
    ],
)
def test_an_error_ends_the_connection(server, request_, cause):
    [event] = converse(server, request_)
    assert event.type == "error"
    assert cause in event.data["text"]


@pytest.mark.parametrize("line", [b"[]", b"{}", b"x", b'{"type":"a","payload_length":9999999999}'])
def test_a_line_that_is_not_an_event_ends_the_connection(server, line):
    with socket.create_connection(("127.0.0.1", server.wyoming_port), timeout=30) as connection:
        connection.sendall(line + b"\n")
        assert connection.recv(1) == b""


def test_each_language_can_be_given_its_voice_and_its_own_port(report, tmp_path):
    write_grammar(tmp_path, '<fix yue="一"/>')
    record(tmp_path / "takes", "a", "jat1", lang="yue")
    report("build takes --grammar test.xml --lang yue -o shop.wavebank")
    flags = ("--wyoming-voice=shop", "--wyoming-voice=forex-cmn:0")
    shop, mandarin = (
        load_voice(*voice[:1], lang=voice[1]).say_text("一").encode("pcm")
        for voice in (("shop.wavebank", "yue"), ("forex", "cmn"))
    )
    with serving("forex", "shop.wavebank", "--default=forex-yue", *flags) as server:

        def heard(server, voice=None):
            return audio_in(converse(server, Synthesize("一", voice), until="audio-stop"))

        assert heard(server) == heard(server, SynthesizeVoice(language="zh-HK")) == shop
        assert heard(server, SynthesizeVoice(language="zh-TW")) == mandarin
        assert heard(server._replace(wyoming_port=server.second_wyoming_port)) == mandarin
        [program] = Info.from_event(*converse(server, Describe(), until="info")).tts
        assert program.voices[0].name == "shop-yue"


def test_zeroconf_announces_the_port_and_withdraws_it():
    changes, kind = Queue(), "_wyoming._tcp.local."

    def note(name, state_change, **_):
        changes.put((name, state_change.name))

    with Zeroconf(["127.0.0.1"]) as zeroconf, ServiceBrowser(zeroconf, kind, [note]):
        with serving("forex", "--lang=cmn", "--zeroconf") as server:
            name, change = changes.get(timeout=30)
            found = zeroconf.get_service_info(kind, name)
            assert (change, found.port) == ("Added", server.wyoming_port)
            assert found.parsed_addresses() == ["127.0.0.1"]
        assert (name, "Removed") in iter(lambda: changes.get(timeout=30), None)
