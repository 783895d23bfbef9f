import numpy as np

from huiyin.audio.joins import cut_out, half_fade, in_phase, joined, window
from huiyin.audio.sound import to_pcm

RATE = 24_000
HALF = half_fade(RATE)
TONE = np.float32(0.5 * np.sin(2 * np.pi * 200 * np.arange(RATE) / RATE))


def join(samples, first, second):
    pieces = [cut_out([to_pcm(samples)], *cuts, RATE) for cuts in (first, second)]
    return joined(pieces)[2 * HALF :] / 32768


def test_neighbours_in_a_recording_are_joined_unchanged():
    sound = join(TONE, (1000, 3000), (3000, 5000))
    assert np.abs(sound - TONE[1000 + HALF : 5000 - HALF]).max() < 1e-4


def test_a_join_of_opposite_peaks_is_no_steeper_than_the_sound():
    assert (TONE[3030], TONE[6090]) == (0.5, -0.5)
    sound = join(TONE, (1000, 3030), (6090, 9000))
    assert np.abs(np.diff(sound)).max() <= np.abs(np.diff(TONE)).max() * 1.01


def test_cuts_in_phase_keep_the_level_through_a_join():
    sound = join(TONE, (1000, in_phase(TONE, 3030, RATE)), (in_phase(TONE, 6090, RATE), 9000))
    periods = np.lib.stride_tricks.sliding_window_view(sound, 120)
    assert periods.max(axis=1).min() > 0.49


def test_full_scale_does_not_wrap_around():
    assert join(np.ones(RATE, np.float32), (500, 900), (2000, 2400)).min() >= 0


def test_a_segment_is_never_shorter_than_a_fade():
    assert len(join(TONE, (1000, 1001), (3000, 5000))) == 2000


def test_a_window_is_silent_outside_the_sound():
    sound = np.float32([1, 2, 3])
    assert window(sound, -2, 4).tolist() == [0, 0, 1, 2, 3, 0]
    assert window(sound, 5, 7).tolist() == window(sound, -4, -2).tolist() == [0, 0]
