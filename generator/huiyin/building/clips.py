"""Cutting and coding a recording's clips, and the room tone between them."""

from collections.abc import Iterable, Sequence
from statistics import median
from typing import NamedTuple

import numpy as np

from huiyin.audio import Samples
from huiyin.audio.codecs import USUAL_KILOBITS, Codec, encode
from huiyin.audio.energy import CEILING, mean_power
from huiyin.audio.joins import Excerpt, in_phase, window
from huiyin.audio.rooms import quietest_piece, room_tone
from huiyin.audio.sound import Sound, read_sound
from huiyin.language.utterance import EDGE
from huiyin.language.words import ForeignPhrase
from huiyin.recording.cache import cached
from huiyin.recording.takes import Recording, Stretch
from huiyin.wavebank.bank import Clip

MARGIN_SECONDS = 0.02
"""The extra sound on each side of a clip, for a crossfade and as the codec's run-in.

With it, a clip loses no more to Opus than the same samples do in a long recording.
"""
_ATTACK_SECONDS, _DECAY_SECONDS = 0.06, 0.13
"""The most of a recorded pause that a clip keeps before its first syllable, and after its last.

Together they fit in a reply's short pause.
"""
_FAINTEST = 2e-4
"""The largest sample that counts as digital silence: -74 dBFS."""
_ROOM_RECORDINGS = 12
"""How many recordings the room tone is taken from."""


class Packing(NamedTuple):
    """How a bank's clips are selected and compressed."""

    codec: Codec = "opus"
    kilobits: int = USUAL_KILOBITS
    """The Opus bit rate, in kbit/s."""
    is_compact: bool = False
    """With no grammar, whether to keep only syllables in new contexts, and not whole phrases."""
    is_recorded_only: bool = False
    """Whether to make none of the syllables that the speaker never said."""

    def __str__(self) -> str:
        return "FLAC" if self.codec == "flac" else f"Opus at {self.kilobits} kbit/s"


def clips_of(recording: Recording, parts: list[Stretch], rate: int, packing: Packing) -> list[Clip]:
    """Cut and encode a recording's clips. The cuts of `parts` are at `rate` Hz."""

    def cut() -> list[Clip]:
        sound = normalised(recording, rate)
        quiet = quietest_piece(sound, spans)
        noise_power = 0 if quiet is None else mean_power(quiet)
        return [_clip(name, sound, part, spans, noise_power, packing) for part in parts]

    name, gain, spans = recording.prompt.id, recording.measures.gain, _spans(recording, rate)
    return cached(("clips", recording.digest, name, gain, spans, parts, rate, packing), cut)


def foreign_takes(
    phrases: Iterable[ForeignPhrase], recordings: Sequence[Recording], rate: int, packing: Packing
) -> dict[ForeignPhrase, bytes]:
    """Cut and encode a take of each phrase that has one. A take in its own reading is preferred."""
    exact = {each.prompt.foreign: each for each in recordings}
    by_text = {phrase[:2]: each for phrase, each in exact.items() if phrase}
    takes = {}
    for phrase in phrases:
        if recording := exact.get(phrase) or by_text.get(phrase[:2]):
            [(start, stop)] = _spans(recording, rate)
            edges = start - round(_ATTACK_SECONDS * rate), stop + round(_DECAY_SECONDS * rate)
            fade = np.interp(range(*edges), (edges[0], start, stop, edges[1]), (0, 2, 2, 0))
            samples = window(normalised(recording, rate).samples, *edges) * fade.clip(max=1)
            takes[phrase] = encode(samples, rate, packing.codec, packing.kilobits)
    return takes


def room_of(recordings: Sequence[Recording], rate: int) -> bytes:
    """Return the coded room tone of the most typical recordings, or nothing if they have none."""

    def found() -> bytes:
        pieces = (quietest_piece(normalised(r, rate), _spans(r, rate)) for r in typical)
        tone = room_tone([piece for piece in pieces if piece is not None], rate)
        return b"" if tone is None else encode(tone, rate, "flac")

    snrs = {r: r.measures.snr_db for r in recordings if r.measures.snr_db is not None}
    usual = median(snrs.values()) if snrs else 0
    typical = sorted(snrs, key=lambda r: abs(snrs[r] - usual))[:_ROOM_RECORDINGS]
    return cached(("room", [(r.digest, r.labels) for r in typical], rate), found)


def normalised(recording: Recording, rate: int) -> Sound:
    """Return a recording at the level of all the others (Fung 2001, 4.4)."""
    samples = read_sound(recording.path).at_rate(rate) * recording.measures.gain
    # The gain keeps the speech under the ceiling, so only noise outside the labels is clipped.
    return Sound(samples.clip(-CEILING, CEILING), rate)


def _spans(recording: Recording, rate: int) -> list[tuple[int, int]]:
    """Return where each of a recording's labels starts and stops, at `rate` Hz."""
    ratio = rate / recording.measures.rate
    return [(round(label.start * ratio), round(label.stop * ratio)) for label in recording.labels]


def _clip(
    name: str,
    sound: Sound,
    part: Stretch,
    spans: Sequence[tuple[int, int]],
    noise_power: float,
    packing: Packing,
) -> Clip:
    cuts = sorted(in_phase(sound.samples, cut, sound.rate) for cut in part.cuts)
    margin = round(MARGIN_SECONDS * sound.rate)
    # An attack or a decay keeps to its own half of a pause, since the other half is another's.
    before, after = spans[: part.labels.start], spans[part.labels.stop :]
    earliest = (before[-1][1] + cuts[0]) // 2 if before else 0
    latest = (after[0][0] + cuts[-1]) // 2 if after else len(sound.samples)
    follows_pause, precedes_pause = part.variant.left_tone == EDGE, part.variant.right_tone == EDGE
    leading = sound.samples[earliest : max(cuts[0], 0)][::-1]
    trailing = sound.samples[max(cuts[-1], 0) : latest]
    attack = _fringe(leading, _ATTACK_SECONDS, sound.rate) if follows_pause else 0
    decay = _fringe(trailing, _DECAY_SECONDS, sound.rate) if precedes_pause else 0

    offset = cuts[0] - attack - margin
    samples = window(sound.samples, offset, cuts[-1] + decay + margin)
    _fade_to_noise(samples[::-1], attack, margin, noise_power)
    _fade_to_noise(samples, decay, margin, noise_power)
    # A speaker may run on through a comma. Such a take would start or stop dead beside a pause.
    samples, *_ = Excerpt(samples, margin + attack, len(samples) - margin - decay).tapered(
        sound.rate,
        at_start=follows_pause and bool(before) and len(leading) < margin,
        at_end=precedes_pause and bool(after) and len(trailing) < margin,
    )
    audio = encode(samples, sound.rate, packing.codec, packing.kilobits)
    return Clip(name, offset, part.variant, tuple(c - offset for c in cuts), audio, attack, decay)


def _fringe(outwards: Samples, most_seconds: float, rate: int) -> int:
    """Return how many of the samples beside a cut to keep: those before any digital silence."""
    audible = np.flatnonzero(np.abs(outwards[: round(most_seconds * rate)]) > _FAINTEST)
    length = int(audible[-1]) + 1 if len(audible) else 0
    return length if length >= MARGIN_SECONDS * rate else 0


def _fade_to_noise(samples: Samples, decay: int, margin: int, noise_power: float) -> None:
    """Bring the later half of a decay down to the room's level, in place, to end in no step."""
    if decay and (power := mean_power(samples[-2 * margin :])) > noise_power:
        least = np.sqrt(noise_power / power)
        fade = np.cos(np.linspace(0, np.pi / 2, decay // 2)) ** 2
        samples[-margin - len(fade) :] *= least + (1 - least) * np.pad(fade, (0, margin))
