"""Aligning one take, and saying how well it fits its text."""

from itertools import pairwise
from statistics import fmean

import numpy as np

from huiyin.audio.spectra import FRAMES_A_SECOND, Track
from huiyin.language import Dialect
from huiyin.recording.aligner.model import AcousticModel
from huiyin.recording.aligner.problem import AlignerInput
from huiyin.recording.aligner.refining import refined
from huiyin.recording.aligner.states import SILENCE
from huiyin.recording.aligner.viterbi import Edges, best_edges
from huiyin.recording.labels.syllables import Label
from huiyin.recording.takes import Fit


def align(
    problem: AlignerInput, model: AcousticModel, dialect: Dialect
) -> tuple[tuple[Label, ...], Fit]:
    scores = problem.scores(model)
    edges = best_edges(problem.chain, scores, problem.rows)
    bounds = refined(problem, scores, edges, dialect)
    seconds = (bounds[1:-1] / FRAMES_A_SECOND).clip(max=problem.seconds)
    spans = np.rint(seconds * problem.rate).astype(int).reshape(-1, 2).tolist()
    labels = tuple(
        Label(None if isinstance(item, str) else item, *span)
        for item, span in zip(problem.transcript.items, spans, strict=True)
    )
    return labels, _fit(problem, model, scores, edges)


def _fit(problem: AlignerInput, model: AcousticModel, scores: Track, edges: Edges) -> Fit:
    lengths = np.diff(edges)
    aligned = scores[np.repeat(problem.rows, lengths), np.arange(edges[-1])]
    silence = scores[problem.states.index(SILENCE)]
    shortfall = (np.maximum(model.best_of_speech(problem.features), silence) - aligned).clip(0)
    links = zip(problem.chain, lengths, strict=True)
    return Fit(
        tuple(float(shortfall[a:b].sum()) for a, b in pairwise(edges[problem.firsts])),
        fmean(length == link.fewest_frames for link, length in links if link.cost is None),
    )
