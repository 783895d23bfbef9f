"""Making up the values of a rule's example, since a real line of the log may be a caller's."""

import re
from collections.abc import Iterable, Iterator
from random import Random

from huiyin.authoring.logs.measuring import verbaliser_of
from huiyin.authoring.logs.personal import digits_of
from huiyin.authoring.outline import SlotType
from huiyin.language import Dialect

_SOMEONE = "某某"
_MAX_DRAWS = 20
_TELLING_DIGITS = 4
"""This many digits in a row could be taken for a caller's, as the end of a card's number is."""


class ExampleValues:
    """Draws random values that don't happen to repeat a number of the log."""

    def __init__(self, replies: Iterable[str], dialect: Dialect) -> None:
        self._logged = {run for reply in replies for run in _digit_runs(reply)}
        self._dialect, self._chance = dialect, Random(0)

    def words_for(self, type: SlotType) -> str:
        """Return the words for a made-up value of a type.

        The result is 某某 for a name or a text, and also if every draw repeats a number of the log.
        """
        if type.tag in ("name", "text", "option"):
            return type.items[0][1] if type.items else _SOMEONE
        verbaliser = verbaliser_of(type, self._dialect)
        for _ in range(_MAX_DRAWS):
            value = verbaliser.random_value(self._chance)
            if self._logged.isdisjoint(_digit_runs(value)):
                return "".join(piece.text for piece in verbaliser.read(value))
        return _SOMEONE


def _digit_runs(text: str) -> Iterator[str]:
    digits = re.sub("[-,.、 ]", "", digits_of(text))
    return (found[1] for found in re.finditer(rf"(?=(\d{{{_TELLING_DIGITS}}}))", digits))
