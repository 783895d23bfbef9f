"""Viterbi search for the best path through a chain of states."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from huiyin.audio.spectra import Track
from huiyin.recording.aligner.states import Link

Edges = NDArray[np.intp]
"""The frame at which each link starts, and the last one stops. A skipped link has no frames."""


class _Step(NamedTuple):
    """The result of the search at one link. Each array has an item for each frame boundary."""

    best: Track
    """The score of the best path that leaves the link here."""
    is_best_entry: NDArray[np.bool_]
    """Whether entering the link here is at least as good as entering it at any earlier frame."""
    is_skipped: NDArray[np.bool_] | None
    """Whether the best path to here skips the link. `None` if the link is required."""


def best_edges(chain: Sequence[Link], scores: Track, rows: Sequence[int]) -> Edges:
    """Divide the frames among the links, where link `n` scores `scores[rows[n]]` in each frame."""
    backtrace = [(step.is_best_entry, step.is_skipped) for step in _steps(chain, scores, rows)]
    edges = [frame := scores.shape[1]]
    for link, (is_best_entry, is_skipped) in zip(chain[::-1], backtrace[::-1], strict=True):
        if is_skipped is None or not is_skipped[frame]:
            frame -= link.fewest_frames
            frame -= int(is_best_entry[frame::-1].argmax())
        edges.append(frame)
    return np.array(edges[::-1])


def ending_scores(
    chain: Sequence[Link], scores: Track, rows: Sequence[int], entry: Track | None = None
) -> Track:
    """Return the best score of the whole chain on the first `n` frames, for every `n`.

    `entry` is the same result for a chain that comes before this one. `scores` may have a middle
    axis, for several chains whose links have the same lengths and costs.
    """
    return [*_steps(chain, scores, rows, entry)][-1].best


def link_scores(chain: Sequence[Link], scores: Track, rows: Sequence[int]) -> Iterator[Track]:
    """Yield the `ending_scores` of the chain up to each of its links."""
    return (step.best for step in _steps(chain, scores, rows))


def _steps(
    chain: Sequence[Link], scores: Track, rows: Sequence[int], entry: Track | None = None
) -> Iterator[_Step]:
    """Run Viterbi's recursion a link at a time instead of a frame at a time.

    Staying in a link from frame s to t scores total[t] - total[s], so the best s for every t is a
    running maximum, and NumPy does all the frames in one call.
    """
    totals = np.zeros((*scores.shape[:-1], scores.shape[-1] + 1))
    np.cumsum(scores, axis=-1, out=totals[..., 1:])
    best = np.append(0, np.full(scores.shape[-1], -np.inf)) if entry is None else entry
    for link, row in zip(chain, rows, strict=True):
        fewest, cost = link.fewest_frames, link.cost
        entering = best - totals[row]
        best_entry = np.fmax.accumulate(entering, axis=-1)
        leaving = np.full(entering.shape, -np.inf)
        np.add(best_entry[..., :-fewest], totals[row, ..., fewest:], out=leaving[..., fewest:])
        is_skipped = None if cost is None else best >= leaving - cost
        best = leaving if cost is None else np.maximum(best, leaving - cost)
        yield _Step(best, entering == best_entry, is_skipped)
