import multiprocessing
import os

import numpy as np
import pytest

from huiyin.language import CANTONESE
from huiyin.wavebank import decoded
from huiyin.wavebank.bank import ClipSpan
from huiyin.wavebank.finding import open_wavebank

SPAN = ClipSpan(clip=7, start=0, stop=1)


@pytest.mark.skipif(not hasattr(os, "fork"), reason="there is no fork")
@pytest.mark.parametrize("rate", [8000, 16_000, 24_000])
def test_what_one_worker_decodes_is_there_for_the_others(monkeypatch, rate):
    bank = open_wavebank("forex", CANTONESE)
    alone, audio = decoded.DecodedAudio(bank).segment(SPAN, rate), decoded.DecodedAudio(bank)
    worker = multiprocessing.get_context("fork").Process(target=audio.segment, args=(SPAN, rate))
    worker.start()
    worker.join()
    monkeypatch.delattr(decoded, "decode")
    monkeypatch.delattr(decoded, "Sound")
    assert audio.segment(SPAN, rate) == alone
    assert np.any(alone.bodies[0])


def test_audio_that_was_moved_to_a_file_is_there_for_a_bank_that_is_loaded_apart(monkeypatch):
    first, second = (decoded.DecodedAudio(open_wavebank("forex", CANTONESE)) for _ in range(2))
    assert first.identity == second.identity
    assert first.identity != decoded.DecodedAudio(open_wavebank("stocks", CANTONESE)).identity
    first.move_to_file()
    segment = first.segment(SPAN, 8000)
    monkeypatch.delattr(decoded, "decode")
    second.move_to_file(first.file)
    assert second.segment(SPAN, 8000) == segment
    first.file.close()
