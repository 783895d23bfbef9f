"""Testing a take against the likely misreadings of its text: a part left out, or another numeral.

Noise or an odd voice makes every text fit badly. A misreading makes another text fit better.
"""

from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np

from huiyin.audio.spectra import Track
from huiyin.language import Dialect
from huiyin.language.numerals import numerals_of
from huiyin.language.syllable import Syllable
from huiyin.recording.aligner.inputs import AlignerInput
from huiyin.recording.aligner.model import AcousticModel
from huiyin.recording.aligner.states import SILENCE, Link, syllable_links
from huiyin.recording.aligner.viterbi import Edges, ending_scores, link_scores
from huiyin.recording.takes import Slip

SHORT_SHARE = 0.6
"""A syllable may have been left out if it has less than this share of the median length."""


def slips_of(
    take: AlignerInput, model: AcousticModel, scores: Track, edges: Edges, dialect: Dialect
) -> Iterator[Slip]:
    """Yield each misreading that explains the take better than its text does."""
    silence = scores[take.states.index(SILENCE)]
    items = len(take.transcript.items)
    kept, gain = _best_start(take.chain, scores, take.rows, silence)
    if gain > 0:
        yield Slip("end", kept, gain)
    kept, gain = _best_start(take.chain[::-1], scores[:, ::-1], take.rows[::-1], silence[::-1])
    if gain > 0:
        yield Slip("start", items - kept, gain)
    lengths = np.diff(edges[take.first_links])[1::2]
    for index, item in enumerate(take.transcript.items):
        if isinstance(item, str):
            continue
        rivals: list[Syllable | None] = [None] * bool(
            lengths[index] < SHORT_SHARE * np.median(lengths)
        )
        rivals += _rivals_of(item, dialect)
        if rivals and items > 1:
            own, *totals = _scores_in_place(
                take, index, [item, *rivals], model, scores, edges, dialect
            )
            if (gain := max(totals) - own) > 0:
                heard = rivals[int(np.argmax(totals))]
                yield Slip("numeral" if heard else "omission", index, gain, heard)


def _best_start(
    chain: Sequence[Link], scores: Track, rows: Sequence[int], silence: Track
) -> tuple[int, float]:
    """Return how many items best explain a take if silence follows them, and the gain over all."""
    silence_after = np.append(np.cumsum(silence[::-1])[::-1], 0)
    totals = [
        np.max(best + silence_after)
        for link, best in zip(chain, link_scores(chain, scores, rows), strict=True)
        if link.item is None
    ]
    count = int(np.argmax(totals))
    return count, float(totals[count] - totals[-1])


def _scores_in_place(
    take: AlignerInput,
    index: int,
    syllables: Sequence[Syllable | None],
    model: AcousticModel,
    scores: Track,
    edges: Edges,
    dialect: Dialect,
) -> list[float]:
    """Score each syllable, or none, in an item's place. Its neighbours are aligned again."""
    firsts = take.first_links
    first, end = firsts[2 * index + 1 : 2 * index + 3]
    earliest, latest = firsts[max(2 * index - 1, 0)], firsts[min(2 * index + 4, len(firsts) - 1)]
    frames = slice(edges[earliest], edges[latest])
    scores, features = scores[:, frames], take.features[frames]
    forwards, backwards = slice(earliest, first), slice(latest - 1, end - 1, -1)
    before = ending_scores(take.chain[forwards], scores, take.rows[forwards])
    after = ending_scores(take.chain[backwards], scores[:, ::-1], take.rows[backwards])[::-1]

    totals: dict[Syllable | None, float] = {None: float(np.max(before + after))}
    chains = {each: syllable_links(each, index, dialect) for each in syllables if each}
    for length in set(map(len, chains.values())):  # Chains of one length are searched together.
        alike = [each for each, links in chains.items() if len(links) == length]
        states = [chains[each][link].state for link in range(length) for each in alike]
        own = model.scores(states, features).reshape(length, len(alike), -1)
        ends = ending_scores(chains[alike[0]], own, range(length), before) + after
        totals |= zip(alike, ends.max(axis=1).tolist(), strict=True)
    return [totals[each] for each in syllables]


@cache
def _rivals_of(syllable: Syllable, dialect: Dialect) -> list[Syllable]:
    """Return the numerals that a syllable may be misread as, or none if it is no numeral."""
    numerals = numerals_of(dialect)
    cited = dict.fromkeys(each.cited for each in numerals.values()) if syllable in numerals else ()
    return [each for each in cited if each[:2] != syllable[:2]]
