"""A spoken reply: its samples, and an account of the takes that it is made of."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple, TypedDict

import numpy as np

from huiyin.audio import Pcm
from huiyin.audio.encoders.g711 import TELEPHONE_RATE
from huiyin.audio.formats import Encoding, encoding_for
from huiyin.audio.joins import Segment, buffers_of
from huiyin.files.access import StrPath, replacing
from huiyin.language.utterance import Utterance, WantedUnit, one_after_another
from huiyin.messages import tr
from huiyin.synthesis.selection.by_features import reason
from huiyin.synthesis.selection.runs import Choice
from huiyin.synthesis.settings import Weights
from huiyin.wavebank.bank import Clip


class Placement(NamedTuple):
    """A chosen take, with where it starts and stops in the reply, in samples."""

    wanted: WantedUnit
    choice: Choice
    clip: Clip
    start: int
    stop: int
    recording_start: int
    """Where the take starts in its recording, in samples."""


class Explanation(TypedDict):
    """Why one take is in a reply. Times are in samples."""

    text: str
    wanted: str
    chosen: str
    recording: str
    recording_start: int
    start: int
    stop: int
    fallback: bool
    made: bool
    why: str
    costs: dict[str, float]
    retuned: float | None


@dataclass(frozen=True, eq=False)
class Speech:
    """A spoken reply, as `Voice.say` returns it.

    >>> import huiyin
    >>> voice = huiyin.load_voice("forex", lang="cmn")
    >>> speech = voice.say("quote", {"currency": "USD", "base": "HKD", "bid": 7.8, "ask": 7.9})
    >>> speech.save("reply.wav")
    >>> speech.encode("flac")[:4]
    b'fLaC'
    >>> speech.explain()[0]["text"]
    '美元'
    """

    samples: Pcm
    """The sound, as mono int16 samples."""
    rate: int
    """The sample rate, in Hz."""
    utterance: Utterance
    _placements: Iterable[Placement] = field(repr=False)
    _segments: Sequence[Segment] = field(default=(), repr=False)
    """The segments that the samples were joined from, which have their telephone codings ready."""

    def __getstate__(self) -> dict[str, object]:
        """Pickle the reply alone, and not the banks that it came from."""
        return vars(self) | {"_placements": placements_of(self), "_segments": ()}

    @property
    def text(self) -> str:
        return self.utterance.text

    @property
    def seconds(self) -> float:
        return len(self.samples) / self.rate

    def encode(self, format: str = "wav", *, rate: int | None = None) -> bytes:
        """Encode the sound as `wav`, `flac`, `mp3`, `opus`, or raw `pcm`, `ulaw` or `alaw`."""
        return self._encoded(encoding_for(format, rate))

    def save(self, path: StrPath, *, format: str | None = None, rate: int | None = None) -> None:
        """Write the sound to a file, by default in the format that its extension names.

        The write is atomic: the file appears whole or not at all.
        """
        data = self._encoded(encoding_for(format, rate, Path(path)))
        with replacing(Path(path)) as file:
            file.write(data)

    def explain(self) -> list[Explanation]:
        """Return each unit wanted, the take chosen for it, and why."""
        return [_explanation(placement) for placement in self._placements]

    def _encoded(self, encoding: Encoding) -> bytes:
        """Copy the takes' μ-law or A-law, unless the caller has changed the samples."""
        coding, segments = encoding.format.coding, self._segments
        is_for_telephone = segments and encoding.rate == self.rate == TELEPHONE_RATE
        if (
            coding
            and is_for_telephone
            and bytearray().join(buffers_of(segments)) == self.samples.data
        ):
            return b"".join(buffers_of(segments, coding))
        return encoding.encode(self.samples, self.rate)


def placements_of(speech: Speech) -> list[Placement]:
    """Return a reply's takes in order. As a method of `Speech`, this would be public."""
    return list(speech._placements)


def syllable_spans(speech: Speech) -> Iterator[tuple[float, float]]:
    """Yield the samples at which each syllable of a reply starts and stops."""
    for _, choice, clip, start, stop, _ in speech._placements:
        cuts = np.array(clip.cuts[choice.take.start : choice.take.stop + 1])
        yield from pairwise(np.interp(cuts, cuts[[0, -1]], (start, stop)).tolist())


def in_turn(speeches: Sequence[Speech], pause_seconds: float) -> Speech:
    """Return the speech of several voices in turn. They must all have one sample rate."""
    rate = speeches[0].rate
    pause = np.zeros(round(pause_seconds * rate), np.int16)
    sounds: list[Pcm] = []
    placements: list[Placement] = []
    for speech in speeches:
        offset = sum(map(len, sounds))
        for each in speech._placements:
            placements.append(each._replace(start=offset + each.start, stop=offset + each.stop))
        sounds += [speech.samples, pause]
    utterance = one_after_another([speech.utterance for speech in speeches])
    return Speech(np.concatenate(sounds[:-1]), rate, utterance, placements)


def stand_ins(speech: Speech) -> list[str]:
    """Return the syllables that no bank has a take of, so that a stand-in was said."""
    runs = (placement.choice.run for placement in placements_of(speech))
    return list(dict.fromkeys(str(run.lacking) for run in runs if run.lacking))


def back_offs(speech: Speech) -> list[list[str]]:
    """For each take of `explain`, name the ways in which it differs from what was wanted."""
    return [list(_back_offs(placement)) for placement in placements_of(speech)]


def _back_offs(placement: Placement) -> dict[str, str]:
    """Map the name of each back-off that applies to its text in the explanation.

    A mismatch of context has no text here, because `reason` describes it.
    """
    unit, choice = placement.wanted.variant.unit, placement.choice
    run, take, retuning = choice.run, choice.take, choice.retuning
    is_spliced = run.wanted.unit != unit and len(unit.syllables) > 1
    semitones = retuning.semitones if retuning else 0
    donors = tr(" and ").join(map(str, placement.clip.made_from))
    ways = (
        ("spliced", is_spliced, tr("spliced, since {unit} was never said whole; ", unit=unit)),
        ("stand-in", run.lacking, tr("in place of {unit}, which has no take; ", unit=run.lacking)),
        ("made", donors, tr("made from {donors}; ", donors=donors)),
        ("fallback", run.bank, tr("from the fallback bank; ")),
        ("retuned", retuning, tr("retuned by {shift:+.1f} semitones; ", shift=semitones)),
        ("codes", take.codes_missed(run.wanted.unit), ""),
        ("left-tone", take.variant.left_tone != run.wanted.left_tone, ""),
        ("right-tone", take.variant.right_tone != run.wanted.right_tone, ""),
    )
    return {name: text for name, applies, text in ways if applies}


def _explanation(placement: Placement) -> Explanation:
    wanted, choice, clip, start, stop, recording_start = placement
    run, retuning = choice.run, choice.retuning
    among = tr("best of {n} takes", n=choice.among) if choice.among > 1 else tr("the only take")
    return Explanation(
        text=wanted.text,
        wanted=str(run.wanted.unit),
        chosen=str(choice.take.variant.unit),
        recording=clip.recording,
        recording_start=recording_start,
        start=start,
        stop=stop,
        fallback=bool(run.bank),
        made=bool(clip.made_from),
        why=f"{''.join(_back_offs(placement).values())}{among}: {reason(choice)}",
        costs={name: round(c, 3) for name, c in zip(Weights._fields, choice.costs, strict=False)},
        retuned=retuning.semitones if retuning else None,
    )
