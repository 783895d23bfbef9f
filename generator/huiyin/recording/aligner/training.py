"""Viterbi training from a flat start."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from huiyin.progress import in_parallel, progress
from huiyin.recording.aligner.inputs import AlignerInput
from huiyin.recording.aligner.model import AcousticModel, FrameSums, fit_model
from huiyin.recording.aligner.states import HmmState
from huiyin.recording.aligner.viterbi import Edges, best_edges

_DEPTHS = (1, 1, 1, 2, 2, 3, 3, 4, 4, 5, 5)
"""The class depth in each round. Broad classes come first, as they have the most frames."""


def train(inputs: Sequence[AlignerInput]) -> AcousticModel:
    """Return a model trained from states of equal length, by alternately fitting and aligning."""
    scatter = np.sum([each.features.T @ each.features for each in inputs], axis=0)
    model = fit_model(_frame_sums(inputs, map(_flat_edges, inputs)), scatter, depth=1)
    for depth in progress(_DEPTHS, "Training", unit="round"):
        alignments = in_parallel(partial(_edges, model), inputs)
        model = fit_model(_frame_sums(inputs, alignments), scatter, depth=depth)
    return model


def _edges(model: AcousticModel, aligner_input: AlignerInput) -> Edges:
    return best_edges(aligner_input.chain, aligner_input.scores(model), aligner_input.rows)


def _flat_edges(aligner_input: AlignerInput) -> Edges:
    """Return the flat start: edges that share the speech frames evenly among the states."""
    loud = np.flatnonzero(aligner_input.is_speech)
    lengths = [link.fewest_frames * (link.cost is None) for link in aligner_input.chain[:-1]]
    inner = loud[np.cumsum(lengths) * (len(loud) - 1) // sum(lengths)]
    return np.array([0, *inner, len(aligner_input.features)])


def _frame_sums(
    inputs: Sequence[AlignerInput], alignments: Iterator[Edges]
) -> dict[HmmState, FrameSums]:
    """Return the count and the sum of the frames that are aligned to each state."""
    row_of: dict[HmmState, int] = {}
    rows, counts, totals = [], [], []
    for aligner_input, edges in zip(inputs, alignments, strict=True):
        used = np.flatnonzero(np.diff(edges))
        rows += [row_of.setdefault(aligner_input.chain[link].state, len(row_of)) for link in used]
        counts.append(np.diff(edges)[used])
        totals.append(np.add.reduceat(aligner_input.features, edges[used]))
    frames = np.bincount(rows, np.concatenate(counts))
    sums = np.zeros((len(row_of), totals[0].shape[1]))
    np.add.at(sums, rows, np.concatenate(totals))
    return {state: FrameSums(int(frames[row]), sums[row]) for state, row in row_of.items()}
