"""Correcting the edges that the HMM places badly: beside a pause, and between two vowels."""

import numpy as np

from huiyin.audio.spectra import Track
from huiyin.language import Dialect
from huiyin.language.phones import Manner
from huiyin.recording.aligner.inputs import AlignerInput
from huiyin.recording.aligner.states import CLOSURE
from huiyin.recording.aligner.viterbi import Edges, ending_scores

_CLOSURE_FRAMES, _LONGEST_CLOSURE_FRAMES = 14, 40
"""The length that a stop's closure is cut back to, and the length above which it is cut."""

_SCORE_WEIGHT = 0.05
"""The weight of log likelihoods. It is small because overlapping frames repeat their evidence."""
_LEVEL_WEIGHT = 1.2
"""The cost of each dB of level at an edge, which favours a dip."""
_LOG_LENGTH_DEVIATION = 0.2
"""The standard deviation of the logarithm of a syllable's length."""
_FINAL_LENGTHENING = 1.3
"""How many times longer a syllable is before a pause or at the end of a take."""
_PAUSE_FRAMES = 20
_LEAD_FRAMES = {Manner.GLIDE: 4, Manner.NONE: 0}
"""How many frames early the HMM puts an edge. It gives a glide the transition into it."""


def refined(aligner_input: AlignerInput, scores: Track, edges: Edges, dialect: Dialect) -> Edges:
    """Return the frame at which each silence and item starts, and the last one stops."""
    bounds = edges[aligner_input.first_links]
    _shorten_closures(aligner_input, edges, bounds)
    _separate_vowels(aligner_input, scores, bounds, dialect)
    return bounds


def _shorten_closures(aligner_input: AlignerInput, edges: Edges, bounds: Edges) -> None:
    """Shorten overlong stop closures in `bounds`. A silent closure can absorb a pause beside it."""
    for index in range(1, len(bounds) - 1, 2):
        links = range(*aligner_input.first_links[index : index + 2])
        audible = [link for link in links if aligner_input.chain[link].state[:1] != (CLOSURE,)]
        start, stop = edges[audible[0]], edges[audible[-1] + 1]
        if start - bounds[index] > _LONGEST_CLOSURE_FRAMES:
            bounds[index] = start - _CLOSURE_FRAMES
        if bounds[index + 1] - stop > _LONGEST_CLOSURE_FRAMES:
            bounds[index + 1] = stop + _CLOSURE_FRAMES


def _separate_vowels(
    aligner_input: AlignerInput, scores: Track, bounds: Edges, dialect: Dialect
) -> None:
    """Move the edge in `bounds` before each syllable that starts with a vowel or a glide.

    Between vowels the spectrum changes slowly or, as in 五五 and 一一, not at all. So three things
    place the edge: the states' scores, the dip in level where the mouth is most closed, and how
    close the two syllables' lengths are to the take's median.
    """
    items = aligner_input.transcript.items
    median_length = np.median(np.diff(bounds)[1::2])
    for index, item in enumerate(items[1:], start=1):
        start, edge, after_silence, stop, following = bounds[2 * index - 1 : 2 * index + 4]
        lead = None if isinstance(item, str) else _LEAD_FRAMES.get(dialect.phones(item).manner)
        if lead is None or edge < after_silence or isinstance(items[index - 1], str):
            continue
        left = np.arange(1, stop - start)
        is_final = index == len(items) - 1 or following - stop >= _PAUSE_FRAMES
        right = left[::-1] / (_FINAL_LENGTHENING if is_final else 1)
        unevenness = np.log(left / median_length) ** 2 + np.log(right / median_length) ** 2
        cost = (
            unevenness / (2 * _LOG_LENGTH_DEVIATION**2)
            + _LEVEL_WEIGHT * aligner_input.level[start + left]
            - _SCORE_WEIGHT
            * _split_scores(aligner_input, index, scores[:, start:stop])[(left - lead).clip(0)]
        )
        if np.isfinite(cost).any():
            bounds[2 * index : 2 * index + 2] = start + left[cost.argmin()]


def _split_scores(aligner_input: AlignerInput, index: int, scores: Track) -> Track:
    """Return the best joint score of items `index - 1` and `index`, for each possible edge."""
    first, end_of_first, second, end = aligner_input.first_links[2 * index - 1 : 2 * index + 3]
    forwards, backwards = slice(first, end_of_first), slice(end - 1, second - 1, -1)
    before = ending_scores(aligner_input.chain[forwards], scores, aligner_input.rows[forwards])
    after = ending_scores(
        aligner_input.chain[backwards], scores[:, ::-1], aligner_input.rows[backwards]
    )
    return before + after[::-1]
