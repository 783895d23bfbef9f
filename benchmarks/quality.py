"""Measure the quality of replies by Distill-MOS, which scores speech from 1 to 5.

The judge was trained on English. It hears the quality of the sound, and not accent or intonation.
"""

import argparse
import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, redirect_stdout
from functools import cache, cached_property
from itertools import islice
from pathlib import Path
from types import ModuleType
from typing import Any
from unittest.mock import patch

import numpy as np
import rjieba
from scipy import stats

import huiyin
from benchmarks.intelligibility import by_bank
from benchmarks.recogniser import CACHE_FOLDER, cached
from huiyin.audio.codecs import decode, encode
from huiyin.audio.energy import energy_gain
from huiyin.audio.sound import Sound, to_pcm, write_wav
from huiyin.building import clips
from huiyin.draft.accents import accent_of
from huiyin.draft.kokoro import RATE, Kokoro
from huiyin.grammar.xml.compiler import compile_grammar
from huiyin.grammar.xml.document import read_document
from huiyin.language import MANDARIN, Dialect, dialect_named
from huiyin.language.prompt import Prompt
from huiyin.language.utterance import Utterance
from huiyin.recording.takes import Recording
from huiyin.script.prompts import prompt_for, read_prompts
from testbed.replies import SEED, random_replies

RATES = Path(__file__).with_name("rates.xml")
HIGH_AND_LOW = ("zf_xiaoxiao", "zm_yunyang")
_JUDGE_RATE = 16_000
_MINUTES = 6
_MARKS = {"，": ",", "、": ",", "。": ".", "…": " "}


class Reader:
    """A stand-in for a person: Kokoro reading Mandarin with its own rhythm, pitch and pauses."""

    def __init__(self, speaker: str, voices: Path | None) -> None:
        self._speaker, self._voices = speaker, voices

    def read(self, prompt: Prompt) -> Sound:
        phones = map(accent_of(MANDARIN).phones, prompt.syllables)
        words = (
            _MARKS.get(word) or " " + "".join(p.onset + p.rime for p in islice(phones, len(word)))
            for word in rjieba.cut(prompt.text)
        )
        tokens = "".join(words).strip(" ")
        samples = cached(ascii((self._speaker, tokens)).encode(), lambda: self._render(tokens))
        return Sound(samples * energy_gain(samples), RATE)

    def record(self, grammar: Path) -> Path:
        """Read a grammar's script into a folder with no labels, and return the folder."""
        folder = CACHE_FOLDER / f"{grammar.stem}-{self._speaker}"
        if not (script := folder / "prompts.tsv").exists():
            huiyin.make_script(grammar, script, lang=MANDARIN.code, minutes=_MINUTES)
        for prompt in read_prompts(script, MANDARIN):
            if not (path := folder / f"{prompt.id}.wav").exists():
                write_wav(path, to_pcm(self.read(prompt).samples), RATE)
        return folder

    def _render(self, tokens: str) -> np.ndarray:
        durations = self._model.durations(tokens)
        return self._model.waveform(tokens, durations, self._model.prosody(tokens, durations))

    @cached_property
    def _model(self) -> Kokoro:
        return Kokoro(self._speaker, self._voices)


def scores(sounds: Iterable[Sound]) -> np.ndarray:
    def score(samples: np.ndarray) -> float:
        import torch

        with torch.no_grad():
            return float(_judge()(torch.tensor(samples)[None]))

    heard = (sound.at_rate(_JUDGE_RATE) for sound in sounds)
    return np.array([cached(b"mos" + each.tobytes(), lambda s=each: score(s)) for each in heard])


@cache
def _judge() -> Any:
    # Only the package's command uses torchaudio, which fails to load beside many builds of torch.
    sys.modules["torchaudio"] = ModuleType("torchaudio")
    from distillmos import ConvTransformerSQAModel

    del sys.modules["torchaudio"]
    with redirect_stdout(None):
        return ConvTransformerSQAModel().eval()


def with_interval(values: Sequence[float] | np.ndarray, sign: str = "") -> str:
    """Return a mean, with half the width of its 95% interval by Student's t."""
    half = stats.t.ppf(0.975, len(values) - 1) * stats.sem(values)
    return f"{np.mean(values):{sign}.2f} ± {half:.2f}"


def replies_of(domain: str | Path, dialect: Dialect, seed: int, count: int) -> list[Utterance]:
    grammar = compile_grammar(read_document(domain), dialect)
    return [reply.utterance for reply in islice(random_replies(grammar, seed), count)]


@contextmanager
def cutting(**changes: object) -> Iterator[None]:
    """Change how a build cuts its clips, and keep those clips out of its cache."""
    with patch.multiple(clips, cached=lambda _, compute: compute(), **changes):
        yield


def coded_whole(kilobits: int) -> AbstractContextManager[None]:
    """Make a build cut its clips from recordings that have been through Opus in one piece."""
    normalised = clips.normalised

    def coded(recording: Recording, rate: int) -> Sound:
        samples = normalised(recording, rate).samples
        return Sound(decode(encode(samples, rate, "opus", kilobits)), rate)

    return cutting(normalised=coded)


def report_splices(options: argparse.Namespace) -> None:
    """Compare replies from a speaker's bank with the same speaker's reading of them."""
    replies = replies_of(RATES, MANDARIN, options.seed, options.replies)
    for speaker in options.speakers:
        folder = (reader := Reader(speaker, options.voices)).record(RATES)
        whole = scores(reader.read(prompt_for("", reply)) for reply in replies)
        print(f"{speaker}, read whole: {with_interval(whole)}")
        for name, packing, select, change in [
            ("the defaults", {}, "viterbi", cutting()),
            ("by features", {}, "features", cutting()),
            ("no attack or decay", {}, "viterbi", cutting(_ATTACK_SECONDS=0, _DECAY_SECONDS=0)),
            ("lossless", {"lossless": True}, "viterbi", cutting()),
            ("28 kbit/s", {"bitrate": 28}, "viterbi", cutting()),
            ("28 kbit/s, coded before it is cut", {"lossless": True}, "viterbi", coded_whole(28)),
        ]:
            bank = folder.with_suffix(".wavebank")
            with change:
                huiyin.build_voice(folder, bank, lang=MANDARIN.code, grammar=RATES, **packing)
            spliced = scores(map(by_bank(str(bank), MANDARIN, select=select), replies))
            print(f"  {name}: {with_interval(spliced - whole, '+')}", flush=True)


def report_voices(options: argparse.Namespace) -> None:
    """Score the shipped voices. `general` speaks a domain that has no bank."""
    for dialect in map(dialect_named, options.lang):
        for domain in options.domains:
            replies = replies_of(domain, dialect, options.seed, options.replies)
            found = scores(map(by_bank(options.bank or domain, dialect), replies))
            print(f"{domain} {dialect.code}: {with_interval(found)}", flush=True)


def main() -> None:
    reports = {"splices": report_splices, "voices": report_voices}
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("report", choices=reports)
    add("--replies", type=int, default=24)
    add("--seed", type=int, default=SEED, help="the replies' seed; when tuning, avoid the default")
    add("--speakers", nargs="+", default=HIGH_AND_LOW, help="Kokoro's, for splices")
    add("--voices", type=Path, default=os.environ.get("HUIYIN_VOICES"))
    add("--domains", nargs="+", default=["forex", "stocks", "transit"])
    add("--lang", nargs="+", default=["cmn", "yue"])
    add("--bank", help="a bank to use instead of the domain's")
    options = parser.parse_args()
    reports[options.report](options)


if __name__ == "__main__":
    main()
