import io
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import soundfile

from huiyin import HuiyinError, load_voice
from huiyin.audio.formats import encoding_for
from tests.builders import FUNG_QUOTE

needs_sox = pytest.mark.skipif(not shutil.which("sox"), reason="SoX is not installed")


@pytest.fixture(scope="module")
def speech():
    return load_voice("forex", lang="yue").say("quote", FUNG_QUOTE)


def through_sox(path, rate, how=""):
    command = ["sox", "-D", *how.split(), path, "-t", "s16", "-r", str(rate), "-"]
    return np.frombuffer(subprocess.run(command, check=True, capture_output=True).stdout, "<i2")


def noise_db(heard, meant):
    length = min(len(heard), len(meant))
    assert abs(len(heard) - len(meant)) <= 1
    return 20 * np.log10((1.0 * heard[:length] - meant[:length]).std() / meant.std() + 1e-9)


@needs_sox
@pytest.mark.parametrize(
    ("name", "format", "rate", "how"),
    [
        ("a.ulaw", None, 8000, "-t ul -r 8000"),
        ("a.alaw", None, 8000, "-t al -r 8000"),
        ("a.sln", None, 8000, "-t sln"),
        ("a.sln16", None, 16_000, "-t s16 -L -r 16000"),
        ("a.wav16", None, 16_000, "-t wav"),
        ("a.wav", "ulaw", 8000, ""),
        ("a.wav", "alaw", 8000, ""),
        ("a.raw", "alaw", 8000, "-t al -r 8000"),
    ],
)
def test_sox_reads_each_telephone_format_back(speech, tmp_path, name, format, rate, how):
    speech.save(tmp_path / "whole.wav")
    speech.save(tmp_path / name, format=format)
    meant = through_sox(tmp_path / "whole.wav", rate)
    assert noise_db(through_sox(tmp_path / name, rate, how), meant) < -30


@pytest.mark.parametrize("format", ["wav", "flac"])
def test_a_lossless_format_keeps_the_exact_samples(speech, format):
    samples, rate = soundfile.read(io.BytesIO(speech.encode(format)), dtype="int16")
    assert (rate, samples.tobytes()) == (24_000, speech.encode("pcm"))
    assert np.array_equal(samples, speech.samples)


@pytest.mark.parametrize("format", ["wav", "flac", "mp3", "opus"])
@pytest.mark.parametrize("rate", [8000, 16_000, 48_000])
def test_each_format_keeps_the_length_and_level_at_each_rate(speech, format, rate):
    samples, found = soundfile.read(io.BytesIO(speech.encode(format, rate=rate)))
    assert found == rate
    assert len(samples) / rate == pytest.approx(speech.seconds, abs=0.2)
    assert samples.std() * 32768 == pytest.approx(speech.samples.std(), rel=0.15)


def test_resampling_does_not_alias():
    whistle = np.int16(20_000 * np.sin(2 * np.pi * 5000 * np.arange(24_000) / 24_000))
    heard = np.frombuffer(encoding_for("pcm", 8000).encode(whistle, 24_000), "<i2")
    assert len(heard) == 8000
    assert np.abs(heard[200:-200]).max() <= 1


def test_a_rate_that_a_codec_lacks_is_raised_only_if_none_was_asked_for():
    assert encoding_for("opus").rate_for(22_050) == 24_000
    with pytest.raises(HuiyinError, match="opus has no rate of 22050"):
        encoding_for("opus", 22_050)


@pytest.mark.parametrize(
    ("format", "rate", "name", "cause"),
    [
        ("aac", None, "a", "not one of wav"),
        ("mp3", None, "a.wav", "doesn't fit"),
        (None, 7999, "a.wav", "from 8000 to 48000"),
        (None, 8000.5, "a.wav", "whole number"),
        (None, 8000, "a.sln16", "always at 16000"),
    ],
)
def test_an_invalid_format_or_rate_is_explained(format, rate, name, cause):
    with pytest.raises(HuiyinError, match=cause):
        encoding_for(format, rate, Path(name))


@pytest.mark.parametrize("format", ["mp3", "opus"])
@pytest.mark.parametrize("rate", [8000, 24_000, 48_000])
def test_a_lossy_file_decodes_to_the_exact_length_and_nearly_the_samples(speech, format, rate):
    meant = np.frombuffer(speech.encode("pcm", rate=rate), "<i2")
    heard, _ = soundfile.read(io.BytesIO(speech.encode(format, rate=rate)))
    assert len(heard) == len(meant)
    assert noise_db(heard * 32768, meant) < -18


@pytest.mark.skipif(not shutil.which("ffmpeg"), reason="ffmpeg is not installed")
@pytest.mark.parametrize(("format", "delay"), [("mp3", 1105), ("opus", 0)])
def test_ffmpeg_reads_a_stream_of_uneven_chunks_with_no_complaint(speech, format, delay):
    chunks = np.split(speech.samples, [0, 1, 479, 480, 30_001, 150_000])
    stream = b"".join(encoding_for(format).format.stream(chunks, speech.rate))
    command = "ffmpeg -v warning -i - -f s16le -ar 24000 -"
    run = subprocess.run(command.split(), input=stream, capture_output=True, check=True)
    heard = np.frombuffer(run.stdout, "<i2")[delay:][: len(speech.samples)]
    assert run.stderr == b""
    assert noise_db(heard, speech.samples) < -20


@pytest.mark.parametrize("format", ["mp3", "opus"])
@pytest.mark.parametrize("rate", [8000, 48_000])
def test_a_stream_gives_sound_for_its_first_second_before_it_takes_more(speech, format, rate):
    chunks = iter([speech.samples[:rate], None])
    first = next(encoding_for(format).format.stream(chunks, rate))
    assert len(first) >= 2000
    assert list(chunks) == [None]


def test_without_pyav_only_mp3_and_opus_ask_for_it(speech, monkeypatch):
    monkeypatch.setitem(sys.modules, "av", None)
    assert all(speech.encode(format) for format in ("wav", "flac", "pcm", "ulaw", "alaw"))
    for format in ("mp3", "opus"):
        with pytest.raises(HuiyinError, match=r"needs av.*pip install"):
            speech.encode(format)


@pytest.mark.parametrize("format", ["mp3", "opus"])
@pytest.mark.parametrize("length", [1, 480, 576, 24_000])
def test_a_short_silence_is_a_valid_lossy_file(format, length):
    file = encoding_for(format).encode(np.zeros(length, np.int16), 24_000)
    assert len(soundfile.read(io.BytesIO(file))[0]) == length
