import multiprocessing
import os

import numpy as np
import pytest

from huiyin.language import CANTONESE
from huiyin.wavebank import decoded
from huiyin.wavebank.finding import open_wavebank


@pytest.mark.skipif(not hasattr(os, "fork"), reason="there is no fork")
def test_what_one_worker_decodes_is_there_for_the_others(monkeypatch):
    bank = open_wavebank("forex", CANTONESE)
    alone, audio = decoded.DecodedAudio(bank).segment(7, 0, 1), decoded.DecodedAudio(bank)
    worker = multiprocessing.get_context("fork").Process(target=audio.segment, args=(7, 0, 1))
    worker.start()
    worker.join()
    monkeypatch.delattr(decoded, "decode")
    segment = audio.segment(7, 0, 1)
    assert np.array_equal(segment.body, alone.body)
    assert segment.body.any()
    assert not segment.body.flags.owndata
