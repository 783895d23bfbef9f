"""Viterbi training from a flat start, or from another speaker's model."""

from collections.abc import Iterable, Sequence
from functools import partial

import numpy as np

from huiyin.progress import in_parallel, progress
from huiyin.recording.aligner.inputs import AlignerInput
from huiyin.recording.aligner.model import AcousticModel, FrameSums, fit_model
from huiyin.recording.aligner.states import HmmState
from huiyin.recording.aligner.viterbi import Edges, best_edges

_DEPTHS = (1, 1, 1, 2, 2, 3, 3, 4, 4, 5, 5)
"""The class depth in each round. Broad classes come first, as they have the most frames."""
_ADAPTATION_ROUNDS = 4


def train(inputs: Sequence[AlignerInput]) -> AcousticModel:
    """Return a model trained from states of equal length, by alternately fitting and aligning."""
    scatter = np.sum([each.features.T @ each.features for each in inputs], axis=0)
    model = fit_model(_frame_sums(inputs, map(_flat_edges, inputs)), scatter, depth=1)
    for depth in progress(_DEPTHS, "Training", unit="round"):
        model = fit_model(_frame_sums(inputs, alignments(model, inputs)), scatter, depth=depth)
    return model


def train_from(seed: AcousticModel, inputs: Sequence[AlignerInput]) -> AcousticModel:
    """Return a model that starts as another speaker's, by alternately aligning and adapting."""
    model = seed
    for _ in range(_ADAPTATION_ROUNDS):
        model = adapted(seed, inputs, alignments(model, inputs))
    return model


def alignments(model: AcousticModel, inputs: Sequence[AlignerInput]) -> list[Edges]:
    return list(in_parallel(partial(_edges, model), inputs))


def adapted(
    seed: AcousticModel, inputs: Sequence[AlignerInput], edges: Sequence[Edges]
) -> AcousticModel:
    """Return another speaker's model, moved towards the speaker of these aligned takes.

    The takes' differences from `seed` are modelled as features are, so a class that they lack
    moves as its broader class does. This is structural MAP adaptation (Shinoda and Lee 2001).
    """
    sums = _frame_sums(inputs, edges)
    centres = np.array([seed.mean(state) for state in sums])
    counts, totals = map(np.array, zip(*sums.values(), strict=True))
    crossed = totals.T @ centres
    scatter = np.sum([each.features.T @ each.features for each in inputs], axis=0)
    scatter += (centres.T * counts) @ centres - crossed - crossed.T
    differences = {s: FrameSums(n, total - n * seed.mean(s)) for s, (n, total) in sums.items()}
    shift = fit_model(differences, scatter, depth=_DEPTHS[-1])
    means = {state: seed.mean(state) + shift.mean(state) for state in {**seed.means, **shift.means}}
    return AcousticModel(means, shift.precision)


def _edges(model: AcousticModel, aligner_input: AlignerInput) -> Edges:
    return best_edges(aligner_input.chain, aligner_input.scores(model), aligner_input.rows)


def _flat_edges(aligner_input: AlignerInput) -> Edges:
    """Return the flat start: edges that share the speech frames evenly among the states."""
    loud = np.flatnonzero(aligner_input.is_speech)
    lengths = [link.fewest_frames * (link.cost is None) for link in aligner_input.chain[:-1]]
    inner = loud[np.cumsum(lengths) * (len(loud) - 1) // sum(lengths)]
    return np.array([0, *inner, len(aligner_input.features)])


def _frame_sums(
    inputs: Sequence[AlignerInput], all_edges: Iterable[Edges]
) -> dict[HmmState, FrameSums]:
    """Return the count and the sum of the frames that are aligned to each state."""
    row_of: dict[HmmState, int] = {}
    rows, counts, totals = [], [], []
    for aligner_input, edges in zip(inputs, all_edges, strict=True):
        used = np.flatnonzero(np.diff(edges))
        rows += [row_of.setdefault(aligner_input.chain[link].state, len(row_of)) for link in used]
        counts.append(np.diff(edges)[used])
        totals.append(np.add.reduceat(aligner_input.features, edges[used]))
    frames = np.bincount(rows, np.concatenate(counts))
    sums = np.zeros((len(row_of), totals[0].shape[1]))
    np.add.at(sums, rows, np.concatenate(totals))
    return {state: FrameSums(int(frames[row]), sums[row]) for state, row in row_of.items()}
