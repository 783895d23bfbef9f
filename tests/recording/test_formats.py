import numpy as np
import pytest
import soundfile
import soxr

from huiyin.recording.labels.textgrids import read_grid

# The file extension, soundfile's subtype, the sample rate, and a change to make to the samples.
SAVINGS = [
    (".flac", "PCM_24", 96_000, lambda s: s),
    (".WAV", "PCM_U8", 22_050, lambda s: s * 0.9 / np.abs(s).max()),
    (".wav", "PCM_32", 11_025, lambda s: s / 30),
    (".wav", "FLOAT", 48_000, lambda s: s + 0.2),
    (".wav", "PCM_16", 44_100, lambda s: np.c_[s * 0, s]),
    (".wav", "PCM_16", 44_100, lambda s: np.c_[s, -s]),
    (".mp3", "MPEG_LAYER_III", 44_100, lambda s: np.c_[s, s]),
    (".ogg", "VORBIS", 32_000, lambda s: s),
    (".opus", "OPUS", 48_000, lambda s: s),
]


def starts(folder, name):
    return [each.start for each in read_grid(folder / f"{name}.TextGrid").tiers["syllables"]]


def test_takes_saved_in_any_way_get_the_same_labels(report, takes, tmp_path):
    report("align takes --lang cmn -o plain")
    for n, (ending, subtype, rate, change) in enumerate(SAVINGS):
        samples, old_rate = soundfile.read(takes / f"q{n}.wav")
        (takes / f"q{n}.wav").unlink()
        samples = change(soxr.resample(samples, old_rate, rate))
        container = "OGG" if ending == ".opus" else None
        soundfile.write(takes / f"q{n}{ending}", samples, rate, subtype, format=container)
    result = report("align takes --lang cmn -o various")
    assert (result["aligned"], result["flagged"]) == (20, [])
    for name in (f"q{n}" for n in range(len(SAVINGS))):
        shifts = np.subtract(starts(tmp_path / "various", name), starts(tmp_path / "plain", name))
        assert np.median(np.abs(shifts)) == pytest.approx(0, abs=0.012), name
