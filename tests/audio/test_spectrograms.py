import base64
import subprocess
import sys

import numpy as np
import pytest
from matplotlib.figure import Figure

from huiyin.audio.sound import Sound
from huiyin.audio.spectra import RATE, mel_cepstra
from huiyin.audio.spectrograms import deltas, mfccs, spectrogram
from huiyin.evaluation.plot import draw_spectrogram
from huiyin.studio.pictures import pictures_of

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")


def run_python(program):
    command = [sys.executable, "-c", program]
    return subprocess.check_output(command, text=True).split()


@pytest.mark.parametrize(
    ("size", "hop", "fft_size"), [(128, 40, 256), (65, 16, 130), (64, 400, 64)]
)
def test_a_frame_is_centred_on_the_middle_of_its_hop(size, hop, fft_size):
    click = np.zeros(20 * hop + 1, np.float32)
    click[7 * hop + hop // 2] = 1
    power = spectrogram(click, window_size=size, hop=hop, fft_size=fft_size)
    assert power.shape == (fft_size // 2 + 1, 21)
    assert power[:, 7] == pytest.approx(1, abs=0.005)


def test_a_tone_has_its_power_in_its_own_bin():
    tone = np.sin(2 * np.pi * 1000 * np.arange(RATE) / RATE)
    power = spectrogram(tone, window_size=401, hop=80, fft_size=512)[:, 100]
    # 1000 Hz is bin 32. The window sums to 200, and half of that is at the negative frequency.
    assert (power.argmax(), power.max()) == (32, pytest.approx(100**2, rel=0.001))


def test_the_aligners_mfccs_are_close_to_the_stored_cepstra():
    noise = np.pad(np.random.default_rng(0).normal(0, 0.1, RATE), 999).astype(np.float32)
    assert np.abs(mfccs(noise) - mel_cepstra(noise, floor_db=60)).max() < 0.1


def test_deltas_are_slopes_with_the_end_frames_repeated():
    ramp = np.arange(0.0, 60, 10)[:, None]
    assert deltas(ramp)[:, 0] == pytest.approx([5, 8, 10, 10, 8, 5])


@pytest.mark.parametrize("length", [0, 1, 2, 100])
def test_a_very_short_sound_can_be_analysed_and_drawn(length):
    sound = Sound(np.full(length, 0.1, np.float32), 48_000)
    assert np.isfinite(deltas(mfccs(sound.at_rate(RATE)))).all()
    draw_spectrogram(sound, Figure().subplots())
    pictures = pictures_of(sound)
    assert len(base64.b64decode(pictures["spectrogram"])) == 128 * len(pictures["peaks"]) > 0


def test_the_first_use_may_be_in_several_threads():
    program = """
import numpy as np
from concurrent.futures import ThreadPoolExecutor
from huiyin.audio.spectrograms import decibels_from_peak, deltas, mfccs

def work(samples):
    return decibels_from_peak(deltas(mfccs(samples)), range_db=60)

with ThreadPoolExecutor(8) as pool:
    print(len(list(pool.map(work, np.ones((8, 800), np.float32)))))
"""
    assert run_python(program) == ["8"]


def test_numba_is_not_loaded_until_librosa_is_used():
    modules = "huiyin.recording.labelling, huiyin.studio.pictures, huiyin.evaluation.plot"
    assert "numba" not in run_python(f"import sys, {modules}; print(*sys.modules)")
