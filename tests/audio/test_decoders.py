import shutil
import subprocess
import sys

import numpy as np
import pytest
import soundfile

from huiyin import HuiyinError
from huiyin.audio.decoders import decoded_blocks
from huiyin.audio.sound import read_channels, read_sound, wav_bytes

needs_tools = pytest.mark.skipif(
    not (shutil.which("ffmpeg") and shutil.which("sox")), reason="ffmpeg or sox is not installed"
)


@pytest.fixture
def tone(tmp_path):
    """Three seconds of 440 Hz, with a silent second in front, which makes a varying bit rate."""
    samples = 0.3 * np.sin(2 * np.pi * 440 * np.arange(48_000) / 16_000)
    soundfile.write(path := tmp_path / "tone.wav", np.r_[np.zeros(16_000), samples], 16_000)
    return path


def converted(tone, program, name, *options):
    start = ["ffmpeg", "-v", "error", "-i"] if program == "ffmpeg" else ["sox"]
    subprocess.run([*start, tone, *options, path := tone.with_name(name)], check=True)
    return path


def assert_is_the_tone(path, seconds=4):
    sound = read_sound(path)
    assert sound.seconds == pytest.approx(seconds, abs=0.3)
    strongest = np.abs(np.fft.rfft(sound.samples)).argmax() / sound.seconds
    assert strongest == pytest.approx(440, abs=2)


@needs_tools
@pytest.mark.parametrize("name", ["a.m4a", "a.webm", "a.wma", "a.aac", "a.g722", "-a b:.mp4"])
def test_a_compressed_recording_needs_no_other_program(tone, name, monkeypatch):
    path = converted(tone, "ffmpeg", name)
    monkeypatch.setenv("PATH", "")
    assert_is_the_tone(path)


def test_without_pyav_a_wav_is_read_and_an_mp3_says_what_to_install(tone, monkeypatch):
    soundfile.write(mp3 := tone.with_suffix(".mp3"), np.zeros(8000), 8000)
    monkeypatch.setitem(sys.modules, "av", None)
    assert_is_the_tone(tone)
    with pytest.raises(HuiyinError, match=r"tone\.mp3: this needs av.*pip install"):
        read_sound(mp3)


@pytest.mark.parametrize("depth", ["PCM_16", "PCM_24"])
@pytest.mark.parametrize("name", ["a.wav", "a.flac"])
def test_a_lossless_file_gives_its_exact_samples_and_comment_in_blocks(tmp_path, name, depth):
    scale = 2 ** (int(depth[-2:]) - 1)
    meant = np.random.default_rng(0).integers(-scale, scale, (70_000, 8), np.int32)
    with soundfile.SoundFile(tmp_path / name, "w", 44_100, 8, depth) as file:
        file.comment = "第一次"
        file.write(meant * (2**31 // scale))
    blocks = list(decoded_blocks(tmp_path / name))
    assert [block.channels.shape for block in blocks] == [(8, 65_536), (8, 4_464)]
    assert np.array_equal(np.hstack([block.channels for block in blocks]).T * scale, meant)
    assert blocks[0][1:] == (44_100, "第一次")


def test_opus_keeps_the_rate_that_it_was_recorded_at(tone):
    soundfile.write(path := tone.with_suffix(".ogg"), *soundfile.read(tone), "OPUS")
    sound = read_sound(path)
    assert (sound.rate, len(sound.samples)) == (16_000, 64_000)


@needs_tools
def test_a_tag_that_is_not_utf_8_is_no_obstacle(tone):
    path = converted(tone, "ffmpeg", "a.m4a", "-metadata", "title=name")
    path.write_bytes(path.read_bytes().replace(b"name", "录音".encode("gbk")))
    assert_is_the_tone(path)


@needs_tools
@pytest.mark.parametrize(
    ("name", "options"),
    [
        *((f"a.{extension}", ()) for extension in ("aiff", "vox", "gsm", "ul", "al", "sln")),
        ("a.WAV", ("-e", "gsm-full-rate")),
    ],
)
def test_telephone_formats_need_no_ffmpeg(tone, name, options, monkeypatch):
    path = converted(tone, "sox", name, "-r", "8000", *options)
    monkeypatch.setenv("PATH", "")
    assert_is_the_tone(path)


@needs_tools
def test_a_file_is_read_by_its_real_format(tone):
    assert_is_the_tone(shutil.copy(tone, tone.with_suffix(".vox")))
    assert_is_the_tone(converted(tone, "ffmpeg", "a.m4a").rename(tone.with_name("b.wav")))
    assert (
        sum(b.channels.size for b in decoded_blocks(tone.rename(tone.with_suffix(".raw"))))
        == 64_000
    )


@needs_tools
def test_a_wrong_length_or_a_block_of_metadata_loses_no_sound(tone):
    mp3 = converted(tone, "ffmpeg", "a.mp3").read_bytes()
    stereo = converted(tone, "ffmpeg", "b.mp3", "-ac", "2", "-ar", "44100").read_bytes()
    flac = converted(tone, "ffmpeg", "a.flac").read_bytes()
    damaged = {
        "unlike.mp3": (mp3 + stereo, 8),
        "piped.flac": (flac[:22] + bytes(4) + flac[26:], 4),
        "torn.flac": (flac[:-100], 4),
        "two.mp3": (mp3 + mp3, 8),
        "front.mp3": (b"x" * 70_000 + mp3, 4),
        "middle.mp3": (mp3[:5000] + b"x" * 5000 + mp3[5000:], 4),
        "zero.wav": (tone.read_bytes()[:40] + bytes(4) + tone.read_bytes()[44:], 4),
    }
    for name, (data, seconds) in damaged.items():
        tone.with_name(name).write_bytes(data)
        assert_is_the_tone(tone.with_name(name), seconds)


@needs_tools
def test_a_playlist_does_not_open_another_file(tone):
    playlist = f"#EXTM3U\n#EXT-X-TARGETDURATION:4\n#EXTINF:4,\n{tone}\n#EXT-X-ENDLIST\n"
    with pytest.raises(HuiyinError, match="not a sound file"):
        read_channels(playlist.encode(), ".m4a")


def test_raw_samples_of_no_known_rate_get_advice():
    with pytest.raises(HuiyinError, match=r"\.sln16"):
        read_channels(bytes(range(1, 200)) * 10, ".pcm")


def test_a_voice_message_from_wechat_gets_advice():
    with pytest.raises(HuiyinError, match=r"SILK.*Convert it to WAV"):
        read_channels(b"\x02#!SILK_V3" + bytes(range(200)), ".amr")


@pytest.mark.parametrize("riff_size", [0, 36, 0xFFFFFFFF])
def test_a_streamed_wav_of_size_0_is_read_to_its_end(riff_size):
    samples = np.arange(-4000, 4000, dtype=np.int16)
    wav = wav_bytes(samples, 8000)
    header = wav[:4] + riff_size.to_bytes(4, "little") + wav[8:40] + bytes(4)
    assert np.array_equal(read_channels(header + wav[44:]).channels[0] * 32768, samples)
    with pytest.raises(HuiyinError):
        read_channels(header + b"LIST\x04\0\0\0INFO")
