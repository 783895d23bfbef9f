"""A vowel at any pitch, what Praat hears in it, and a speaker whose prosody follows known rules."""

from random import Random

import numpy as np
import parselmouth
import soundfile

from huiyin.language import MANDARIN
from huiyin.recording.labels.syllables import Label, write_labels

RATE = 16_000
DIGITS = {"三": "san1", "零": "ling2", "五": "wu3", "四": "si4"}
SHAPES = {1: (3, 3), 2: (-2, 2), 3: (-3, -5), 4: (4, -2)}
FALL = 0.6
"""The speaker's pitch drops so many semitones with each syllable of a sentence."""


def voiced(hertz, seconds):
    """Return harmonics under one formant, gliding through the pitches given."""
    places = np.linspace(0, 1, round(seconds * RATE))
    pitch = np.exp(np.interp(places, np.linspace(0, 1, len(hertz)), np.log(hertz)))
    phase = 2 * np.pi * np.cumsum(pitch + 0.013) / RATE
    wave = sum(np.cos(n * phase) / (1 + ((n * pitch - 500) / 400) ** 2) for n in range(1, 16))
    return (0.05 * wave / wave.std()).astype(np.float32)


def praat_hertz(samples, rate=RATE):
    found = parselmouth.Sound(np.asarray(samples, float), rate).to_pitch().selected_array
    return found["frequency"][found["frequency"] > 0]


def semitones_over(samples, hertz, rate=RATE):
    return 12 * np.log2(np.median(praat_hertz(samples, rate)) / hertz)


def record_glides(folder, name, glides, text="文"):
    """Add a labelled take. `glides` are each syllable's spelling and pitches in Hz."""
    folder.mkdir(exist_ok=True)
    length, silence = RATE // 5, np.zeros(RATE // 4, np.float32)
    sounds = [voiced(hertz, length / RATE) for _, hertz in glides]
    starts = range(len(silence), 10**9, length)
    labels = [
        Label(MANDARIN.syllable(spelling), start, start + length)
        for (spelling, _), start in zip(glides, starts, strict=False)
    ]
    soundfile.write(folder / f"{name}.wav", samples := np.hstack([silence, *sounds, silence]), RATE)
    write_labels(folder / f"{name}.TextGrid", labels, length=len(samples), rate=RATE)
    script = folder / "prompts.tsv"
    rows = script.read_text("utf-8") if script.exists() else "id\ttext\n"
    script.write_text(f"{rows}{name}\t{text}\n", "utf-8")


def record_sentences(folder, count):
    chance = Random(0)
    for number in range(count):
        text = "".join(chance.choices(list(DIGITS), k=8)).replace("五五", "五四")
        glides = [
            (said, 220 * 2 ** ((np.array(SHAPES[int(said[-1])]) - FALL * place) / 12))
            for place, said in enumerate(map(DIGITS.get, text))
        ]
        record_glides(folder, f"s{number}", glides, text)
