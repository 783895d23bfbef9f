"""The measurements of every syllable of a voice and its fallback, and the voice's targets."""

from collections.abc import Sequence
from itertools import accumulate, pairwise

import numpy as np

from huiyin.audio.codecs import decode
from huiyin.audio.sound import Sound
from huiyin.language.utterance import EDGE, Utterance
from huiyin.language.words import Gap
from huiyin.prosody.measures import Tracks
from huiyin.prosody.model import BASELINE, NAMES, ProsodyModel, Targets
from huiyin.prosody.places import Features, features_in
from huiyin.prosody.tones import tone_means
from huiyin.wavebank.bank import Acoustics, Clip, Wavebank
from huiyin.wavebank.index import Take


class SyllableTable:
    """The `Acoustics` of all of a voice's banks, with its model of prosody.

    Each array has a row for each syllable, in the order of the banks and their clips.
    """

    def __init__(self, banks: Sequence[Wavebank]) -> None:
        parameters, edges, self.gaps = Acoustics.joined(b.acoustics or _measured(b) for b in banks)
        self.parameters, self.edges = parameters.astype(np.float32), edges.astype(np.float32)
        self.cuts = _cut_ids(banks)
        """(syllables, 2): ids of the start and end cuts. Neighbours in a recording share one."""
        self._dialect = banks[0].grammar.dialect
        self.model = _model(banks[0], self.parameters)
        self._clips_before = list(accumulate((len(bank.clips) for bank in banks), initial=0))
        lengths = (len(clip.cuts) - 1 for bank in banks for clip in bank.clips)
        self._first_rows = list(accumulate(lengths, initial=0))

    def predict(self, utterance: Utterance) -> tuple[Features, Targets]:
        """Return the features of an utterance's syllables, and the targets that they predict."""
        features = features_in(utterance, self._dialect)
        return features, self.model.predict(features)

    def row(self, bank: int, take: Take) -> int:
        """Return the row of a take's first syllable."""
        return self._first_rows[self._clips_before[bank] + take.stretch] + take.start


def _model(bank: Wavebank, parameters: np.ndarray) -> ProsodyModel:
    """Return the bank's stored model or, if it has none that is known, each tone's means."""
    if bank.model and bank.model[0] in NAMES:
        return ProsodyModel(*bank.model)
    tones = [syllable.tone for clip in bank.clips for syllable in clip.variant.unit.syllables]
    return ProsodyModel(BASELINE, tone_means(np.array(tones), parameters[: len(tones)]))


def _cut_ids(banks: Sequence[Wavebank]) -> np.ndarray:
    ids: dict[object, int] = {}

    def cut_id(bank: int, clip: Clip, cut: int) -> int:
        source = clip.variant if clip.made_from else clip.recording  # A made clip has no neighbour.
        return ids.setdefault((bank, source, clip.offset + cut), len(ids))

    return np.array(
        [
            [cut_id(n, clip, cut) for cut in span]
            for n, bank in enumerate(banks)
            for clip in bank.clips
            for span in pairwise(clip.cuts)
        ]
    )


def _measured(bank: Wavebank) -> Acoustics:
    """Measure a bank that stores no acoustics. Of its breaks, only the pauses are known."""

    def of_clip(clip: Clip) -> Acoustics:
        tracks = Tracks(Sound(decode(clip.audio), bank.rate))
        singles = clip.variant.by_syllable()
        neighbouring_tones = np.array([(each.left_tone, each.right_tone) for each in singles])
        gaps = np.where(neighbouring_tones == EDGE, Gap.PAUSE, Gap.WORD)
        return Acoustics(tracks.parameters(clip.cuts), tracks.edges(clip.cuts), gaps)

    return Acoustics.joined(map(of_clip, bank.clips))
