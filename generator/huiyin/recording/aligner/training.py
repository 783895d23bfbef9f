"""Viterbi training from a flat start, or from another speaker's model."""

from collections.abc import Iterable, Sequence
from itertools import groupby

import numpy as np

from huiyin.messages import tr, tr_later
from huiyin.progress import progress
from huiyin.recording.aligner.inputs import AlignerInput
from huiyin.recording.aligner.model import AcousticModel, FrameSums, fit_model
from huiyin.recording.aligner.states import HmmState
from huiyin.recording.aligner.viterbi import Edges, best_edges

_DEPTHS = (1, 1, 1, 2, 2, 3, 3, 4, 4, 5, 5)
"""The class depth in each round. Broad classes come first, as they have the most frames."""
_BROAD_ROUNDS, _SQUEEZED_SHARE = 6, 0.7
"""In this many first rounds, a syllable under this share of the median length is given more."""
_ADAPTATION_ROUNDS = 4


def train(inputs: Sequence[AlignerInput]) -> AcousticModel:
    """Return a model trained from states of equal length, by alternately fitting and aligning."""
    scatter = np.sum([each.features.T @ each.features for each in inputs], axis=0)
    model = fit_model(_frame_sums(inputs, map(_flat_edges, inputs)), scatter, depth=1)
    for number, depth in enumerate(progress(_DEPTHS, tr_later("Training"), unit=tr("round"))):
        edges = alignments(model, inputs)
        if number < _BROAD_ROUNDS:
            edges = list(map(_unsqueezed, inputs, edges))
        model = fit_model(_frame_sums(inputs, edges), scatter, depth=depth)
    return model


def train_from(seed: AcousticModel, inputs: Sequence[AlignerInput]) -> AcousticModel:
    """Return a model that starts as another speaker's, by alternately aligning and adapting."""
    model = seed
    for _ in range(_ADAPTATION_ROUNDS):
        model = adapted(seed, inputs, alignments(model, inputs))
    return model


def alignments(model: AcousticModel, inputs: Sequence[AlignerInput]) -> list[Edges]:
    """Align each take. Threads would be slower, since the search is many small array operations."""
    return [_edges(model, each) for each in inputs]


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
    """Align a take, and share frames evenly among neighbouring states that have the same mean.

    Every division among such states scores the same, so the search would leave it to rounding. The
    model would then depend on the machine, and on the order of the takes.
    """
    chain = aligner_input.chain
    lengths = np.diff(best_edges(chain, aligner_input.scores(model), aligner_input.rows))
    used = np.flatnonzero(lengths).tolist()
    for _, group in groupby(used, lambda link: model.class_of(chain[link].state)):
        if len(links := list(group)) > 1:
            _share_evenly(lengths, links)
    return np.append(0, np.cumsum(lengths))


def _unsqueezed(aligner_input: AlignerInput, edges: Edges) -> Edges:
    """Share a short syllable's frames evenly with a long neighbour, unless a pause parts them.

    Broad classes may give all of 总数 to 总. If those two never occur apart, the model would learn
    that mistake, and then flag every take of them.
    """
    lengths, firsts = np.diff(edges), aligner_input.first_links
    items = np.diff(edges[firsts])[1::2]
    usual = np.median(items)
    for short in np.flatnonzero(items < _SQUEEZED_SHARE * usual).tolist():
        other = max({short - 1, short + 1} - {-1, len(items)}, key=items.__getitem__)
        left = min(short, other)
        start, silence, _, stop = firsts[2 * left + 1 : 2 * left + 5]
        if items[other] >= usual and not lengths[silence]:
            _share_evenly(lengths, [link for link in range(start, stop) if link != silence])
    return np.append(0, np.cumsum(lengths))


def _share_evenly(lengths: Edges, links: list[int]) -> None:
    lengths[links] = np.diff(np.arange(len(links) + 1) * lengths[links].sum() // len(links))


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
