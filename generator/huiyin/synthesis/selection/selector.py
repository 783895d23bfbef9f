"""Choosing the takes of a reply by a voice's method, or reporting syllables that have none."""

from collections.abc import Sequence
from functools import cached_property, lru_cache, partial
from operator import attrgetter
from typing import TYPE_CHECKING, NamedTuple

from huiyin.errors import HuiyinError, listed, quoted
from huiyin.language.utterance import Utterance, WantedUnit, units_and_pauses
from huiyin.language.words import Pause
from huiyin.synthesis.lazy import lazy_map
from huiyin.synthesis.selection.by_features import choose
from huiyin.synthesis.selection.runs import Choice, NoTakeError
from huiyin.synthesis.settings import Method
from huiyin.wavebank.bank import Wavebank

if TYPE_CHECKING:
    from huiyin.synthesis.selection.by_viterbi import Viterbi
    from huiyin.synthesis.selection.targets import SyllableTable

_MOST_CACHED_CHOICES = 1 << 16
"""The most choices by features to cache. Free text could otherwise grow the cache without limit."""


class Selection(NamedTuple):
    """An utterance, and the takes that are to say it."""

    utterance: Utterance
    wanted: Sequence[WantedUnit | Pause]
    """The utterance's units and pauses, in order."""
    choices: Sequence[Sequence[Choice]]
    """The takes of each unit. A unit that was never recorded whole has several."""


class Selector:
    """Chooses takes by one method. The code for prosody loads only when a reply needs targets."""

    def __init__(self, banks: Sequence[Wavebank], method: Method) -> None:
        self._banks, self._method = banks, method
        indexes = lazy_map(attrgetter("index"), banks)
        self._by_features = lru_cache(_MOST_CACHED_CHOICES)(
            partial(choose, indexes=indexes, dialect=banks[0].grammar.dialect)
        )

    def select(self, utterance: Utterance) -> Selection:
        wanted = list(units_and_pauses(utterance))
        units = [each for each in wanted if isinstance(each, WantedUnit)]
        try:
            return Selection(utterance, wanted, self._choose(utterance, units) if units else [])
        except NoTakeError:
            raise self._missing_takes_error(units) from None

    def _choose(self, utterance: Utterance, units: Sequence[WantedUnit]) -> list[list[Choice]]:
        method = self._method
        if method.select == "viterbi":
            features, targets = self._table.predict(utterance)
            choices = self._viterbi.choose(units, features, targets)
        else:
            choices = [self._by_features(each.variant, each.cited) for each in units]
            # Most replies need no retuning, and so no targets.
            if method.select == "features" and not (
                method.repairs and any(c.run.is_substitute for each in choices for c in each)
            ):
                return choices
            _, targets = self._table.predict(utterance)
        from huiyin.synthesis.selection.retuning import with_retunings

        return with_retunings(units, choices, targets, self._table, method)

    @cached_property
    def _table(self) -> "SyllableTable":
        from huiyin.synthesis.selection.targets import SyllableTable

        return SyllableTable(self._banks)

    @cached_property
    def _viterbi(self) -> "Viterbi":
        from huiyin.synthesis.selection.by_viterbi import Viterbi

        return Viterbi(self._banks, self._table, self._method.weights)

    def _missing_takes_error(self, units: Sequence[WantedUnit]) -> HuiyinError:
        """Return an error that names every missing syllable, so all can be recorded at once."""
        texts: dict[str, None] = {}
        syllables: dict[str, None] = {}
        for text, variant, cited in units:
            for index, single in enumerate(variant.by_syllable()):
                try:
                    self._by_features(single, cited[index : index + 1])
                except NoTakeError as lacking:
                    texts[quoted(text)] = syllables[str(lacking)] = None
        banks = (
            "neither this voice nor its fallback has a"
            if len(self._banks) > 1
            else "this voice has no"
        )
        plural, it = ("s", "them") if len(syllables) > 1 else ("", "it")
        return HuiyinError(
            f"{listed(list(texts))} can't be spoken: {banks} take of the syllable{plural} "
            f"{listed(list(syllables))}. "
            f"Record a prompt that has {it}, or give a fallback bank that has {it}, "
            "such as the synthetic one, general."
        )
