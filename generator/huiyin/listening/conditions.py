"""What a test compares: voices, each with its settings, as in `forex,select=viterbi`."""

import re
from typing import NamedTuple, Self

from huiyin.errors import HuiyinError, located, quoted, suggest
from huiyin.listening.contexts import CONTEXTS
from huiyin.synthesis.loading import load_pipeline
from huiyin.synthesis.pipeline import Pipeline
from huiyin.synthesis.settings import Delivery, Weights

_SETTINGS = ("select", "fallback", "repair", "speed", "pitch", "splice", *Weights._fields)


class Condition(NamedTuple):
    name: str
    voice: Pipeline
    delivery: Delivery
    context: str | None

    @classmethod
    def open(cls, name: str, lang: str | None, *, file: str | None = None) -> Self:
        """`file` is the voice's, if the name has only what it is called."""
        voice, *pairs = re.split(r",\s*(?=[\w-]+=)", name)
        given = {key.replace("-", "_"): value for key, value in (p.split("=", 1) for p in pairs)}
        with located(quoted(name)):
            if unknown := [key for key in given if key not in _SETTINGS]:
                raise HuiyinError(f'"{unknown[0]}" is no setting. {suggest(unknown[0], _SETTINGS)}')
            context = _choice(given, "splice", CONTEXTS)
            if context and given.keys() - {"splice", "speed", "pitch"}:
                raise HuiyinError("splice chooses the takes, so it goes only with speed and pitch.")
            opened = load_pipeline(
                file or voice,
                lang=lang,
                select=given.get("select"),
                fallback=given.get("fallback"),
                weights={key: _number(given, key) for key in given if key in Weights._fields},
                repair=_choice(given, "repair", ("yes", "no")) != "no",
            )
            delivery = Delivery(**{k: _number(given, k) for k in ("speed", "pitch") if k in given})
        return cls(name, opened, delivery, context)


def _choice(given: dict[str, str], key: str, choices: tuple[str, ...]) -> str | None:
    if key in given and given[key] not in choices:
        raise HuiyinError(f"{key} can't be {quoted(given[key])}. {suggest(given[key], choices)}")
    return given.get(key)


def _number(given: dict[str, str], key: str) -> float:
    try:
        return float(given[key])
    except ValueError:
        raise HuiyinError(f"{key} must be a number, not {quoted(given[key])}.") from None
