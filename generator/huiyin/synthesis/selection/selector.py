"""Choosing the takes of a reply by a voice's method, or reporting syllables that have none."""

from collections.abc import Callable, Iterator, Sequence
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
    steps_of,
    token_bytes,
    units_and_pauses,
    units_of_token,
)
from huiyin.language.words import Pause, foreign_in
from huiyin.messages import tr, tr_n
from huiyin.synthesis.lazy import lazy_map
from huiyin.synthesis.selection.borrowing import borrowing_for
from huiyin.synthesis.selection.by_features import choose
from huiyin.synthesis.selection.runs import CHOICE_BYTES, Choice, Choices, Cut, NoTakeError
from huiyin.synthesis.settings import Method
from huiyin.wavebank.bank import Wavebank

if TYPE_CHECKING:
    from huiyin.prosody.model import Targets
    from huiyin.synthesis.selection.by_viterbi import Viterbi
    from huiyin.synthesis.selection.targets import SyllableTable

_ChoicesByUnit = Cache[Variant, tuple[Syllable, ...], int, list[Choice]]


class Selection(NamedTuple):
    """An utterance, and the takes that are to say it."""

    utterance: Utterance
    steps: Sequence[Cut | Pause]
    """The takes and the pauses, in order."""
    reasons: Callable[[], Iterator[tuple[WantedUnit, Choice]]]
    """Yields each take's unit, and the choice behind it. Few callers want those."""

    @staticmethod
    def of(
        utterance: Utterance,
        wanted: Sequence[WantedUnit | Pause],
        choices: Choices,
        with_costs: Callable[[], Choices] | None = None,
    ) -> "Selection":
        """Put the takes of each wanted unit among the pauses.

        `with_costs` returns the same choices with their costs, if a search made them.
        """

        def reasons() -> Iterator[tuple[WantedUnit, Choice]]:
            units = (each for each in wanted if isinstance(each, WantedUnit))
            for unit, its in zip(units, with_costs() if with_costs else choices, strict=True):
                yield from ((unit, choice) for choice in its)

        steps: list[Cut | Pause] = []
        chosen = iter(choices)
        for each in wanted:
            if type(each) is Pause:
                steps.append(each)
            else:
                for choice in next(chosen):
                    steps.append(choice.cut)
        return Selection(utterance, steps, reasons)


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
        self._cuts: Cache[Token, int, int, tuple[Cut, ...]] = Cache(
            partial(_own_cuts, self._by_unit),
            megabytes=12,
            size=lambda cuts, token, *_: token_bytes(token) + 200 * len(cuts),
        )

    def select(self, utterance: Utterance) -> Selection:
        if self._banks[0].lacking_foreign:
            self._check_foreign(utterance)
        try:
            if self._method.select == "viterbi":
                return self._by_viterbi(utterance)
            if self._method.select == "psola":
                return self._unit_by_unit(utterance, retunes=True)
            return self._by_features(utterance)
        except NoTakeError:
            raise blamed(self._missing_takes_error(utterance), cause="missing take") from None

    def warm_up(self) -> None:
        """Load the fallback, and the measurements and model that any reply may come to need."""
        for bank in self._banks:
            bank.index.takes_of(bank.clips[0].variant.unit.syllables)
        if self._method.select != "features" or all(bank.acoustics for bank in self._banks):
            _ = self._table

    def _by_features(self, utterance: Utterance) -> Selection:
        """Look up each token's takes. Most replies have no substitute, and so need no targets."""
        steps: list[Cut | Pause] = []
        for step, left_tone, right_tone in steps_between_tones(utterance):
            if isinstance(step, Pause):
                steps.append(step)
            elif cuts := self._cuts[step, left_tone, right_tone]:
                steps += cuts
            else:
                return self._unit_by_unit(utterance, retunes=True)
        return Selection(
            utterance, steps, lambda: self._unit_by_unit(utterance, retunes=False).reasons()
        )

    def _unit_by_unit(self, utterance: Utterance, *, retunes: bool) -> Selection:
        wanted = list(units_and_pauses(utterance))
        units = [each for each in wanted if type(each) is WantedUnit]
        own = [self._by_unit[each.variant, each.cited, 0] for each in units]
        runs = [[choice.run for choice in its] for its in own]
        utterance, borrowed = borrowing_for(utterance, runs, self._banks)
        for unit in borrowed:
            own[unit] = self._by_unit[units[unit].variant, units[unit].cited, 1]
        choices: Choices = own
        if retunes and choices and (self._method.repairs or self._method.select == "psola"):
            choices = self._retuned(wanted, choices, self._table.predict(utterance)[1])
        return Selection.of(utterance, wanted, choices)

    def _by_viterbi(self, utterance: Utterance) -> Selection:
        wanted, sets_by_unit = self._viterbi.candidates(utterance)
        if not sets_by_unit:
            return Selection.of(utterance, wanted, [])
        if len(self._banks) > 1:
            units = [each for each in wanted if type(each) is WantedUnit]
            runs = [[each.choices[0].run for each in unit.sets] for unit in sets_by_unit]
            utterance, borrowed = borrowing_for(utterance, runs, self._banks)
            sets_by_unit = [
                self._viterbi.by_unit[unit.variant, unit.cited, True, 1] if n in borrowed else sets
                for n, (unit, sets) in enumerate(zip(units, sets_by_unit, strict=True))
            ]
        features, targets = self._table.predict(utterance)
        path = self._viterbi.search(sets_by_unit, features, targets)

        def choices(*, with_costs: bool = True) -> Choices:
            return self._retuned(wanted, path.choices(with_costs=with_costs), targets)

        return Selection.of(utterance, wanted, choices(with_costs=False), choices)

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

    def _check_foreign(self, utterance: Utterance) -> None:
        phrases = dict.fromkeys(foreign_in(steps_of(utterance)))
        if lacking := [str(each) for each in phrases if each not in self._banks[0].foreign]:
            message = tr(
                "this voice has no take of {phrases}. "
                "Write its script again, record what is new, and build it again.",
                phrases=listed(lacking),
            )
            raise blamed(HuiyinError(message), cause="missing take")

    def _missing_takes_error(self, utterance: Utterance) -> HuiyinError:
        """Return an error that names every missing syllable, so all can be recorded at once."""
        texts: dict[str, None] = {}
        syllables: dict[str, None] = {}
        units = (each for each in units_and_pauses(utterance) if isinstance(each, WantedUnit))
        for text, variant, cited in units:
            for index, single in enumerate(variant.by_syllable()):
                try:
                    self._by_unit[single, cited[index : index + 1], 0]
                except NoTakeError as lacking:
                    texts[quoted(text)] = syllables[str(lacking)] = None
        sounds = tr_n(
            "the syllable {names}",
            "the syllables {names}",
            len(syllables),
            names=listed(list(syllables)),
        )
        if len(self._banks) > 1:
            why = tr("neither this voice nor its fallback has a take of {lacking}", lacking=sounds)
        else:
            why = tr("this voice has no take of {lacking}", lacking=sounds)
        return HuiyinError.tr(
            "{texts} can't be spoken: {why}. Record a prompt that has {them}, "
            "or give a fallback bank that has {them}, such as the synthetic one, general.",
            texts=listed(list(texts)),
            why=why,
            them=tr("them") if len(syllables) > 1 else tr("it"),
        )


def _own_cuts(
    by_unit: _ChoicesByUnit, token: Token, left_tone: int, right_tone: int
) -> tuple[Cut, ...]:
    """Return the takes of a token by features, or none if any of them is a substitute."""
    units = units_of_token[token, left_tone, right_tone]
    choices = [choice for each in units for choice in by_unit[each.variant, each.cited, 0]]
    if any(choice.run.is_substitute for choice in choices):
        return ()
    return tuple(choice.cut for choice in choices)
