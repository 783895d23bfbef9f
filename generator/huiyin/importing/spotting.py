"""Keyword spotting: a quick, coarse search for every prompt at every pause of a recording.

Each prompt competes with the filler, which is a free loop of all the dialect's syllables. The
filler fits any speech a little better than the right text does, and far better than a wrong text.
So it pays a cost at each step, after which only the right text beats it.
"""

from collections.abc import Callable, Collection, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from huiyin.audio.spectra import FRAMES_A_SECOND, Track
from huiyin.importing.tape import TapeSpan
from huiyin.language import Dialect
from huiyin.recording.aligner.model import AcousticModel
from huiyin.recording.aligner.seed import toneless_syllables
from huiyin.recording.aligner.states import ANY_SPEECH, SILENCE, HmmState, chain_of
from huiyin.recording.transcript import Transcript

_STEP_FRAMES = 4
"""The search takes a step every 20 ms, and so keeps only every other state of a syllable."""
_EDGE_FRAMES = 8
"""How far each burst is extended, to take in its weak first and last sounds."""
_WORST_SHORTFALL = 20
"""A state's shortfall is how far its log likelihood is below that of the best state at a step.

It is divided by this and capped at 1. Gains and costs are on that scale.
"""
_SILENT_SHORTFALL = 0.05
"""A step is silent if the shortfall of silence is below this."""
_SYLLABLE_COST = 0.5
"""The filler's cost for each syllable. Without it, a long syllable would pass for several."""
_UNKNOWN_WORD_GAIN = -0.02
"""The gain for each step of a Latin word, which has no model and so fits any speech."""
_UNKNOWN_WORD_STEPS_A_LETTER = 2
_UNMARKED_PAUSE_COST, _INNER_PAUSE_COST = 1.5, 4.0
"""The cost of each second of a pause between two syllables, and inside one."""
_MAX_CHARGED_SECONDS = 2
"""A longer pause costs no more than one of this length."""
_LONGEST_PAUSE_SECONDS = 10
"""No reading continues across a longer pause."""
READING_COST = 2.0
"""The cost of each reading, which keeps a short prompt from being found in any noise."""
_CANDIDATES = 8
"""How many of the best prompts are kept at the end of each burst."""

# A path is one integer: its gain in the high bits, and its first burst in the low ones. So one
# maximum over an array both chooses the paths and remembers where they began.
_SCALE, _START_BITS, _DEAD = 1 << 10, 24, -(1 << 61)
_PackedPaths = NDArray[np.int64]


class Candidate(NamedTuple):
    """A span that may be a reading of a prompt."""

    span: TapeSpan
    prompt: int
    """The prompt's index in the script."""
    gain: float
    """How much better the prompt fits than the filler with its cost, summed over all the steps."""

    @property
    def mean_gain(self) -> float:
        """The gain for each step."""
        return self.gain * _STEP_FRAMES / FRAMES_A_SECOND / self.span.speech_seconds


class Spotter:
    """A Viterbi search over all a script's prompts at once, with all their states in one array."""

    def __init__(self, transcripts: Sequence[Transcript], dialect: Dialect) -> None:
        row_of = {SILENCE: 0, ANY_SPEECH: 1}

        def rows(links: Sequence[tuple[HmmState, float]]) -> list[int]:
            return [row_of.setdefault(state, len(row_of)) for state, _ in links]

        # Each chain begins with a place that holds no state, from which a path enters it.
        chains = [[(SILENCE, 0.0), *_coarse_links(each, dialect)] for each in transcripts]
        self._rows = np.concatenate([rows(chain) for chain in chains])
        self._pause_costs = np.array([cost for chain in chains for _, cost in chain])
        self._exits = np.cumsum([len(chain) for chain in chains]) - 1
        self._entries = np.append(0, self._exits[:-1] + 1)

        syllables = (Transcript((each,), frozenset()) for each in toneless_syllables(dialect))
        filler = [rows([*_coarse_links(each, dialect)]) for each in syllables]
        longest = max(map(len, filler))
        self._filler_rows = np.array([each[:1] * (longest - len(each)) + each for each in filler]).T
        self._states = list(row_of)
        self._means = WeakKeyDictionary[AcousticModel, Track]()

    def candidates(
        self,
        span: TapeSpan,
        model_at: Callable[[int], AcousticModel],
        filler_cost: float,
        wanted: Collection[int],
    ) -> Iterator[list[Candidate]]:
        """Yield, for each burst, the best readings that end with it.

        Readings of the prompts in `wanted` are included even if they are not among the best.
        `model_at` gives the model for each burst, and `filler_cost` is the filler's cost for each
        step.
        """
        tape, paths = span.tape, np.full(len(self._rows), _DEAD)
        advanced = paths.copy()
        # A reading starts with the gain of the best readings before it, so it takes no burst that
        # another explains better.
        earned = {span.bursts.start: 0}
        for number in span.bursts:
            burst = tape.bursts[number]
            pause = (burst.start - tape.bursts[number - 1].stop) / FRAMES_A_SECOND if number else 0
            paths -= _packed(self._pause_costs * min(pause, _MAX_CHARGED_SECONDS))
            if pause > _LONGEST_PAUSE_SECONDS:
                paths[:] = _DEAD
            paths[self._entries] = (earned[number] << _START_BITS) + number
            frames = range(max(burst.start - _EDGE_FRAMES, 0), burst.stop + _EDGE_FRAMES)
            for gains in _packed(self._gains(tape.features(frames), model_at(number), filler_cost)):
                np.maximum(paths[1:], paths[:-1], out=advanced[1:])
                np.add(advanced, gains.take(self._rows), out=paths)
                paths[self._entries] = _DEAD
            totals, firsts = np.divmod(paths[self._exits], 1 << _START_BITS)
            earned[number + 1] = max(earned[number], int(totals.max() - READING_COST * _SCALE))
            yield [
                Candidate(
                    TapeSpan(tape, range(first, number + 1)),
                    n,
                    (totals[n] - earned[first]) / _SCALE,
                )
                for n in sorted({*np.argsort(totals)[-_CANDIDATES:].tolist(), *wanted})
                if paths[self._exits[n]] > _DEAD // 2
                for first in [int(firsts[n])]
            ]

    def _gains(self, features: Track, model: AcousticModel, filler_cost: float) -> Track:
        """Return each state's gain over the filler in one burst, shaped (steps, states).

        At a silent step, such as a stop's closure, every state's gain is 0.
        """
        if model not in self._means:
            self._means[model] = np.array([model.mean(state) for state in self._states])
        count = len(features) // _STEP_FRAMES
        steps = features[: count * _STEP_FRAMES].reshape(count, _STEP_FRAMES, -1).mean(axis=1)
        scores = model.scores_of(self._means[model], steps)
        best = np.maximum(model.best_of_speech(steps), scores[0])
        shortfalls = ((best - scores) / _WORST_SHORTFALL).clip(-1, 1).T
        is_speech = shortfalls[:, :1] >= _SILENT_SHORTFALL
        filler = self._filler_shortfall(shortfalls * is_speech) / max(is_speech.sum(), 1)
        gains: Track = min(filler, 1) + filler_cost - shortfalls
        gains[:, 1] = _UNKNOWN_WORD_GAIN
        return np.where(is_speech, gains, 0)

    def _filler_shortfall(self, shortfalls: Track) -> float:
        """Return the least total shortfall of any sequence of syllables."""
        paths, ended = np.full(self._filler_rows.shape, np.inf), 0.0
        for step in shortfalls:
            paths[1:] = np.minimum(paths[1:], paths[:-1])
            paths[0] = np.minimum(paths[0], ended + _SYLLABLE_COST)
            paths += step[self._filler_rows]
            ended = paths[-1].min()
        return ended


def _packed(gains: Track) -> _PackedPaths:
    """Return gains as integers that, added to packed paths, leave their first bursts unchanged."""
    return np.rint(gains * _SCALE).astype(np.int64, "C") << _START_BITS


def _coarse_links(transcript: Transcript, dialect: Dialect) -> Iterator[tuple[HmmState, float]]:
    """Yield the states that a reading passes through, each with the cost of a pause after it."""
    for index, links in groupby(chain_of(transcript, dialect), lambda link: link.item):
        if index is None:
            continue
        states = [link.state for link in links][::-2][::-1]
        if isinstance(word := transcript.items[index], str):
            states *= _UNKNOWN_WORD_STEPS_A_LETTER * len(word)
        is_last = index + 1 == len(transcript.items)
        cost = 0 if index + 1 in transcript.pauses else _UNMARKED_PAUSE_COST
        yield from ((state, _INNER_PAUSE_COST) for state in states[:-1])
        yield states[-1], _INNER_PAUSE_COST if is_last else cost
