"""Long recordings and loose files, made from the synthetic quotes."""

from functools import cache
from pathlib import Path

import numpy as np
import soundfile

import huiyin
from huiyin.script.prompts import prompt_for, write_prompts
from tests.quotes import quotes

RATE = 24_000


def write_script(lang="cmn", folder="takes", names=None):
    said = quotes(lang)
    prompts = [prompt_for(name, said[name].utterance) for name in names or said]
    write_prompts(prompts, Path(folder, "prompts.tsv"))


def quote(number, lang="cmn"):
    return quotes(lang)[f"q{number}"].samples / 32768


def false_start(number, share=0.6, lang="cmn"):
    return quote(number, lang)[: round(share * len(quote(number, lang)))]


@cache
def talk(text, lang="cmn"):
    return huiyin.load_voice("general", lang=lang).say_text(text).samples / 32768


def write_session(path, parts, gap=0.7):
    """Join sounds in a quiet room, and return where each one lies, in seconds."""
    silence, joined, spans = np.zeros(round(gap * RATE)), [], []
    for part in parts:
        start = (sum(map(len, joined)) + len(silence)) / RATE
        spans.append((start, start + len(part) / RATE))
        joined += [silence, part]
    samples = np.concatenate([*joined, silence])
    samples += np.random.default_rng(0).normal(0, 1e-4, len(samples))
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    soundfile.write(path, samples.clip(-1, 1), RATE)
    return spans


def places(result, spans):
    """Return the index in `spans` of each imported take, which must have no other speech."""
    found = {}
    for take in result["imported"]:
        [index] = [n for n, (a, b) in enumerate(spans) if a < take["stop"] and b > take["start"]]
        assert take["start"] < spans[index][0] + 0.06
        assert take["stop"] > spans[index][1] - 0.06
        found[take["id"]] = index
    return found


def contents(folder):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}
