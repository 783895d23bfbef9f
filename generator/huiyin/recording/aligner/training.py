"""Viterbi training from a flat start."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from huiyin.progress import in_parallel, progress
from huiyin.recording.aligner.model import AcousticModel, FrameSums, fit_model
from huiyin.recording.aligner.problem import AlignerInput
from huiyin.recording.aligner.states import HmmState
from huiyin.recording.aligner.viterbi import Edges, best_edges

_DEPTHS = (1, 1, 1, 2, 2, 3, 3, 4, 4, 5, 5)
"""Of each round's classes. The broad ones come first: they have too many frames to go astray."""


def train(problems: Sequence[AlignerInput]) -> AcousticModel:
    """Start from states of equal length, and then fit and align by turns."""
    scatter = np.sum([each.features.T @ each.features for each in problems], axis=0)
    model = fit_model(_tallies(problems, map(_flat_edges, problems)), scatter, depth=1)
    for depth in progress(_DEPTHS, "Training", unit="round"):
        alignments = in_parallel(partial(_edges, model), problems)
        model = fit_model(_tallies(problems, alignments), scatter, depth=depth)
    return model


def _edges(model: AcousticModel, problem: AlignerInput) -> Edges:
    return best_edges(problem.chain, problem.scores(model), problem.rows)


def _flat_edges(problem: AlignerInput) -> Edges:
    """Share the loud frames evenly among the states."""
    loud = np.flatnonzero(problem.is_speech)
    lengths = [link.fewest_frames * (link.cost is None) for link in problem.chain[:-1]]
    inner = loud[np.cumsum(lengths) * (len(loud) - 1) // sum(lengths)]
    return np.array([0, *inner, len(problem.features)])


def _tallies(
    problems: Sequence[AlignerInput], alignments: Iterator[Edges]
) -> dict[HmmState, FrameSums]:
    row_of: dict[HmmState, int] = {}
    rows, counts, totals = [], [], []
    for problem, edges in zip(problems, alignments, strict=True):
        used = np.flatnonzero(np.diff(edges))
        rows += [row_of.setdefault(problem.chain[link].state, len(row_of)) for link in used]
        counts.append(np.diff(edges)[used])
        totals.append(np.add.reduceat(problem.features, edges[used]))
    frames = np.bincount(rows, np.concatenate(counts))
    sums = np.zeros((len(row_of), totals[0].shape[1]))
    np.add.at(sums, rows, np.concatenate(totals))
    return {state: FrameSums(int(frames[row]), sums[row]) for state, row in row_of.items()}
