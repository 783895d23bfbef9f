"""Building a wavebank from labelled recordings."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from huiyin.audio.codecs import Codec, encode, stored_rate
from huiyin.audio.energy import CEILING
from huiyin.audio.joins import in_phase, window
from huiyin.audio.sound import read_sound
from huiyin.errors import HuiyinError
from huiyin.grammar.graph import reply_graph, units_of
from huiyin.grammar.parts import FreeText
from huiyin.grammar.rules import CompiledGrammar
from huiyin.language import Dialect
from huiyin.language.syllable import Syllable
from huiyin.language.utterance import Unit
from huiyin.recording.folder import SCRIPT_NAME, label_paths, sound_paths
from huiyin.recording.inventory import take_inventory
from huiyin.recording.progress import progress
from huiyin.recording.recordings import Recording, Stretch, read_recording
from huiyin.script.prompts import read_prompts
from huiyin.wavebank.bank import Clip, Wavebank

_MARGIN_SECONDS = 0.02
"""Kept on each side of a clip: room for a crossfade, and for a lossy codec to settle."""


@dataclass(frozen=True)
class Build:
    bank: Wavebank
    units: int
    """How many units the grammar needs."""
    missing: list[Unit]
    """Those with no take in their own context. Selection backs off for them."""
    unsaid: list[Syllable]
    """Syllables with no take at all. A reply that has one can't be spoken."""
    skipped: dict[str, str]
    """Why each unusable prompt was left out, by its id."""


def build_wavebank(
    folder: Path, grammar: CompiledGrammar, *, labels: Path | None = None, codec: Codec = "opus"
) -> Build:
    """Cut the takes that `grammar` needs from `folder`, by the TextGrids there or in `labels`."""
    recordings, skipped = _read_folder(folder, labels or folder, grammar.dialect)
    [(commonest, _)] = Counter(recording.rate for recording in recordings).most_common(1)
    rate = stored_rate(commonest, codec)
    owners = [recording for recording in recordings for _ in recording.stretches]
    stretches = [
        replace(stretch, cuts=tuple(round(cut * rate / recording.rate) for cut in stretch.cuts))
        for recording in recordings
        for stretch in recording.stretches
    ]
    needed = units_of(reply_graph(grammar, abridged=True))
    has_free_text = any(isinstance(part, FreeText) for part in grammar.parts())
    lending = stretches if has_free_text else []
    spare = [part.unit for stretch in lending for part in stretch.variant.by_syllable()]
    inventory = take_inventory(dict.fromkeys(needed + spare), stretches)
    if not inventory.takes:
        raise HuiyinError(f'{folder}: no recording has a syllable of grammar "{grammar.name}".')

    wanted: dict[Recording, list[Stretch]] = {}
    for stretch, start, stop, variant in inventory.takes:
        part = Stretch(variant, stretches[stretch].cuts[start : stop + 1])
        wanted.setdefault(owners[stretch], []).append(part)
    clips = tuple(
        clip
        for recording in progress(list(wanted), "Cutting")
        for clip in _cut(recording, wanted[recording], rate, codec)
    )
    synthetic = tuple(sorted({each.synthetic for each in wanted if each.synthetic}))
    bank = Wavebank(grammar, rate, codec, clips, synthetic)
    return Build(bank, len(needed), inventory.missing, inventory.unsaid, skipped)


def _read_folder(
    folder: Path, labels: Path, dialect: Dialect
) -> tuple[list[Recording], dict[str, str]]:
    sounds, grids = sound_paths(folder), label_paths(labels)
    recordings: list[Recording] = []
    skipped: dict[str, str] = {}
    for prompt in progress(read_prompts(folder / SCRIPT_NAME, dialect), "Reading"):
        if prompt.id not in sounds:
            skipped[prompt.id] = f"{folder / prompt.id}.wav: there is no such recording."
        elif prompt.id not in grids:
            skipped[prompt.id] = f"{labels / prompt.id}.TextGrid: there are no such labels."
        else:
            try:
                recordings.append(
                    read_recording(prompt, sounds[prompt.id], grids[prompt.id], dialect)
                )
            except HuiyinError as error:
                skipped[prompt.id] = str(error)
    if not recordings:
        raise HuiyinError(
            f"none of the {len(skipped)} prompts has a usable recording and TextGrid. "
            f"The first: {next(iter(skipped.values()))}"
        )
    return recordings, skipped


def _cut(recording: Recording, parts: list[Stretch], rate: int, codec: Codec) -> Iterator[Clip]:
    """Normalise the whole recording before it is cut (Fung 2001, 4.4)."""
    # The gain keeps speech under the ceiling. Only a noise beside it can reach it.
    samples = (read_sound(recording.path).at_rate(rate) * recording.gain).clip(-CEILING, CEILING)
    margin = round(_MARGIN_SECONDS * rate)
    for part in parts:
        cuts = [in_phase(samples, cut, rate) for cut in part.cuts]
        offset = cuts[0] - margin
        audio = encode(window(samples, offset, cuts[-1] + margin), rate, codec)
        yield Clip(recording.id, offset, part.variant, tuple(cut - offset for cut in cuts), audio)
