"""Choosing the takes of a reply by a voice's method, or reporting syllables that have none."""

from collections.abc import Callable, Sequence
from functools import cached_property, partial
from operator import attrgetter
from typing import TYPE_CHECKING, NamedTuple

from huiyin.caches import Cache, before_slow_work
from huiyin.errors import HuiyinError, blamed, listed, quoted
from huiyin.language.syllable import Syllable
from huiyin.language.utterance import (
    Token,
    Utterance,
    Variant,
    WantedUnit,
    steps_between_tones,
    token_bytes,
    units_and_pauses,
    units_of_token,
)
from huiyin.language.words import Pause
from huiyin.synthesis.lazy import lazy_map
from huiyin.synthesis.selection.by_features import choose
from huiyin.synthesis.selection.runs import CHOICE_BYTES, Choice, Choices, NoTakeError
from huiyin.synthesis.settings import Method
from huiyin.wavebank.bank import Wavebank

if TYPE_CHECKING:
    from huiyin.prosody.model import Targets
    from huiyin.synthesis.selection.by_viterbi import Viterbi
    from huiyin.synthesis.selection.targets import SyllableTable

_ChoicesByUnit = Cache[Variant, tuple[Syllable, ...], list[Choice]]


class Selection(NamedTuple):
    """An utterance, and the takes that are to say it."""

    utterance: Utterance
    wanted: Sequence[WantedUnit | Pause]
    """The utterance's units and pauses, in order."""
    choices: Choices
    """The takes of each unit. A unit that was never recorded whole has several."""
    with_costs: Callable[[], Choices] | None = None
    """Returns the same choices with their costs, if a search made them. Few callers want those."""


class _Chosen(NamedTuple):
    """What selection by features makes of one token or pause."""

    wanted: Sequence[WantedUnit | Pause]
    choices: Choices
    has_substitute: bool


class Selector:
    """Chooses takes by one method. The code for prosody loads only when a reply needs targets."""

    def __init__(self, banks: Sequence[Wavebank], method: Method) -> None:
        self._banks, self._method = banks, method
        indexes = lazy_map(attrgetter("index"), banks)
        self._by_unit: _ChoicesByUnit = Cache(
            partial(choose, indexes=indexes, dialect=banks[0].grammar.dialect),
            megabytes=16,
            size=lambda choices, *_: CHOICE_BYTES * len(choices),
        )
        self._by_step: Cache[Token | Pause, int, int, _Chosen] = Cache(
            partial(_chosen, self._by_unit),
            megabytes=16,
            size=lambda chosen, step, *_: (
                2 * token_bytes(step) + CHOICE_BYTES * sum(map(len, chosen.choices))
            ),
        )

    def select(self, utterance: Utterance) -> Selection:
        try:
            if self._method.select == "viterbi":
                return self._by_viterbi(utterance)
            return self._by_features(utterance)
        except NoTakeError:
            raise blamed(self._missing_takes_error(utterance), cause="missing take") from None

    def warm_up(self, utterance: Utterance) -> None:
        """Load the fallback, and the measurements and model that any reply may come to need."""
        for bank in self._banks:
            bank.index.takes_of(bank.clips[0].variant.unit.syllables)
        if self._method.select != "features" or all(bank.acoustics for bank in self._banks):
            self._table.predict(utterance)

    def _by_features(self, utterance: Utterance) -> Selection:
        wanted: list[WantedUnit | Pause] = []
        choices: list[Sequence[Choice]] = []
        has_substitute = False
        for chosen in map(self._by_step.__getitem__, steps_between_tones(utterance)):
            wanted += chosen.wanted
            choices += chosen.choices
            has_substitute |= chosen.has_substitute
        method = self._method
        # Most replies need no retuning, and so no targets.
        if choices and (method.select == "psola" or (method.repairs and has_substitute)):
            _, targets = self._table.predict(utterance)
            return Selection(utterance, wanted, self._retuned(wanted, choices, targets))
        return Selection(utterance, wanted, choices)

    def _by_viterbi(self, utterance: Utterance) -> Selection:
        wanted, sets_by_unit = self._viterbi.candidates(utterance)
        if not sets_by_unit:
            return Selection(utterance, wanted, [])
        features, targets = self._table.predict(utterance)
        path = self._viterbi.search(sets_by_unit, features, targets)

        def choices(*, with_costs: bool) -> Choices:
            return self._retuned(wanted, path.choices(with_costs=with_costs), targets)

        return Selection(
            utterance, wanted, choices(with_costs=False), partial(choices, with_costs=True)
        )

    def _retuned(
        self, wanted: Sequence[WantedUnit | Pause], choices: Choices, targets: "Targets"
    ) -> Choices:
        from huiyin.synthesis.selection.retuning import with_retunings

        units = [each for each in wanted if type(each) is WantedUnit]
        return with_retunings(units, choices, targets, self._table, self._method)

    @cached_property
    def _table(self) -> "SyllableTable":
        from huiyin.synthesis.selection.targets import SyllableTable

        before_slow_work()
        return SyllableTable(self._banks)

    @cached_property
    def _viterbi(self) -> "Viterbi":
        from huiyin.synthesis.selection.by_viterbi import Viterbi

        return Viterbi(self._banks, self._table, self._method.weights)

    def _missing_takes_error(self, utterance: Utterance) -> HuiyinError:
        """Return an error that names every missing syllable, so all can be recorded at once."""
        texts: dict[str, None] = {}
        syllables: dict[str, None] = {}
        units = (each for each in units_and_pauses(utterance) if isinstance(each, WantedUnit))
        for text, variant, cited in units:
            for index, single in enumerate(variant.by_syllable()):
                try:
                    self._by_unit[single, cited[index : index + 1]]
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


def _chosen(
    by_unit: _ChoicesByUnit, step: Token | Pause, left_tone: int, right_tone: int
) -> _Chosen:
    if isinstance(step, Pause):
        return _Chosen([step], [], has_substitute=False)
    units = units_of_token[step, left_tone, right_tone]
    choices = [by_unit[each.variant, each.cited] for each in units]
    return _Chosen(units, choices, any(c.run.is_substitute for each in choices for c in each))
