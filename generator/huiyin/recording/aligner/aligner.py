"""Aligning one take, and measuring how well it fits its text."""

from itertools import pairwise
from statistics import fmean

import numpy as np

from huiyin.audio.spectra import FRAMES_A_SECOND, Track
from huiyin.language import Dialect
from huiyin.recording.aligner.inputs import AlignerInput
from huiyin.recording.aligner.model import AcousticModel
from huiyin.recording.aligner.refining import refined
from huiyin.recording.aligner.slips import slips_of
from huiyin.recording.aligner.states import SILENCE
from huiyin.recording.aligner.viterbi import Edges, best_edges
from huiyin.recording.labels.syllables import Label
from huiyin.recording.takes import Fit


def align(
    aligner_input: AlignerInput, model: AcousticModel, dialect: Dialect
) -> tuple[tuple[Label, ...], Fit]:
    """Return a label for each item of the transcript, and how well the take fits it."""
    scores = aligner_input.scores(model)
    edges = best_edges(aligner_input.chain, scores, aligner_input.rows)
    bounds = refined(aligner_input, scores, edges, dialect)
    seconds = (bounds[1:-1] / FRAMES_A_SECOND).clip(max=aligner_input.seconds)
    spans = np.rint(seconds * aligner_input.rate).astype(int).reshape(-1, 2).tolist()
    labels = tuple(
        Label(None if isinstance(item, str) else item, *span)
        for item, span in zip(aligner_input.transcript.items, spans, strict=True)
    )
    slips = tuple(slips_of(aligner_input, model, scores, edges, dialect))
    return labels, _fit(aligner_input, model, scores, edges)._replace(slips=slips)


def _fit(aligner_input: AlignerInput, model: AcousticModel, scores: Track, edges: Edges) -> Fit:
    """Compare each frame's aligned state with its best state, and count the hurried states."""
    lengths = np.diff(edges)
    aligned = scores[np.repeat(aligner_input.rows, lengths), np.arange(edges[-1])]
    silence = scores[aligner_input.states.index(SILENCE)]
    shortfall = (np.maximum(model.best_of_speech(aligner_input.features), silence) - aligned).clip(
        0
    )
    links = zip(aligner_input.chain, lengths, strict=True)
    return Fit(
        tuple(float(shortfall[a:b].sum()) for a, b in pairwise(edges[aligner_input.first_links])),
        fmean(length == link.fewest_frames for link, length in links if link.cost is None),
    )
