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
    """Return the flagged prompts that would each supply a unit that is still missing."""
    retakes = []
    for prompt in flagged:
        with suppress(HuiyinError):  # A take with given labels may have an unreadable text.
            said = pronounced(prompt, dialect)
            index = TakeIndex(said.variants())
            still_missing = [unit for unit in missing if not index.has(unit)]
            if len(still_missing) < len(missing):
                retakes.append(said)
            missing = still_missing
    return tuple(retakes)
