"""A picture of a reply: its waveform, spectrogram and pitch, with its joins."""

import io
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from huiyin.audio.pitch import PITCHES_A_SECOND, pitch_track
from huiyin.audio.sound import Sound, from_pcm
from huiyin.audio.spectrograms import decibels_from_peak, spectrogram
from huiyin.errors import HuiyinError
from huiyin.files.access import replacing
from huiyin.synthesis.speech import Speech

_FORMATS = ("png", "svg", "pdf")
_INCHES_A_SECOND, _NARROWEST, _WIDEST = 2, 8, 80
_WINDOW_SECONDS, _HOP_SECONDS = 0.008, 0.002
_RANGE_DECIBELS = 70


def plot_format(path: Path) -> str:
    """Return the image format that a path's extension names, or raise if it names none."""
    if (extension := path.suffix.lower().removeprefix(".")) not in _FORMATS:
        raise HuiyinError.tr("{path}: a plot's name must end in .png, .svg or .pdf.", path=path)
    return extension


def plot_speech(speech: Speech, path: Path) -> None:
    """Save a plot of a reply's waveform, spectrogram and pitch, with a line at each cut.

    Takes are labelled with their syllables, because a machine may have no Chinese font.
    """
    sound = Sound(from_pcm(speech.samples), speech.rate)
    width = np.clip(_INCHES_A_SECOND * speech.seconds, _NARROWEST, _WIDEST)
    figure = Figure((width, 7), layout="constrained")
    waveform, spectrum, pitch = axes = figure.subplots(3, sharex=True, height_ratios=(2, 3, 2))

    waveform.plot(np.arange(len(sound.samples)) / sound.rate, sound.samples, linewidth=0.4)
    waveform.set(ylabel="waveform", ylim=(-1, 1))
    draw_spectrogram(sound, spectrum)
    track = pitch_track(sound)
    pitch.plot((np.arange(len(track)) + 0.5) / PITCHES_A_SECOND, track, ".", markersize=3)
    pitch.set(ylabel="pitch, Hz", xlabel="seconds", xlim=(0, speech.seconds or None))

    for take in speech.explain():
        start, stop = take["start"] / speech.rate, take["stop"] / speech.rate
        for each in axes:
            each.axvline(start, color="tab:red", linewidth=0.6)
            each.axvline(stop, color="tab:red", linewidth=0.6)
        if take["fallback"]:
            waveform.axvspan(start, stop, color="tab:orange", alpha=0.2)
        name = take["chosen"].split("_")[1].replace("-", " ")
        waveform.text((start + stop) / 2, 1.03, name, horizontalalignment="center", fontsize=7)

    save_figure(figure, path)


def save_figure(figure: Figure, path: Path) -> None:
    picture = io.BytesIO()
    figure.savefig(picture, format=plot_format(path))
    with replacing(path) as file:
        file.write(picture.getbuffer())


def draw_spectrogram(sound: Sound, axes: Axes) -> None:
    """Draw a wideband spectrogram up to 8 kHz, with time in seconds and frequency in kHz."""
    size, hop = (round(seconds * sound.rate) for seconds in (_WINDOW_SECONDS, _HOP_SECONDS))
    power = spectrogram(sound.samples, window_size=size, hop=hop, fft_size=2 * size)
    decibels = decibels_from_peak(power, range_db=_RANGE_DECIBELS)
    seconds, highest_khz = power.shape[1] * hop / sound.rate, sound.rate / 2000
    extent = (0, seconds, 0, highest_khz)
    axes.imshow(decibels, "Greys", aspect="auto", origin="lower", extent=extent)
    axes.set(ylabel="kHz", ylim=(0, min(highest_khz, 8)))
