"""Which likely replies sound different in a new voice."""

from collections.abc import Iterator
from contextlib import suppress
from random import Random
from typing import NamedTuple

import numpy as np

from huiyin.audio.encoders.g711 import TELEPHONE_RATE
from huiyin.audio.sound import from_pcm
from huiyin.audio.spectra import framed
from huiyin.errors import HuiyinError
from huiyin.grammar.frames.frame import Frame
from huiyin.grammar.frames.samples import Sampler
from huiyin.grammar.rules import CompiledGrammar
from huiyin.synthesis.pipeline import Pipeline
from huiyin.synthesis.speech import Speech
from huiyin.text.likely import likely_name, likely_word

_REPLIES, _MIN_OF_A_RULE = 200, 3
_MAX_SHIFT_SECONDS = 0.01
"""How far one take's length may move, as its cuts follow the phase of the decoded sound."""
_WINDOW, _FRAMES_AT_ONCE = 512, 6
_MAX_ERROR = 0.15
"""Replies differ if, over any fifth of a second, their spectra do by this share of their power.

The codec's own noise, which changes wherever a clip is cut anew, is well under that.
"""


class Changes(NamedTuple):
    """The likely replies that two voices both say."""

    compared: int
    frames: list[Frame]
    """Those that sound different, from the shortest to the longest."""

    @property
    def share(self) -> float:
        return len(self.frames) / (self.compared or 1)


def changes_between(old: Pipeline, new: Pipeline) -> Changes:
    """Compare the old voice's likely replies as a caller would hear them. Rules weigh the same."""
    compared, changed = 0, []
    for frame in likely_frames(old.bank.grammar):
        with suppress(HuiyinError):  # One of the voices can't say it.
            before, after = (
                voice.join(voice.select(voice.realise_frame(frame)), rate=TELEPHONE_RATE)
                for voice in (old, new)
            )
            compared += 1
            changed += [(after.seconds, frame)] if _differ(before, after) else []
    return Changes(compared, [frame for _, frame in sorted(changed, key=lambda each: each[0])])


def likely_frames(grammar: CompiledGrammar) -> Iterator[Frame]:
    """Yield as many random frames of each rule or, if there are no rules, names and words."""
    chance = Random(0)
    for name, rule in grammar.rules.items():
        sampler = Sampler(rule)
        with suppress(HuiyinError):  # `check` reports a rule that no random frame fits.
            for _ in range(max(_REPLIES // len(grammar.rules), _MIN_OF_A_RULE)):
                yield Frame(name, None, sampler.sample(chance).slots)
    for _ in range(0 if grammar.rules else _REPLIES):
        text = chance.choice([likely_name, likely_word])(grammar.dialect, chance)
        yield Frame(slots={"text": text})


def _differ(before: Speech, after: Speech) -> bool:
    if abs(before.seconds - after.seconds) > _MAX_SHIFT_SECONDS:
        return True
    length = min(len(before.samples), len(after.samples))
    frames = (
        framed(from_pcm(each.samples[:length]), _WINDOW, _WINDOW // 2) for each in (before, after)
    )
    old, new = (np.abs(np.fft.rfft(each * np.hanning(_WINDOW))) for each in frames)
    errors = np.convolve(
        ((new - old) ** 2).mean(axis=1), np.ones(_FRAMES_AT_ONCE) / _FRAMES_AT_ONCE
    )
    return bool(errors.max() > _MAX_ERROR * np.mean(old**2))
