import base64
import io
import json

import openai
import pytest
import soundfile

from tests.serving.test_say import TEXT


@pytest.fixture
def speech(server):
    with openai.OpenAI(base_url=f"{server.url}/v1", api_key="unused", max_retries=0) as client:
        yield client.audio.speech


@pytest.mark.parametrize("voice", ["forex-yue", "alloy", {"id": "forex-yue"}])
def test_pcm_is_the_frames_audio_at_24_khz(speech, quote, voice):
    call = {"model": "tts-1", "voice": voice, "input": TEXT, "response_format": "pcm"}
    with speech.with_streaming_response.create(**call) as answer:
        assert b"".join(answer.iter_bytes(1000)) == quote.encode("pcm", rate=24_000)


@pytest.mark.parametrize(
    ("format", "container"),
    [(openai.omit, "MP3"), ("opus", "OGG"), ("flac", "FLAC"), ("wav", "WAV")],
)
def test_each_format_is_the_one_asked_for(speech, quote, format, container):
    audio = speech.create(model="x", voice="nova", input=TEXT, response_format=format).content
    info = soundfile.info(io.BytesIO(audio))
    assert (info.format, info.duration) == (container, pytest.approx(quote.seconds, abs=0.2))


def test_speed_shortens_a_reply(speech, quote):
    audio = speech.create(model="x", voice="nova", input=TEXT, response_format="pcm", speed=1.25)
    assert len(audio.content) / 2 == pytest.approx(len(quote.samples) / 1.25, rel=0.02)


def test_livekit_gets_server_sent_events(speech, quote):
    call = {"model": "x", "voice": "ash", "input": TEXT, "response_format": "pcm"}
    with speech.with_streaming_response.create(**call, stream_format="sse") as answer:
        *deltas, done = (json.loads(line[6:]) for line in answer.iter_lines() if line)
    assert b"".join(base64.b64decode(delta["audio"]) for delta in deltas) == quote.encode("pcm")
    assert done["type"] == "speech.audio.done"


def test_difys_probe_is_answered(speech):
    audio = speech.create(model="x", voice="alloy", input="Test.", extra_body={"user": "dify"})
    assert soundfile.info(io.BytesIO(audio.content)).format == "MP3"


def test_the_client_shows_what_is_wrong(speech):
    with pytest.raises(openai.BadRequestError, match="₿"):
        speech.create(model="x", voice="alloy", input="買入₿5")
    with pytest.raises(openai.NotFoundError, match="forex-yue"):
        speech.create(model="x", voice="forex-yu", input="一")


def test_open_webui_gets_its_lists(server):
    voices = server.ask("/v1/audio/voices").json["voices"]
    assert voices == [{"id": name, "name": name} for name in ("forex-cmn", "forex-yue")]
    assert [model["id"] for model in server.ask("/v1/audio/models").json["models"]] == ["huiyin"]
