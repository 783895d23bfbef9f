"""Choosing the takes of a reply by a voice's method, or saying why there are none."""

from collections.abc import Sequence
from functools import cached_property, lru_cache, partial
from operator import attrgetter
from typing import TYPE_CHECKING

from huiyin.errors import HuiyinError, listed, quoted
from huiyin.language.utterance import Utterance, WantedUnit
from huiyin.synthesis.lazy import lazily
from huiyin.synthesis.selection.by_features import choose
from huiyin.synthesis.selection.runs import Choice, NoTakeError
from huiyin.synthesis.settings import Method
from huiyin.wavebank.bank import Wavebank

if TYPE_CHECKING:
    from huiyin.synthesis.selection.by_prosody import ByProsody

_CHOICES_KEPT = 1 << 16


class Selector:
    def __init__(self, banks: Sequence[Wavebank], method: Method) -> None:
        self._banks, self._method = banks, method
        indexes = lazily(attrgetter("index"), banks)
        self._by_features = lru_cache(_CHOICES_KEPT)(
            partial(choose, indexes=indexes, dialect=banks[0].grammar.dialect)
        )

    def choose(self, utterance: Utterance, wanted: Sequence[WantedUnit]) -> list[list[Choice]]:
        """Return the takes of each of an utterance's units."""
        if not wanted:
            return []
        try:
            if self._method.select == "viterbi":
                return self._by_prosody.choose(utterance, wanted, None)
            chosen = [self._by_features(each.variant, each.cited) for each in wanted]
        except NoTakeError:
            raise self._refusal(wanted) from None
        is_foreign = any(c.run.bank or c.run.lacking for choices in chosen for c in choices)
        if self._method.select == "psola" or (is_foreign and self._method.repairs):
            return self._by_prosody.choose(utterance, wanted, chosen)
        return chosen

    @cached_property
    def _by_prosody(self) -> "ByProsody":
        from huiyin.synthesis.selection.by_prosody import ByProsody

        return ByProsody(self._banks, self._method)

    def _refusal(self, targets: Sequence[WantedUnit]) -> HuiyinError:
        """Name all that can't be spoken, so that one round of recording can put it right."""
        texts: dict[str, None] = {}
        syllables: dict[str, None] = {}
        for text, variant, cited in targets:
            for place, single in enumerate(variant.by_syllable()):
                try:
                    self._by_features(single, cited[place : place + 1])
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
