"""A spoken reply."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple, TypedDict

from huiyin.audio import Pcm
from huiyin.audio.formats import encoding_for
from huiyin.files import StrPath, replacing
from huiyin.language.utterance import Utterance, WantedUnit
from huiyin.synthesis.selection.by_features import reason
from huiyin.synthesis.selection.runs import Choice
from huiyin.synthesis.settings import Weights
from huiyin.wavebank.bank import Clip


class Placement(NamedTuple):
    """A chosen take, and the samples of the reply at which its first and last cuts lie."""

    wanted: WantedUnit
    choice: Choice
    clip: Clip
    start: int
    stop: int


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
    why: str
    costs: dict[str, float]
    retuned: float | None


@dataclass(frozen=True, eq=False)
class Speech:
    """What `Voice.say` returns."""

    samples: Pcm
    """Mono int16."""
    rate: int
    """Samples a second."""
    utterance: Utterance
    _placements: Sequence[Placement] = field(repr=False)

    @property
    def text(self) -> str:
        return self.utterance.text

    @property
    def seconds(self) -> float:
        return len(self.samples) / self.rate

    def encode(self, format: str = "wav", *, rate: int | None = None) -> bytes:
        """Return it as `wav`, `flac`, `mp3`, `opus`, or headerless `pcm`, `ulaw` or `alaw`."""
        return encoding_for(format, rate).encode(self.samples, self.rate)

    def save(self, path: StrPath, *, format: str | None = None, rate: int | None = None) -> None:
        """Write a file, by default in the format of its ending. It appears whole or not at all."""
        data = encoding_for(format, rate, Path(path)).encode(self.samples, self.rate)
        with replacing(Path(path)) as file:
            file.write(data)

    def explain(self) -> list[Explanation]:
        """Return each unit wanted, the take chosen for it, and why."""
        return [_explanation(placement) for placement in self._placements]


def placements_of(speech: Speech) -> Sequence[Placement]:
    """Return a reply's takes in order. This is no method, since `Speech` is public."""
    return speech._placements


def stand_ins(speech: Speech) -> list[str]:
    """Return the syllables for which something else was said."""
    runs = (placement.choice.run for placement in placements_of(speech))
    return list(dict.fromkeys(str(run.lacking) for run in runs if run.lacking))


def back_offs(speech: Speech) -> list[list[str]]:
    """Return the ways in which each take of `explain` falls short of what was wanted."""
    return [list(_back_offs(placement)) for placement in placements_of(speech)]


def _back_offs(placement: Placement) -> dict[str, str]:
    """Return each one's name and its words. `reason` words those of the context."""
    unit, (run, take, *_, retuning) = placement.wanted.variant.unit, placement.choice
    is_part = run.wanted.unit != unit and len(unit.syllables) > 1
    semitones = retuning.semitones if retuning else 0
    ways = (
        ("spliced", is_part, f"spliced, since {unit} was never said whole; "),
        ("stand-in", run.lacking, f"in place of {run.lacking}, which has no take; "),
        ("fallback", run.bank, "from the fallback bank; "),
        ("retuned", retuning, f"retuned by {semitones:+.1f} semitones; "),
        ("codes", take.codes_missed(run.wanted.unit), ""),
        ("left-tone", take.variant.left_tone != run.wanted.left_tone, ""),
        ("right-tone", take.variant.right_tone != run.wanted.right_tone, ""),
    )
    return {name: words for name, holds, words in ways if holds}


def _explanation(placement: Placement) -> Explanation:
    wanted, choice, clip, start, stop = placement
    run, retuning = choice.run, choice.retuning
    among = f"best of {choice.among} takes" if choice.among > 1 else "the only take"
    return Explanation(
        text=wanted.text,
        wanted=str(run.wanted.unit),
        chosen=str(choice.take.variant.unit),
        recording=clip.recording,
        recording_start=clip.offset + clip.cuts[choice.take.start],
        start=start,
        stop=stop,
        fallback=bool(run.bank),
        why=f"{''.join(_back_offs(placement).values())}{among}: {reason(choice)}",
        costs={name: round(c, 3) for name, c in zip(Weights._fields, choice.costs, strict=False)},
        retuned=retuning.semitones if retuning else None,
    )
