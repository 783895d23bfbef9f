"""Speech whose syllable edges are known: quotes that a shipped voice has spliced."""

from functools import cache
from random import Random

import numpy as np
import soundfile

import huiyin
from huiyin.script.prompts import prompt_for, write_prompts
from testbed.frames import random_frame

MARGIN_SECONDS = 0.3


@cache
def quotes(lang):
    voice, chance = huiyin.load_voice("forex", lang=lang), Random(1)
    return {f"q{n}": voice.say("quote", random_frame(chance)) for n in range(20)}


def samples_of(speech):
    """Put a reply in a quiet room."""
    samples = np.pad(speech.samples / 32768, round(MARGIN_SECONDS * speech.rate))
    return samples + np.random.default_rng(0).normal(0, 1e-4, len(samples))


def say_quotes(folder, lang):
    prompts = [prompt_for(name, speech.utterance) for name, speech in quotes(lang).items()]
    write_prompts(prompts, folder / "prompts.tsv")
    for name, speech in quotes(lang).items():
        soundfile.write(folder / f"{name}.wav", samples_of(speech), speech.rate)


def joins_of(speech):
    """Return the time of each join, by the number of the syllable that starts there."""
    joins, syllable, last_stop = {}, 0, None
    for take in speech.explain():
        if take["start"] == last_stop:
            joins[syllable] = MARGIN_SECONDS + take["start"] / speech.rate
        syllable, last_stop = syllable + take["chosen"].count("-") + 1, take["stop"]
    return joins


def rewrite(path, change):
    samples, rate = soundfile.read(path)
    soundfile.write(path, change(samples), rate)
