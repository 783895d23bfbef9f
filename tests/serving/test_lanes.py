import asyncio
import threading
from concurrent.futures import ThreadPoolExecutor
from itertools import count

import pytest

from huiyin.audio.formats import encoding_for
from huiyin.grammar.frames.frame import Frame
from huiyin.language.words import Pause
from huiyin.serving.lanes import BusyError, Lane
from huiyin.serving.service import Service
from huiyin.synthesis import cutting, fallback
from huiyin.synthesis.catalogue import Catalogue
from huiyin.synthesis.settings import Delivery
from huiyin.wavebank import decoded
from testbed.running import serving
from tests.builders import FUNG_QUOTE
from tests.serving.test_say import URL

QUOTE = Frame("quote", None, FUNG_QUOTE)


def new_service():
    return Service(Catalogue.open(["forex"], "yue", ()), default=None, most_syllables=600)


async def spoken(service, frame, format="ulaw", speed=1):
    reply = await service.reply("forex", frame)
    audio = await reply.audio(encoding_for(format), Delivery(speed))
    return b"".join([chunk async for chunk in audio.chunks()])


def test_a_full_lane_refuses_at_once_but_lets_a_stream_and_quick_work_go_on():
    async def fill():
        lane, may_end = Lane(most_waiting=3), threading.Event()
        stream = lane.in_turns(iter("ab"), is_urgent=True)
        assert await anext(stream) == ["a"]
        waiting = [asyncio.create_task(lane.run(may_end.wait)) for _ in range(3)]
        await asyncio.sleep(0)
        try:
            with pytest.raises(BusyError, match="3 requests waiting"):
                await lane.run(int)
            assert await lane.run(int, may_be_quick=True) == 0
            rest = asyncio.ensure_future(anext(stream))
            await asyncio.sleep(0)
        finally:
            may_end.set()
        assert (await rest, await asyncio.gather(*waiting)) == (["b"], [True] * 3)
        assert await lane.run(int) == 0

    asyncio.run(fill())


def test_an_endless_job_comes_back_after_each_turn():
    async def two_turns():
        turns = Lane(most_waiting=1).in_turns(count(), is_urgent=False)
        return await anext(turns), await anext(turns)

    first, second = asyncio.run(two_turns())
    assert first + second == list(range(len(first) + len(second)))


def test_nothing_is_decoded_cut_or_repaired_in_the_event_loop(monkeypatch):
    threads = {}

    def watch(owner, name):
        original = getattr(owner, name)

        def watched(*arguments):
            threads.setdefault(original.__qualname__, set()).add(threading.current_thread())
            return original(*arguments)

        monkeypatch.setattr(owner, name, watched)

    watch(decoded, "decode")
    watch(fallback.Fallback, "excerpt")
    watch(cutting.Cutter, "segment")
    service = new_service()
    for frame in (QUOTE, Frame(slots={"text": "今日天氣好好"})):
        for how in ({}, {"speed": 1.2}, {"format": "mp3"}, {"format": "flac"}):
            asyncio.run(spoken(service, frame, **how))
    assert len(threads) == 3
    assert threading.current_thread() not in set().union(*threads.values())


def test_a_decoded_voice_decodes_nothing_more_and_a_repeated_frame_needs_no_thread(monkeypatch):
    service = new_service()
    service.voices.find("forex")[1].audio.decode_all()
    monkeypatch.delattr(decoded, "decode")
    first = asyncio.run(spoken(service, QUOTE))
    monkeypatch.delattr(Lane, "_in_thread")
    assert asyncio.run(spoken(service, QUOTE)) == first


def test_warming_up_decodes_no_take_and_a_reply_decodes_only_its_own(monkeypatch):
    clips, decode = [], decoded.decode
    monkeypatch.setattr(decoded, "decode", lambda audio: clips.append(audio) or decode(audio))
    service = new_service()
    _, voice = service.voices.find("forex")
    voice.warm_up()
    voice.rehearse(deadline=0)
    assert clips == []
    asyncio.run(spoken(service, QUOTE))
    steps = voice.select(voice.realise_frame(QUOTE)).steps
    used = {step.clip for step in steps if not isinstance(step, Pause)}
    assert sorted(clips) == sorted(voice.bank.clips[clip].audio for clip in used)


def test_too_many_texts_get_503_while_frames_and_health_are_answered():
    with (
        serving("forex", "--lang=yue", "--max-waiting=1") as server,
        ThreadPoolExecutor(12) as pool,
    ):
        texts = [{"text": "".join(map(chr, range(n, n + 60)))} for n in range(0x4E00, 0x4F00, 22)]
        answers = pool.map(
            lambda body: server.ask("/v1/audio/speech", {"input": body["text"]}), texts
        )
        assert server.ask(URL + "reply.wav").status == server.ask("/healthz").status == 200
        by_status = {answer.status: answer for answer in answers}
        assert set(by_status) == {200, 503}
        assert by_status[503].headers["Retry-After"] == "1"
        server.wait_for('status=503 voice=forex-yue cause="server busy"')
