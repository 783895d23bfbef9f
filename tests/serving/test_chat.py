"""A language model's replies, as real clients send them by OpenAI's API and by Wyoming."""

import asyncio
import re

import pytest
from wyoming.tts import Synthesize, SynthesizeChunk, SynthesizeStart, SynthesizeStop

from huiyin import load_voice
from testbed.running import serving
from tests.serving.test_wyoming import audio_in, converse

CHAT = (
    "😊！好呀👋 以下係**今日**嘅匯價：\n\n---\n"
    "1. 美元 📈 7.77\n2. 日圓 -0.5%\n- 詳情見[幫助中心](https://example.com/help?a=1&b=2)。\n"
    "Спасибо。\n🎉🎉。\n”。\n多謝，再見！"
)
CHUNKS = [CHAT[start : start + 3] for start in range(0, len(CHAT), 3)]


@pytest.fixture(scope="module")
def ending():
    return load_voice("forex", lang="yue").say_text("多謝，再見！").encode("pcm")


def speak(server, text, voice="alloy"):
    return server.ask("/v1/audio/speech", {"input": text, "voice": voice, "response_format": "pcm"})


def skipped(server, route):
    metrics = server.ask("/metrics").body.decode()
    return float(re.search(rf'huiyin_skipped_characters_total{{route="{route}"}} (.*)', metrics)[1])


def test_pipecat_speaks_a_chatty_reply_to_its_end(server, ending):
    from pipecat.frames import frames
    from pipecat.services.openai.tts import OpenAITTSService
    from pipecat.tests.utils import run_test

    sent = [
        frames.LLMFullResponseStartFrame(),
        *map(frames.LLMTextFrame, CHUNKS),
        frames.LLMFullResponseEndFrame(),
    ]

    async def talk():
        service = OpenAITTSService(base_url=f"{server.url}/v1", api_key="unused")
        return await run_test(service, frames_to_send=sent)

    before = skipped(server, "speech")
    down, up = asyncio.run(asyncio.wait_for(talk(), 60))
    assert [frame for frame in (*down, *up) if isinstance(frame, frames.ErrorFrame)] == []
    audio = b"".join(frame.audio for frame in down if isinstance(frame, frames.TTSAudioRawFrame))
    assert audio.rstrip(b"\0").endswith(ending.strip(b"\0")[-20_000:])
    assert len(audio) > 2 * 24_000 * 8
    assert skipped(server, "speech") == before + len("Спасибо")


def test_wyomings_client_speaks_a_chatty_reply_to_its_end(server, ending):
    before = skipped(server, "wyoming")
    requests = (SynthesizeStart(), *map(SynthesizeChunk, CHUNKS), SynthesizeStop())
    streamed = audio_in(converse(server, *requests, until="synthesize-stopped"))
    whole = audio_in(converse(server, Synthesize(CHAT), until="audio-stop"))
    assert streamed.endswith(ending[-20_000:])
    assert whole.endswith(ending[-20_000:])
    # A link that the stream had split would be spelled out, which takes seconds.
    assert len(streamed) == pytest.approx(len(whole), abs=2 * 24_000)
    assert skipped(server, "wyoming") == before + 2 * len("Спасибо")


@pytest.mark.parametrize("text", ["", " ", "😊", "\ufe0f", "”", "。", "---", "да", "<speak/>"])
def test_a_text_with_nothing_to_say_gets_a_moment_of_silence(server, text):
    by_wyoming = audio_in(converse(server, Synthesize(text), until="audio-stop"))
    assert speak(server, text).body == by_wyoming == bytes(2 * 2_400)


def test_a_text_of_4096_characters_is_spoken_and_a_longer_one_is_not(server):
    text = ("買入7.7743，" * 500)[:4096]
    answer = speak(server, text)
    assert (answer.status, len(answer.body) > 2 * 24_000 * 600) == (200, True)
    assert speak(server, text + "好").error == (
        413,
        "the text has over 4,096 characters. Send it in parts.",
    )


def test_the_other_routes_skip_nothing(server):
    assert server.ask("/v1/say/forex-yue", {"text": "好да"}).status == 400
    assert server.ask("/v1/say/forex-yue", {"text": "😊"}).status == 400
    assert (
        server.ask("/v1/say/forex-yue", "<b>好</b>😊", {"Content-Type": "text/plain"}).status == 200
    )


def test_xml_lang_chooses_the_voice_of_each_part(server):
    mandarin, cantonese = (speak(server, "買入", f"forex-{lang}").body for lang in ("cmn", "yue"))
    assert mandarin != cantonese
    for voice in ("forex-yue", "forex", "alloy"):
        assert speak(server, '<speak xml:lang="zh-CN">買入</speak>', voice).body == mandarin
    assert speak(server, '\ufeff<speak xml:lang="zh-CN">買入</speak>').body == mandarin
    silent = server.ask("/v1/say/forex-yue", {"text": '<speak xml:lang="zh-CN">😊</speak>'})
    assert silent.error == (400, "there is nothing to say in the SSML.")
    both = speak(server, '<speak>買入<lang xml:lang="cmn">買入</lang></speak>').body
    assert both == cantonese + bytes(2 * 4_800) + mandarin


def test_a_change_of_voice_parts_no_number_from_its_sign_or_point(server):
    def audio(content):
        return speak(server, f"<speak>{content}</speak>").body

    assert audio('好-<lang xml:lang="cmn">5</lang>') == audio('好<lang xml:lang="cmn">-5</lang>')
    assert audio('<lang xml:lang="cmn">3</lang>.14') == audio('<lang xml:lang="cmn">3.14</lang>')


def test_a_strict_server_with_a_limit_refuses_what_others_skip():
    with serving("forex", "--lang=yue", "--strict", "--max-syllables=10") as strict:
        assert speak(strict, "好😊").status == speak(strict, "😊").status == 200
        assert speak(strict, "好да").status == 400
        assert speak(strict, "好" * 11).status == 413
        status, message = speak(strict, '<speak xml:lang="zh-CN">好</speak>').error
        assert (status, message) == (404, "xml:lang asks for Mandarin, which no voice speaks.")
        assert [event.type for event in converse(strict, Synthesize("好да"))] == ["error"]
