"""The made clips of a bank, with their measurements."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from huiyin.audio.codecs import encode
from huiyin.audio.joins import Excerpt, in_phase, window
from huiyin.audio.sound import Sound
from huiyin.building.clips import MARGIN_SECONDS, Packing, normalised
from huiyin.building.making.donors import Donors, Recipe
from huiyin.building.making.grafting import Donor, grafted, ranked
from huiyin.building.making.targets import Target
from huiyin.building.sentences import Sentences
from huiyin.grammar.frames.probes import characters_of
from huiyin.language import Dialect
from huiyin.language.syllable import Syllable
from huiyin.language.utterance import Unit, Variant
from huiyin.language.words import Gap
from huiyin.messages import tr_later
from huiyin.progress import in_parallel
from huiyin.prosody.measures import LEGENDRE, Tracks
from huiyin.recording.cache import recall, remember
from huiyin.recording.takes import Recording, Stretch
from huiyin.wavebank.bank import Acoustics, Clip

_MOST_BYTES = 3_700_000
"""The room for a bank's made clips. Their Opus bit rate is lowered until they fit in it."""
_CLIP_BYTES, _FEWEST_KILOBITS = 350, 28
"""The bytes that a clip takes besides its sound, and the lowest useful bit rate in kbit/s."""
_MOST_SEMITONES = 1.5
"""A made contour that is farther than this from its target has failed, and the next is tried."""
_TRIES = 3


class Made(NamedTuple):
    clip: Clip
    acoustics: Acoustics


def made_clips(
    targets: Mapping[Syllable, Target],
    stretches: Sequence[tuple[Recording, Stretch]],
    sentences: Sentences,
    rate: int,
    packing: Packing,
    dialect: Dialect,
) -> list[Made]:
    """Make each syllable that has donors. The cuts of `stretches` are at `rate` Hz."""
    if not targets:
        return []
    inputs = [(r.digest, r.prompt, r.measures.gain, stretch) for r, stretch in stretches]
    wanted = [(each, pitch.tolist(), *others) for each, (pitch, *others) in targets.items()]
    known: list[Made] | None = recall(key := ("made", inputs, wanted, rate, packing))
    if known is not None:
        return known

    takes = [(r, each.part(n, n + 1)) for r, each in stretches for n in range(len(each.labels))]
    rows = [sentences.rows[recording, take.labels.start] for recording, take in takes]
    said = [take.variant.unit.syllables[0] for _, take in takes]
    index = Donors(
        said, sentences.corpus.features[rows], sentences.acoustics.parameters[rows], dialect
    )
    recipes = {s: found for s, target in targets.items() if (found := index.recipes(s, target))}
    donors = _donors(recipes, takes, rate, dialect)
    kilobits = _kilobits({each: targets[each] for each in recipes}, packing, dialect)

    def make(syllable: Syllable) -> Made:
        recipe, excerpt, acoustics = _best_made(recipes[syllable], targets[syllable], donors)
        (recording, head), (_, tail) = takes[recipe.head], takes[recipe.tail]
        unit = Unit((syllable,), head.variant.unit.left, tail.variant.unit.right)
        clip = Clip(
            recording.prompt.id,
            head.cuts[0] - excerpt.start,
            Variant(unit, head.variant.left_tone, tail.variant.right_tone),
            (excerpt.start, excerpt.stop),
            encode(excerpt.samples, rate, packing.codec, kilobits[syllable]),
            made_from=tuple(said[row] for row in dict.fromkeys(recipe[:2])),
        )
        return Made(clip, acoustics)

    remember(key, made := list(in_parallel(make, list(recipes), tr_later("Making syllables"))))
    return made


def _donors(
    recipes: Mapping[Syllable, list[Recipe]],
    takes: Sequence[tuple[Recording, Stretch]],
    rate: int,
    dialect: Dialect,
) -> dict[int, Donor]:
    """Cut out and analyse the takes that the recipes name, reading each recording once."""
    margin = round(MARGIN_SECONDS * rate)

    def of_recording(rows: list[int]) -> Iterator[tuple[int, Donor]]:
        samples = normalised(takes[rows[0]][0], rate).samples
        for row in rows:
            (start, stop), [syllable] = takes[row][1].cuts, takes[row][1].variant.unit.syllables
            excerpt = Excerpt(
                window(samples, start - margin, stop + margin), margin, margin + stop - start
            )
            yield row, Donor(excerpt, rate, dialect.phones(syllable).manner)

    named = sorted({row for each in recipes.values() for recipe in each for row in recipe[:2]})
    groups = [list(rows) for _, rows in groupby(named, lambda row: takes[row][0])]
    found = in_parallel(lambda rows: list(of_recording(rows)), groups, tr_later("Measuring"))
    return {row: donor for each in found for row, donor in each}


def _best_made(
    recipes: Sequence[Recipe], target: Target, donors: Mapping[int, Donor]
) -> tuple[Recipe, Excerpt, Acoustics]:
    """Follow the best recipes in turn until one has the right pitch, or else return the nearest."""
    tries = []
    for _, recipe, place in ranked(recipes, donors)[:_TRIES]:
        head, tail = donors[recipe.head], donors[recipe.tail]
        samples, start, stop, *_ = grafted(head, tail, place, target)
        cuts = [in_phase(samples, cut, head.rate) for cut in (start, stop)]
        tracks = Tracks(Sound(samples, head.rate))
        parameters, edges = tracks.parameters(cuts), tracks.edges(cuts)
        gaps = np.full((1, 2), Gap.WORD, np.uint8)
        acoustics = Acoustics(parameters.astype(np.float16), edges.astype(np.float16), gaps)
        error = np.nan_to_num(np.linalg.norm(parameters[0, LEGENDRE] - target.pitch), nan=np.inf)
        tries.append((error, (recipe, Excerpt(samples, *cuts), acoustics)))
        if error < _MOST_SEMITONES:
            break
    return min(tries, key=lambda each: each[0])[1]


def _kilobits(
    targets: Mapping[Syllable, Target], packing: Packing, dialect: Dialect
) -> dict[Syllable, int]:
    """Return each syllable's bit rate in kbit/s, so that all of them fit in `_MOST_BYTES`.

    The syllables that are some character's usual reading get the spare room first.
    """
    usual, least = characters_of(dialect), min(packing.kilobits, _FEWEST_KILOBITS)
    seconds = {each: target.seconds + 2 * MARGIN_SECONDS for each, target in targets.items()}
    spare = 8 * (_MOST_BYTES - _CLIP_BYTES * len(seconds)) / 1000 - least * sum(seconds.values())
    rates: dict[Syllable, int] = {}
    for group in (seconds.keys() & usual, seconds.keys() - usual):
        total = sum(seconds[each] for each in sorted(group)) or 1
        extra = min(max(int(spare / total), 0), packing.kilobits - least)
        rates |= dict.fromkeys(group, least + extra)
        spare -= extra * total
    return rates
