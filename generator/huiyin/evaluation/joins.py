"""Finding the joins in a voice's replies that are most likely to be audible."""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from itertools import pairwise
from random import Random
from typing import NamedTuple

import numpy as np

from huiyin.audio.codecs import decode
from huiyin.audio.pitch import PITCHES_A_SECOND, pitch_track, semitones
from huiyin.audio.sound import Sound
from huiyin.audio.spectra import FRAMES_A_SECOND, RATE, Track, decibels_apart, mel_cepstra
from huiyin.errors import HuiyinError
from huiyin.grammar.graph.replies import Graph
from huiyin.language.utterance import EDGE, Utterance, units_and_pauses, utterance_along
from huiyin.language.words import Pause
from huiyin.synthesis.selection.by_features import choose
from huiyin.synthesis.selection.runs import Choice, Cut
from huiyin.wavebank.bank import Wavebank

REPLIES = 500
"""The number of replies to sample from the grammar."""
_SIDE_FRAMES, _SIDE_PITCHES = 2, 3
"""How many cepstral frames and pitch frames are measured on each side of a cut."""
_DECIBELS_FOR_A_SEMITONE = 2
_HEARD_DECIBELS = 20
"""How far below the speech a difference is audible. Quieter ones, as in a closure, are masked."""


class Join(NamedTuple):
    """A join between the takes of two units, with the text of a reply that contains it."""

    left: str
    right: str
    recordings: tuple[str, str]
    decibels: float
    """How far apart the two recordings' spectra are around their cuts. Zero within a recording."""
    semitones: float | None
    """The step in pitch across the join, or `None` unless both sides are voiced."""
    reply: str
    cuts: tuple[Cut, Cut]
    """The two takes, for playing the join."""

    def fields(self) -> dict[str, object]:
        return {name: value for name, value in self._asdict().items() if name != "cuts"}

    @property
    def badness(self) -> float:
        """The spectral difference plus a penalty for the pitch step, in dB."""
        return self.decibels + _DECIBELS_FOR_A_SEMITONE * abs(self.semitones or 0)


def joins_of(bank: Wavebank, graph: Graph) -> list[Join]:
    """Return the distinct joins in a sample of replies, worst first."""

    @cache
    def tracks(clip: int) -> tuple[Track, Track]:
        sound = Sound(decode(bank.clips[clip].audio), bank.rate)
        cepstra = mel_cepstra(sound.at_rate(RATE), floor_db=_HEARD_DECIBELS)
        return cepstra, semitones(pitch_track(sound))

    def around(clip: int, cut: int, side: slice) -> tuple[Track, float]:
        """Return the cepstra around a cut, and the mean pitch in semitones on one side of it."""
        (cepstra, pitch), seconds = tracks(clip), bank.clips[clip].cuts[cut] / bank.rate
        frames = round(seconds * FRAMES_A_SECOND) + np.arange(-_SIDE_FRAMES, _SIDE_FRAMES)
        near = round(seconds * PITCHES_A_SECOND) + np.arange(-_SIDE_PITCHES, _SIDE_PITCHES)
        return cepstra.take(frames, 0, mode="clip"), pitch.take(near[side], mode="clip").mean()

    joins: dict[tuple[int, ...], Join] = {}
    for reply in _replies(graph):
        for left, right in _adjacent_takes(reply, bank):
            key = (left.take.stretch, left.take.stop, right.take.stretch, right.take.start)
            if key not in joins and key[:2] != key[2:]:
                before, end = around(*key[:2], slice(_SIDE_PITCHES))
                after, start = around(*key[2:], slice(_SIDE_PITCHES, None))
                joins[key] = Join(
                    str(left.take.variant.unit),
                    str(right.take.variant.unit),
                    (bank.clips[key[0]].recording, bank.clips[key[2]].recording),
                    round(decibels_apart(before, after), 1),
                    None if np.isnan(start - end) else round(float(start - end), 1),
                    reply.text,
                    (left.cut, right.cut),
                )
    return sorted(joins.values(), key=lambda join: -join.badness)


def _replies(graph: Graph) -> Iterator[Utterance]:
    """Yield replies along the least used arcs of the graph, so that rare items are included."""
    random = Random(0)
    uses: Counter[tuple[int, int]] = Counter()
    for _ in range(REPLIES):
        node, path = graph.start, []
        while arcs := graph.nodes[node]:
            arc = min(range(len(arcs)), key=lambda arc: uses[node, arc] + random.random())
            uses[node, arc] += 1
            step, node = arcs[arc]
            path.append(step)
        yield utterance_along(path)


def _adjacent_takes(reply: Utterance, bank: Wavebank) -> list[tuple[Choice, Choice]]:
    """Return each pair of chosen takes that meet with no pause between them."""
    choices: list[Choice] = []
    with suppress(HuiyinError):  # Stop at the first syllable that has no take.
        for step in units_and_pauses(reply):
            if not isinstance(step, Pause):
                choices += choose(
                    step.variant, step.cited, indexes=[bank.index], dialect=bank.grammar.dialect
                )
    return [
        (left, right) for left, right in pairwise(choices) if left.run.wanted.unit.right != EDGE
    ]
