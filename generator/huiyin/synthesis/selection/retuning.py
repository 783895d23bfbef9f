"""Deciding which chosen takes are retuned by PSOLA, and retuning them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from huiyin.audio.joins import Excerpt
from huiyin.audio.pitch import hertz
from huiyin.audio.psola import psola
from huiyin.audio.sound import Sound
from huiyin.audio.spectra import Track
from huiyin.language.utterance import WantedUnit
from huiyin.prosody.contours import PLACES, contours_of
from huiyin.prosody.measures import DURATION, LEGENDRE, MEAN
from huiyin.prosody.model import BASELINE, Targets
from huiyin.synthesis.selection.runs import Choice, Choices, Retuning
from huiyin.synthesis.selection.targets import SyllableTable
from huiyin.synthesis.settings import Method
from huiyin.wavebank.index import Take

_FAR_SEMITONES = 2
"""The distance from its pitch target beyond which a take is repaired."""
_FAR_SPREADS = 2
"""A take from the voice's own bank must also be this many spreads from its target."""
_LONGEST_SECONDS = 0.3
"""The cap on a target duration. A syllable recorded alone is far longer than one in a sentence."""


def with_retunings(
    units: Sequence[WantedUnit],
    choices: Choices,
    targets: Targets,
    table: SyllableTable,
    method: Method,
) -> Choices:
    """Return each unit's takes, with a `Retuning` on each syllable that the method changes."""
    is_forced = method.select == "psola"
    if not is_forced and not method.repairs:
        return choices
    # Selection by features ignores targets, so it leaves the voice's own takes as recorded. So does
    # the search, if the bank has no model better than the baseline.
    repairs_own = method.select == "viterbi" and table.model.name != BASELINE
    change = _forced_to_targets if is_forced else _repaired

    first, result = 0, []
    for unit, unit_choices in zip(units, choices, strict=True):
        changed: list[Choice] = []
        for choice in unit_choices:
            if (
                is_forced
                or choice.run.is_substitute
                or (repairs_own and _is_far_from_target(choice, first, targets, table))
            ):
                changed += change(choice, Targets(*(rows[first:] for rows in targets)), table)
            else:
                changed.append(choice)
        result.append(changed)
        first += len(unit.variant.unit.syllables)
    return result


def _repaired(choice: Choice, targets: Targets, table: SyllableTable) -> list[Choice]:
    """Retune each syllable of a take that is far from its target.

    The first row of `targets` is for the first syllable of the choice's unit.
    """
    singles = [_repaired_syllable(single, targets, table) for single in _by_syllable(choice)]
    return singles if any(single.retuning for single in singles) else [choice]


def _forced_to_targets(choice: Choice, targets: Targets, table: SyllableTable) -> list[Choice]:
    """Give each syllable its target's contour and duration: Fung's baseline (2001, 3.5)."""
    singles = []
    for single in _by_syllable(choice):
        said, wanted = _pitches(single, targets, table)
        seconds = np.clip(targets.values[single.run.place, DURATION], 0.05, _LONGEST_SECONDS)
        shift = np.nan_to_num(wanted[0] - said[0])
        retuning = Retuning(round(float(shift), 1), _rounded(wanted), round(float(seconds), 2))
        singles.append(replace(single, retuning=retuning))
    return singles


def retuned(excerpt: Excerpt, retuning: Retuning, rate: int) -> Excerpt:
    """Return an excerpt with the pitch, and any duration, that `retuning` asks for."""
    samples, start, stop, attack, decay = excerpt
    said = max(stop - start - attack - decay, 1)
    ratio = retuning.seconds * rate / said if retuning.seconds else 1
    length, retune = round(len(samples) * ratio), partial(_new_pitch, retuning)
    return excerpt.changed_to(psola(Sound(samples, rate), length=length, retune=retune))


def _new_pitch(retuning: Retuning, pitch: Track, positions: Track) -> Track:
    """Return the new pitch in Hz at `positions`, which run from 0 to 1 over the voiced part."""
    if retuning.contour:
        return hertz(np.interp(positions, PLACES, contours_of(np.array(retuning.contour))))
    return pitch * 2 ** (retuning.semitones / 12)


def _is_far_from_target(choice: Choice, first: int, targets: Targets, table: SyllableTable) -> bool:
    """Return whether a take from the voice's own bank needs its mean pitch repaired.

    Only a single syllable from another context can. `first` is its unit's first row of `targets`.
    """
    if not choice.is_misplaced_syllable:
        return False
    row = first + choice.run.place
    shift = targets.values.item(row, MEAN) - table.parameters.item(table.row(0, choice.take), MEAN)
    return abs(shift) > max(_FAR_SEMITONES, _FAR_SPREADS * targets.spreads.item(row, MEAN))


def _repaired_syllable(single: Choice, targets: Targets, table: SyllableTable) -> Choice:
    """Add a retuning to a one-syllable choice if its pitch is far from its target.

    A model's contour is only an average, so the take keeps its own shape unless that is far off
    too, or it stands in for another tone.
    """
    run, far = single.run, _FAR_SEMITONES
    said, wanted = _pitches(single, targets, table)
    shift, shape_error = wanted[0] - said[0], np.linalg.norm((wanted - said)[1:])
    is_other_tone = run.lacking and run.lacking.tone != run.wanted.unit.syllables[0].tone
    # A bank with no voiced speech has a pitch target of zero. An unvoiced take's errors are NaN.
    if wanted[0] > 0 and (abs(shift) > far or (is_other_tone and shape_error > far / 2)):
        contour = _rounded(wanted) if is_other_tone or shape_error > far else ()
        return replace(single, retuning=Retuning(round(float(shift), 1), contour))
    return single


def _pitches(single: Choice, targets: Targets, table: SyllableTable) -> tuple[Track, Track]:
    """Return the Legendre coefficients of a one-syllable take's pitch, and those of its target."""
    said = table.parameters[table.row(single.run.bank, single.take)]
    return said[LEGENDRE], targets.values[single.run.place, LEGENDRE]


def _by_syllable(choice: Choice) -> Iterator[Choice]:
    """Split a choice into one for each syllable. The first carries all the costs."""
    stretch, start, said = choice.take.stretch, choice.take.start, choice.take.variant
    for n, (run, variant) in enumerate(
        zip(choice.run.by_syllable(), said.by_syllable(), strict=True)
    ):
        take = Take(stretch, start + n, start + n + 1, variant)
        yield Choice(run, take, choice.among, tuple(cost * (n == 0) for cost in choice.costs))


def _rounded(semitones: Track) -> tuple[float, ...]:
    """Round to 0.1 semitone, which is inaudible, so that similar retunings share a cache entry."""
    return tuple(np.round(semitones, 1).tolist())
