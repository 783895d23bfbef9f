"""A spoken reply."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple, TypedDict

from huiyin.audio import Pcm
from huiyin.audio.sound import write_wav
from huiyin.errors import HuiyinError
from huiyin.files import StrPath
from huiyin.language.utterance import Unit, Utterance
from huiyin.synthesis.selection import Choice, reason
from huiyin.wavebank.bank import Clip


class Placement(NamedTuple):
    """A chosen take, and the sample of the reply at which its first cut lies."""

    text: str
    unit: Unit
    choice: Choice
    clip: Clip
    start: int


class Explanation(TypedDict):
    """Why one take is in a reply. Times are in samples."""

    text: str
    wanted: str
    chosen: str
    recording: str
    recording_start: int
    start: int
    stop: int
    why: str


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

    def save(self, path: StrPath) -> None:
        """Write a 16-bit WAV file. It appears whole or not at all."""
        path = Path(path)
        if path.suffix.lower() not in (".wav", ""):
            raise HuiyinError(f"{path}: speech is saved as WAV, so the name must end in .wav.")
        write_wav(path, self.samples, self.rate)

    def explain(self) -> list[Explanation]:
        """Return each unit wanted, the take chosen for it, and why."""
        return [_explanation(placement) for placement in self._placements]


def _explanation(placement: Placement) -> Explanation:
    text, unit, choice, clip, start = placement
    first, last = clip.cuts[choice.take.start], clip.cuts[choice.take.stop]
    spliced = "" if choice.wanted.unit == unit else f"spliced, since {unit} was never said whole; "
    among = f"best of {choice.among} takes" if choice.among > 1 else "the only take"
    return Explanation(
        text=text,
        wanted=str(choice.wanted.unit),
        chosen=str(choice.take.variant.unit),
        recording=clip.recording,
        recording_start=clip.offset + first,
        start=start,
        stop=start + last - first,
        why=f"{spliced}{among}: {reason(choice)}",
    )
