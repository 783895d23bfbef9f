"""Which takes PSOLA changes, and how."""

from collections.abc import Iterator, Sequence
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
from huiyin.synthesis.selection.runs import Choice, Retuning
from huiyin.synthesis.selection.targets import SyllableTable
from huiyin.synthesis.settings import Method
from huiyin.wavebank.index import Take

_FAR_SEMITONES = 2
_FAR_SPREADS = 2
_LONGEST_SECONDS = 0.3
"""A syllable said alone is far longer than one in a sentence."""


def with_retunings(
    units: Sequence[WantedUnit],
    choices: list[list[Choice]],
    targets: Targets,
    table: SyllableTable,
    method: Method,
) -> list[list[Choice]]:
    """Return each unit's takes, with a `Retuning` on each syllable that the method changes."""
    if method.select != "psola" and not method.repairs:
        return choices

    def changed(choice: Choice, own: Targets) -> list[Choice]:
        if method.select == "psola":
            return _imposed(choice, own, table)
        # Selection by features pays no heed to targets, so it leaves the voice's own takes alone.
        if choice.run.is_substitute or (
            method.select == "viterbi" and _has_strayed(choice, own, table)
        ):
            return _repaired(choice, own, table)
        return [choice]

    first, result = 0, []
    for unit, takes in zip(units, choices, strict=True):
        own = Targets(targets.values[first:], targets.spreads[first:])
        result.append([each for take in takes for each in changed(take, own)])
        first += len(unit.variant.unit.syllables)
    return result


def _repaired(choice: Choice, targets: Targets, table: SyllableTable) -> list[Choice]:
    """Retune each syllable of a take that is far from its target.

    `targets` start at the choice's unit.
    """
    singles = [_repaired_syllable(single, targets, table) for single in _by_syllable(choice)]
    return singles if any(single.retuning for single in singles) else [choice]


def _imposed(choice: Choice, targets: Targets, table: SyllableTable) -> list[Choice]:
    """Give each syllable its target's contour and duration: Fung's baseline (2001, 3.5)."""
    singles = []
    for single in _by_syllable(choice):
        said, wanted = _pitches(single, targets, table)
        seconds = np.clip(targets.values[single.run.place, DURATION], 0.05, _LONGEST_SECONDS)
        shift = np.nan_to_num(wanted[0] - said[0])
        retuning = Retuning(round(float(shift), 1), _rounded(wanted), round(float(seconds), 2))
        singles.append(single._replace(retuning=retuning))
    return singles


def retuned(excerpt: Excerpt, retuning: Retuning, rate: int) -> Excerpt:
    samples, start, stop = excerpt
    ratio = retuning.seconds * rate / max(stop - start, 1) if retuning.seconds else 1
    length, retune = round(len(samples) * ratio), partial(_new_pitch, retuning)
    return excerpt.changed_to(psola(Sound(samples, rate), length=length, retune=retune))


def _new_pitch(retuning: Retuning, pitch: Track, places: Track) -> Track:
    if retuning.contour:
        return hertz(np.interp(places, PLACES, contours_of(np.array(retuning.contour))))
    return pitch * 2 ** (retuning.semitones / 12)


def _has_strayed(own: Choice, targets: Targets, table: SyllableTable) -> bool:
    """A voice's run of syllables is left as it was said. So is all, with no model to say better."""
    run, take = own.run, own.take
    if take.variant == run.wanted or take.stop - take.start > 1 or table.model.name == BASELINE:
        return False
    shift = targets.values.item(run.place, MEAN) - table.parameters.item(table.row(0, take), MEAN)
    return abs(shift) > max(_FAR_SEMITONES, _FAR_SPREADS * targets.spreads.item(run.place, MEAN))


def _repaired_syllable(single: Choice, targets: Targets, table: SyllableTable) -> Choice:
    """A model's contour is an average, so a take keeps its own shape unless that too is far."""
    run, far = single.run, _FAR_SEMITONES
    said, wanted = _pitches(single, targets, table)
    shift, shape = wanted[0] - said[0], np.linalg.norm((wanted - said)[1:])
    is_other_tone = run.lacking and run.lacking.tone != run.wanted.unit.syllables[0].tone
    # A bank with no voice at all has a target of zero, and a take with none differs by NaN.
    if wanted[0] > 0 and (abs(shift) > far or (is_other_tone and shape > far / 2)):
        contour = _rounded(wanted) if is_other_tone or shape > far else ()
        return single._replace(retuning=Retuning(round(float(shift), 1), contour))
    return single


def _pitches(single: Choice, targets: Targets, table: SyllableTable) -> tuple[Track, Track]:
    said = table.parameters[table.row(single.run.bank, single.take)]
    return said[LEGENDRE], targets.values[single.run.place, LEGENDRE]


def _by_syllable(choice: Choice) -> Iterator[Choice]:
    stretch, start, _, said = choice.take
    for n, (run, variant) in enumerate(
        zip(choice.run.by_syllable(), said.by_syllable(), strict=True)
    ):
        take = Take(stretch, start + n, start + n + 1, variant)
        yield Choice(run, take, choice.among, tuple(cost * (n == 0) for cost in choice.costs))


def _rounded(semitones: Track) -> tuple[float, ...]:
    """To what nobody can hear, so that like retunings share their cached sound."""
    return tuple(np.round(semitones, 1).tolist())
