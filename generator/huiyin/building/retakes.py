"""Which of the flagged takes are worth recording again."""

from collections.abc import Iterable, Sequence
from contextlib import suppress

from huiyin.errors import HuiyinError
from huiyin.language import Dialect
from huiyin.language.utterance import Unit
from huiyin.recording.transcript import pronounced
from huiyin.script.prompts import Prompt
from huiyin.wavebank.index import TakeIndex


def needed_retakes(
    flagged: Iterable[Prompt], missing: Sequence[Unit], dialect: Dialect
) -> tuple[Prompt, ...]:
    """Return those that would each bring a unit that is still missing."""
    retakes = []
    for prompt in flagged:
        with suppress(HuiyinError):  # It has labels, but a text that can't be read.
            said = pronounced(prompt, dialect)
            index = TakeIndex(said.variants())
            left = [unit for unit in missing if not index.has(unit)]
            if len(left) < len(missing):
                retakes.append(said)
            missing = left
    return tuple(retakes)
