"""What runs on an executor. It needs no files, so a cluster needs no shared disk."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from huiyin.audio.formats import Encoding
from huiyin.errors import HuiyinError
from huiyin.grammar.frames.frame import Frame
from huiyin.synthesis.pipeline import Pipeline
from huiyin.synthesis.settings import Delivery, Method
from huiyin.wavebank.storage import wavebank_in

_MOST_KEPT = 8
_voices: dict[str, Pipeline] = {}
"""By digest. A cluster's worker outlives a batch."""


class Packed(NamedTuple):
    banks: Sequence[bytes]
    """A voice's own and any fallback."""
    method: Method


class Task(NamedTuple):
    frames: Sequence[tuple[str, Frame]]
    """Each with the digest of its voice."""
    encoding: Encoding
    delivery: Delivery
    voices: Mapping[str, Packed]
    """They are sent only to a worker that lacks them."""


def speak(task: Task) -> list[bytes | str] | None:
    """Return each frame's file or its error, or `None` to ask for the voices."""
    voices = dict(_voices)
    for digest in task.voices.keys() - voices.keys():
        banks, method = task.voices[digest]
        voices[digest] = Pipeline(list(map(wavebank_in, banks)), method)
        keep(digest, voices[digest])
    if any(digest not in voices for digest, _ in task.frames):
        return None
    return [_spoken(voices[digest], frame, task) for digest, frame in task.frames]


def keep(digest: str, voice: Pipeline) -> None:
    if len(_voices) >= _MOST_KEPT:
        _voices.clear()
    _voices[digest] = voice


def _spoken(voice: Pipeline, frame: Frame, task: Task) -> bytes | str:
    try:
        speech = voice.speak(voice.realise_frame(frame), task.delivery)
    except HuiyinError as error:
        return str(error)
    return task.encoding.encode(speech.samples, speech.rate)
