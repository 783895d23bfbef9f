import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from huiyin import HuiyinError, load_voice
from tests.builders import FUNG_QUOTE, FUNG_REPORT


@pytest.fixture(scope="module")
def voice():
    return load_voice("forex", lang="yue")


def test_a_stream_is_the_reply_a_phrase_at_a_time(voice):
    phrases = list(voice.stream("quote", FUNG_QUOTE))
    assert len(phrases) == 3
    assert np.array_equal(np.concatenate(phrases), voice.say("quote", FUNG_QUOTE).samples)
    assert max(np.abs(phrase[-voice.rate // 50 :]).max() for phrase in phrases) < 33  # -60 dB


def test_a_stream_fails_before_it_gives_any_sound(voice):
    with pytest.raises(HuiyinError, match="ask"):
        voice.stream("quote", FUNG_QUOTE | {"ask": "x"})


def test_a_text_in_the_domain_has_the_same_samples_as_its_frame(voice):
    text, frame = "美元汇价对港元,买入7.7743,卖出7.7744", voice.say("quote", FUNG_QUOTE)
    assert np.array_equal(voice.say_text(text).samples, frame.samples)
    assert np.array_equal(np.concatenate(list(voice.stream_text(text))), frame.samples)


def test_threads_can_share_a_new_voice(voice):
    frames = [FUNG_REPORT | {"bid": f"{n * 37.13:.2f}"} for n in range(64)]
    shared = load_voice("forex", lang="yue")
    with ThreadPoolExecutor(8) as pool:
        replies = pool.map(lambda frame: shared.say("report", frame), frames)
    for frame, reply in zip(frames, replies, strict=True):
        assert np.array_equal(reply.samples, voice.say("report", frame).samples)


def test_say_writes_nothing_but_sound_to_standard_output(voice):
    slots = [f"{name}={value}" for name, value in FUNG_QUOTE.items()]
    command = "-m huiyin say forex quote --lang yue --format ulaw --json -o -"
    run = subprocess.run(
        [sys.executable, *command.split(), *slots], capture_output=True, check=True
    )
    assert run.stdout == voice.say("quote", FUNG_QUOTE).encode("ulaw")
    assert b'"rate": 8000' in run.stderr
