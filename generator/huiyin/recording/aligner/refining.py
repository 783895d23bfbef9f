"""Placing the edges that the states can't: in a silence, and between two vowels."""

import numpy as np

from huiyin.audio.spectra import Track
from huiyin.language import Dialect
from huiyin.language.phones import Manner
from huiyin.recording.aligner.problem import AlignerInput
from huiyin.recording.aligner.states import CLOSURE
from huiyin.recording.aligner.viterbi import Edges, ending_scores

_CLOSURE_FRAMES, _LONGEST_CLOSURE_FRAMES = 14, 40

_SCORE_WEIGHT = 0.05
"""Frames overlap, so their log likelihoods count the same evidence many times."""
_LEVEL_WEIGHT = 1.2
"""For each dB."""
_LOG_LENGTH_DEVIATION = 0.2
_FINAL_LENGTHENING = 1.3
_PAUSE_FRAMES = 20
_LEAD_FRAMES = {Manner.GLIDE: 4, Manner.NONE: 0}
"""How early the states put the edge: they give a glide the movement towards it."""


def refined(problem: AlignerInput, scores: Track, edges: Edges, dialect: Dialect) -> Edges:
    """Return the frame at which each silence and item starts, and the last one stops."""
    bounds = edges[problem.firsts]
    _free_pauses(problem, edges, bounds)
    _part_vowels(problem, scores, bounds, dialect)
    return bounds


def _free_pauses(problem: AlignerInput, edges: Edges, bounds: Edges) -> None:
    """A stop's closure is silence too, and can swallow the pause beside it."""
    for place in range(1, len(bounds) - 1, 2):
        links = range(*problem.firsts[place : place + 2])
        heard = [link for link in links if problem.chain[link].state[:1] != (CLOSURE,)]
        start, stop = edges[heard[0]], edges[heard[-1] + 1]
        if start - bounds[place] > _LONGEST_CLOSURE_FRAMES:
            bounds[place] = start - _CLOSURE_FRAMES
        if bounds[place + 1] - stop > _LONGEST_CLOSURE_FRAMES:
            bounds[place + 1] = stop + _CLOSURE_FRAMES


def _part_vowels(problem: AlignerInput, scores: Track, bounds: Edges, dialect: Dialect) -> None:
    """Between vowels the spectrum changes slowly or, as in 五五 and 一一, not at all.

    So the edge is placed by three things: the states' scores, the dip in level where the mouth is
    most closed, and how near to the usual length it leaves the two syllables.
    """
    items = problem.transcript.items
    usual = np.median(np.diff(bounds)[1::2])
    for index, item in enumerate(items[1:], start=1):
        start, edge, after_silence, stop, following = bounds[2 * index - 1 : 2 * index + 4]
        lead = None if isinstance(item, str) else _LEAD_FRAMES.get(dialect.phones(item).manner)
        if lead is None or edge < after_silence or isinstance(items[index - 1], str):
            continue
        left = np.arange(1, stop - start)
        is_final = index == len(items) - 1 or following - stop >= _PAUSE_FRAMES
        right = left[::-1] / (_FINAL_LENGTHENING if is_final else 1)
        unevenness = np.log(left / usual) ** 2 + np.log(right / usual) ** 2
        cost = (
            unevenness / (2 * _LOG_LENGTH_DEVIATION**2)
            + _LEVEL_WEIGHT * problem.level[start + left]
            - _SCORE_WEIGHT * _split(problem, index, scores[:, start:stop])[(left - lead).clip(0)]
        )
        if np.isfinite(cost).any():
            bounds[2 * index : 2 * index + 2] = start + left[cost.argmin()]


def _split(problem: AlignerInput, index: int, scores: Track) -> Track:
    """Return the best score of item `index` and the one before, for each edge between them."""
    first, end_of_first, second, end = problem.firsts[2 * index - 1 : 2 * index + 3]
    forwards, backwards = slice(first, end_of_first), slice(end - 1, second - 1, -1)
    before = ending_scores(problem.chain[forwards], scores, problem.rows[forwards])
    after = ending_scores(problem.chain[backwards], scores[:, ::-1], problem.rows[backwards])
    return before + after[::-1]
