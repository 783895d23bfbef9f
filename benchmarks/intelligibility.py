"""Measure how well Whisper recognises random replies, from a wavebank and other systems."""

import argparse
import os
import tempfile
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import cache, partial
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.stats import binomtest

from benchmarks.espeak import Espeak
from benchmarks.recogniser import LARGE, Recogniser, cached
from huiyin.audio.energy import energy_gain
from huiyin.audio.formats import encoding_for
from huiyin.audio.sound import Sound, from_pcm, read_sound, to_pcm
from huiyin.draft.accents import accent_of
from huiyin.draft.phrasing import Breath, breaths_of
from huiyin.grammar.xml.compiler import compile_grammar
from huiyin.grammar.xml.document import read_document
from huiyin.language import Dialect, dialect_named
from huiyin.language.characters import simplified
from huiyin.language.utterance import Utterance
from huiyin.script.prompts import prompt_for
from huiyin.synthesis.loading import load_pipeline
from huiyin.synthesis.settings import Delivery
from testbed.hearing import mistakes, numerics_heard, syllables_in
from testbed.replies import SEED, Numeric, Reply, random_replies

Speak = Callable[[Utterance], Sound]
"""A system under test, which turns an utterance into sound."""
TELEPHONE_SUFFIX = "+ulaw"
_LISTENERS = ("prompted", "unprompted", "large")
_LARGE_WINDOW_SECONDS = 26
"""The large model is slow, so it hears several replies at once. A full window makes it loop."""
_SIDES = ("买入", "卖出")
"""Buy and sell, which differ in one tone. They are counted apart, by their characters."""
_CONFUSIONS_SHOWN = 10


def by_bank(voice: str, dialect: Dialect, speed: float = 1, **settings: object) -> Speak:
    pipeline = load_pipeline(voice, lang=dialect.code, **settings)
    speak, delivery = pipeline.speak, Delivery(speed, pitch=0)
    return lambda said: Sound(from_pcm(speak(said, delivery).samples), pipeline.bank.rate)


def by_draft(dialect: Dialect, voices: Path | None) -> Speak:
    from huiyin.draft.speaker import Speaker

    speaker = cache(lambda: Speaker(dialect, accent_of(dialect).speaker, voices))

    def render(phrases: list[Breath]) -> np.ndarray:
        samples, _ = speaker().read(phrases)
        return samples * energy_gain(samples)

    def speak(said: Utterance) -> Sound:
        phrases = breaths_of(prompt_for("", said), dialect)
        recipe = (accent_of(dialect).speaker, accent_of(dialect).revision, phrases)
        return Sound(cached(ascii(recipe).encode(), lambda: render(phrases)), Speaker.rate)

    return speak


def by_espeak(dialect: Dialect) -> Speak:
    (espeak := Espeak()).use(dialect.code)
    return lambda said: Sound(from_pcm(espeak.say(said.text)), espeak.rate)


def by_telephone(speak: Speak) -> Speak:
    """Return a system whose sound is that of `speak` after 8 kHz μ-law coding."""

    def coded(said: Utterance) -> Sound:
        sound = speak(said)
        with tempfile.TemporaryDirectory() as folder:
            encoding = encoding_for("ulaw", None, path := Path(folder, "call.wav"))
            path.write_bytes(encoding.encode(to_pcm(sound.samples), sound.rate))
            return read_sound(path)

    return coded


def system(name: str, domain: str, dialect: Dialect, options: argparse.Namespace) -> Speak:
    """Return the system that a name in `--systems` stands for."""
    if name.endswith(TELEPHONE_SUFFIX):
        return by_telephone(system(name.removesuffix(TELEPHONE_SUFFIX), domain, dialect, options))
    bank = partial(by_bank, options.bank or domain, dialect, options.speed)
    match name:
        case "bank":
            return bank()
        case "spliced":
            return bank(select="features", repair=False)
        case "viterbi" | "psola":
            return bank(select=name)
        case "draft":
            return by_draft(dialect, options.voices)
        case "espeak":
            return by_espeak(dialect)
    raise SystemExit(f"there is no system {name}")


class Window(NamedTuple):
    """The replies that a recogniser hears at once, with their sound."""

    replies: list[Reply]
    sound: Sound

    @property
    def text(self) -> str:
        return "".join(reply.utterance.text for reply in self.replies)

    @property
    def numerics(self) -> list[Numeric]:
        return [each for reply in self.replies for each in reply.numerics]


def windows_of(replies: Iterable[Reply], sounds: Iterable[Sound], seconds: float) -> list[Window]:
    """Join replies, half a second apart, for as long as a window lasts at most `seconds`."""
    windows: list[Window] = []
    for reply, sound in zip(replies, sounds, strict=True):
        if windows:
            before = np.pad(windows[-1].sound.samples, (0, sound.rate // 2))
            if len(joined := np.concatenate([before, sound.samples])) <= seconds * sound.rate:
                windows[-1] = Window([*windows[-1].replies, reply], Sound(joined, sound.rate))
                continue
        windows.append(Window([reply], sound))
    return windows


def report(windows: Sequence[Window], heard: Sequence[str], dialect: Dialect) -> str:
    """Summarise the numeric slots heard, the syllable error rate and the commonest confusions."""
    right, sums, sides, syllables, confusions = [], [], [], 0, Counter[tuple[str, str]]()
    for window, transcript in zip(windows, heard, strict=True):
        right += (found := numerics_heard(window.numerics, transcript))
        sums += (ok for ok, s in zip(found, window.numerics, strict=True) if s.kind == "price")
        for word in _SIDES:
            times_heard = simplified(transcript).count(word)
            sides += (n < times_heard for n in range(simplified(window.text).count(word)))
        said = [str(each)[:-1] for reply in window.replies for each in reply.utterance.syllables]
        syllables += len(said)
        # Truncate the transcript, so that a loop on one word doesn't count as hundreds of errors.
        confusions.update(mistakes(said, syllables_in(transcript, dialect)[: 2 * len(said)]))
    worst = (
        f"{a or '-'}>{b or '-'} {n}" for (a, b), n in confusions.most_common(_CONFUSIONS_SHOWN)
    )
    counts = {"numeric slots": right, "sums of money": sums, " and ".join(_SIDES): sides}
    shares = "; ".join(f"{name} {share(each)}" for name, each in counts.items() if each)
    return f"{shares}; syllable errors {confusions.total() / syllables:.1%}: {', '.join(worst)}"


def print_misses(windows: Sequence[Window], heard: Sequence[str]) -> None:
    for window, transcript in zip(windows, heard, strict=True):
        if not all(numerics_heard(window.numerics, transcript)):
            print(f"  {window.text}\n    {transcript}")


def share(right: Sequence[bool]) -> str:
    """Describe the share of some trials that were right, with Wilson's 95% interval."""
    low, high = binomtest(sum(right), len(right)).proportion_ci(method="wilson")
    return f"{sum(right)} of {len(right)}, {np.mean(right):.1%} ({low:.0%} to {high:.0%})"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--domains", nargs="+", default=["forex", "stocks"])
    add("--lang", nargs="+", default=["cmn", "yue"])
    help_text = (
        f"bank, spliced, viterbi, psola, draft or espeak, each optionally with {TELEPHONE_SUFFIX}"
    )
    add("--systems", nargs="+", default=[f"bank{TELEPHONE_SUFFIX}"], help=help_text)
    add("--listeners", nargs="+", choices=_LISTENERS, default=_LISTENERS[:2])
    add("--bank", help="a bank to use instead of the domain's, such as one of isolated syllables")
    add("--speed", type=float, default=1, help="a bank's speaking rate, as in `huiyin say`")
    add("--replies", type=int, default=150)
    add("--seed", type=int, default=SEED, help="the replies' seed; when tuning, avoid the default")
    add("--voices", type=Path, default=os.environ.get("HUIYIN_VOICES"))
    add("--misses", action="store_true", help="show each reply with a number misheard")
    options = parser.parse_args()
    for dialect in map(dialect_named, options.lang):
        for domain in options.domains:
            grammar = compile_grammar(read_document(domain), dialect)
            replies = list(islice(random_replies(grammar, options.seed), options.replies))
            for name in options.systems:
                speak = system(name, domain, dialect, options)
                sounds = [speak(reply.utterance) for reply in replies]
                for listener in options.listeners:
                    recogniser, seconds = {
                        "prompted": (Recogniser(dialect), 0),
                        "unprompted": (Recogniser(), 0),
                        "large": (Recogniser(dialect, LARGE), _LARGE_WINDOW_SECONDS),
                    }[listener]
                    windows = windows_of(replies, sounds, seconds)
                    heard = list(recogniser.transcribe(each.sound for each in windows))
                    if options.misses:
                        print_misses(windows, heard)
                    found = report(windows, heard, dialect)
                    print(f"{domain} {dialect.code} {name}, {listener}: {found}", flush=True)


if __name__ == "__main__":
    main()
