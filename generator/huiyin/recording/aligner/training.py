"""Viterbi training from a flat start."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from huiyin.progress import in_parallel, progress
from huiyin.recording.aligner.model import Model, Tally, fit_model
from huiyin.recording.aligner.problem import Problem
from huiyin.recording.aligner.states import State
from huiyin.recording.aligner.viterbi import Edges, best_edges

_DEPTHS = (1, 1, 1, 2, 2, 3, 3, 4, 4, 5, 5)
"""Of each round's classes. The broad ones come first: they have too many frames to go astray."""


def train(problems: Sequence[Problem]) -> Model:
    """Start from states of equal length, and then fit and align by turns."""
    scatter = np.sum([each.features.T @ each.features for each in problems], axis=0)
    model = fit_model(_tallies(problems, map(_flat_edges, problems)), scatter, depth=1)
    for depth in progress(_DEPTHS, "Training", unit="round"):
        alignments = in_parallel(partial(_edges, model), problems)
        model = fit_model(_tallies(problems, alignments), scatter, depth=depth)
    return model


def _edges(model: Model, problem: Problem) -> Edges:
    return best_edges(problem.chain, problem.scores(model), problem.rows)


def _flat_edges(problem: Problem) -> Edges:
    """Share the loud frames evenly among the states."""
    loud = np.flatnonzero(problem.is_speech)
    lengths = [link.fewest_frames * (link.cost is None) for link in problem.chain[:-1]]
    inner = loud[np.cumsum(lengths) * (len(loud) - 1) // sum(lengths)]
    return np.array([0, *inner, len(problem.features)])


def _tallies(problems: Sequence[Problem], alignments: Iterator[Edges]) -> dict[State, Tally]:
    row_of: dict[State, int] = {}
    rows, counts, totals = [], [], []
    for problem, edges in zip(problems, alignments, strict=True):
        used = np.flatnonzero(np.diff(edges))
        rows += [row_of.setdefault(problem.chain[link].state, len(row_of)) for link in used]
        counts.append(np.diff(edges)[used])
        totals.append(np.add.reduceat(problem.features, edges[used]))
    frames = np.bincount(rows, np.concatenate(counts))
    sums = np.zeros((len(row_of), totals[0].shape[1]))
    np.add.at(sums, rows, np.concatenate(totals))
    return {state: Tally(int(frames[row]), sums[row]) for state, row in row_of.items()}
