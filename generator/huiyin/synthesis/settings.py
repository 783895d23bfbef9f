"""The settings of a voice, which say how takes are chosen, and those of one reply."""

from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Real
from typing import NamedTuple

from huiyin.errors import HuiyinError, quoted, suggest
from huiyin.wavebank.bank import Wavebank

SELECTIONS = ("features", "viterbi", "psola")
SLOWEST, FASTEST, MOST_SEMITONES = 0.25, 4, 12
_HEAVIEST = 1000


class Weights(NamedTuple):
    """What each cost of the Viterbi search is multiplied by. docs/prosody.md defines the costs."""

    context: float = 1.5
    tones: float = 0.4
    ranking: float = 0.25
    breaks: float = 0.5
    prosody: float = 2.0
    duration: float = 0.25
    f0: float = 1.5
    succession: float = 1.5
    join_tones: float = 0.15
    join_context: float = 0.15
    join_pitch: float = 0.8
    join_spectrum: float = 3.0
    join_energy: float = 0.5


class Method(NamedTuple):
    select: str = "features"
    weights: Weights = Weights()
    repairs: bool = True


BY_FEATURES = Method()


def method_for(
    bank: Wavebank, select: str | None, weights: Mapping[str, float] | None, *, repair: bool
) -> Method:
    """A synthetic voice's prosody is made by rule, so the quicker method is its default."""
    if select is None:
        select = "viterbi" if weights or (bank.acoustics and not bank.synthetic) else "features"
    if select not in SELECTIONS:
        raise HuiyinError(
            f"unknown selection method {quoted(select)}. {suggest(str(select), SELECTIONS)}"
        )
    if weights and select != "viterbi":
        raise HuiyinError(f'weights are for the method "viterbi", and not for "{select}".')
    return Method(select, _weights(weights or {}), repair)


def _weights(given: Mapping[str, float]) -> Weights:
    if not isinstance(given, Mapping):
        raise HuiyinError('weights must map names to numbers, as {"join_pitch": 2} does.')
    for name, value in given.items():
        if name not in Weights._fields:
            known = suggest(str(name), Weights._fields)
            raise HuiyinError(f"there is no weight {quoted(name)}. {known}")
        _check(f'weight "{name}"', value, 0, _HEAVIEST)
    return Weights(**{name: float(value) for name, value in given.items()})


@dataclass(frozen=True)
class Delivery:
    speed: float = 1
    pitch: float = 0
    """In semitones up."""

    def __post_init__(self) -> None:
        _check("speed", self.speed, SLOWEST, FASTEST)
        _check("pitch, in semitones,", self.pitch, -MOST_SEMITONES, MOST_SEMITONES)


def _check(name: str, value: object, least: float, most: float) -> None:
    if not isinstance(value, Real) or not least <= float(value) <= most:
        raise HuiyinError(f"{name} must be a number from {least} to {most}, not {quoted(value)}.")


AS_RECORDED = Delivery()
