"""The methods that need targets: the Viterbi search, the repair of takes, and the baseline."""

from collections.abc import Sequence

from huiyin.language.utterance import Utterance, WantedUnit
from huiyin.prosody.model import Targets
from huiyin.prosody.places import features_of, places_of
from huiyin.synthesis.selection.by_viterbi import Viterbi
from huiyin.synthesis.selection.candidates import Candidates
from huiyin.synthesis.selection.retuning import imposed, repaired
from huiyin.synthesis.selection.runs import Choice
from huiyin.synthesis.selection.targets import SyllableTable
from huiyin.synthesis.settings import Method
from huiyin.wavebank.bank import Wavebank


class ByProsody:
    def __init__(self, banks: Sequence[Wavebank], method: Method) -> None:
        self._method, self._dialect = method, banks[0].grammar.dialect
        self._table = table = SyllableTable(banks)
        indexes = [bank.index for bank in banks]
        candidates = Candidates(indexes, table, self._dialect, method.weights)
        self._viterbi = Viterbi(candidates, table, method.weights)

    def choose(
        self, utterance: Utterance, wanted: Sequence[WantedUnit], chosen: list[list[Choice]] | None
    ) -> list[list[Choice]]:
        """Return each unit's takes, retuned as the method says. Search unless they are `chosen`."""
        features = features_of(places_of(utterance), self._dialect)
        values, spreads = targets = self._table.model.predict(features)
        chosen = chosen or self._viterbi.choose(wanted, features, targets)
        is_baseline = self._method.select == "psola"
        if not (is_baseline or self._method.repairs):
            return chosen
        retune, first, retuned = imposed if is_baseline else repaired, 0, []
        for target, choices in zip(wanted, chosen, strict=True):
            own = Targets(values[first:], spreads[first:])
            retuned.append([each for c in choices for each in retune(c, own, self._table)])
            first += len(target.variant.unit.syllables)
        return retuned
