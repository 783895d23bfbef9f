import io
import pickle
from dataclasses import replace

import pytest
import soundfile
import soxr

from huiyin import HuiyinError, load_voice
from huiyin.audio import psola
from huiyin.wavebank import decoded
from tests.builders import FUNG_QUOTE, FUNG_REPORT


@pytest.fixture(scope="module")
def telephone():
    return load_voice("forex", lang="yue", rate=8000)


def by_libsndfile(samples, rate, law):
    soundfile.write(file := io.BytesIO(), samples, rate, law.upper(), format="RAW")
    return file.getvalue()


@pytest.mark.parametrize("rate", [8000, 16_000, 22_050, 48_000])
def test_each_take_at_a_rate_is_the_take_resampled(rate):
    own, voice = load_voice("forex", lang="yue"), load_voice("forex", lang="yue", rate=rate)
    meant, speech = own.say("report", FUNG_REPORT), voice.say("report", FUNG_REPORT)
    assert (voice.rate, speech.rate) == (rate, rate)
    assert len(speech.samples) == pytest.approx(meant.seconds * rate, abs=1)
    heard, band = (
        soxr.resample(soxr.resample(each.samples / 1.0, each.rate, 6000), 6000, 48_000)
        for each in (speech, meant)
    )
    for was, now in zip(meant.explain(), speech.explain(), strict=True):
        assert now["recording_start"] == pytest.approx(
            was["recording_start"] * rate / 24_000, abs=1
        )
        take = band[2 * was["start"] + 500 : 2 * was["stop"] - 500]
        start = now["start"] * 48_000 // rate + 500
        errors = ((heard[n : n + len(take)] - take).std() for n in range(start - 6, start + 7))
        assert min(errors) < 0.1 * take.std()


@pytest.mark.parametrize("law", ["ulaw", "alaw"])
@pytest.mark.parametrize("how", [{}, {"speed": 1.2}])
def test_the_kept_telephone_codings_are_those_of_the_samples(telephone, law, how):
    speech = telephone.say_text('<speak>買入7.8<break time="7s"/>天氣，賣出</speak>', **how)
    assert speech.encode(law) == by_libsndfile(speech.samples, 8000, law)


def test_samples_that_a_program_has_changed_are_the_ones_encoded(telephone):
    speech = telephone.say("quote", FUNG_QUOTE)
    quieter = speech.samples // 2
    meant = by_libsndfile(quieter, 8000, "ulaw")
    assert replace(speech, samples=quieter).encode("ulaw") == meant
    speech.samples[:] = quieter
    assert speech.encode("ulaw") == meant
    assert telephone.say("quote", FUNG_QUOTE).encode("ulaw") != meant


@pytest.mark.parametrize("select", ["features", "viterbi"])
def test_a_pickled_reply_is_whole_and_carries_no_bank(select):
    speech = load_voice("forex", lang="yue", rate=8000, select=select).say("quote", FUNG_QUOTE)
    copy = pickle.loads(data := pickle.dumps(speech))
    assert (copy.encode("ulaw"), copy.explain()) == (speech.encode("ulaw"), speech.explain())
    assert len(data) < 2 * speech.samples.nbytes


def test_a_take_is_resampled_and_changed_in_speed_only_once(monkeypatch):
    voice = load_voice("forex", lang="yue", rate=8000)
    for speed in (1, 1.1):
        voice.say("quote", FUNG_QUOTE | {"bid": "1.5", "ask": "2.5"}, speed=speed)
        voice.say("quote", FUNG_QUOTE | {"bid": "3.5", "ask": "4.5"}, speed=speed)
    monkeypatch.delattr(psola, "psola")
    monkeypatch.delattr(decoded, "Sound")
    monkeypatch.delattr(soxr, "resample")
    new = FUNG_QUOTE | {"bid": "1.5", "ask": "4.5"}
    plain, quick = (voice.say("quote", new, speed=speed) for speed in (1, 1.1))
    assert len(quick.samples) == pytest.approx(len(plain.samples) / 1.1, abs=1)


@pytest.mark.parametrize("rate", [7999, 8000.5, "8000", 96_000])
def test_a_rate_that_no_format_has_is_refused(rate):
    with pytest.raises(HuiyinError, match="from 8000 to 48000"):
        load_voice("forex", lang="yue", rate=rate)
